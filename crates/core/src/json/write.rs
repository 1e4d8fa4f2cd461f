//! Wire bytes to JSON.

use super::write_text::{format_decimal, write_base64, write_string, write_wire_string};
use super::{
    CLASS_KEY, FIELDS_KEY, JAVA_BYTES_KEY, JAVA_CLASS_KEY, JAVA_VALUE_KEY, KIND_KEY, is_written_as_object, time,
};
use crate::embedded::Embedded;
use crate::error::{Code, Error, Result};
use crate::memory::{Buf, TextBuf};
use crate::schema::{Choice, Kind, Name, Node, Scalar, Shape};
use crate::wire::array::Primitives;
use crate::wire::java::{self, Boxed, JavaValue};
use crate::wire::scalar::Value;
use crate::wire::time::Instant;
use crate::wire::walk::{Context, Host, Progress, Sink, Walker};
use crate::wire::{Reader, big, row};

use std::fmt::{Debug, Display, Write};

/// What the empty variant of an Option has written, by the time it turns out to be a null.
const NONE_CONTENT: &str = "{}";

/// Where the fast formatter agrees with the standard one, as neither writes an exponent.
const PLAIN_FLOATS: std::ops::Range<f64> = 1e-3..1e12;

const MAX_TEXT_BYTES: usize = 1 << 31;

#[cold]
fn too_much_text() -> Error {
    Error::new(Code::Unrepresentable, "expected a record whose JSON is at most 2 GiB, found a longer one.")
}

/// Appends the record at the start of `bytes`, which may take none of them.
pub fn wire_to_json(root: &Node, bytes: &[u8], host: &mut dyn Host, out: &mut TextBuf) -> Result<()> {
    Walker::new(Reader::new(bytes, 0), JsonSink::new(out), host).one(root)
}

/// Appends a line to `out` for each record in `bytes`.
pub fn wire_to_json_lines(
    root: &Node,
    bytes: &[u8],
    more_follows: bool,
    host: &mut dyn Host,
    out: &mut TextBuf,
) -> Result<Progress> {
    let mut walker = Walker::new(Reader::new(bytes, 0), JsonSink::new(out), host);
    let mut progress = Progress::default();
    while progress.end < bytes.len() {
        let line_start = walker.sink.out.len();
        if let Err(error) = walker.record(root) {
            walker.sink.out.truncate(line_start);
            return progress.stop(error, more_follows);
        }
        walker.sink.out.push('\n');
        progress = Progress { records: progress.records + 1, end: walker.reader.position() };
    }
    Ok(progress)
}

pub struct JsonSink<'a> {
    pub out: &'a mut TextBuf,
    units: Buf<u16>,
    /// Whether a sealed trait has already begun the object that opens next.
    is_begun: bool,
}

impl<'a> JsonSink<'a> {
    pub fn new(out: &'a mut TextBuf) -> Self {
        Self { out, units: Buf::new(), is_begun: false }
    }

    fn bare(&mut self, text: impl Display) {
        let _ = write!(self.out, "{text}");
    }

    /// For text that needs no escapes.
    fn quoted(&mut self, text: impl Display) {
        let _ = write!(self.out, "\"{text}\"");
    }

    #[inline(always)]
    fn integer(&mut self, number: impl itoa::Integer) {
        self.out.push_str(itoa::Buffer::new().format(number));
    }

    fn float(&mut self, number: impl zmij::Float + Debug + Into<f64> + Copy) {
        match number.into() {
            wide if PLAIN_FLOATS.contains(&wide.abs()) => self.out.push_str(zmij::Buffer::new().format_finite(number)),
            f64::INFINITY => self.quoted("Infinity"),
            f64::NEG_INFINITY => self.quoted("-Infinity"),
            wide if wide.is_nan() => self.quoted("NaN"),
            _ => self.bare(format_args!("{number:?}")),
        }
    }

    pub fn key(&mut self, name: &Name) {
        write_string(self.out, &name.0);
        self.out.push(':');
    }

    pub fn comma_if(&mut self, condition: bool) {
        if condition {
            self.out.push(',');
        }
    }

    /// Names take no bytes on the wire, so the text can be thousands of times as long as the record.
    #[inline(always)]
    pub fn check_length(&self) -> Result<()> {
        if self.out.len() <= MAX_TEXT_BYTES { Ok(()) } else { Err(too_much_text()) }
    }

    #[inline]
    pub fn value(&mut self, scalar: Scalar, value: Value) {
        match (value, scalar) {
            (Value::Int(flag), Scalar::Boolean) => self.out.push_str(if flag == 1 { "true" } else { "false" }),
            (Value::Int(unit), Scalar::Char) => write_string(self.out, &[unit as u16]),
            (Value::Int(number), _) => self.integer(number),
            (Value::Long(number), Scalar::SafeLong) => self.integer(number),
            (Value::Long(millis), Scalar::Date) => self.quoted(time::format_instant(Instant::from_millis(millis))),
            (Value::Long(number), _) => {
                self.out.push('"');
                self.integer(number);
                self.out.push('"');
            }
            (Value::Float(number), _) => self.float(number),
            (Value::Double(number), _) => self.float(number),
            (Value::BigInt(bytes), _) => self.quoted(big::to_decimal(bytes)),
            (Value::BigDec(bytes, scale), _) => self.quoted(format_decimal(&big::to_decimal(bytes), scale.into())),
            (Value::Instant(instant), _) => self.quoted(time::format_instant(instant)),
            (Value::LocalDate(date), _) => self.quoted(time::format_date(date)),
            (Value::LocalTime(time), _) => self.quoted(time::format_time(time, false)),
            (Value::LocalDateTime(date, time), _) => {
                self.quoted(format_args!("{}T{}", time::format_date(date), time::format_time(time, false)));
            }
        }
    }
}

