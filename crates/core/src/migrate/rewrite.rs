//! Carries out a plan. Every old byte is checked, also those of fields that are dropped.

use super::plan::{Action, Layout, Migration, Step};
use super::widen;
use crate::error::{Code, Error, Result};
use crate::limits::Expansion;
use crate::memory::Buf;
use crate::schema::{Field, Kind, Node};
use crate::wire::row::{Mask, MaskWriter};
use crate::wire::walk::{Host, Progress, Skip, Walker};
use crate::wire::{Reader, frame, null, pojo, scala, scalar};

/// Runs users' functions.
pub trait Converter {
    /// Converts the old value at `position`, or a null. Gives the old value's end, and the new one unless it is null.
    fn convert(&mut self, id: u32, position: Option<usize>) -> Result<(usize, Option<Buf<u8>>)>;
}

pub struct NoConverter;

impl Converter for NoConverter {
    fn convert(&mut self, _: u32, _: Option<usize>) -> Result<(usize, Option<Buf<u8>>)> {
        Err(Error::internal("a migration needed a function, and had none"))
    }
}

pub struct Rewriter<'a, 'h> {
    pub(super) migration: &'a Migration,
    pub(super) walker: Walker<'a, 'h, Skip>,
    converter: &'h mut dyn Converter,
    pub out: Buf<u8>,
}

/// The old fields of a tuple, row or POJO.
#[derive(Clone, Copy)]
pub(super) struct OldFields<'a> {
    pub fields: &'a [Field],
    pub mask: Option<Mask<'a>>,
}

impl OldFields<'_> {
    fn is_masked(&self, index: usize) -> bool {
        self.mask.is_some_and(|mask| mask.is_null(index))
    }
}

impl<'a, 'h> Rewriter<'a, 'h> {
    pub fn new(
        migration: &'a Migration,
        reader: Reader<'a>,
        host: &'h mut dyn Host,
        converter: &'h mut dyn Converter,
        out: Buf<u8>,
    ) -> Self {
        Self { migration, walker: Walker::new(reader, Skip, host), converter, out }
    }

    pub fn expansion(&mut self) -> &mut Expansion {
        &mut self.walker.context.expansion
    }

