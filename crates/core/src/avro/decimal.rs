//! The logical type `decimal`: the unscaled value in two's complement, at the schema's scale.

use super::frame;
use super::leaf::text_of;
use crate::error::Result;
use crate::json::read::mismatch;
use crate::memory::Buf;
use crate::schema::Scalar;
use crate::wire::scalar::Value;
use crate::wire::{Reader, big};
use num_bigint::BigInt;

/// Bounds the work of changing a scale, whatever precision a schema declares.
const MAX_SHIFT: u64 = 100_000;

#[derive(Clone, Copy, Debug)]
pub struct Decimal {
    pub precision: u32,
    pub scale: u32,
    /// That of a `fixed`, which is large enough for the precision.
    pub size: Option<usize>,
}

impl Decimal {
    pub fn read<'a>(self, reader: &mut Reader<'a>) -> Result<Value<'a>> {
        let bytes = frame::read_bytes(reader, self.size)?;
        Ok(Value::BigDec(if bytes.is_empty() { &[0] } else { big::shortest(bytes) }, self.scale as i32))
    }

    pub fn write(self, out: &mut Buf<u8>, unscaled: &[u8], scale: i32) -> Result<()> {
        let shift = i64::from(self.scale) - i64::from(scale);
        let fits = |small: i64| 10u64.checked_pow(self.precision).is_none_or(|limit| small.unsigned_abs() < limit);
        if shift == 0 && big::to_i64(unscaled).is_some_and(fits) {
            return self.write_unscaled(out, big::shortest(unscaled));
        }
        let number = shifted(big::to_number(unscaled), shift)
            .filter(|number| number.magnitude().to_string().len() <= self.precision as usize)
            .ok_or_else(|| {
                let (whole, fraction) = (self.precision - self.scale, self.scale);
                mismatch(
                    format_args!("a decimal of at most {whole} digits before the point and {fraction} after it"),
                    format_args!("{:.60}", text_of(Scalar::BigDec, Value::BigDec(unscaled, scale))),
                )
            })?;
        self.write_unscaled(out, &number.to_signed_bytes_be())
    }

    fn write_unscaled(self, out: &mut Buf<u8>, bytes: &[u8]) -> Result<()> {
        let padding = self.size.map_or(0, |size| size.saturating_sub(bytes.len()));
        out.resize(out.len() + padding, if big::is_negative(bytes) { 0xff } else { 0 });
        frame::write_bytes(out, bytes, self.size.map(|size| size - padding))
    }
}

/// Times ten to the power of `shift`, unless that drops a digit.
fn shifted(number: BigInt, shift: i64) -> Option<BigInt> {
    if number == BigInt::ZERO {
        return Some(number);
    }
    let factor = (shift.unsigned_abs() <= MAX_SHIFT).then(|| BigInt::from(10).pow(shift.unsigned_abs() as u32))?;
    if shift >= 0 { Some(number * factor) } else { (&number % &factor == BigInt::ZERO).then(|| number / factor) }
}
