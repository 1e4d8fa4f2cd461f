//! The keys and places of a buffer's records. Threads index a piece each.

use super::entry::{self, Entry};
use super::{parallel, split};
use crate::error::{Code, Error, Result};
use crate::key::{KeyExtractor, KeyPlan};
use crate::memory::{Buf, ScratchVec, or_out_of_memory, prefetch};
use crate::wire::Reader;
use crate::wire::walk::{Host, NoHost};
use std::ops::Range;

const READ_AHEAD: usize = 2048;
const BLOCK: usize = 256;
/// After this many records, their average size tells how much room the index needs.
const SAMPLE: usize = 16 * BLOCK;

/// An entry's handle is the number of its piece, above that of the record within the piece.
pub struct Index {
    pieces: Vec<Piece>,
    record_bits: u32,
}

struct Piece {
    entries: ScratchVec<Entry>,
    /// Where each record starts, and then where the last one ends.
    starts: ScratchVec<usize>,
    /// What the entries leave of the keys.
    tails: ScratchVec<u8>,
    /// Where each tail starts, and then where the last one ends. It stops after the last key that has one.
    tail_starts: ScratchVec<usize>,
}

/// A table for each piece, from which a handle picks a record's start and end.
pub struct Bounds<'a> {
    tables: Vec<&'a [usize]>,
    record_bits: u32,
}

impl Index {
    /// Checks every record on the way.
    pub fn build(plan: &KeyPlan, bytes: &[u8], host: &mut dyn Host) -> Result<Self> {
        let piece = Piece::build(plan, bytes, 0..bytes.len(), 0..1 << u32::BITS, host)?;
        Ok(Self { pieces: vec![piece], record_bits: u32::BITS })
    }

    /// A piece that parses exactly to its end proves the guess at which the next one starts. If any does not, one
    /// thread reads the whole, and finds the true error if there is one.
    pub fn build_in_parallel(plan: &KeyPlan, bytes: &[u8], threads: usize) -> Result<Self> {
        let ranges: Vec<_> = (0..).zip(split::guess_pieces(plan, bytes, threads)).collect();
        if ranges.len() > 1 {
            let record_bits = u32::BITS - ranges.len().next_power_of_two().ilog2();
            let pieces = parallel::map(threads, &ranges, |(number, range)| {
                let handles = number << record_bits..(number + 1) << record_bits;
                or_out_of_memory(|| Piece::build(plan, bytes, range.clone(), handles, &mut NoHost)).ok()
            });
            if let Some(pieces) = pieces.into_iter().collect() {
                return Ok(Self { pieces, record_bits });
            }
        }
        Self::build(plan, bytes, &mut NoHost)
    }

    pub fn entries(&self) -> Vec<&[Entry]> {
        self.pieces.iter().map(|piece| &*piece.entries).collect()
    }

    pub fn records(&self) -> Bounds<'_> {
        Bounds { tables: self.pieces.iter().map(|piece| &*piece.starts).collect(), record_bits: self.record_bits }
    }

    /// Gives the function from a handle to what its entry leaves of the key.
    pub fn tails<'a>(&'a self) -> impl Fn(u32) -> &'a [u8] + Sync {
        let tables = self.pieces.iter().map(|piece| &*piece.tail_starts).collect();
        let bounds = Bounds { tables, record_bits: self.record_bits };
        let tails: Vec<&[u8]> = self.pieces.iter().map(|piece| &*piece.tails).collect();
        move |handle| &tails[bounds.split(handle).0][bounds.of(handle)]
    }
}

impl Bounds<'_> {
    #[inline(always)]
    fn split(&self, handle: u32) -> (usize, usize) {
        let handle = u64::from(handle);
        ((handle >> self.record_bits) as usize, (handle & ((1 << self.record_bits) - 1)) as usize)
    }

    /// Empty past the end of the table.
    #[inline(always)]
    pub fn of(&self, handle: u32) -> Range<usize> {
        let (piece, record) = self.split(handle);
        if let Some(&[start, end, ..]) = self.tables[piece].get(record..) { start..end } else { 0..0 }
    }

    #[inline(always)]
    pub fn prefetch(&self, handle: u32) {
        let (piece, record) = self.split(handle);
        prefetch(bytemuck::cast_slice(self.tables[piece]), record * size_of::<usize>());
    }
}

impl Piece {
    fn build(
        plan: &KeyPlan,
        bytes: &[u8],
        range: Range<usize>,
        handles: Range<u64>,
        host: &mut dyn Host,
    ) -> Result<Self> {
        let mut piece = Self {
            entries: ScratchVec::with_capacity(SAMPLE)?,
            starts: ScratchVec::with_capacity(SAMPLE + 1)?,
            tails: ScratchVec::with_capacity(SAMPLE)?,
            tail_starts: ScratchVec::with_capacity(SAMPLE + 1)?,
        };
        let mut extractor = KeyExtractor::new(plan, Reader::new(&bytes[..range.end], range.start), host);
        let (mut keys, mut key_bounds, mut starts) = (Buf::new(), [0; BLOCK + 1], [0; BLOCK]);
        let mut position = range.start;
        // Entries are made a block late: reading a key's bytes as words just after writing them stalls the processor.
        while position < range.end {
            let (first, mut count) = (piece.entries.len() as u64, 0);
            keys.clear();
            while count < BLOCK && position < range.end {
                prefetch(bytes, position + READ_AHEAD);
                prefetch(bytes, position + READ_AHEAD + 64);
                starts[count] = position;
                position +=
                    extractor.next_record(&mut keys).map_err(|error| error.in_record(first + count as u64))?.len();
                count += 1;
                key_bounds[count] = keys.len();
            }
            if handles.start + first + count as u64 > handles.end {
                let message = "expected at most 2^32 records in one buffer. Use createSorter.";
                return Err(Error::new(Code::Unsupported, message));
            }
            piece.add_keys(&keys, &key_bounds[..=count], (handles.start + first) as u32)?;
            piece.starts.extend(&starts[..count])?;
            if piece.entries.len() == SAMPLE {
                piece.grow(range.len().div_ceil(position - range.start) * 5 / 4)?;
            }
        }
        piece.starts.push(position)?;
        Ok(piece)
    }

    fn add_keys(&mut self, keys: &[u8], bounds: &[usize], first_handle: u32) -> Result<()> {
        let mut entries = [0; BLOCK];
        for (index, bounds) in bounds.windows(2).enumerate() {
            let key = &keys[bounds[0]..bounds[1]];
            entries[index] = entry::new(key, first_handle + index as u32);
            if let tail @ [_, ..] = entry::tail(key) {
                while self.tail_starts.len() <= self.entries.len() + index {
                    self.tail_starts.push(self.tails.len())?;
                }
                self.tails.extend(tail)?;
                self.tail_starts.push(self.tails.len())?;
            }
        }
        self.entries.extend(&entries[..bounds.len() - 1])
    }

    fn grow(&mut self, factor: usize) -> Result<()> {
        self.entries.reserve(factor * self.entries.len())?;
        self.starts.reserve(factor * self.starts.len())?;
        self.tails.reserve(factor * self.tails.len())?;
        self.tail_starts.reserve(factor * self.tail_starts.len())
    }
}
