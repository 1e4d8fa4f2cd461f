//! Kryo's format as Flink uses it: a class and an object, with references on. Flink 1 has Kryo 2, and Flink 2 Kryo 5.
//!
//! The bytes do not describe a class's layout, so ts/formats/kryo supplies a table of the known classes.
//!
//! | Staged | Slots |
//! |---|---|
//! | object | 0 for null; 1 and the number of an earlier object with an identity; or its class + 2 and its body |
//! | leaf | as Flink's type of the same values |
//! | fields | each in turn |
//! | array, repetition | the count, then the parts |
//! | collection, to Rust | the count, its `Elements`, the header, then the parts |
//! | collection, to JavaScript | the header, the count, then the parts |
//! | Java-serialized | the class name as a string, then a length and the bytes |

mod json_out;
mod leaves;
mod primitives;
mod read;
mod read_collection;
mod serialized;
mod sink;
mod stage_json;
mod table;
mod time;
mod write;

use crate::embedded::Embedded;
use crate::error::Result;
use crate::json::{Json, JsonSink, Stager};
use crate::memory::TextBuf;
use crate::schema::Words;
use crate::staging::{Decoded, Encoder};
use crate::wire::Reader;
use crate::wire::walk::{Context, Skip};
use table::Table;

const STAGED_NULL: usize = 0;
const STAGED_REFERENCE: usize = 1;
const FIRST_STAGED_CLASS: usize = 2;

/// On the wire, in front of an object that may be null or shared.
const NULL: u32 = 0;
const NEW_OBJECT: u32 = 1;
const FIRST_REFERENCE: u32 = 2;
/// On the wire, as a class.
const BY_NAME: u32 = 1;
const FIRST_ID: u32 = 2;

/// What Kryo 5 says about a collection's elements before it writes them.
#[derive(Clone, Copy, Default)]
struct Elements {
    /// Their class + 2, or 1 if they have several, or 0 if all are null.
    class: usize,
    has_null: bool,
}

impl Elements {
    const MIXED: usize = 1;
}

pub(crate) fn parse(words: &mut Words) -> Result<Box<dyn Embedded>> {
    Ok(Box::new(Table::parse(words)?))
}

impl Embedded for Table {
    fn min_size(&self) -> usize {
        1
    }

    fn null_pattern(&self) -> Option<&'static [u8]> {
        Some(&[NULL as u8])
    }

    fn skip(&self, reader: &mut Reader, context: &mut Context) -> Result<()> {
        read::read(self, reader, context, Skip)
    }

    fn decode(&self, reader: &mut Reader, context: &mut Context, out: &mut Decoded) -> Result<()> {
        read::read(self, reader, context, sink::Staged(out))
    }

    fn encode(&self, encoder: &mut Encoder) -> Result<()> {
        write::write(self, encoder)
    }

    fn write_json(&self, reader: &mut Reader, context: &mut Context, out: &mut TextBuf) -> Result<()> {
        read::read(self, reader, context, json_out::JsonOut::new(JsonSink::new(out)))
    }

    fn stage_json(&self, json: &Json, stager: &mut Stager) -> Result<()> {
        stage_json::stage(self, json, stager)
    }
}
