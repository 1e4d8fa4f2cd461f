//! A row's mask. From the top bit on: the kind's low bit, its high bit, then a bit per field, 1 for null.
//! A legacy row has no kind.

use super::{Reader, frame};
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::schema::Row;

pub const KINDS: [&str; 4] = ["INSERT", "UPDATE_BEFORE", "UPDATE_AFTER", "DELETE"];

pub(super) fn kind_bits(row: &Row) -> usize {
    if row.has_kind { 2 } else { 0 }
}

pub fn mask_length(row: &Row) -> usize {
    (kind_bits(row) + row.fields.len()).div_ceil(8)
}

#[derive(Clone, Copy)]
pub struct Mask<'a> {
    bytes: &'a [u8],
    kind_bits: usize,
}

impl<'a> Mask<'a> {
    #[inline]
    pub fn read(reader: &mut Reader<'a>, row: &Row) -> Result<Self> {
        let (bytes, kind_bits) = (reader.take(mask_length(row))?, kind_bits(row));
        let unused = 8 * bytes.len() - kind_bits - row.fields.len();
        match bytes.last() {
            Some(&last) if last & ((1 << unused) - 1) != 0 => {
                Err(frame::bad_byte(reader, &format!("the mask of a row with {} fields", row.fields.len()), last))
            }
            _ => Ok(Self { bytes, kind_bits }),
        }
    }

    /// An index into [`KINDS`].
    #[inline]
    pub fn kind(self) -> usize {
        if self.kind_bits == 0 { 0 } else { usize::from(self.bit(0)) | usize::from(self.bit(1)) << 1 }
    }

    #[inline]
    pub fn is_null(self, field: usize) -> bool {
        self.bit(self.kind_bits + field)
    }

    #[inline]
    pub fn has_nulls(self) -> bool {
        let first = self.bytes.first().map_or(0, |byte| byte << self.kind_bits);
        self.bytes.iter().skip(1).fold(first, |bits, byte| bits | byte) != 0
    }

    #[inline]
    fn bit(self, index: usize) -> bool {
        self.bytes[index / 8] & (0x80 >> (index % 8)) != 0
    }
}

/// A mask in the output, whose null bits are set as the fields are written behind it. It holds the first field's bit.
pub struct MaskWriter(usize);

impl MaskWriter {
    #[inline]
    pub fn begin(out: &mut Buf<u8>, row: &Row, kind: usize) -> Result<Self> {
        let start = out.len();
        if row.has_kind {
            out.push((kind as u8 & 1) << 7 | (kind as u8 & 2) << 5);
        } else if kind != 0 {
            let message = format!("expected an INSERT, which is all that a legacy row can be, found {}.", KINDS[kind]);
            return Err(Error::new(Code::InvalidValue, message));
        }
        out.resize(start + mask_length(row), 0);
        Ok(Self(8 * start + kind_bits(row)))
    }

    #[inline]
    pub fn set_null(&self, out: &mut [u8], field: usize) {
        let bit = self.0 + field;
        out[bit / 8] |= 0x80 >> (bit % 8);
    }
}
