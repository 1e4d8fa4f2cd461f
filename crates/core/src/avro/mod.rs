//! Flink's `AvroSerializer`. It follows an Avro schema, with an encoder that is not Avro's: docs/avro.md has the bytes.
//!
//! Values are staged as those of Flink's own types are. A union has a null flag if it has a null branch, and then its
//! branch's index unless it is only an optional value.

mod decimal;
mod decode;
mod encode;
mod frame;
mod leaf;
mod migrate;
mod read_json;
mod schema;
mod time;
mod walk;
mod write_json;

use crate::embedded::Embedded;
use crate::error::Result;
use crate::json::{Json, JsonSink, Stager};
use crate::memory::TextBuf;
use crate::schema::Words;
use crate::staging::{Decoded, Encoder};
use crate::wire::Reader;
use crate::wire::walk::{Context, Skip};
use schema::Schema;

pub(crate) fn parse(words: &mut Words) -> Result<Box<dyn Embedded>> {
    let schema = Schema::parse(words)?;
    Ok(if words.flag()? { Box::new(migrate::Migration::parse(schema, words)?) } else { Box::new(schema) })
}

impl Embedded for Schema {
    fn min_size(&self) -> usize {
        self.min_sizes[self.root]
    }

    fn skip(&self, reader: &mut Reader, context: &mut Context) -> Result<()> {
        walk::walk(self, reader, &mut context.expansion, Skip)
    }

    fn decode(&self, reader: &mut Reader, context: &mut Context, out: &mut Decoded) -> Result<()> {
        walk::walk(self, reader, &mut context.expansion, out)
    }

    fn encode(&self, encoder: &mut Encoder) -> Result<()> {
        encode::value(self, self.root, encoder, 0)
    }

    fn write_json(&self, reader: &mut Reader, context: &mut Context, out: &mut TextBuf) -> Result<()> {
        walk::walk(self, reader, &mut context.expansion, JsonSink::new(out))
    }

    fn stage_json(&self, json: &Json, stager: &mut Stager) -> Result<()> {
        read_json::value(self, self.root, json, stager)
    }
}
