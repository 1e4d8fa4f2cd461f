//! Reads lists, sets and maps. Kryo 5 also says whether a collection has nulls, and names a shared class once.

use super::primitives::{self as kryo, Version};
use super::read::{Found, Parser};
use super::sink::{Out, Shape};
use super::table::{ANY, Collection, Count, Framing, Place};
use crate::error::Result;
use crate::limits::Limit;
use crate::wire::frame;

impl<'t, O: Out> Parser<'t, '_, O> {
    pub fn list(&mut self, count: usize, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.check_length(count)?;
        self.out.open(Shape::List, count);
        for index in 0..count {
            self.out.part(Shape::List, index, None)?;
            item(self).map_err(|error| error.in_element(index))?;
        }
        self.out.close(Shape::List, count);
        Ok(())
    }

    fn check_length(&self, count: usize) -> Result<()> {
        Limit::CollectionLength.check(count).map_err(|error| error.at(self.reader.position()))
    }

    fn header(&mut self, collection: &'t Collection, before_count: bool) -> Result<()> {
        if let Some(header) = collection.header.as_ref().filter(|header| header.precedes_count == before_count) {
            self.inner(&header.layout, Place::plain(&ANY)).map_err(|error| error.within(&header.name))?;
            self.out.after_header();
        }
        Ok(())
    }

    #[inline(never)]
    pub fn collection(&mut self, collection: &'t Collection, mut place: Place<'t>) -> Result<()> {
        let version = self.table.version;
        place.has_generics &= collection.count == Count::Standard;
        let (element, class) = place.argument(0, version);
        let is_five = collection.count == Count::Standard && version == Version::Five;
        let has_flag = is_five && !collection.is_map && (class.is_none() || collection.allows_null);
        self.header(collection, true)?;
        let (flag, length) = match collection.count {
            Count::Fixed(count) => (false, count),
            _ if has_flag => kryo::read_flagged(&mut self.reader)?,
            _ => (false, kryo::read_varint(&mut self.reader)? as usize),
        };
        let count = if is_five { kryo::unbiased(&self.reader, length)? } else { length };
        self.header(collection, false)?;
        if collection.is_map {
            return self.map(kryo::checked_count(&self.reader, count)?, place, collection.allows_null);
        }
        let (found, may_be_null) = match class {
            Some(class) => (Some(Found::listed(class)), if is_five { flag } else { collection.allows_null }),
            None if flag && count > 0 => match self.class()? {
                Some(found) => (Some(found), collection.allows_null && frame::read_flag(&mut self.reader)? == 1),
                None => {
                    self.expansion.add_empty_elements(count, self.reader.position())?;
                    return self.list(count, |parser| parser.null(element));
                }
            },
            None => (None, true),
        };
        self.list(kryo::checked_count(&self.reader, count)?, |parser| match found {
            Some(found) => parser.instance(found, may_be_null, element),
            None => parser.object(Framing::ClassAndObject, element),
        })
    }

    fn map(&mut self, count: usize, place: Place<'t>, allows_null: bool) -> Result<()> {
        let shape = if self.table.has_string_keys(place.usage) { Shape::Members } else { Shape::Pairs };
        let parts = [("key", 0), ("value", 1)].map(|(name, index)| (name, place.argument(index, self.table.version)));
        self.check_length(count)?;
        self.out.open(shape, count);
        for index in 0..2 * count {
            let (name, (part, class)) = parts[index % 2];
            self.out.part(shape, index, None)?;
            self.object(Framing::of(class, allows_null), part)
                .map_err(|error| error.within(name).in_element(index / 2))?;
        }
        self.out.close(shape, count);
        Ok(())
    }
}
