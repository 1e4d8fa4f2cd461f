//! Primitive arrays: a count, then the bare values.

use super::scalar::{self, Value};
use super::vector::append_converted;
use super::{Reader, frame};
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::schema::Scalar;
use bytemuck::Pod;

/// The checked, big-endian body of a primitive array.
#[derive(Clone, Copy)]
pub struct Primitives<'a> {
    pub element: Scalar,
    pub bytes: &'a [u8],
}

pub fn width(element: Scalar) -> usize {
    element.fixed_length().unwrap_or(1)
}

impl<'a> Primitives<'a> {
    pub fn read(reader: &mut Reader<'a>, element: Scalar) -> Result<Self> {
        let count = frame::read_count(reader, width(element))?;
        let start = reader.position();
        let bytes = reader.take(count * width(element))?;
        match first_bad_boolean(element, bytes) {
            Some(index) => Err(Error::malformed(start + index, "a boolean of 0 or 1", bytes[index]).in_element(index)),
            None => Ok(Self { element, bytes }),
        }
    }

    pub fn count(&self) -> usize {
        self.bytes.len() / width(self.element)
    }

    pub fn values(&self) -> impl Iterator<Item = Value<'a>> {
        let (mut reader, element) = (Reader::new(self.bytes, 0), self.element);
        (0..self.count()).map_while(move |_| scalar::read(&mut reader, element).ok())
    }

    /// Appends the body in the machine's byte order, padded to whole items.
    pub fn append_native<T: Pod>(&self, out: &mut Buf<T>) {
        match width(self.element) {
            2 => append_converted(out, self.bytes, |bytes| u16::from_be_bytes(bytes).to_ne_bytes()),
            4 => append_converted(out, self.bytes, |bytes| u32::from_be_bytes(bytes).to_ne_bytes()),
            8 => append_converted(out, self.bytes, |bytes| u64::from_be_bytes(bytes).to_ne_bytes()),
            _ => append_converted(out, self.bytes, |byte: [u8; 1]| byte),
        }
    }
}

/// Writes an array whose values are given in the machine's byte order.
pub fn write(out: &mut Buf<u8>, element: Scalar, native: &[u8]) -> Result<()> {
    if let Some(index) = first_bad_boolean(element, native) {
        let message = format!("expected 0 or 1 in an array of booleans, found {}.", native[index]);
        return Err(Error::new(Code::InvalidValue, message).in_element(index));
    }
    frame::write_count(out, native.len() / width(element));
    match element {
        Scalar::Float => {
            append_converted(out, native, |bytes| scalar::float_bits(f32::from_ne_bytes(bytes)).to_be_bytes())
        }
        Scalar::Double => {
            append_converted(out, native, |bytes| scalar::double_bits(f64::from_ne_bytes(bytes)).to_be_bytes())
        }
        // Swapping bytes is its own inverse.
        _ => Primitives { element, bytes: native }.append_native(out),
    }
    Ok(())
}

fn first_bad_boolean(element: Scalar, bytes: &[u8]) -> Option<usize> {
    if element == Scalar::Boolean { bytes.iter().position(|&byte| byte > 1) } else { None }
}
