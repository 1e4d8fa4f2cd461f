//! JSON text to records: the stream's fast way agrees with the plain one, wherever the text is cut.

use super::catalog::Subject;
use super::readers::{assert_no_bug, assert_one_record};
use flink_serde_core::error::Result;
use flink_serde_core::json::{self, JsonStream, Layout, json_to_wire};
use flink_serde_core::memory::Buf;
use flink_serde_core::schema::Node;

const LAYOUTS: [Layout; 4] = [
    Layout::Lines,
    Layout::Array,
    Layout::Detected { lines_in_doubt: false },
    Layout::Detected { lines_in_doubt: true },
];
/// A record's line and length.
const FRAME_BYTES: usize = 16;

fn stream(root: &Node, layout: Layout, text: &[u8], chunk_length: usize) -> Result<Vec<u8>> {
    let (mut stream, mut framed) = (JsonStream::new(layout, true), Vec::new());
    for chunk in text.chunks(chunk_length) {
        framed.extend(stream.push(Some(root), chunk, false)?);
    }
    framed.extend(stream.push(Some(root), &[], true)?);
    Ok(framed)
}

fn records_in(mut framed: &[u8]) -> Vec<&[u8]> {
    let mut records = Vec::new();
    while let Some(frame) = framed.split_off(..FRAME_BYTES) {
        let length = f64::from_le_bytes(*frame.last_chunk().unwrap());
        records.push(framed.split_off(..length as usize).unwrap());
    }
    records
}

/// Gives whether the text is one value of the type.
pub fn check(subject: &Subject, text: &[u8], salt: usize) -> bool {
    let (root, mut bytes) = (&*subject.root, Buf::new());
    let plain = json_to_wire(root, text, &mut bytes).map(|()| &bytes[..]);
    assert_no_bug(&plain);
    if plain.is_ok() && !subject.has_customs {
        assert_one_record(root, &bytes, "JSON");
    }

    // Only the stream refuses a repeated name.
    if json::parse(text).is_ok_and(|json| json.repeated_name().is_none()) {
        let fast = stream(root, Layout::Lines, text, usize::MAX);
        let expected = plain.as_ref().ok().map(|&record| vec![record]);
        assert_eq!(fast.as_deref().ok().map(records_in), expected, "the stream gives {fast:?}, not {plain:?}");
    }

    let layout = LAYOUTS[salt % LAYOUTS.len()];
    let whole = stream(root, layout, text, usize::MAX);
    let cut = stream(root, layout, text, 1 + text.len() / 8 + salt / LAYOUTS.len());
    assert_no_bug(&whole);
    assert!(whole.as_ref().ok() == cut.as_ref().ok(), "the whole text gives {whole:?}, and its chunks {cut:?}");
    plain.is_ok()
}
