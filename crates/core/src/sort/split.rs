//! Guesses where records start in the middle of a buffer. Nothing marks that, so the caller must prove each guess.

use crate::key::{KeyExtractor, KeyPlan};
use crate::memory::Buf;
use crate::wire::Reader;
use crate::wire::walk::NoHost;
use std::ops::Range;

const MIN_PIECE: usize = 1 << 20;
/// A false start may claim a very long string, so a trial sees only this much.
const WINDOW: usize = 256 << 10;
const MAX_TRIALS: usize = 1024;
/// A false start that parses at all mostly falls into step within so many records.
const TRIAL_RECORDS: usize = 32;

/// At most `count` ranges, which cover the buffer.
pub fn guess_pieces(plan: &KeyPlan, bytes: &[u8], count: usize) -> Vec<Range<usize>> {
    let count = count.min(bytes.len() / MIN_PIECE);
    let mut bounds = vec![0];
    // Where every record has one length, the first trial is right, though any other might parse too.
    if let Some(length) = end_of_records(plan, bytes, 0, 1) {
        bounds.extend((1..count).filter_map(|piece| {
            let near = bytes.len() / count * piece / length * length;
            (near..near + MAX_TRIALS).find_map(|start| end_of_records(plan, bytes, start, TRIAL_RECORDS))
        }));
    }
    bounds.push(bytes.len());
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

fn end_of_records(plan: &KeyPlan, bytes: &[u8], start: usize, records: usize) -> Option<usize> {
    let (window, mut host, mut key) = (&bytes[..bytes.len().min(start + WINDOW)], NoHost, Buf::new());
    let mut extractor = KeyExtractor::new(plan, Reader::new(window, start), &mut host);
    (0..records).try_fold(start, |end, _| Some(end + extractor.next_record(&mut key).ok()?.len()))
}
