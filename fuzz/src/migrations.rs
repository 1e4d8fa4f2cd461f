//! A migration takes every old record that the new type can hold, and writes only new records.

use super::catalog::Change;
use super::host::CountedHost;
use super::readers::{assert_no_bug, assert_one_record, is_beyond_reader};
use flink_serde_core::error::{Code, Result};
use flink_serde_core::memory::Buf;
use flink_serde_core::migrate::{Converter, NoConverter, Rewriter};
use flink_serde_core::schema::Node;
use flink_serde_core::staging::{Decoded, SlotReader, decode_one};
use flink_serde_core::wire::Reader;
use flink_serde_core::wire::walk::NoHost;

/// Does what ts/formats/avro/migration.ts has the host do.
struct AvroConverter<'a> {
    schema: &'a Node,
    input: &'a [u8],
}

impl Converter for AvroConverter<'_> {
    fn convert(&mut self, _: u32, position: Option<usize>) -> Result<(usize, Option<Buf<u8>>)> {
        let Some(position) = position else { return Ok((0, None)) };
        let mut decoded = Decoded::default();
        let end = decode_one(self.schema, Reader::new(self.input, position), &mut NoHost, &mut decoded)?.position();
        Ok((end, Some(SlotReader(&decoded.slots.0).blob()?.into())))
    }
}

fn rewrite(change: &Change, input: &[u8]) -> Result<(usize, Buf<u8>)> {
    let converter: &mut dyn Converter = match &change.converter {
        Some((_, schema)) => &mut AvroConverter { schema, input },
        None => &mut NoConverter,
    };
    let host = &mut CountedHost(input);
    let mut rewriter = Rewriter::new(&change.migration, Reader::new(input, 0), host, converter, Buf::new());
    rewriter.one().map(|()| (rewriter.reader().position(), rewriter.out))
}

pub fn check(change: &Change, bytes: &[u8], skipped: &Result<usize>) {
    let rewritten = rewrite(change, bytes);
    assert_no_bug(&rewritten);
    if let Ok((_, new)) = &rewritten {
        assert_one_record(&change.migration.new, new, "a migration");
    }
    match (rewritten, skipped) {
        (Ok((end, _)), Ok(expected)) => assert_eq!(end, *expected, "a migration ends elsewhere"),
        // Bytes that stay are checked against the new type, which may allow more.
        (Ok(_), Err(error)) => assert!(!change.is_projection, "a projection takes what gives {error:?}"),
        (Err(error), Ok(_)) => {
            // Avro turns bytes into strings, which must be UTF-8.
            let is_no_text = change.converter.is_some() && error.message.contains("UTF-8");
            let may_be_narrower = !change.is_projection && (error.code == Code::UnexpectedNull || is_no_text);
            assert!(may_be_narrower || is_beyond_reader(&error), "a migration refuses a record: {error:?}");
        }
        (Err(_), Err(_)) => {}
    }
}
