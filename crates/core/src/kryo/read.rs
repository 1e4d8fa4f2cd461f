//! Reads and checks one object graph.

use super::leaves::{self, Encoding};
use super::primitives::{self as kryo, Version};
use super::serialized::{Streams, THROWABLES};
use super::sink::{Out, Shape, put_text};
use super::table::{Framing, Layout, Leaf, Place, Table};
use super::{BY_NAME, FIRST_ID, FIRST_REFERENCE, NEW_OBJECT, NULL, time};
use crate::error::{Code, Error, MAX_SHOWN_NAME, Result};
use crate::limits::{Expansion, Limit};
use crate::memory::Buf;
use crate::schema::{Kind, Name, Scalar};
use crate::wire::scalar::Value;
use crate::wire::walk::{Context, Host, Sink};
use crate::wire::{Reader, null, pojo};
use std::ops::Range;

const DECLARE: &str = "Declare its fields with Types.POJO, or its serializer with Kryo.serializer, and list it in \
                       the classes of Types.GENERIC or of the config.";

/// A class as the bytes name it.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    index: usize,
    /// Only for a class that the table lacks.
    wire_name: &'a [u8],
}

impl Found<'_> {
    pub fn listed(index: usize) -> Self {
        Self { index, wire_name: &[] }
    }
}

/// An object that later ones may refer to.
#[derive(Clone)]
enum Seen {
    Identity {
        class: usize,
        number: usize,
    },
    Leaf {
        class: usize,
        bytes: Range<usize>,
    },
    /// The date or the time inside Kryo 2's `LocalDateTime`.
    Part {
        class: Scalar,
        bytes: Range<usize>,
    },
}

pub struct Parser<'t, 'a, O> {
    pub table: &'t Table,
    pub reader: Reader<'a>,
    pub out: O,
    host: &'t mut dyn Host,
    pub expansion: &'t mut Expansion,
    names: Buf<Found<'a>>,
    seen: Buf<Seen>,
    identities: usize,
    streams: Streams<'a>,
    depth: usize,
    is_repeating: bool,
    scratch: Buf<u8>,
}

pub fn read(table: &Table, reader: &mut Reader, context: &mut Context, out: impl Out) -> Result<()> {
    let mut parser = Parser {
        table,
        reader: *reader,
        out,
        host: context.host,
        expansion: &mut context.expansion,
        names: Buf::new(),
        seen: Buf::with_capacity::<16>(),
        identities: 0,
        streams: Streams::default(),
        depth: 0,
        is_repeating: false,
        scratch: Buf::new(),
    };
    parser.object(Framing::ClassAndObject, Place::plain(&table.root))?;
    *reader = parser.reader;
    Ok(())
}

impl<'t, 'a, O: Out> Parser<'t, 'a, O> {
    #[inline]
    pub fn object(&mut self, framing: Framing, place: Place<'t>) -> Result<()> {
        match framing {
            Framing::Object(class) => self.instance(Found::listed(class), false, place),
            Framing::ObjectOrNull(class) => self.instance(Found::listed(class), true, place),
            Framing::ClassAndObject => match self.class()? {
                Some(found) => self.instance(found, false, place),
                None => self.null(place),
            },
        }
    }

    pub fn null(&mut self, place: Place) -> Result<()> {
        self.out.absent();
        if place.usage.nullable { Ok(()) } else { Err(null::unexpected().at(self.reader.position() - 1)) }
    }

