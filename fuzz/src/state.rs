//! The target for key groups, in both layouts, and for Snappy's chunks around them.
//!
//! An input is a byte that chooses the states, one that chooses the form, a salt, and a key group in that form.

use super::catalog::{Backend, STATE};
use super::host::CountedHost;
use super::readers::{self, assert_no_bug};
use flink_serde_core::error::{Code, Result};
use flink_serde_core::memory::Buf;
use flink_serde_core::state::{Goal, GroupScanner, Plan, snappy};
use flink_serde_core::wire::Reader;
use std::io::Write;

const HEAP: u8 = 1;
const COMPRESSED: u8 = 2;
const LAST_OF_STATE: u8 = 0x80;
const END_OF_GROUP: [u8; 2] = [0xff; 2];

#[derive(Debug, PartialEq)]
struct Scanned {
    out: Buf<u8>,
    /// For each state, unless it has a failure.
    entries: Vec<Option<u64>>,
}

#[derive(Clone, Copy)]
struct Group<'a> {
    backend: &'a Backend,
    is_heap: bool,
    bytes: &'a [u8],
}

impl Group<'_> {
    /// Feeds it as ts/savepoint/keyed-part.ts does.
    fn scan(self, goal: Goal, piece_length: usize) -> Result<Scanned> {
        let mut scanner = GroupScanner::new(Plan::parse(&self.backend.plan)?, goal, 0);
        scanner.begin(self.backend.group, self.is_heap);
        let mut waiting = Vec::new();
        for piece in self.bytes.chunks(piece_length) {
            waiting.extend(piece);
            let used = scanner.feed(&waiting, false, &mut CountedHost(&waiting))?;
            waiting.drain(..used);
        }
        scanner.feed(&waiting, true, &mut CountedHost(&waiting))?;
        let entries = scanner.tallies.iter().map(|tally| tally.failure.is_none().then_some(tally.entries)).collect();
        Ok(Scanned { out: scanner.out, entries })
    }

    fn scan_both_ways(self, goal: impl Fn() -> Goal, salt: usize) -> Option<Scanned> {
        let (whole, cut) = (self.scan(goal(), usize::MAX), self.scan(goal(), 1 + self.bytes.len() / 8 + salt));
        assert_no_bug(&whole);
        // A limit holds for what is fed at once.
        if whole.as_ref().is_err_and(|error| error.code == Code::LimitExceeded) {
            return None;
        }
        assert!(whole.as_ref().ok() == cut.as_ref().ok(), "the whole group gives {whole:?}, and its pieces {cut:?}");
        whole.ok()
    }
}

pub fn run(input: &[u8]) -> bool {
    let Some((&[index, form, salt], payload)) = input.split_first_chunk() else { return false };
    let (backend, is_heap, salt) = (&STATE[usize::from(index) % STATE.len()], form & HEAP != 0, usize::from(salt));
    if form & COMPRESSED == 0 {
        return check(Group { backend, is_heap, bytes: payload }, salt);
    }
    uncompressed(payload, salt).is_some_and(|bytes| check(Group { backend, is_heap, bytes: &bytes }, salt))
}

fn check(group: Group, salt: usize) -> bool {
    let types = &group.backend.record_types;
    let state = salt % types.len();
    let of_state = || Goal::Records { state, key: None };
    let tallies = group.scan_both_ways(|| Goal::Tallies { largest_keys: 2 }, salt);
    let records = group.scan_both_ways(of_state, salt).map(|scanned| scanned.out);

    if let (Some(records), Some(root)) = (&records, &types[state]) {
        let (mut rest, mut count) = (&records[..], 0);
        while !rest.is_empty() {
            rest = &rest[readers::skip(root, rest).expect("the scanner wrote no record")..];
            count += 1;
        }
        let tallied = tallies.as_ref().and_then(|tallies| tallies.entries[state]);
        assert!(tallied.is_none_or(|tallied| tallied == count), "{tallied:?} entries are {count} records");
    }

    if let Some(pairs) = group.scan_both_ways(|| Goal::Pairs, salt) {
        let canonical = Group { is_heap: false, bytes: &canonical_group(&pairs.out), ..group };
        assert_eq!(canonical.scan(Goal::Pairs, usize::MAX).unwrap().out, pairs.out, "the pairs have changed");
        let again = canonical.scan(of_state(), usize::MAX).ok().map(|scanned| scanned.out);
        assert_eq!(again, records, "the pairs hold other records");
    }
    tallies.is_some()
}

/// Gives the bytes of the whole chunks, which are the same if the input comes in two pieces.
fn uncompressed(bytes: &[u8], salt: usize) -> Option<Buf<u8>> {
    let (mut whole, mut cut) = (Buf::new(), Buf::new());
    let end = snappy::uncompress(bytes, &mut whole).ok();
    let end_of_pieces = snappy::uncompress(&bytes[..bytes.len() * salt / 256], &mut cut)
        .and_then(|used| Ok(used + snappy::uncompress(&bytes[used..], &mut cut)?));
    assert_eq!(end_of_pieces.ok().map(|end| (end, &cut)), end.map(|end| (end, &whole)));
    end.map(|_| whole)
}

fn canonical_group(pairs: &[u8]) -> Vec<u8> {
    let (mut reader, mut group) = (Reader::new(pairs, 0), Vec::new());
    let next_state = |reader: &Reader| *reader.rest().first_chunk().unwrap_or(&END_OF_GROUP);
    group.extend(next_state(&reader));
    while let Ok(state) = reader.array::<2>() {
        let (start, first_key_byte) = (reader.position(), group.len() + 4);
        for _part in ["key", "value"] {
            reader.i32().and_then(|length| reader.take(length as usize)).unwrap();
        }
        group.extend(reader.since(start));
        if next_state(&reader) != state {
            group[first_key_byte] |= LAST_OF_STATE;
            group.extend(next_state(&reader));
        }
    }
    group
}

fn compressed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = snap::write::FrameEncoder::new(Vec::new());
    for chunk in bytes.chunks(200) {
        encoder.write_all(chunk).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.into_inner().unwrap()
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for (index, backend) in STATE.iter().enumerate() {
        for heap in &backend.heap_groups {
            let pairs = Group { backend, is_heap: true, bytes: heap }.scan(Goal::Pairs, usize::MAX);
            let canonical = pairs.map(|pairs| (0, canonical_group(&pairs.out)));
            for (form, bytes) in canonical.into_iter().chain([(HEAP, heap.to_vec())]) {
                for state in 0..backend.record_types.len() {
                    seeds.push([&[index as u8, form, state as u8], &bytes[..]].concat());
                }
                seeds.push([&[index as u8, form | COMPRESSED, 0x80], &compressed(&bytes)[..]].concat());
            }
        }
    }
    seeds
}
