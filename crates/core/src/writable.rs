//! Hadoop's common Writables. A number is staged as the scalar of its range, and text and bytes as a length and bytes.

use crate::embedded::Embedded;
use crate::error::{Code, Error, Result};
use crate::json::read::{base64, members, mismatch, parse_scalar};
use crate::json::{Json, JsonSink, Stager, write_string};
use crate::memory::{Buf, TextBuf};
use crate::schema::{Scalar, Words};
use crate::staging::{Decoded, Encoder, MAX_TEXT_UNITS};
use crate::wire::Reader;
use crate::wire::scalar::{self, Value};
use crate::wire::walk::{Context, Sink};

/// The lowest number that is its own byte. The first bytes below it give a sign and a size.
const MIN_SHORT_FORM: i64 = -112;
const FIRST_NEGATIVE_FORM: i64 = -121;

#[derive(Clone, Copy, Debug)]
enum Writable {
    Fixed(Scalar),
    VInt,
    VLong,
    Text,
    /// A Text whose bytes need not be UTF-8.
    TextBytes,
    Bytes,
    Null,
}

enum Content<'a> {
    Number(Scalar, Value<'a>),
    Text(&'a str),
    Bytes(&'a [u8]),
    Nothing,
}

pub(crate) fn parse(words: &mut Words) -> Result<Box<dyn Embedded>> {
    Ok(Box::new(match words.name()?.to_string().as_str() {
        "boolean" => Writable::Fixed(Scalar::Boolean),
        "byte" => Writable::Fixed(Scalar::Byte),
        "short" => Writable::Fixed(Scalar::Short),
        "int" => Writable::Fixed(Scalar::Int),
        "long" => Writable::Fixed(Scalar::Long),
        "float" => Writable::Fixed(Scalar::Float),
        "double" => Writable::Fixed(Scalar::Double),
        "vint" => Writable::VInt,
        "vlong" => Writable::VLong,
        "text" => Writable::Text,
        "text-bytes" => Writable::TextBytes,
        "bytes" => Writable::Bytes,
        "null" => Writable::Null,
        other => return Err(Error::internal(format_args!("the flat schema has an unknown Writable {other}"))),
    }))
}

impl Writable {
    fn scalar(self) -> Option<Scalar> {
        match self {
            Self::Fixed(scalar) => Some(scalar),
            Self::VInt => Some(Scalar::Int),
            Self::VLong => Some(Scalar::Long),
            _ => None,
        }
    }

    fn read<'a>(self, reader: &mut Reader<'a>) -> Result<Content<'a>> {
        Ok(match self {
            Self::Fixed(kind) => Content::Number(kind, scalar::read(reader, kind)?),
            Self::VInt => Content::Number(Scalar::Int, Value::Int(read_vint(reader)?)),
            Self::VLong => Content::Number(Scalar::Long, Value::Long(read_vlong(reader)?)),
            Self::Text => Content::Text(read_text(reader)?),
            Self::TextBytes => Content::Bytes(read_counted(reader, read_vint)?),
            Self::Bytes => Content::Bytes(read_counted(reader, Reader::i32)?),
            Self::Null => Content::Nothing,
        })
    }
}

impl Embedded for Writable {
    fn min_size(&self) -> usize {
        match self {
            Self::Fixed(scalar) => scalar.fixed_length().unwrap_or(0),
            Self::Bytes => 4,
            Self::Null => 0,
            _ => 1,
        }
    }

    fn skip(&self, reader: &mut Reader, _: &mut Context) -> Result<()> {
        // Hadoop lets a Text hold any bytes, so only making a string of them can fail.
        if matches!(self, Self::Text) { Self::TextBytes } else { *self }.read(reader).map(drop)
    }

    fn decode(&self, reader: &mut Reader, _: &mut Context, out: &mut Decoded) -> Result<()> {
        match self.read(reader)? {
            Content::Number(_, value) => out.slots.push_value(value),
            Content::Text(text) => out.slots.push_blob(text.as_bytes()),
            Content::Bytes(bytes) => out.slots.push_blob(bytes),
            Content::Nothing => {}
        }
        Ok(())
    }

    fn encode(&self, Encoder { slots, out, .. }: &mut Encoder) -> Result<()> {
        if let Some(kind) = self.scalar() {
            match (self, slots.value(kind, &mut [0; 8])?) {
                (Self::VInt, Value::Int(number)) => write_vlong(out, number.into()),
                (Self::VLong, Value::Long(number)) => write_vlong(out, number),
                (_, value) => scalar::write(out, kind, value)?,
            }
        } else if !matches!(self, Self::Null) {
            let bytes = slots.blob()?;
            let length = i32::try_from(bytes.len()).map_err(|_| mismatch("under 2 GiB", bytes.len()))?;
            match self {
                Self::Bytes => out.extend(length.to_be_bytes()),
                _ => write_vlong(out, length.into()),
            }
            out.extend_from_slice(bytes);
        }
        Ok(())
    }

