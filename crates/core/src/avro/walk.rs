//! Reads and checks Avro values, so that skipping, staging and JSON refuse the same bytes.

use super::frame;
use super::leaf::Leaf;
use super::schema::{Id, Member, Schema, Type, Union};
use crate::error::Result;
use crate::limits::{Expansion, Limit};
use crate::memory::Buf;
use crate::schema::{Name, Scalar};
use crate::wire::array::Primitives;
use crate::wire::frame::read_enum;
use crate::wire::walk::{Sink, Skip};
use crate::wire::{Reader, scalar};

/// What holds the items of an array or map.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Items {
    Array,
    Object,
    Pairs,
}

/// Leaves go to the [`Sink`].
#[allow(unused_variables)]
pub trait Visitor: Sink {
    /// Must consume `length` bytes, which are all ASCII.
    #[inline(always)]
    fn ascii(&mut self, reader: &mut Reader, length: usize) -> Result<()> {
        reader.take(length).map(drop)
    }

    fn text(&mut self, text: &str) -> Result<()> {
        Ok(())
    }

    /// A union with a null branch holds another one.
    #[inline(always)]
    fn present(&mut self) {}

    #[inline(always)]
    fn variant(&mut self, index: usize) {}

    /// Of a record, or of the object around a variant.
    #[inline(always)]
    fn open_object(&mut self) {}

    #[inline(always)]
    fn member(&mut self, index: usize, name: &Name) {}

    #[inline(always)]
    fn close_object(&mut self) {}

    /// The count comes at the end, and `close_items` gets what this gives.
    #[inline(always)]
    fn open_items(&mut self, items: Items) -> usize {
        0
    }

    #[inline(always)]
    fn item(&mut self, items: Items, index: usize) {}

    #[inline(always)]
    fn after_key(&mut self, items: Items) {}

    #[inline(always)]
    fn close_items(&mut self, items: Items, opened: usize, count: usize) -> Result<()> {
        Ok(())
    }
}

impl Visitor for Skip {}

pub fn walk(schema: &Schema, reader: &mut Reader, expansion: &mut Expansion, visitor: impl Visitor) -> Result<()> {
    let mut walker = Walker::new(schema, *reader, expansion, visitor);
    walker.value(schema.root, 0)?;
    *reader = walker.reader;
    Ok(())
}

pub struct Walker<'s, 'a, V> {
    schema: &'s Schema,
    pub reader: Reader<'a>,
    visitor: V,
    expansion: &'s mut Expansion,
    scratch: Buf<u8>,
}

impl<'s, 'a, V: Visitor> Walker<'s, 'a, V> {
    pub fn new(schema: &'s Schema, reader: Reader<'a>, expansion: &'s mut Expansion, visitor: V) -> Self {
        Self { schema, reader, visitor, expansion, scratch: Buf::new() }
    }

    /// The commonest leaves are handled in the caller's loop, with no call.
    #[inline(always)]
    pub fn value(&mut self, id: Id, depth: usize) -> Result<()> {
        let start = self.reader.position();
        match &self.schema.types[id] {
            Type::String => self.string(),
            Type::Leaf(Leaf::Plain(Scalar::Int)) => self.plain(Scalar::Int),
            Type::Leaf(Leaf::Plain(Scalar::Long)) => self.plain(Scalar::Long),
            Type::Leaf(Leaf::Plain(Scalar::Double)) => self.plain(Scalar::Double),
            Type::Leaf(Leaf::Plain(Scalar::Boolean)) => self.plain(Scalar::Boolean),
            Type::Record(fields) => self.record(fields, depth),
            Type::Union(union) => self.union(union, depth),
            other => self.rare_value(other, depth),
        }
        .map_err(|error| error.at(start))
    }

    #[inline(always)]
    fn plain(&mut self, scalar: Scalar) -> Result<()> {
        self.visitor.scalar(scalar, scalar::read(&mut self.reader, scalar)?)
    }

    #[inline(always)]
    fn string(&mut self) -> Result<()> {
        let mut inside = self.reader;
        let bytes = frame::read_bytes(&mut self.reader, None)?;
        if !bytes.is_ascii() {
            return self.visitor.text(frame::utf8(bytes, self.reader.position())?);
        }
        inside.skip(4);
        self.visitor.ascii(&mut inside, bytes.len())
    }

