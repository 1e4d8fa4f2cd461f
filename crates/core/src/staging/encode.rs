//! Staging to wire bytes.

use super::slots::{SlotReader, cut_short};
use crate::error::Result;
use crate::limits::Limit;
use crate::memory::Buf;
use crate::schema::{Field, Kind, Node, Row, Scalar};
use crate::wire::row::{KINDS, MaskWriter};
use crate::wire::{array, frame, java, null, pojo, scalar, string};

/// Appends `records` staged values to `out`. After an error, `out` ends with part of a record.
pub fn encode(root: &Node, records: u64, slots: &[u64], text: &[u16], out: &mut Buf<u8>) -> Result<()> {
    // Owning the vector spares each write a load through a pointer.
    let mut encoder =
        Encoder { slots: SlotReader(slots), text, out: std::mem::take(out), record_start: 0, empty_elements: 0 };
    let result = (0..records).try_for_each(|record| encoder.record(root).map_err(|error| error.in_record(record)));
    *out = encoder.out;
    result
}

pub struct Encoder<'a> {
    pub slots: SlotReader<'a>,
    pub text: &'a [u16],
    pub out: Buf<u8>,
    record_start: usize,
    empty_elements: usize,
}

impl Encoder<'_> {
    /// What could not be read again is not written.
    #[inline(always)]
    fn record(&mut self, root: &Node) -> Result<()> {
        (self.record_start, self.empty_elements) = (self.out.len(), 0);
        self.value(root)?;
        self.check_room(0)
    }

    /// Also for the places where a few slots become many bytes, so that those do not pile up until the record ends.
    #[inline(always)]
    pub fn check_room(&self, more: usize) -> Result<()> {
        Limit::RecordBytes.check(self.out.len() - self.record_start + more)
    }

    /// For `count` elements that started at `start`.
    #[inline(always)]
    pub fn count_if_empty(&mut self, start: usize, count: usize) -> Result<()> {
        if self.out.len() > start {
            return Ok(());
        }
        self.empty_elements += count;
        Limit::ZeroByteElements.check(self.empty_elements)
    }

    #[inline(always)]
    pub fn value(&mut self, node: &Node) -> Result<()> {
        if self.is_null(node)? { self.null(node) } else { self.present(node) }
    }

    #[inline(always)]
    fn null(&mut self, node: &Node) -> Result<()> {
        null::write_null(&mut self.out, node)?;
        self.check_room(0)
    }

    #[inline(always)]
    fn is_null(&mut self, node: &Node) -> Result<bool> {
        Ok(node.nullable && self.slots.number()? == 0)
    }

    /// The commonest leaves are handled in the caller's loop, with no call.
    #[inline(always)]
    fn present(&mut self, node: &Node) -> Result<()> {
        null::write_present(&mut self.out, node);
        match &node.kind {
            Kind::String => self.string(1),
            Kind::Scalar(Scalar::Int) => self.scalar(Scalar::Int),
            Kind::Scalar(Scalar::Long) => self.scalar(Scalar::Long),
            Kind::Scalar(Scalar::Double) => self.scalar(Scalar::Double),
            Kind::Scalar(Scalar::Boolean) => self.scalar(Scalar::Boolean),
            kind => self.body(kind),
        }
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar) -> Result<()> {
        let mut scratch = [0; 8];
        let value = self.slots.value(scalar, &mut scratch)?;
        scalar::write(&mut self.out, scalar, value)
    }

    #[inline(always)]
    fn string(&mut self, length_bias: usize) -> Result<()> {
        let units = self.slots.number()?;
        let rest = self.text.get(units..).ok_or_else(cut_short)?;
        string::write(&mut self.out, units + length_bias, self.text, units);
        self.text = rest;
        Ok(())
    }

    #[inline(never)]
    fn body(&mut self, kind: &Kind) -> Result<()> {
        match kind {
            Kind::Pojo(classes) => {
                let index = if classes.len() > 1 { self.slots.number()? } else { 0 };
                let class = classes.get(index).ok_or_else(cut_short)?;
                pojo::write_class(&mut self.out, class, index);
                self.fields(&class.fields)
            }
            Kind::Tuple(tuple) => {
                frame::write_tuple_header(&mut self.out, tuple);
                self.fields(&tuple.fields)
            }
            Kind::List(element) => {
                let (count, start) = (self.count()?, self.out.len());
                for index in 0..count {
                    self.value(element).map_err(|error| error.in_element(index))?;
                }
                self.count_if_empty(start, count)
            }
            Kind::Map(entry) => {
                for index in 0..self.count()? {
                    self.value(&entry.key).map_err(|error| error.within("key").in_element(index))?;
                    self.value(&entry.value).map_err(|error| error.within("value").in_element(index))?;
                }
                Ok(())
            }
            Kind::Enum(_) | Kind::Enumeration(_) => self.scalar(Scalar::Int),
            _ => self.rare_body(kind),
        }
    }

    #[inline(never)]
    fn rare_body(&mut self, kind: &Kind) -> Result<()> {
        match kind {
            Kind::Scalar(scalar) => self.scalar(*scalar),
            Kind::Row(row) => self.row(row),
            Kind::PrimitiveArray(element) => {
                let length = self.slots.number()? * array::width(*element);
                array::write(&mut self.out, *element, self.slots.bytes(length)?)
            }
            Kind::Choice(choice) => {
                let variant = self.slots.number()?;
                self.out.push(*choice.tags.get(variant).ok_or_else(cut_short)?);
                self.fields(&choice.variants[variant..=variant])
            }
            Kind::StringValue => self.string(0),
            Kind::Java => java::write(&mut self.out, &self.slots.java(&mut [0; 8])?),
            Kind::Embedded(format) => format.encode(self),
            Kind::Wrapped(inner) => self.value(inner),
            Kind::Custom(_) => {
                self.out.extend_from_slice(self.slots.blob()?);
                Ok(())
            }
            _ => Err(cut_short()),
        }
    }

    #[inline(always)]
    fn count(&mut self) -> Result<usize> {
        let count = self.slots.number()?;
        Limit::CollectionLength.check(count)?;
        self.check_room(0)?;
        frame::write_count(&mut self.out, count);
        Ok(count)
    }

    #[inline(always)]
    fn fields(&mut self, fields: &[Field]) -> Result<()> {
        for field in fields {
            self.value(&field.node).map_err(|error| error.within(&field.name))?;
        }
        Ok(())
    }

    fn row(&mut self, row: &Row) -> Result<()> {
        let mask = MaskWriter::begin(&mut self.out, row, self.slots.index(KINDS.len())?)?;
        for (index, field) in row.fields.iter().enumerate() {
            if self.is_null(&field.node)? {
                mask.set_null(&mut self.out, index);
            } else {
                self.present(&field.node).map_err(|error| error.within(&field.name))?;
            }
        }
        Ok(())
    }
}
