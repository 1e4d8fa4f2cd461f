//! Staging to Kryo's bytes.

use super::leaves::{self, Encoding};
use super::primitives::{self as kryo, Version};
use super::serialized::{Streams, THROWABLES};
use super::table::{ANY, Collection, Count, Framing, Layout, Leaf, Place, Table};
use super::{
    BY_NAME, Elements, FIRST_ID, FIRST_REFERENCE, FIRST_STAGED_CLASS, NEW_OBJECT, NULL, STAGED_NULL, STAGED_REFERENCE,
    time,
};
use crate::error::{Code, Error, Result};
use crate::limits::Limit;
use crate::memory::Buf;
use crate::schema::{Kind, Name};
use crate::staging::{Encoder, cut_short};
use crate::wire::scalar::Value;
use crate::wire::{array, null, pojo};
use std::borrow::Cow;

/// A class as it is written.
#[derive(Clone, Copy)]
enum Named<'a> {
    Listed(usize),
    Unlisted(&'a [u16]),
}

struct Writer<'t, 'a> {
    table: &'t Table,
    encoder: &'t mut Encoder<'a>,
    names: Buf<Cow<'t, [u8]>>,
    /// How many objects Kryo's reader has counted so far.
    tracked: u32,
    identities: Buf<(Named<'a>, u32)>,
    /// Java has one object for each enum constant, so Kryo 2 writes a second use as a reference.
    constants: Vec<(usize, usize, u32)>,
    streams: Streams<'a>,
    depth: usize,
}

pub fn write(table: &Table, encoder: &mut Encoder) -> Result<()> {
    let (names, identities, constants, streams) = Default::default();
    let mut writer = Writer { table, encoder, names, tracked: 0, identities, constants, streams, depth: 0 };
    writer.object(Framing::ClassAndObject, Place::plain(&table.root))
}

#[cold]
fn invalid(message: String) -> Error {
    Error::new(Code::InvalidValue, message)
}

impl<'t, 'a> Writer<'t, 'a> {
    #[inline(always)]
    fn number(&mut self) -> Result<usize> {
        self.encoder.slots.number()
    }

    #[inline(always)]
    fn varint(&mut self, number: u32) {
        kryo::write_varint(&mut self.encoder.out, number);
    }

    #[inline]
    fn text(&mut self) -> Result<&'a [u16]> {
        let units = self.number()?;
        self.encoder.text.split_off(..units).ok_or_else(cut_short)
    }

