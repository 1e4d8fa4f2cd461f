//! The readers of one record, and what they must agree on.

use super::host::CountedHost;
use flink_serde_core::error::{Code, Error, Result};
use flink_serde_core::json::JsonSink;
use flink_serde_core::memory::TextBuf;
use flink_serde_core::schema::Node;
use flink_serde_core::staging::{Decoded, decode_one};
use flink_serde_core::wire::Reader;
use flink_serde_core::wire::scan::Scanner;
use flink_serde_core::wire::walk::{Skip, Walker};
use std::sync::Arc;

/// Gives the record's end. Every other reader is held to this one.
pub fn skip(root: &Node, bytes: &[u8]) -> Result<usize> {
    let host = &mut CountedHost(bytes);
    let mut walker = Walker::new(Reader::new(bytes, 0), Skip, host);
    walker.one(root).map(|()| walker.reader.position())
}

pub fn decode(root: &Node, bytes: &[u8]) -> Result<usize> {
    decode_one(root, Reader::new(bytes, 0), &mut CountedHost(bytes), &mut Decoded::default()).map(|end| end.position())
}

pub fn to_json(root: &Node, bytes: &[u8]) -> Result<(usize, String)> {
    let (host, mut json) = (&mut CountedHost(bytes), TextBuf::new());
    let mut walker = Walker::new(Reader::new(bytes, 0), JsonSink::new(&mut json), host);
    let end = walker.one(root).map(|()| walker.reader.position());
    assert!(str::from_utf8(json.as_bytes()).is_ok(), "the JSON is not UTF-8");
    end.map(|end| (end, json.into_string()))
}

/// Whether the bytes may be well formed, and only too much for this reader.
pub fn is_beyond_reader(error: &Error) -> bool {
    matches!(error.code, Code::LimitExceeded | Code::Unrepresentable | Code::Unsupported)
}

/// Two readers end at the same byte, or fail in the same way at the same place.
pub fn assert_agrees(reader: &str, found: &Result<usize>, expected: &Result<usize>) {
    let outcome =
        |result: &Result<usize>| result.clone().map_err(|error| (error.code, error.offset, error.path.clone()));
    if !found.as_ref().is_err_and(is_beyond_reader) {
        assert!(outcome(found) == outcome(expected), "{reader} gives {found:?}, and skipping {expected:?}");
    }
}

pub fn assert_no_bug<T>(result: &Result<T>) {
    if let Err(error) = result {
        assert_ne!(error.code, Code::Internal, "{error:?}");
    }
}

pub fn assert_one_record(root: &Node, bytes: &[u8], source: &str) {
    match skip(root, bytes) {
        Ok(end) => assert_eq!(end, bytes.len(), "{source} wrote more than a record: {bytes:02x?}"),
        Err(error) => assert!(is_beyond_reader(&error), "{source} wrote {bytes:02x?}, which gives {error:?}"),
    }
}

/// At each of the ascending `cuts`, the record is cut short and the scanner waits. Then it has the whole.
pub fn assert_prefixes_wait(root: &Arc<Node>, record: &[u8], cuts: impl Iterator<Item = usize>) {
    let mut scanner = Scanner::new(Arc::clone(root));
    for prefix in cuts.map(|cut| &record[..cut]) {
        let outcome = skip(root, prefix);
        let is_cut_short = outcome.as_ref().is_err_and(|error| error.code == Code::Truncated);
        assert!(is_cut_short, "the first {} bytes give {outcome:?}", prefix.len());
        assert!(!scanner.is_ready(prefix, &mut CountedHost(prefix)), "the scanner is ready at {}", prefix.len());
    }
    assert!(scanner.is_ready(record, &mut CountedHost(record)), "the scanner waits behind a whole record");
}

/// For bytes of which the scanner may say anything.
pub fn scan(root: &Arc<Node>, bytes: &[u8]) {
    let mut scanner = Scanner::new(Arc::clone(root));
    for prefix in [&bytes[..bytes.len() / 2], bytes] {
        scanner.is_ready(prefix, &mut CountedHost(prefix));
    }
}
