//! Finds where a string's ordinary characters end, and copies them, a word at a time.

use crate::memory::Buf;

pub const BLOCK: usize = 32;
const ONES: u64 = u64::from_ne_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;

/// How many bytes come before the first quote, backslash or control character.
#[inline(always)]
pub fn unescaped_length(bytes: &[u8]) -> usize {
    length_before(bytes, |word| special(word) & !word)
}

/// The same, but what is not ASCII ends the run too. Such a run is the same in JSON and in Flink's strings.
#[inline(always)]
pub fn plain_length(bytes: &[u8]) -> usize {
    length_before(bytes, |word| special(word) | word)
}

#[inline(always)]
pub fn digits_length(bytes: &[u8]) -> usize {
    length_before(bytes, |word| word.wrapping_sub(ONES * 0x30) | word.wrapping_add(ONES * (0x80 - 0x3a)) | word)
}

#[inline(always)]
pub fn is_plain(unit: u16) -> bool {
    (0x20..0x80).contains(&unit) & (unit != u16::from(b'"')) & (unit != u16::from(b'\\'))
}

/// Among ASCII bytes, sets the high bit of the first special one and of none before it.
#[inline(always)]
fn special(word: u64) -> u64 {
    let equal = |byte: u8| (word ^ (ONES * u64::from(byte))).wrapping_sub(ONES);
    word.wrapping_sub(ONES * 0x20) | equal(b'"') | equal(b'\\')
}

#[inline(always)]
fn length_before(bytes: &[u8], marks: impl Fn(u64) -> u64) -> usize {
    let first_mark = |word: [u8; 8]| (marks(u64::from_le_bytes(word)) & HIGH_BITS).trailing_zeros() as usize / 8;
    let (words, tail) = bytes.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        if let length @ ..8 = first_mark(word) {
            return 8 * index + length;
        }
    }
    // The zeros after the tail are control characters, which end the run.
    let mut last = [0; 8];
    last[..tail.len()].copy_from_slice(tail);
    8 * words.len() + first_mark(last)
}

/// Appends the first `length` bytes. For a few, copying a whole block and dropping the rest beats a call.
#[inline(always)]
pub fn append_start(out: &mut Buf<u8>, bytes: &[u8], length: usize) {
    match bytes.first_chunk::<BLOCK>() {
        Some(block) if length <= BLOCK => {
            let end = out.len() + length;
            out.extend_from_slice(block);
            out.truncate(end);
        }
        _ => out.extend_from_slice(&bytes[..length]),
    }
}
