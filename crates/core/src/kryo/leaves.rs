//! The values with no parts that need nothing but their own bytes: numbers, arrays of them, and UUIDs.

use super::primitives::{self as kryo, Version};
use super::time;
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::schema::{Name, Scalar};
use crate::wire::array::{self, Primitives};
use crate::wire::scalar::{self, Value};
use crate::wire::{Reader, big};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// A number's fixed width, or Kryo's own serializer for the type.
    Default,
    Varint,
    ZigZag,
    /// A string that always has its length.
    Utf8,
    /// Bytes whose length is not + 1.
    Bytes,
    /// Milliseconds, then nanoseconds.
    Timestamp,
    Offset,
    ClassName,
    UuidFixed,
    UuidZigZag,
    /// The low half first.
    UuidFields,
}

impl Encoding {
    pub fn named(name: &Name) -> Result<Self> {
        Ok(match name.to_string().as_str() {
            "default" => Self::Default,
            "varint" => Self::Varint,
            "zigzag" => Self::ZigZag,
            "utf8" => Self::Utf8,
            "bytes" => Self::Bytes,
            "timestamp" => Self::Timestamp,
            "offset" => Self::Offset,
            "class-name" => Self::ClassName,
            "uuid-fixed" => Self::UuidFixed,
            "uuid-zigzag" => Self::UuidZigZag,
            "uuid-fields" => Self::UuidFields,
            _ => return Err(Error::internal(format_args!("the flat schema has an unknown encoding {name}"))),
        })
    }

    pub fn is_uuid(self) -> bool {
        matches!(self, Self::UuidFixed | Self::UuidZigZag | Self::UuidFields)
    }
}

#[inline]
pub fn read_scalar<'a>(
    reader: &mut Reader<'a>,
    scalar: Scalar,
    encoding: Encoding,
    version: Version,
) -> Result<Value<'a>> {
    Ok(match (scalar, encoding) {
        (Scalar::Int, Encoding::ZigZag) => Value::Int(kryo::read_signed_int(reader)?),
        (Scalar::Int, Encoding::Varint) => Value::Int(kryo::read_varint(reader)? as i32),
        (Scalar::Int, Encoding::Offset) => Value::Int(time::read_offset(reader)?),
        (Scalar::Instant | Scalar::SqlTimestamp, _) => Value::Instant(time::read_instant(reader, encoding, version)?),
        (_, Encoding::ZigZag) => Value::Long(kryo::read_signed_long(reader)?),
        (_, Encoding::Varint) => Value::Long(kryo::read_varlong(reader)? as i64),
        (Scalar::BigInt, _) => Value::BigInt(read_big(reader)?),
        (Scalar::BigDec, _) => Value::BigDec(read_big(reader)?, kryo::read_signed_int(reader)?),
        (Scalar::LocalDate, _) => Value::LocalDate(time::read_date(reader, version)?),
        (Scalar::LocalTime, _) => Value::LocalTime(time::read_time(reader, version)?),
        (Scalar::LocalDateTime, _) => {
            Value::LocalDateTime(time::read_date(reader, version)?, time::read_time(reader, version)?)
        }
        (Scalar::Float, _) => Value::Float(f32::from_be_bytes(read_fixed(reader, version)?)),
        (Scalar::Double, _) => Value::Double(f64::from_be_bytes(read_fixed(reader, version)?)),
        (Scalar::Short, _) => Value::Int(i16::from_be_bytes(read_fixed(reader, version)?).into()),
        (Scalar::Char, _) => Value::Int(u16::from_be_bytes(read_fixed(reader, version)?).into()),
        (Scalar::Int, _) => Value::Int(i32::from_be_bytes(read_fixed(reader, version)?)),
        (Scalar::Boolean | Scalar::Byte, _) => scalar::read(reader, scalar)?,
        _ => Value::Long(i64::from_be_bytes(read_fixed(reader, version)?)),
    })
}

#[inline]
fn read_fixed<const N: usize>(reader: &mut Reader, version: Version) -> Result<[u8; N]> {
    let mut bytes = reader.array()?;
    version.reorder(&mut bytes);
    Ok(bytes)
}

fn read_big<'a>(reader: &mut Reader<'a>) -> Result<&'a [u8]> {
    match kryo::read_biased_count(reader)? {
        0 => Err(Error::malformed(reader.position() - 1, "the bytes of a big number", "none")),
        length => reader.take(length).map(big::shortest),
    }
}

