//! Walks records, checking each, and builds their keys.

use super::encode;
use super::plan::{KeyField, KeyPlan};
use crate::error::Result;
use crate::memory::Buf;
use crate::schema::Node;
use crate::wire::walk::{Host, Sink, Walker};
use crate::wire::{Reader, scala};

/// Stays in place for a field that the walk never reaches: one that is null, or inside a null.
const NULL: usize = usize::MAX;

/// Written for every record, so it shares no cache line with what another thread uses.
#[repr(align(128))]
#[derive(Clone, Copy)]
struct Position(usize);

struct Positions(Box<[Position]>);

impl Sink for Positions {
    #[inline(always)]
    fn begin(&mut self, node: &Node, position: usize) {
        if let Some(mark) = node.mark {
            self.0[mark as usize].0 = position;
        }
    }

    fn absent(&mut self, node: &Node, _: &str) -> Result<()> {
        if node.has_marks() { Err(scala::lacks_field()) } else { Ok(()) }
    }
}

pub struct KeyExtractor<'a, 'h> {
    plan: &'a KeyPlan,
    can_be_null: bool,
    walker: Walker<'a, 'h, Positions>,
}

impl<'a, 'h> KeyExtractor<'a, 'h> {
    pub fn new(plan: &'a KeyPlan, reader: Reader<'a>, host: &'h mut dyn Host) -> Self {
        let marks = plan
            .fields
            .iter()
            .flat_map(|field| field.nullable_levels.iter().map(|&mark| mark as usize).chain([field.mark]));
        let marks = marks.max().map_or(0, |last| last + 1);
        let can_be_null = plan.fields.iter().any(|field| !field.nullable_levels.is_empty());
        Self { plan, can_be_null, walker: Walker::new(reader, Positions(vec![Position(NULL); marks].into()), host) }
    }

    pub fn reader(&self) -> &Reader<'a> {
        &self.walker.reader
    }

    /// Gives the next record, and notes where its key fields are.
    #[inline(always)]
    pub fn locate(&mut self) -> Result<&'a [u8]> {
        let start = self.walker.reader.position();
        if let Some(shortcut) = &self.plan.shortcut {
            let (rest, positions) = (self.walker.reader.rest(), &mut self.walker.sink.0);
            if let Some(length) = shortcut.measure(rest, |mark, offset| positions[mark].0 = start + offset) {
                return self.walker.reader.take(length);
            }
        }
        if self.can_be_null {
            self.walker.sink.0.fill(Position(NULL));
        }
        self.walker.record(&self.plan.root)?;
        Ok(self.walker.reader.since(start))
    }

    /// The key fields of the last record, each with a reader at its value unless it is null.
    #[inline(always)]
    pub fn fields(&self) -> impl Iterator<Item = (&'a KeyField, Option<Reader<'a>>)> {
        self.plan.fields.iter().map(|field| {
            let (mut reader, position) = (self.walker.reader, self.walker.sink.0[field.mark].0);
            reader.seek(position);
            (field, (position != NULL).then_some(reader))
        })
    }

    /// Appends the next record's key to `key`, and gives the record.
    #[inline(always)]
    pub fn next_record(&mut self, key: &mut Buf<u8>) -> Result<&'a [u8]> {
        let record = self.locate()?;
        for (field, reader) in self.fields() {
            let levels = field.nullable_levels.iter();
            encode::null_rank(key, field, levels.filter(|&&mark| self.walker.sink.0[mark as usize].0 != NULL).count());
            if let Some(mut reader) = reader {
                encode::value(key, field, &mut reader)?;
            }
        }
        Ok(record)
    }
}
