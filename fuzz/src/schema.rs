//! The target for the flat schema: whatever parses must be safe to read and write with.
//!
//! An input is a byte that counts those of a record, the record, and the schema's words as varints.

use super::catalog::all_subjects;
use super::{readers, varint};
use flink_serde_core::json::{JsonStream, Layout, json_to_wire};
use flink_serde_core::memory::Buf;
use flink_serde_core::schema::Words;
use flink_serde_core::staging::encode;
use flink_serde_core::wire::shortcut::Shortcut;
use std::sync::Arc;

const MAX_SLOTS: usize = 32;

pub fn run(input: &[u8]) -> bool {
    let Some((record, words)) = input.split_first().and_then(|(&length, rest)| rest.split_at_checked(length.into()))
    else {
        return false;
    };
    let Ok(root) = Words(&varint::decode_words(words)).root().map(Arc::new) else { return false };
    root.fixed_length();

    let skipped = readers::skip(&root, record).ok();
    assert!(skipped.is_none_or(|end| end >= root.min_size), "a record is below the least size");
    if let Some(length) = Shortcut::new(&root).and_then(|shortcut| shortcut.measure(record, |_, _| {})) {
        assert_eq!(Some(length), skipped, "the shortcut disagrees with the walker");
    }
    readers::scan(&root, record);
    readers::decode(&root, record).ok();
    if let Ok((_, json)) = readers::to_json(&root, record) {
        json_to_wire(&root, json.as_bytes(), &mut Buf::new()).ok();
        JsonStream::new(Layout::Detected { lines_in_doubt: true }, false).push(Some(&root), json.as_bytes(), true).ok();
    }
    let slots: Vec<u64> = varint::decode(record).take(MAX_SLOTS).collect();
    encode(&root, 1, &slots, &[b'a'.into(); 256], &mut Buf::new()).ok();
    true
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for subject in all_subjects() {
        let fitting = subject.records.iter().filter(|record| u8::try_from(record.len()).is_ok());
        let record = fitting.max_by_key(|record| record.len()).map_or(&[][..], |record| record);
        let converters = subject.changes.iter().filter_map(|change| Some(&change.converter.as_ref()?.0));
        for words in converters.chain([&subject.words]) {
            seeds
                .push([&[record.len() as u8], record, &varint::encode(words.iter().map(|&word| word.into()))].concat());
        }
    }
    seeds
}
