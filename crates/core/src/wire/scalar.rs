//! Values with no parts.

use super::time::{Instant, LocalDate, LocalTime};
use super::{Reader, big, frame, null};
use crate::error::Result;
use crate::memory::Buf;
use crate::schema::{Kind, Scalar};

const CANONICAL_FLOAT_NAN: u32 = 0x7fc0_0000;
const CANONICAL_DOUBLE_NAN: u64 = 0x7ff8_0000_0000_0000;

/// A scalar that has been read. Types that differ only in width or meaning share a variant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    /// Also a boolean, byte, short or char.
    Int(i32),
    /// Also a date's milliseconds.
    Long(i64),
    Float(f32),
    Double(f64),
    /// The shortest two's complement.
    BigInt(&'a [u8]),
    /// The unscaled value and the scale.
    BigDec(&'a [u8], i32),
    Instant(Instant),
    LocalDate(LocalDate),
    LocalTime(LocalTime),
    LocalDateTime(LocalDate, LocalTime),
}

#[inline(always)]
pub fn read<'a>(reader: &mut Reader<'a>, scalar: Scalar) -> Result<Value<'a>> {
    Ok(match scalar {
        Scalar::Boolean => Value::Int(frame::read_flag(reader)?.into()),
        Scalar::Byte => Value::Int(i8::from_be_bytes(reader.array()?).into()),
        Scalar::Short => Value::Int(i16::from_be_bytes(reader.array()?).into()),
        Scalar::Char => Value::Int(u16::from_be_bytes(reader.array()?).into()),
        Scalar::Int => Value::Int(reader.i32()?),
        Scalar::Long | Scalar::SafeLong => Value::Long(reader.i64()?),
        Scalar::FlippedLong => Value::Long(reader.i64()? ^ i64::MIN),
        Scalar::Float => Value::Float(f32::from_be_bytes(reader.array()?)),
        Scalar::Double => Value::Double(f64::from_be_bytes(reader.array()?)),
        _ => read_object(reader, scalar)?,
    })
}

/// The scalars that are objects in Java, and so have a null of their own.
fn read_object<'a>(reader: &mut Reader<'a>, scalar: Scalar) -> Result<Value<'a>> {
    // Half of a null date and time would look like damage, when it is only cut short.
    reader.require(scalar.fixed_length().unwrap_or(0))?;
    if null::own_pattern(&Kind::Scalar(scalar)).is_some_and(|pattern| reader.rest().starts_with(pattern)) {
        return Err(null::unexpected().at(reader.position()));
    }
    Ok(match scalar {
        Scalar::BigInt => Value::BigInt(big::read(reader)?),
        Scalar::BigDec => Value::BigDec(big::read(reader)?, reader.i32()?),
        Scalar::SqlTimestamp => Value::Instant(Instant::read_sql(reader)?),
        Scalar::Instant => Value::Instant(Instant::read(reader)?),
        Scalar::LocalDate => Value::LocalDate(LocalDate::read(reader)?),
        Scalar::LocalTime => Value::LocalTime(LocalTime::read(reader)?),
        Scalar::LocalDateTime => Value::LocalDateTime(LocalDate::read(reader)?, LocalTime::read(reader)?),
        _ => Value::Long(reader.i64()?),
    })
}

#[inline(always)]
pub fn write(out: &mut Buf<u8>, scalar: Scalar, value: Value) -> Result<()> {
    match (value, scalar) {
        (Value::Int(number), Scalar::Boolean | Scalar::Byte) => out.push(number as u8),
        (Value::Int(number), Scalar::Short | Scalar::Char) => out.extend_from_slice(&(number as u16).to_be_bytes()),
        (Value::Int(number), _) => out.extend_from_slice(&number.to_be_bytes()),
        (Value::Long(number), Scalar::FlippedLong) => out.extend_from_slice(&(number ^ i64::MIN).to_be_bytes()),
        (Value::Long(number), _) => out.extend_from_slice(&number.to_be_bytes()),
        (Value::Float(number), _) => out.extend_from_slice(&float_bits(number).to_be_bytes()),
        (Value::Double(number), _) => out.extend_from_slice(&double_bits(number).to_be_bytes()),
        (Value::BigInt(bytes), _) => big::write(out, bytes),
        (Value::BigDec(bytes, scale), _) => {
            big::write(out, bytes);
            out.extend_from_slice(&scale.to_be_bytes());
        }
        (Value::Instant(instant), Scalar::SqlTimestamp) => instant.write_sql(out)?,
        (Value::Instant(instant), _) => instant.write(out)?,
        (Value::LocalDate(date), _) => date.write(out)?,
        (Value::LocalTime(time), _) => time.write(out)?,
        (Value::LocalDateTime(date, time), _) => {
            date.write(out)?;
            time.write(out)?;
        }
    }
    Ok(())
}

/// Java's `Float.floatToIntBits`, which knows one NaN.
#[inline(always)]
pub fn float_bits(number: f32) -> u32 {
    if number.is_nan() { CANONICAL_FLOAT_NAN } else { number.to_bits() }
}

/// Java's `Double.doubleToLongBits`.
#[inline(always)]
pub fn double_bits(number: f64) -> u64 {
    if number.is_nan() { CANONICAL_DOUBLE_NAN } else { number.to_bits() }
}