#[inline]
pub fn write_scalar(
    out: &mut Buf<u8>,
    scalar: Scalar,
    value: Value,
    encoding: Encoding,
    version: Version,
) -> Result<()> {
    match (value, encoding) {
        (Value::Int(number), Encoding::ZigZag) => kryo::write_signed(out, number.into()),
        (Value::Int(number), Encoding::Varint) => kryo::write_varint(out, number as u32),
        (Value::Int(seconds), Encoding::Offset) => time::write_offset(out, seconds),
        (Value::Long(number), Encoding::ZigZag) => kryo::write_signed(out, number),
        (Value::Long(number), Encoding::Varint) => kryo::write_varlong(out, number as u64),
        (Value::BigInt(bytes), _) => write_big(out, bytes),
        (Value::BigDec(bytes, scale), _) => {
            write_big(out, bytes);
            kryo::write_signed(out, scale.into());
        }
        (Value::Instant(instant), _) => time::write_instant(out, instant, encoding, version)?,
        (Value::LocalDate(date), _) => time::write_date(out, date, version),
        (Value::LocalTime(time), _) => time::write_time(out, time, version),
        (Value::LocalDateTime(date, time), _) => {
            time::write_date(out, date, version);
            time::write_time(out, time, version);
        }
        _ => {
            let start = out.len();
            scalar::write(out, scalar, value)?;
            version.reorder(&mut out[start..]);
        }
    }
    Ok(())
}

fn write_big(out: &mut Buf<u8>, twos_complement: &[u8]) {
    let bytes = big::shortest(twos_complement);
    kryo::write_varlong(out, bytes.len() as u64 + 1);
    out.extend_from_slice(bytes);
}

fn element_encoding(element: Scalar) -> Encoding {
    if matches!(element, Scalar::Int | Scalar::Long) { Encoding::ZigZag } else { Encoding::Default }
}

/// `scratch` takes the elements as Flink writes them.
pub fn read_array<'s, 'a: 's>(
    reader: &mut Reader<'a>,
    element: Scalar,
    encoding: Encoding,
    version: Version,
    scratch: &'s mut Buf<u8>,
) -> Result<Primitives<'s>> {
    let count = if encoding == Encoding::Bytes {
        kryo::read_varint(reader)? as usize
    } else {
        kryo::read_biased_count(reader)?
    };
    if element == Scalar::Byte {
        return Ok(Primitives { element, bytes: reader.take(count)? });
    }
    for index in 0..count {
        let value = read_scalar(reader, element, element_encoding(element), version);
        scalar::write(scratch, element, value.map_err(|error| error.in_element(index))?)?;
    }
    Ok(Primitives { element, bytes: scratch })
}

/// The elements are given in the machine's byte order.
pub fn write_array(
    out: &mut Buf<u8>,
    element: Scalar,
    native: &[u8],
    encoding: Encoding,
    version: Version,
) -> Result<()> {
    let count = native.len() / array::width(element);
    kryo::write_varlong(out, count as u64 + u64::from(encoding != Encoding::Bytes));
    if element == Scalar::Byte {
        out.extend_from_slice(native);
        return Ok(());
    }
    let mut flink = Buf::new();
    array::write(&mut flink, element, native)?;
    (Primitives::read(&mut Reader::new(&flink, 0), element)?.values())
        .try_for_each(|value| write_scalar(out, element, value, element_encoding(element), version))
}

fn half_encoding(encoding: Encoding) -> Encoding {
    if encoding == Encoding::UuidFixed { Encoding::Default } else { Encoding::ZigZag }
}

pub fn read_uuid(reader: &mut Reader, encoding: Encoding, version: Version) -> Result<String> {
    let mut half = || match half_encoding(encoding) {
        Encoding::ZigZag => kryo::read_signed_long(reader),
        _ => read_fixed(reader, version).map(i64::from_be_bytes),
    };
    let (first, second) = (half()?, half()?);
    let (high, low) = if encoding == Encoding::UuidFields { (second, first) } else { (first, second) };
    let hex = format!("{high:016x}{low:016x}");
    Ok([&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"))
}

pub fn write_uuid(out: &mut Buf<u8>, units: &[u16], encoding: Encoding, version: Version) -> Result<()> {
    let text = Name::shown(units).to_string();
    let has_shape = text.split('-').map(str::len).eq([8, 4, 4, 4, 12]) && !text.starts_with('+');
    let Some(bits) = u128::from_str_radix(&text.replace('-', ""), 16).ok().filter(|_| has_shape) else {
        let message = format!("expected a UUID such as 123e4567-e89b-12d3-a456-426614174000, found {text:.40?}.");
        return Err(Error::new(Code::InvalidValue, message));
    };
    let (high, low) = ((bits >> 64) as i64, bits as i64);
    (if encoding == Encoding::UuidFields { [low, high] } else { [high, low] })
        .into_iter()
        .try_for_each(|half| write_scalar(out, Scalar::Long, Value::Long(half), half_encoding(encoding), version))
}
