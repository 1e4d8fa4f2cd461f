//! The target for the staging buffer: slots and text that JavaScript may never have checked.
//!
//! An input is varints: a schema's number, how many slots there are, the slots, and the text's units.

use super::catalog::{Subject, all_subjects};
use super::{readers, varint};
use flink_serde_core::error::Result;
use flink_serde_core::json::{self, Stager};
use flink_serde_core::memory::Buf;
use flink_serde_core::staging::encode;
use std::sync::LazyLock;

static SUBJECTS: LazyLock<Vec<&Subject>> = LazyLock::new(|| all_subjects().collect());

/// What a lane's buffers hold from earlier use.
const STALE_BYTES: &[u8] = b"earlier";
const STALE_SLOTS: [u64; 4] = [u64::MAX; 4];
const STALE_TEXT: [u16; 64] = [b'x' as u16; 64];

pub fn run(input: &[u8]) -> bool {
    let mut numbers = varint::decode(input);
    let (Some(index), Some(slot_count)) = (numbers.next(), numbers.next()) else { return false };
    let root = &SUBJECTS[index as usize % SUBJECTS.len()].root;
    let slots: Vec<u64> = numbers.by_ref().take(slot_count as usize).collect();
    let text: Vec<u16> = numbers.map(|unit| unit as u16).collect();
    let appended = |slots: &[u64], text: &[u16], start: &[u8]| -> Result<Vec<u8>> {
        let mut out = Buf::from(start);
        encode(root, 1, slots, text, &mut out).map(|()| out.into_vec())
    };

    let Ok(bytes) = appended(&slots, &text, &[]) else { return false };
    let among_stale = appended(&[&slots, &STALE_SLOTS[..]].concat(), &[&text, &STALE_TEXT[..]].concat(), STALE_BYTES);
    assert_eq!(among_stale.unwrap(), [STALE_BYTES, &bytes].concat(), "the bytes depend on what lies around the value");
    readers::assert_no_bug(&readers::skip(root, &bytes));
    true
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for (index, subject) in SUBJECTS.iter().enumerate() {
        for record in &subject.records {
            let (text, mut stager) = (readers::to_json(&subject.root, record).unwrap().1, Stager::default());
            stager.value(&subject.root, &json::parse(text.as_bytes()).unwrap()).unwrap();
            let header = [index as u64, stager.slots.0.len() as u64];
            let units = stager.text.iter().map(|&unit| unit.into());
            seeds.push(varint::encode(header.into_iter().chain(stager.slots.0.iter().copied()).chain(units)));
        }
    }
    seeds
}