    pub fn reader(&self) -> Reader<'a> {
        self.walker.reader
    }

    /// Appends one value to `out`.
    pub fn one(&mut self) -> Result<()> {
        let Migration { old, new, step } = self.migration;
        let record = self.walker.start_record();
        let result = self.value(step, old, new, false).map(drop);
        self.walker.end_record(record, result)
    }

    /// Appends one of several records that lie back to back.
    pub fn record(&mut self) -> Result<()> {
        let start = self.position();
        self.one()?;
        self.walker.expect_progress(start)
    }

    /// Appends the records that start before `limit`.
    pub fn records(&mut self, limit: usize, more_follows: bool) -> Result<Progress> {
        let mut progress = Progress { records: 0, end: self.position() };
        while progress.end < limit {
            let length = self.out.len();
            if let Err(error) = self.record() {
                self.out.truncate(length);
                return progress.stop(error, more_follows);
            }
            progress = Progress { records: progress.records + 1, end: self.position() };
        }
        Ok(progress)
    }

    fn position(&self) -> usize {
        self.walker.reader.position()
    }

    /// `is_masked` says that an old row's mask has the value as null. Gives whether the new value is null.
    #[inline(always)]
    pub(super) fn value(&mut self, step: &Step, old: &'a Node, new: &'a Node, is_masked: bool) -> Result<bool> {
        let start = self.position();
        match step {
            Step::Same if old.guard.has_bytes_of(new.guard) && !is_masked => {
                self.walker.value(new)?;
                self.out.extend_from_slice(self.walker.reader.since(start));
                Ok(false)
            }
            // A masked null lies in the row's mask, whose place the row gives.
            _ if is_masked => self.changed_value(step, old, new, true),
            _ => self.changed_value(step, old, new, false).map_err(|error| error.at(start)),
        }
    }

    #[inline(never)]
    fn changed_value(&mut self, step: &Step, mut old: &'a Node, new: &'a Node, is_masked: bool) -> Result<bool> {
        if let (Step::AddTtl(time, step), Kind::Tuple(ttl)) = (step, &new.unwrapped().kind) {
            self.write_present(new);
            self.out.extend_from_slice(&time.to_be_bytes());
            return self.changed_value(step, old, &ttl.fields[1].node, is_masked).map(|_| false);
        }
        let mut is_null = is_masked || null::read_is_null(&mut self.walker.reader, old)?;
        while let (Kind::Wrapped(inner), false) = (&old.kind, is_null) {
            (old, is_null) = (inner, null::read_is_null(&mut self.walker.reader, inner)?);
        }
        match (step, &old.kind) {
            (Step::Host(id), _) => {
                let (end, bytes) = self.converter.convert(*id, (!is_null).then_some(self.walker.reader.position()))?;
                if !is_null {
                    self.walker.reader.seek(end);
                }
                self.write_constant(new, bytes.as_deref())
            }
            _ if is_null => self.write_constant(new, None),
            (Step::DropTtl(step), Kind::Tuple(ttl)) => {
                self.walker.reader.i64()?;
                self.changed_value(step, &ttl.fields[1].node, new, false)
            }
            _ => {
                let new = self.write_present(new);
                self.body(step, &old.kind, &new.kind).map(|()| false)
            }
        }
    }

    /// Gives the node behind the wrappers.
    #[inline(always)]
    fn write_present(&mut self, mut node: &'a Node) -> &'a Node {
        loop {
            null::write_present(&mut self.out, node);
            let Kind::Wrapped(inner) = &node.kind else { return node };
            node = inner;
        }
    }

    pub(super) fn write_constant(&mut self, node: &'a Node, bytes: Option<&[u8]>) -> Result<bool> {
        match bytes {
            Some(bytes) => {
                self.write_present(node);
                self.out.extend_from_slice(bytes);
            }
            None if node.nullable => null::write_null(&mut self.out, node)?,
            None => return Err(null::unexpected()),
        }
        Ok(bytes.is_none())
    }

    fn body(&mut self, step: &Step, old: &'a Kind, new: &'a Kind) -> Result<()> {
        let reader = &mut self.walker.reader;
        match (step, old, new) {
            (Step::Fields(layouts), Kind::Pojo(old), Kind::Pojo(new)) => {
                let class = pojo::read_class(reader, old)?;
                let layout = &layouts[class];
                pojo::write_class(&mut self.out, &new[layout.class], layout.class);
                self.fields(
                    layout,
                    OldFields { fields: &old[class].fields, mask: None },
                    &new[layout.class].fields,
                    None,
                )
            }
            (Step::Fields(layouts), Kind::Tuple(old), Kind::Tuple(new)) => {
                old.marker.map(|marker| frame::read_marker(reader, marker)).transpose()?;
                self.out.extend(new.marker);
                if new.arity.is_some() {
                    frame::write_count(&mut self.out, new.fields.len());
                }
                if let Some(arity) = &old.arity {
                    let count = scala::read_arity(reader, old, arity)?;
                    if count < old.fields.len() {
                        return self.short_fields(&layouts[0], old, new, count);
                    }
                }
                self.fields(&layouts[0], OldFields { fields: &old.fields, mask: None }, &new.fields, None)
            }
            (Step::Fields(layouts), Kind::Row(old), Kind::Row(new)) => {
                let start = reader.position();
                let mask = Mask::read(reader, old)?;
                let writer = MaskWriter::begin(&mut self.out, new, mask.kind())?;
                self.fields(&layouts[0], OldFields { fields: &old.fields, mask: Some(mask) }, &new.fields, Some(writer))
                    .map_err(|error| error.at(start))
            }
            (Step::Parts(steps), Kind::List(old), Kind::List(new)) => {
                let count = frame::read_length(reader, old.min_size)?;
                frame::write_count(&mut self.out, count);
                (0..count).try_for_each(|index| {
                    let start = self.position();
                    self.value(&steps[0], old, new, false).map_err(|error| error.in_element(index))?;
                    self.walker.count_if_empty(start)
                })
            }
            (Step::Parts(steps), Kind::Map(old), Kind::Map(new)) => {
                let count = frame::read_length(reader, old.key.min_size + old.value.min_size)?;
                frame::write_count(&mut self.out, count);
                (0..count).try_for_each(|index| {
                    (self.value(&steps[0], &old.key, &new.key, false).map_err(|error| error.within("key")))
                        .and_then(|_| {
                            self.value(&steps[1], &old.value, &new.value, false).map_err(|error| error.within("value"))
                        })
                        .map(drop)
                        .map_err(|error| error.in_element(index))
                })
            }
            (Step::Parts(steps), Kind::Choice(old), Kind::Choice(new)) => {
                let variant = frame::read_variant(reader, old)?;
                self.out.push(new.tags[variant]);
                let (old, new) = (&old.variants[variant], &new.variants[variant]);
                self.value(&steps[variant], &old.node, &new.node, false)
                    .map(drop)
                    .map_err(|error| error.within(&new.name))
            }
            (Step::Enum(indexes), ..) => {
                let index = indexes[frame::read_enum(reader, indexes.len())?];
                self.out.extend_from_slice(&index.to_be_bytes());
                Ok(())
            }
            (Step::Widen, Kind::Scalar(old), Kind::Scalar(new)) => {
                widen::write(&mut self.out, *new, scalar::read(reader, *old)?)
            }
            (Step::Same, ..) => {
                let start = reader.position();
                self.walker.body(new)?;
                self.out.extend_from_slice(self.walker.reader.since(start));
                Ok(())
            }
            _ => Err(Error::new(
                Code::Internal,
                "a migration's plan does not match its schemas. This is a bug in flink-serde.",
            )),
        }
    }

    fn fields(
        &mut self,
        layout: &Layout,
        old: OldFields<'a>,
        new: &'a [Field],
        mask: Option<MaskWriter>,
    ) -> Result<()> {
        let starts = if layout.seeks { self.find_starts(old)? } else { Vec::new() };
        let finish = |out: &mut Buf<u8>, place: usize, is_null: Result<bool>| -> Result<()> {
            if let (true, Some(mask)) = (is_null.map_err(|error| error.within(&new[place].name))?, &mask) {
                mask.set_null(out, place);
            }
            Ok(())
        };
        let has_masked_nulls = old.mask.is_some_and(Mask::has_nulls);
        for action in &layout.actions {
            match action {
                Action::Drop(range, _) if has_masked_nulls => self.skip(old, range.clone())?,
                Action::Drop(_, skim) => skim.pass(&mut self.walker, old.fields)?,
                Action::Copy(first, places, _) if has_masked_nulls => {
                    for (index, place) in (*first..).zip(places.clone()) {
                        let is_null =
                            self.value(&Step::Same, &old.fields[index].node, &new[place].node, old.is_masked(index));
                        finish(&mut self.out, place, is_null)?;
                    }
                }
                Action::Copy(.., skim) => {
                    let start = self.position();
                    skim.pass(&mut self.walker, new)?;
                    self.out.extend_from_slice(self.walker.reader.since(start));
                }
                Action::Convert(index, place, step) => {
                    if let Some(&start) = starts.get(*index) {
                        self.walker.reader.seek(start);
                    }
                    let is_null = self.value(step, &old.fields[*index].node, &new[*place].node, old.is_masked(*index));
                    finish(&mut self.out, *place, is_null)?;
                }
                Action::Fill(place, bytes) => {
                    let is_null = self.write_constant(&new[*place].node, bytes.as_deref());
                    finish(&mut self.out, *place, is_null)?;
                }
            }
        }
        if let Some(&end) = starts.last() {
            self.walker.reader.seek(end);
        }
        Ok(())
    }

    /// Passes over the fields. Gives where each starts, and then where the last ends.
    pub(super) fn find_starts(&mut self, old: OldFields) -> Result<Vec<usize>> {
        let mut starts = vec![self.position()];
        for index in 0..old.fields.len() {
            self.skip(old, index..index + 1)?;
            starts.push(self.position());
        }
        Ok(starts)
    }

    #[inline(never)]
    fn skip(&mut self, old: OldFields, range: std::ops::Range<usize>) -> Result<()> {
        for (index, field) in range.clone().zip(&old.fields[range]) {
            if !old.is_masked(index) {
                self.walker.value(&field.node).map_err(|error| error.within(&field.name))?;
            } else if !field.node.nullable {
                return Err(null::unexpected().within(&field.name));
            }
        }
        Ok(())
    }
}
