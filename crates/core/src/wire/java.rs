//! Java-serialized values, as inert data. Strings and boxed primitives are read; anything else stays bytes.

use super::java_stream::{self as stream, HEADER};
use super::scalar::{self, Value};
use super::{Reader, null, pojo};
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::schema::Scalar;

pub const NULL: [u8; 5] = [HEADER[0], HEADER[1], HEADER[2], HEADER[3], stream::NULL];
const NUMBER_VERSION: u64 = 0x86ac_951d_0b94_e08b;

pub struct Boxed {
    pub class_name: &'static str,
    pub scalar: Scalar,
    code: u8,
    /// Its `serialVersionUID`.
    version: u64,
}

/// ts/codec/java-values.ts has them in the same order.
pub const BOXED: [Boxed; 8] = [
    Boxed { class_name: "java.lang.Boolean", scalar: Scalar::Boolean, code: b'Z', version: 0xcd20_7280_d59c_faee },
    Boxed { class_name: "java.lang.Integer", scalar: Scalar::Int, code: b'I', version: 0x12e2_a0a4_f781_8738 },
    Boxed { class_name: "java.lang.Long", scalar: Scalar::Long, code: b'J', version: 0x3b8b_e490_cc8f_23df },
    Boxed { class_name: "java.lang.Byte", scalar: Scalar::Byte, code: b'B', version: 0x9c4e_6084_ee50_f51c },
    Boxed { class_name: "java.lang.Short", scalar: Scalar::Short, code: b'S', version: 0x684d_3713_3460_da52 },
    Boxed { class_name: "java.lang.Float", scalar: Scalar::Float, code: b'F', version: 0xdaed_c9a2_db3c_f0ec },
    Boxed { class_name: "java.lang.Double", scalar: Scalar::Double, code: b'D', version: 0x80b3_c24a_296b_fb04 },
    Boxed { class_name: "java.lang.Character", scalar: Scalar::Char, code: b'C', version: 0x348b_47d9_6b1a_2678 },
];

pub enum JavaValue<'a> {
    /// An index into [`BOXED`].
    Boxed(usize, Value<'a>),
    String(Buf<u16>),
    Opaque {
        class_name: Buf<u16>,
        stream: &'a [u8],
    },
}

/// A value counts as a string or boxed only if writing it again gives the same bytes.
pub fn read<'a>(reader: &mut Reader<'a>) -> Result<JavaValue<'a>> {
    let start = reader.position();
    let class_name = stream::skip(reader)?;
    let stream = reader.since(start);
    let plain = match (stream[HEADER.len()], BOXED.iter().position(|boxed| boxed.class_name.as_bytes() == class_name)) {
        (stream::NULL, _) => return Err(null::unexpected().at(start)),
        (stream::STRING, _) => Some(JavaValue::String(decode_utf(&stream[HEADER.len() + 3..]))),
        (stream::LONG_STRING, _) => Some(JavaValue::String(decode_utf(&stream[HEADER.len() + 9..]))),
        (_, Some(index)) => {
            let mut last = Reader::new(stream, stream.len().saturating_sub(super::array::width(BOXED[index].scalar)));
            scalar::read(&mut last, BOXED[index].scalar).ok().map(|value| JavaValue::Boxed(index, value))
        }
        _ => None,
    };
    let is_exact = |value: &JavaValue| {
        let mut again = Buf::new();
        write(&mut again, value).is_ok() && *again == *stream
    };
    Ok(plain.filter(is_exact).unwrap_or_else(|| JavaValue::Opaque { class_name: decode_utf(class_name), stream }))
}

pub fn write(out: &mut Buf<u8>, value: &JavaValue) -> Result<()> {
    match value {
        JavaValue::Opaque { stream, .. } => {
            let mut reader = Reader::new(stream, 0);
            stream::skip(&mut reader).and_then(|_| reader.expect_end()).map_err(|_| {
                Error::new(Code::InvalidValue, "expected the bytes of one Java-serialized object, found others.")
            })?;
            out.extend_from_slice(stream);
        }
        JavaValue::String(units) => {
            let utf = pojo::modified_utf8(units);
            out.extend(HEADER);
            match u16::try_from(utf.len()) {
                Ok(length) => out.extend([stream::STRING].into_iter().chain(length.to_be_bytes())),
                Err(_) => out.extend([stream::LONG_STRING].into_iter().chain((utf.len() as u64).to_be_bytes())),
            }
            out.extend_from_slice(&utf);
        }
        JavaValue::Boxed(index, value) => {
            let boxed = &BOXED[*index];
            out.extend(HEADER.into_iter().chain([stream::OBJECT]));
            write_description(out, boxed.class_name, boxed.version, Some(boxed.code));
            if !matches!(boxed.scalar, Scalar::Boolean | Scalar::Char) {
                write_description(out, "java.lang.Number", NUMBER_VERSION, None);
            }
            out.push(stream::NULL);
            scalar::write(out, boxed.scalar, *value)?;
        }
    }
    Ok(())
}

/// A class with no fields, or with one primitive named `value`.
fn write_description(out: &mut Buf<u8>, name: &str, version: u64, field: Option<u8>) {
    out.extend(
        [stream::CLASS_DESCRIPTION, 0, name.len() as u8].into_iter().chain(name.bytes()).chain(version.to_be_bytes()),
    );
    out.extend([stream::IS_SERIALIZABLE, 0, field.is_some().into()]);
    if let Some(code) = field {
        out.extend([code, 0, 5].iter().chain(b"value"));
    }
    out.push(stream::END_OF_BLOCKS);
}

/// Bad sequences give other units, which the comparison in [`read`] notices.
fn decode_utf(mut bytes: &[u8]) -> Buf<u16> {
    let mut units = Buf::new();
    while let Some(&first) = bytes.first() {
        let (length, bits) = match first {
            0xe0.. => (3, first & 0x0f),
            0xc0.. => (2, first & 0x1f),
            _ => (1, first),
        };
        let (sequence, rest) = bytes.split_at(bytes.len().min(length));
        units.push(sequence[1..].iter().fold(bits.into(), |unit: u16, &byte| unit << 6 | u16::from(byte & 0x3f)));
        bytes = rest;
    }
    units
}
