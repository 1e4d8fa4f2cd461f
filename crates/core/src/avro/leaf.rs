//! Avro's values that are one of Flink's scalars to JavaScript and to JSON.

use super::decimal::Decimal;
use super::{frame, time};
use crate::error::{Error, Result};
use crate::json::read::parse_scalar;
use crate::json::{Json, JsonSink, Text};
use crate::memory::{Buf, TextBuf};
use crate::schema::Scalar;
use crate::wire::Reader;
use crate::wire::scalar::{self, Value};

#[derive(Clone, Copy, Debug)]
pub enum Leaf {
    /// With the bytes of Flink's own serializer.
    Plain(Scalar),
    /// A byte, short or char, which reflection writes as an int.
    Narrow(Scalar),
    /// A big number, which reflection writes as a string.
    Stringable(Scalar),
    /// With the nanoseconds of its unit. A date counts days.
    Time(Scalar, u32),
    Decimal(Decimal),
}

impl Leaf {
    pub fn of(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Byte | Scalar::Short | Scalar::Char => Self::Narrow(scalar),
            Scalar::BigInt | Scalar::BigDec => Self::Stringable(scalar),
            _ => Self::Plain(scalar),
        }
    }

    #[inline(always)]
    pub fn scalar(self) -> Scalar {
        match self {
            Self::Plain(scalar) | Self::Narrow(scalar) | Self::Stringable(scalar) | Self::Time(scalar, _) => scalar,
            Self::Decimal(_) => Scalar::BigDec,
        }
    }

    pub fn min_size(self) -> usize {
        match self {
            Self::Plain(scalar) => scalar.fixed_length().unwrap_or(0),
            Self::Decimal(Decimal { size: Some(size), .. }) => size,
            _ => 4,
        }
    }

    /// `big` holds the bytes of a big number.
    pub fn read<'v, 'a: 'v>(self, reader: &mut Reader<'a>, big: &'v mut Buf<u8>) -> Result<Value<'v>> {
        let start = reader.position();
        match self {
            Self::Plain(scalar) => scalar::read(reader, scalar),
            Self::Narrow(scalar) => {
                let (name, range) = match scalar {
                    Scalar::Byte => ("a byte", -0x80..0x80),
                    Scalar::Short => ("a short", -0x8000..0x8000),
                    _ => ("a char", 0..0x1_0000),
                };
                let number = reader.i32()?;
                if range.contains(&number) {
                    Ok(Value::Int(number))
                } else {
                    Err(Error::malformed(start, name, number))
                }
            }
            Self::Stringable(scalar) => {
                let bytes = frame::read_bytes(reader, None)?;
                let text = Json::String(Text::Plain(frame::utf8(bytes, reader.position())?));
                parse_scalar(scalar, &text, big).map_err(|_| Error::malformed(start, "the digits of a number", &text))
            }
            Self::Time(scalar, unit) => time::read(reader, scalar, unit),
            Self::Decimal(decimal) => decimal.read(reader),
        }
    }

    pub fn write(self, out: &mut Buf<u8>, value: Value) -> Result<()> {
        match (self, value) {
            (Self::Narrow(_), _) => scalar::write(out, Scalar::Int, value),
            (Self::Stringable(scalar), _) => frame::write_bytes(out, text_of(scalar, value).as_bytes(), None),
            (Self::Time(scalar, unit), _) => time::write(out, scalar, unit, value),
            (Self::Decimal(decimal), Value::BigDec(unscaled, scale)) => decimal.write(out, unscaled, scale),
            _ => scalar::write(out, self.scalar(), value),
        }
    }
}

/// As Java's `toString` gives it.
pub fn text_of(scalar: Scalar, value: Value) -> String {
    let mut json = TextBuf::new();
    JsonSink::new(&mut json).value(scalar, value);
    let mut text = json.into_string();
    text.retain(|character| character != '"');
    text
}