impl Sink for JsonSink<'_> {
    fn null(&mut self) {
        self.out.push_str("null");
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar, value: Value) -> Result<()> {
        if let Value::BigInt(bytes) | Value::BigDec(bytes, _) = value {
            big::check_convertible(bytes)?;
        }
        self.value(scalar, value);
        Ok(())
    }

    fn string(&mut self, reader: &mut Reader, units: usize) -> Result<()> {
        write_wire_string(self.out, reader, units, &mut self.units)
    }

    fn constant(&mut self, _: usize, name: &Name) {
        write_string(self.out, &name.0);
    }

    fn primitives(&mut self, array: Primitives) {
        if array.element == Scalar::Byte {
            return self.custom(array.bytes);
        }
        self.out.push('[');
        for (index, value) in array.values().enumerate() {
            self.comma_if(index > 0);
            self.value(array.element, value);
        }
        self.out.push(']');
    }

    fn custom(&mut self, bytes: &[u8]) {
        write_base64(self.out, bytes);
    }

    fn embedded(&mut self, format: &dyn Embedded, reader: &mut Reader, context: &mut Context) -> Result<()> {
        format.write_json(reader, context, self.out)
    }

    fn java(&mut self, value: &JavaValue) {
        match value {
            JavaValue::String(units) => write_string(self.out, units),
            JavaValue::Boxed(index, value) => match java::BOXED[*index] {
                Boxed { scalar: scalar @ (Scalar::Boolean | Scalar::Int), .. } => self.value(scalar, *value),
                Boxed { scalar, class_name, .. } => {
                    self.bare(format_args!("{{\"{JAVA_CLASS_KEY}\":\"{class_name}\",\"{JAVA_VALUE_KEY}\":"));
                    self.value(scalar, *value);
                    self.out.push('}');
                }
            },
            JavaValue::Opaque { class_name, stream } => {
                self.bare(format_args!("{{\"{JAVA_CLASS_KEY}\":"));
                write_string(self.out, class_name);
                self.bare(format_args!(",\"{JAVA_BYTES_KEY}\":"));
                self.custom(stream);
                self.out.push('}');
            }
        }
    }

    fn absent(&mut self, _: &Node, json: &str) -> Result<()> {
        self.out.push_str(json);
        Ok(())
    }

    fn open(&mut self, kind: &Kind, header: usize) -> Result<()> {
        self.check_length()?;
        match kind {
            _ if self.is_begun => self.is_begun = false,
            Kind::Choice(Choice { shape: Shape::Sealed { discriminator, .. }, variants, .. }) => {
                self.out.push('{');
                self.key(discriminator);
                write_string(self.out, &variants[header].name.0);
                self.is_begun = true;
            }
            Kind::Choice(choice) if !is_keyed(choice, header) => {}
            Kind::Pojo(classes) if header > 0 => {
                self.bare(format_args!("{{\"{CLASS_KEY}\":"));
                write_string(self.out, &classes[header].name.0);
            }
            Kind::Row(row) if header > 0 => {
                self.bare(format_args!("{{\"{KIND_KEY}\":\"{}\"", row::KINDS[header]));
                if !row.named {
                    self.bare(format_args!(",\"{FIELDS_KEY}\":["));
                }
            }
            _ => self.out.push(if is_object(kind) { '{' } else { '[' }),
        }
        Ok(())
    }

    #[inline(always)]
    fn part(&mut self, kind: &Kind, header: usize, index: usize) {
        match kind {
            Kind::Pojo(classes) => {
                self.comma_if(!self.out.ends_with('{'));
                self.key(&classes[header].fields[index].name);
            }
            Kind::Row(row) if row.named => {
                self.comma_if(index > 0 || header > 0);
                self.key(&row.fields[index].name);
            }
            Kind::Tuple(tuple) if tuple.named => {
                self.comma_if(!self.out.ends_with('{'));
                self.key(&tuple.fields[index].name);
            }
            Kind::Choice(choice) if is_keyed(choice, header) => self.key(&choice.variants[header].name),
            Kind::Map(entry) => match (is_written_as_object(entry), index, index % 2) {
                (true, 0, _) => {}
                (true, _, 1) => self.out.push(':'),
                (false, 0, _) => self.out.push('['),
                (false, _, 0) => self.out.push_str("],["),
                _ => self.out.push(','),
            },
            _ => self.comma_if(index > 0),
        }
    }

    fn close(&mut self, kind: &Kind, header: usize) {
        if is_none(kind, header) {
            self.out.truncate(self.out.len() - NONE_CONTENT.len());
        }
        self.out.push_str(match kind {
            _ if is_none(kind, header) => "null",
            Kind::Choice(choice) if !is_keyed(choice, header) => "",
            _ if is_object(kind) => "}",
            Kind::Map(_) if header > 0 => "]]",
            Kind::Row(_) if header > 0 => "]}",
            _ => "]",
        });
    }
}

fn is_none(kind: &Kind, variant: usize) -> bool {
    matches!(kind, Kind::Choice(Choice { shape: Shape::Option { .. }, .. })) && variant == 0
}

fn is_keyed(choice: &Choice, variant: usize) -> bool {
    match choice.shape {
        Shape::Keyed => true,
        Shape::Option { is_boxed } => is_boxed && variant == 1,
        Shape::Sealed { .. } => false,
    }
}

fn is_object(kind: &Kind) -> bool {
    match kind {
        Kind::Pojo(_) | Kind::Choice(_) => true,
        Kind::Tuple(tuple) => tuple.named,
        Kind::Row(row) => row.named,
        Kind::Map(entry) => is_written_as_object(entry),
        _ => false,
    }
}
