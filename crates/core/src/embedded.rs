//! Another library's format inside a Flink record. To the rest of the core such a value has no parts.

use crate::error::{Error, Result};
use crate::json::{Json, Stager};
use crate::memory::TextBuf;
use crate::schema::Words;
use crate::staging::{Decoded, Encoder};
use crate::wire::Reader;
use crate::wire::walk::Context;
use std::fmt::Debug;

/// Each format has a staging layout of its own, which it shares with its leaf in ts/formats.
pub trait Embedded: Debug + Send + Sync {
    /// The fewest bytes that a value takes.
    fn min_size(&self) -> usize;

    /// The bytes of a null with no flag in front, if the format has one.
    fn null_pattern(&self) -> Option<&'static [u8]> {
        None
    }

    /// Checks a value and passes over it.
    fn skip(&self, reader: &mut Reader, context: &mut Context) -> Result<()>;

    fn decode(&self, reader: &mut Reader, context: &mut Context, out: &mut Decoded) -> Result<()>;

    fn encode(&self, encoder: &mut Encoder) -> Result<()>;

    fn write_json(&self, reader: &mut Reader, context: &mut Context, out: &mut TextBuf) -> Result<()>;

    /// Stages what `encode` takes.
    fn stage_json(&self, json: &Json, stager: &mut Stager) -> Result<()>;
}

/// Reads a format's part of the flat schema.
pub(crate) fn parse(words: &mut Words) -> Result<Box<dyn Embedded>> {
    match words.name()?.to_string().as_str() {
        "avro" => crate::avro::parse(words),
        "kryo" => crate::kryo::parse(words),
        "writable" => crate::writable::parse(words),
        other => Err(Error::internal(format_args!("the flat schema has an unknown format {other}"))),
    }
}