    fn write_json(&self, reader: &mut Reader, _: &mut Context, out: &mut TextBuf) -> Result<()> {
        match self.read(reader)? {
            Content::Number(kind, value) => JsonSink::new(out).value(kind, value),
            Content::Text(text) => write_string(out, &text.encode_utf16().collect::<Buf<_>>()),
            Content::Bytes(bytes) => JsonSink::new(out).custom(bytes),
            Content::Nothing => out.push_str("{}"),
        }
        Ok(())
    }

    fn stage_json(&self, json: &Json, Stager { slots, .. }: &mut Stager) -> Result<()> {
        match (self, self.scalar()) {
            (_, Some(kind)) => slots.push_value(parse_scalar(kind, json, &mut Buf::new())?),
            (Self::Text, _) => slots.push_blob(text_of(json)?.as_bytes()),
            (Self::Null, _) if members(json)?.is_empty() => {}
            (Self::Null, _) => return Err(mismatch("{}", json)),
            _ => slots.push_blob(&base64(json)?),
        }
        Ok(())
    }
}

fn text_of(json: &Json) -> Result<TextBuf> {
    let Json::String(text) = json else { return Err(mismatch("a string", json)) };
    let mut units = Buf::new();
    text.append_to(&mut units);
    let text: std::result::Result<TextBuf, _> = char::decode_utf16(units.iter().copied()).collect();
    text.map_err(|_| mismatch("a string that UTF-8 can hold", "a lone surrogate"))
}

fn read_text<'a>(reader: &mut Reader<'a>) -> Result<&'a str> {
    let bytes = read_counted(reader, read_vint)?;
    let start = reader.position() - bytes.len();
    let refuse = |expected: &str, found: &str, offset| {
        let message = format!("expected a Text {expected}, found {found}. Read it as HadoopTypes.TEXT_BYTES.");
        Error::new(Code::Unrepresentable, message).at(start + offset)
    };
    if bytes.len() > MAX_TEXT_UNITS {
        return Err(refuse("that fits a string", "a longer one", 0));
    }
    str::from_utf8(bytes).map_err(|error| refuse("in UTF-8", "other bytes", error.valid_up_to()))
}

fn read_counted<'a>(reader: &mut Reader<'a>, read_length: fn(&mut Reader<'a>) -> Result<i32>) -> Result<&'a [u8]> {
    let start = reader.position();
    let length = read_length(reader)?;
    reader.take(length.try_into().map_err(|_| Error::malformed(start, "a length", length))?)
}

fn read_vint(reader: &mut Reader) -> Result<i32> {
    let start = reader.position();
    let number = read_vlong(reader)?;
    number.try_into().map_err(|_| Error::malformed(start, "a vint, which has 32 bits", number))
}

/// Refuses padded forms, which Hadoop never writes.
fn read_vlong(reader: &mut Reader) -> Result<i64> {
    let start = reader.position();
    let first = i64::from(reader.u8()? as i8);
    if first >= MIN_SHORT_FORM {
        return Ok(first);
    }
    let size = (MIN_SHORT_FORM - first - 1) as usize % 8 + 1;
    let magnitude = reader.take(size)?.iter().fold(0, |bits, &byte| bits << 8 | i64::from(byte));
    let number = if first <= FIRST_NEGATIVE_FORM { !magnitude } else { magnitude };
    if head_of(number).0 != first {
        return Err(Error::malformed(start, "a variable-length number", "a form that Hadoop does not write"));
    }
    Ok(number)
}

/// The first byte, and how many follow it. A negative number's are inverted.
///
/// ```text
/// 127  7F      128  8F 80      256  8E 01 00      -112  90      -113  87 70
/// ```
fn head_of(number: i64) -> (i64, usize) {
    if (MIN_SHORT_FORM..=127).contains(&number) {
        return (number, 0);
    }
    let size = 8 - number.max(!number).leading_zeros() as usize / 8;
    (if number < 0 { FIRST_NEGATIVE_FORM + 1 } else { MIN_SHORT_FORM } - size as i64, size)
}

fn write_vlong(out: &mut Buf<u8>, number: i64) {
    let (first, size) = head_of(number);
    out.push(first as u8);
    out.extend_from_slice(&number.max(!number).to_be_bytes()[8 - size..]);
}