    pub fn class(&mut self) -> Result<Option<Found<'a>>> {
        let start = self.reader.position();
        match kryo::read_varint(&mut self.reader)? {
            NULL => Ok(None),
            BY_NAME => self.named_class().map(Some),
            id => self.table.with_id(id - FIRST_ID).map(|index| Some(Found::listed(index))).ok_or_else(|| {
                let message = format!(
                    "expected a known Kryo class, found the id {}. Pass the job's config with its registrations, and \
                     check flinkVersion and kryoClasspath. In a distribution, the ids from 10 to 72 are Scala's classes.",
                    id - FIRST_ID
                );
                Error::new(Code::UnknownClass, message).at(start)
            }),
        }
    }

    /// A name is written once in a record, and after that only its number.
    fn named_class(&mut self) -> Result<Found<'a>> {
        let start = self.reader.position();
        let number = kryo::read_varint(&mut self.reader)? as usize;
        if number == self.names.len() {
            let name_start = self.reader.position();
            self.scratch.clear();
            kryo::read_string(&mut self.reader, &mut self.scratch)?;
            let wire_name = self.reader.since(name_start);
            let index = self.table.with_wire_name(wire_name);
            let unlisted = Found { index: self.table.natural.unlisted, wire_name };
            if index.is_none() && self.table.with_name(&kryo::name_of(wire_name)).is_some() {
                let expected = "a class name as this version of Kryo writes it";
                return Err(Error::malformed(name_start, expected, "the other version's. Check flinkVersion"));
            }
            self.names.push(index.map_or(unlisted, Found::listed));
        }
        self.names.get(number).copied().ok_or_else(|| Error::malformed(start, "the number of a class name", number))
    }

    fn name_of(&self, found: Found) -> Name {
        let is_listed = found.index != self.table.natural.unlisted;
        if is_listed {
            self.table.classes[found.index].name.clone()
        } else {
            Name(kryo::name_of(found.wire_name).into_vec().into())
        }
    }

    pub fn instance(&mut self, found: Found<'a>, may_be_null: bool, place: Place<'t>) -> Result<()> {
        let (class, start) = (&self.table.classes[found.index], self.reader.position());
        let marker = if class.is_tracked || may_be_null { kryo::read_varint(&mut self.reader)? } else { NEW_OBJECT };
        if marker == NULL && may_be_null {
            return self.null(place);
        }
        if let Some(declared) = place.usage.final_class().filter(|&declared| declared != found.index) {
            return Err(Error::malformed(
                start,
                &self.table.classes[declared].name,
                Name::shown(&self.name_of(found).0),
            ));
        }
        if marker != NEW_OBJECT {
            let seen = self.seen.get(marker.wrapping_sub(FIRST_REFERENCE) as usize).cloned();
            return self.again(seen, found.index, place).map_err(|error| error.at(start));
        }
        if let Layout::Serialized(_) | Layout::Unknown(_) = class.layout {
            return self.serialized(found, place);
        }
        let (entry, body_start) = (self.seen.len(), self.reader.position());
        if class.is_tracked {
            let seen = self.remember(found.index, class.has_identity);
            self.seen.push(seen);
        }
        self.body(found.index, place)?;
        if let Some(Seen::Leaf { bytes, .. }) = self.seen.get_mut(entry).filter(|_| class.is_tracked) {
            *bytes = body_start..self.reader.position();
        }
        Ok(())
    }

    fn remember(&mut self, class: usize, has_identity: bool) -> Seen {
        if !has_identity {
            return Seen::Leaf { class, bytes: 0..0 };
        }
        self.identities += 1;
        Seen::Identity { class, number: self.identities - 1 }
    }

    #[inline]
    fn body(&mut self, index: usize, place: Place<'t>) -> Result<()> {
        let class = &self.table.classes[index];
        let mark = self.out.enter(self.table, index, place.usage, &class.name.0);
        if let Layout::Leaf(leaf) = &class.layout {
            self.leaf(leaf, place.usage.as_number)?;
        } else {
            self.level(&class.layout, place)?;
        }
        self.out.exit(mark);
        Ok(())
    }

    fn scalar_of(&self, class: usize) -> Option<Scalar> {
        match &self.table.classes[class].layout {
            Layout::Leaf(leaf) => {
                if let Kind::Scalar(scalar) = leaf.node.kind {
                    Some(scalar)
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    fn again(&mut self, seen: Option<Seen>, expected: usize, place: Place<'t>) -> Result<()> {
        let bytes = match seen {
            Some(Seen::Identity { class, number }) if class == expected => {
                self.out.reference(number);
                return Ok(());
            }
            Some(Seen::Leaf { class, bytes }) if class == expected => bytes,
            Some(Seen::Part { class, bytes }) if Some(class) == self.scalar_of(expected) => bytes,
            _ => return Err(self.bad_reference()),
        };
        if O::KEEPS_VALUES { self.repeat(bytes, |parser| parser.body(expected, place)) } else { Ok(()) }
    }

    #[cold]
    fn bad_reference(&self) -> Error {
        Error::malformed(self.reader.position() - 1, "a new object, or an earlier one of its class", "neither")
    }

    fn repeat<T>(&mut self, bytes: Range<usize>, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.count_repeated(bytes.len())?;
        let resumed = (self.reader, std::mem::replace(&mut self.is_repeating, true));
        self.reader.seek(bytes.start);
        let result = read(self);
        (self.reader, self.is_repeating) = resumed;
        result
    }

    /// A reference takes next to no bytes, so a small input could stand for a vast value.
    fn count_repeated(&mut self, bytes: usize) -> Result<()> {
        self.expansion.add_repeated_bytes(bytes, self.reader.position())
    }

    /// An unknown class is read only if a Java stream follows, which names the same class.
    #[inline(never)]
    fn serialized(&mut self, found: Found<'a>, place: Place) -> Result<()> {
        self.count_repeated(found.wire_name.len())?;
        let (name, start, unlisted) = (self.name_of(found), self.reader.position(), self.table.natural.unlisted);
        let unknown = |advice: &str| {
            let shown = format!("{:.MAX_SHOWN_NAME$}", Name::shown(&name.0).to_string().escape_debug().to_string());
            Error::new(Code::UnknownClass, format!("expected a known class in Kryo's bytes, found {shown}. {advice}"))
                .at(start)
        };
        let (stream, advice) = match &self.table.classes[found.index].layout {
            Layout::Serialized(stream) if found.index != unlisted => (*stream, None),
            Layout::Unknown(advice) if !advice.is_empty() => (THROWABLES, Some(advice.as_str())),
            _ => (THROWABLES, Some(DECLARE)),
        };
        if let Some(advice) = advice.filter(|_| !self.streams.is_next(stream, self.reader.rest())) {
            return Err(unknown(advice));
        }
        let bytes = match (self.streams.read(stream, &mut self.reader), advice) {
            (Ok((own, _)), Some(advice)) if *own != *pojo::modified_utf8(&name.0) => return Err(unknown(advice)),
            (Err(error), Some(advice)) if error.code == Code::Malformed => return Err(unknown(advice)),
            (result, _) => result?.1,
        };
        let seen = self.remember(found.index, true);
        self.seen.push(seen);
        let mark =
            self.out.enter(self.table, if advice.is_some() { unlisted } else { found.index }, place.usage, &name.0);
        self.out.serialized(&name.0, &bytes)?;
        self.out.exit(mark);
        Ok(())
    }

    #[inline(always)]
    fn level(&mut self, layout: &'t Layout, place: Place<'t>) -> Result<()> {
        self.depth += 1;
        Limit::Depth.check(self.depth).map_err(|error| error.at(self.reader.position()))?;
        self.layout(layout, place).map(|()| self.depth -= 1)
    }

    /// A layout inside another takes stack as an object does, so it is a level too.
    #[inline(always)]
    pub fn inner(&mut self, layout: &'t Layout, place: Place<'t>) -> Result<()> {
        if layout.has_parts() { self.level(layout, place) } else { self.layout(layout, place) }
    }

    fn layout(&mut self, layout: &'t Layout, place: Place<'t>) -> Result<()> {
        match layout {
            Layout::Leaf(leaf) => self.leaf(leaf, false),
            Layout::Object { framing, usage, has_generics } => {
                self.object(*framing, Place { usage, has_generics: *has_generics })
            }
            Layout::Argument(index) => {
                let (Place { usage, .. }, class) = place.argument(*index, self.table.version);
                self.object(Framing::of(class, true), Place::plain(usage))
            }
            Layout::Fields { fields, named } => {
                let shape = if *named { Shape::Named } else { Shape::Positional };
                self.out.open(shape, fields.len());
                for (index, (name, field)) in fields.iter().enumerate() {
                    self.out.part(shape, index, Some(name))?;
                    self.inner(field, place).map_err(|error| error.within(name))?;
                }
                self.out.close(shape, fields.len());
                Ok(())
            }
            Layout::Repeat(item) => {
                let count = kryo::read_varint(&mut self.reader)?;
                self.list(kryo::checked_count(&self.reader, count as usize)?, |parser| parser.inner(item, place))
            }
            Layout::Array(component) => {
                let (count, place) = (kryo::read_biased_count(&mut self.reader)?, place.component(self.table.version));
                self.list(count, |parser| parser.object(Framing::of(*component, true), place))
            }
            Layout::Collection(collection) => self.collection(collection, place),
            Layout::Serialized(_) | Layout::Unknown(_) => {
                Err(Error::internal("a class's layout stands inside another"))
            }
        }
    }

    fn leaf(&mut self, Leaf { encoding, node }: &Leaf, as_number: bool) -> Result<()> {
        let (encoding, version, start) = (*encoding, self.table.version, self.reader.position());
        self.scratch.clear();
        match &node.kind {
            Kind::Scalar(scalar) => {
                let value = match (scalar, version) {
                    (Scalar::LocalDateTime, Version::Two) => Value::LocalDateTime(
                        self.part(Scalar::LocalDate, time::read_date)?,
                        self.part(Scalar::LocalTime, time::read_time)?,
                    ),
                    _ => leaves::read_scalar(&mut self.reader, *scalar, encoding, version)?,
                };
                let scalar = if as_number && *scalar == Scalar::Long { Scalar::SafeLong } else { *scalar };
                self.out.leaves().scalar(scalar, value).map_err(|error| error.at(start))?;
            }
            Kind::String if encoding == Encoding::ClassName => {
                let found = self.class()?.ok_or_else(|| Error::malformed(start, "a class", "null"))?;
                let name = self.name_of(found);
                self.count_repeated(name.0.len())?;
                put_text(self.out.leaves(), &name.0)?;
            }
            Kind::String if encoding.is_uuid() => {
                let text = leaves::read_uuid(&mut self.reader, encoding, version)?;
                self.out.leaves().string(&mut Reader::new(text.as_bytes(), 0), text.len())?;
            }
            Kind::String => match kryo::read_string(&mut self.reader, &mut self.scratch)? {
                Some(units) => {
                    self.out.leaves().begin(node, start);
                    self.out.leaves().string(&mut Reader::new(&self.scratch, 0), units)?;
                }
                None if node.nullable => self.out.leaves().null(),
                None => return Err(null::unexpected().at(start)),
            },
            Kind::Enum(constants) => {
                let index = kryo::read_varint(&mut self.reader)?.wrapping_sub(1) as usize;
                let unknown =
                    || Error::malformed(start, format_args!("an ordinal below {}", constants.len()), index as i32);
                self.out.leaves().constant(index, constants.get(index).ok_or_else(unknown)?);
            }
            Kind::PrimitiveArray(element) => {
                self.out.leaves().primitives(leaves::read_array(
                    &mut self.reader,
                    *element,
                    encoding,
                    version,
                    &mut self.scratch,
                )?);
            }
            Kind::Custom(custom) => {
                self.reader.require(custom.length.unwrap_or(0))?;
                let end = self.host.read(*custom, start).map_err(|error| error.at(start))?;
                self.out.leaves().custom(self.reader.take(end.saturating_sub(start))?);
            }
            _ => return Err(Error::internal("a Kryo leaf has parts")),
        }
        Ok(())
    }

    /// The date or the time of Kryo 2's `LocalDateTime`. Each is an object, and can be shared.
    fn part<T>(&mut self, scalar: Scalar, read: fn(&mut Reader, Version) -> Result<T>) -> Result<T> {
        let marker = kryo::read_varint(&mut self.reader)?;
        let start = self.reader.position();
        if marker == NEW_OBJECT {
            let value = read(&mut self.reader, Version::Two)?;
            if !self.is_repeating {
                self.seen.push(Seen::Part { class: scalar, bytes: start..self.reader.position() });
            }
            return Ok(value);
        }
        let bytes = match self.seen.get(marker.wrapping_sub(FIRST_REFERENCE) as usize).cloned() {
            Some(Seen::Part { class, bytes }) if class == scalar => bytes,
            Some(Seen::Leaf { class, bytes }) if self.scalar_of(class) == Some(scalar) => bytes,
            _ => return Err(self.bad_reference()),
        };
        self.repeat(bytes, |parser| read(&mut parser.reader, Version::Two))
    }
}