    #[inline(never)]
    fn record(&mut self, fields: &[Member], depth: usize) -> Result<()> {
        let depth = frame::deeper(depth)?;
        self.visitor.open_object();
        for (index, field) in fields.iter().enumerate() {
            let start = self.reader.position();
            self.visitor.member(index, &field.name);
            self.value(field.id, depth).map_err(|error| error.within(&field.name))?;
            self.count_if_empty(start)?;
        }
        self.visitor.close_object();
        Ok(())
    }

    #[inline(never)]
    fn union(&mut self, union: &Union, depth: usize) -> Result<()> {
        let index = frame::read_branch(&mut self.reader, union.branches.len())?;
        let branch = &union.branches[index];
        match union.null {
            Some(null) if null == index => {
                self.visitor.null();
                return Ok(());
            }
            Some(_) => self.visitor.present(),
            None => {}
        }
        if union.optional().is_some() {
            return self.value(branch.id, depth);
        }
        self.visitor.variant(index);
        self.visitor.open_object();
        self.visitor.member(0, &branch.name);
        self.value(branch.id, frame::deeper(depth)?).map_err(|error| error.within(&branch.name))?;
        self.visitor.close_object();
        Ok(())
    }

    #[inline(never)]
    fn rare_value(&mut self, of: &Type, depth: usize) -> Result<()> {
        let schema = self.schema;
        match *of {
            Type::Leaf(leaf) => self.visitor.scalar(leaf.scalar(), leaf.read(&mut self.reader, &mut self.scratch)?)?,
            Type::Bytes(size) => {
                let bytes = frame::read_bytes(&mut self.reader, size)?;
                self.visitor.primitives(Primitives { element: Scalar::Byte, bytes });
            }
            Type::Enum(ref symbols) => {
                let index = read_enum(&mut self.reader, symbols.len())?;
                self.visitor.constant(index, &symbols[index]);
            }
            Type::Array(item) => {
                let depth = frame::deeper(depth)?;
                self.items(Items::Array, schema.min_sizes[item], |walker| walker.value(item, depth))?;
            }
            Type::Map(key, value) => {
                let depth = frame::deeper(depth)?;
                let items = if schema.is_string(key) { Items::Object } else { Items::Pairs };
                self.items(items, schema.min_sizes[key] + schema.min_sizes[value], |walker| {
                    walker.value(key, depth).map_err(|error| error.within("key"))?;
                    walker.visitor.after_key(items);
                    walker.value(value, depth).map_err(|error| error.within("value"))
                })?;
            }
            Type::Primitives(leaf, _) => self.primitives(leaf)?,
            _ => self.visitor.null(),
        }
        Ok(())
    }

    #[inline(always)]
    fn items(&mut self, items: Items, min_size: usize, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let (opened, mut index) = (self.visitor.open_items(items), 0);
        while let count @ 1.. = frame::read_count(&mut self.reader, min_size)? {
            Limit::CollectionLength.check(index + count).map_err(|error| error.at(self.reader.position()))?;
            for _ in 0..count {
                let start = self.reader.position();
                self.visitor.item(items, index);
                item(self).map_err(|error| error.in_element(index))?;
                self.count_if_empty(start)?;
                index += 1;
            }
        }
        self.visitor.close_items(items, opened, index)
    }

    /// Gathers the elements as Flink's own primitive array has them.
    fn primitives(&mut self, leaf: Leaf) -> Result<()> {
        let (element, mut index) = (leaf.scalar(), 0);
        self.scratch.clear();
        while let count @ 1.. = frame::read_count(&mut self.reader, leaf.min_size())? {
            for _ in 0..count {
                leaf.read(&mut self.reader, &mut Buf::new())
                    .and_then(|value| scalar::write(&mut self.scratch, element, value))
                    .map_err(|error| error.in_element(index))?;
                index += 1;
            }
        }
        self.visitor.primitives(Primitives { element, bytes: &self.scratch });
        Ok(())
    }

    #[inline(always)]
    pub fn count_if_empty(&mut self, start: usize) -> Result<()> {
        if self.reader.position() == start { self.expansion.add_empty_elements(1, start) } else { Ok(()) }
    }
}