    fn named(&self, name: &'a [u16]) -> Named<'a> {
        self.table.with_name(name).map_or(Named::Unlisted(name), Named::Listed)
    }

    fn class(&mut self, class: Named) {
        let name: Cow<[u8]> = match class {
            Named::Unlisted(name) => self.table.version.class_name(name).into_vec().into(),
            Named::Listed(index) => match self.table.classes[index].id {
                Some(id) => return self.varint(id + FIRST_ID),
                None => (*self.table.classes[index].wire_name).into(),
            },
        };
        let number = self.names.iter().position(|known| *known == name);
        self.varint(BY_NAME);
        self.varint(number.unwrap_or(self.names.len()) as u32);
        if number.is_none() {
            self.encoder.out.extend_from_slice(&name);
            self.names.push(name);
        }
    }

    fn object(&mut self, framing: Framing, place: Place<'t>) -> Result<()> {
        let frame = |writer: &mut Self, class| {
            if framing == Framing::ClassAndObject {
                writer.class(class);
            }
        };
        let index = match self.number()? {
            STAGED_NULL if matches!(framing, Framing::Object(_)) => return Err(null::unexpected()),
            STAGED_NULL => {
                self.varint(NULL);
                return Ok(());
            }
            STAGED_REFERENCE => {
                let number = self.number()?;
                let (class, reference) = *self.identities.get(number).ok_or_else(cut_short)?;
                frame(self, class);
                self.varint(reference);
                return Ok(());
            }
            tag => tag - FIRST_STAGED_CLASS,
        };
        let class = self.table.classes.get(index).ok_or_else(cut_short)?;
        let name = if let Layout::Serialized(_) = class.layout { self.text()? } else { &[] };
        let named = if index == self.table.natural.unlisted { self.named(name) } else { Named::Listed(index) };
        frame(self, named);
        if class.is_tracked {
            let reference = FIRST_REFERENCE + self.tracked;
            if let Some(earlier) = self.earlier_constant(index, reference)? {
                self.varint(earlier);
                return Ok(());
            }
            self.tracked += 1;
            if class.has_identity {
                self.identities.push((named, reference));
            }
        }
        if class.is_tracked || matches!(framing, Framing::ObjectOrNull(_)) {
            self.varint(NEW_OBJECT);
        }
        match &class.layout {
            Layout::Leaf(leaf) => self.leaf(leaf),
            Layout::Serialized(stream) => self.serialized(*stream, name),
            layout => self.level(layout, place),
        }
    }

    /// Consumes an enum constant if it has been written before.
    #[inline]
    fn earlier_constant(&mut self, class: usize, reference: u32) -> Result<Option<u32>> {
        let Layout::Leaf(leaf) = &self.table.classes[class].layout else { return Ok(None) };
        if !matches!(leaf.node.kind, Kind::Enum(_)) {
            return Ok(None);
        }
        let ordinal = *self.encoder.slots.0.first().ok_or_else(cut_short)? as u32 as usize;
        match self.constants.iter().find(|known| (known.0, known.1) == (class, ordinal)) {
            Some(&(.., earlier)) => self.number().map(|_| Some(earlier)),
            None => {
                self.constants.push((class, ordinal, reference));
                Ok(None)
            }
        }
    }

    #[inline(never)]
    fn serialized(&mut self, stream: u32, name: &[u16]) -> Result<()> {
        let own = self.streams.write(stream, self.encoder.slots.blob()?, &mut self.encoder.out)?;
        if stream == THROWABLES && *own != *pojo::modified_utf8(name) {
            let (name, own) = (Name::shown(name), String::from_utf8_lossy(own));
            return Err(invalid(format!("expected the bytes of a {name}, found those of a {own}.")));
        }
        Ok(())
    }

    #[inline(always)]
    fn level(&mut self, layout: &'t Layout, place: Place<'t>) -> Result<()> {
        self.depth += 1;
        Limit::Depth.check(self.depth)?;
        self.layout(layout, place).map(|()| self.depth -= 1)
    }

    /// Levels count as they do in reading.
    #[inline(always)]
    fn inner(&mut self, layout: &'t Layout, place: Place<'t>) -> Result<()> {
        if layout.has_parts() { self.level(layout, place) } else { self.layout(layout, place) }
    }

    fn layout(&mut self, layout: &'t Layout, place: Place<'t>) -> Result<()> {
        match layout {
            Layout::Leaf(leaf) => self.leaf(leaf),
            Layout::Object { framing, usage, has_generics } => {
                self.object(*framing, Place { usage, has_generics: *has_generics })
            }
            Layout::Argument(index) => {
                let (Place { usage, .. }, class) = place.argument(*index, self.table.version);
                self.object(Framing::of(class, true), Place::plain(usage))
            }
            Layout::Fields { fields, .. } => {
                fields.iter().try_for_each(|(name, field)| self.inner(field, place).map_err(|error| error.within(name)))
            }
            Layout::Repeat(item) => {
                let count = self.count()?;
                self.varint(count as u32);
                (0..count).try_for_each(|index| self.inner(item, place).map_err(|error| error.in_element(index)))
            }
            Layout::Array(component) => {
                let count = self.count()?;
                self.varint(count as u32 + 1);
                self.elements(count, Framing::of(*component, true), place.component(self.table.version))
            }
            Layout::Collection(collection) => self.collection(collection, place),
            Layout::Serialized(_) | Layout::Unknown(_) => Err(cut_short()),
        }
    }

    fn count(&mut self) -> Result<usize> {
        self.number().and_then(|count| Limit::CollectionLength.check(count).map(|()| count))
    }

    fn elements(&mut self, count: usize, framing: Framing, place: Place<'t>) -> Result<()> {
        (0..count).try_for_each(|index| self.object(framing, place).map_err(|error| error.in_element(index)))
    }

    fn header(&mut self, collection: &'t Collection, before_count: bool) -> Result<()> {
        match collection.header.as_ref().filter(|header| header.precedes_count == before_count) {
            Some(header) => self.inner(&header.layout, Place::plain(&ANY)).map_err(|error| error.within(&header.name)),
            None => Ok(()),
        }
    }

    #[inline(never)]
    fn collection(&mut self, collection: &'t Collection, mut place: Place<'t>) -> Result<()> {
        let (version, count) = (self.table.version, self.count()?);
        let elements = Elements { class: self.number()?, has_null: self.number()? != 0 };
        if elements.has_null && !collection.allows_null {
            return Err(invalid("expected no null in an immutable collection, found one.".into()));
        }
        place.has_generics &= collection.count == Count::Standard;
        let (element, class) = place.argument(0, version);
        let is_five = collection.count == Count::Standard && version == Version::Five;
        let has_flag = is_five && !collection.is_map && count > 0 && (class.is_none() || collection.allows_null);
        let flag = if class.is_some() { elements.has_null } else { elements.class != Elements::MIXED };
        self.header(collection, true)?;
        match collection.count {
            Count::Fixed(fixed) if fixed == count => {}
            Count::Fixed(fixed) => {
                return Err(invalid(format!("expected a size of {fixed} for this class, found {count}.")));
            }
            _ if has_flag => kryo::write_flagged(&mut self.encoder.out, flag, count + 1),
            _ => self.varint(count as u32 + u32::from(is_five)),
        }
        self.header(collection, false)?;
        if collection.is_map {
            let parts = [("key", (element, class)), ("value", place.argument(1, version))];
            return (0..2 * count).try_for_each(|index| {
                let (name, (part, class)) = parts[index % 2];
                self.object(Framing::of(class, collection.allows_null), part)
                    .map_err(|error| error.within(name).in_element(index / 2))
            });
        }
        let framing = match (class, elements.class.checked_sub(FIRST_STAGED_CLASS)) {
            (None, Some(shared)) if has_flag && shared < self.table.classes.len() => {
                self.class(Named::Listed(shared));
                self.encoder.out.extend(collection.allows_null.then_some(u8::from(elements.has_null)));
                Framing::of(Some(shared), elements.has_null)
            }
            (None, _) if has_flag && flag => {
                self.varint(NULL);
                self.encoder.count_if_empty(self.encoder.out.len(), count)?;
                return (0..count).try_for_each(|_| self.number().map(drop));
            }
            _ => Framing::of(class, if is_five { elements.has_null } else { collection.allows_null }),
        };
        self.elements(count, framing, element)
    }

    fn leaf(&mut self, Leaf { encoding, node }: &Leaf) -> Result<()> {
        let (encoding, version) = (*encoding, self.table.version);
        match &node.kind {
            Kind::Scalar(scalar) => match (self.encoder.slots.value(*scalar, &mut [0; 8])?, version) {
                (Value::LocalDateTime(date, time), Version::Two) => {
                    self.tracked += 2;
                    self.varint(NEW_OBJECT);
                    time::write_date(&mut self.encoder.out, date, version);
                    self.varint(NEW_OBJECT);
                    time::write_time(&mut self.encoder.out, time, version);
                }
                (value, _) => leaves::write_scalar(&mut self.encoder.out, *scalar, value, encoding, version)?,
            },
            Kind::String if node.nullable && self.number()? == 0 => kryo::write_null_string(&mut self.encoder.out),
            Kind::String => match (self.text()?, encoding) {
                (name, Encoding::ClassName) => self.class(self.named(name)),
                (units, Encoding::Default) => kryo::write_string(&mut self.encoder.out, units, version.ascii_limit()),
                (units, Encoding::Utf8) => kryo::write_string(&mut self.encoder.out, units, 0),
                (units, _) => leaves::write_uuid(&mut self.encoder.out, units, encoding, version)?,
            },
            Kind::Enum(constants) => {
                self.encoder.slots.index(constants.len()).map(|ordinal| self.varint(ordinal as u32 + 1))?
            }
            Kind::PrimitiveArray(element) => {
                let length = self.number()? * array::width(*element);
                leaves::write_array(
                    &mut self.encoder.out,
                    *element,
                    self.encoder.slots.bytes(length)?,
                    encoding,
                    version,
                )?;
            }
            Kind::Custom(_) => self.encoder.out.extend_from_slice(self.encoder.slots.blob()?),
            _ => return Err(cut_short()),
        }
        Ok(())
    }
}
