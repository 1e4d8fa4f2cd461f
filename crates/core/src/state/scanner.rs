//! Follows one key group after another, as their bytes arrive in pieces.

use super::entry::Entry;
use super::plan::Plan;
use super::resume::{Place, STATE_HEADER_BYTES, places_behind, read_entry, read_state_header};
use super::tally::Tally;
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::wire::walk::Host;
use crate::wire::{Reader, frame};
use std::ops::Range;

/// In a canonical key's first byte: the number of the next state follows the pair.
const LAST_OF_STATE: u8 = 0x80;
const END_OF_GROUP: u16 = 0xffff;

pub enum Goal {
    /// One state's entries, or only those of one serialized key.
    Records {
        state: usize,
        key: Option<Buf<u8>>,
    },
    /// Every state's entries, as canonical pairs.
    Pairs,
    Tallies {
        largest_keys: usize,
    },
}

#[derive(Clone, Copy)]
enum Cursor {
    CanonicalStart,
    Canonical {
        state: usize,
    },
    HeapStart,
    /// `left` is 0 between two states.
    Heap {
        state: usize,
        left: usize,
    },
    /// Inside a state that cannot be read.
    Blocked {
        state: usize,
    },
    End,
    /// The rest of the group does not matter.
    Skipping,
}

pub struct GroupScanner {
    plan: Plan,
    goal: Goal,
    cursor: Cursor,
    group: u16,
    subtask: u32,
    /// The heap states that this group has yet to show.
    is_pending: Vec<bool>,
    pub tallies: Vec<Tally>,
    pub out: Buf<u8>,
}

impl GroupScanner {
    pub fn new(plan: Plan, goal: Goal, subtask: u32) -> Self {
        let tallies = plan.states.iter().map(|_| Tally::default()).collect();
        Self { plan, goal, cursor: Cursor::End, group: 0, subtask, is_pending: Vec::new(), tallies, out: Buf::new() }
    }

    pub fn begin(&mut self, group: u16, is_heap: bool) {
        (self.group, self.cursor) = (group, if is_heap { Cursor::HeapStart } else { Cursor::CanonicalStart });
        self.is_pending = vec![true; self.plan.states.len()];
    }

    /// Gives back what it holds, after a failure that ends the scan.
    pub fn release(&mut self) {
        self.out = Buf::new();
        self.tallies.fill_with(Tally::default);
    }

    /// Gives how many bytes it has used. The next call starts with the others. An error's record is its state.
    pub fn feed(&mut self, bytes: &[u8], is_last: bool, host: &mut dyn Host) -> Result<usize> {
        let (mut reader, mut entry) = (Reader::new(bytes, 0), Entry::default());
        loop {
            let start = reader.position();
            match self.cursor {
                Cursor::End if !reader.rest().is_empty() => {
                    return Err(Error::malformed(start, "the end of the key group", "more"));
                }
                Cursor::End | Cursor::Skipping => break,
                Cursor::Blocked { .. } if !is_last => return Ok(start),
                _ => {}
            }
            match self.step(bytes, &mut reader, &mut entry, host) {
                Ok(cursor) => self.cursor = cursor,
                Err(error) if error.code == Code::Truncated && !is_last => return Ok(start),
                Err(error) => {
                    let Cursor::Heap { state, left: 1.. } = self.cursor else { return Err(error) };
                    self.fail(state, error)?;
                    self.cursor = Cursor::Blocked { state };
                    reader.seek(start);
                }
            }
        }
        if let Goal::Tallies { largest_keys } = self.goal {
            self.tallies.iter_mut().for_each(|tally| tally.end_group(largest_keys));
        }
        Ok(bytes.len())
    }

    fn needs(&self, state: usize) -> bool {
        match self.goal {
            Goal::Records { state: wanted, .. } => state == wanted,
            Goal::Pairs => true,
            Goal::Tallies { .. } => false,
        }
    }

    /// After a custom serializer's failure the input may be gone, so that always ends the scan.
    #[cold]
    fn fail(&mut self, state: usize, error: Error) -> Result<()> {
        if self.needs(state) || error.code == Code::CustomSerializer {
            return Err(error.in_record(state as u64));
        }
        self.tallies[state].failure.get_or_insert(error);
        Ok(())
    }

    #[inline(always)]
    fn step<'a>(
        &mut self,
        bytes: &'a [u8],
        reader: &mut Reader<'a>,
        entry: &mut Entry<'a>,
        host: &mut dyn Host,
    ) -> Result<Cursor> {
        match self.cursor {
            Cursor::CanonicalStart => self.canonical_state(reader),
            Cursor::Canonical { state } => self.pair(state, bytes, reader, entry, host),
            Cursor::HeapStart => match reader.i32()? {
                group if group == self.group.into() => Ok(Cursor::Heap { state: 0, left: 0 }),
                other => Err(Error::malformed(0, format_args!("the key group {}", self.group), other)),
            },
            Cursor::Heap { left: 0, .. } => self.heap_state(reader),
            Cursor::Heap { state, left } => {
                let start = reader.position();
                read_entry(&self.plan, state, entry, reader, host)?;
                self.take(state, entry, start..reader.position())?;
                Ok(Cursor::Heap { state, left: left - 1 })
            }
            Cursor::Blocked { state } => self.pass_over(state, *reader, host),
            Cursor::End | Cursor::Skipping => Ok(self.cursor),
        }
    }

    fn canonical_state(&self, reader: &mut Reader) -> Result<Cursor> {
        match u16::from_be_bytes(reader.array()?) {
            END_OF_GROUP => Ok(Cursor::End),
            state if usize::from(state) < self.plan.states.len() => Ok(Cursor::Canonical { state: state.into() }),
            other => Err(Error::malformed(reader.position() - 2, "the number of a state", other)),
        }
    }

    fn heap_state(&mut self, reader: &mut Reader) -> Result<Cursor> {
        if !self.is_pending.contains(&true) {
            return Ok(Cursor::End);
        }
        if matches!(self.goal, Goal::Records { state, .. } if !self.is_pending[state]) {
            return Ok(Cursor::Skipping);
        }
        let (state, left) = read_state_header(reader, &self.is_pending)?;
        self.is_pending[state] = false;
        Ok(Cursor::Heap { state, left })
    }

    #[inline(always)]
    fn pair<'a>(
        &mut self,
        state: usize,
        bytes: &'a [u8],
        reader: &mut Reader<'a>,
        entry: &mut Entry<'a>,
        host: &mut dyn Host,
    ) -> Result<Cursor> {
        let start = reader.position();
        let mut part = || {
            let length = frame::read_count(reader, 0)?;
            reader.take(length).map(|_| Reader::new(&bytes[..reader.position()], reader.position() - length))
        };
        let (mut key, value) = (part()?, part()?);
        let pair = reader.since(start);
        let prefix = key.take(self.plan.group_bytes).unwrap_or_default();
        let group = prefix.iter().fold(0, |group: u16, &byte| group << 8 | u16::from(byte));
        let flag = u16::from(LAST_OF_STATE) << (8 * (self.plan.group_bytes - 1));
        if prefix.is_empty() || group & !flag != self.group {
            return Err(Error::malformed(start, format_args!("a key of the group {}", self.group), "another"));
        }
        let next = if group & flag == 0 { Cursor::Canonical { state } } else { self.canonical_state(reader)? };
        match (&self.goal, &self.plan.states[state].layout) {
            (Goal::Pairs, _) => {
                self.out.extend((state as u16).to_be_bytes());
                let first_key_byte = self.out.len() + 4;
                self.out.extend_from_slice(pair);
                self.out[first_key_byte] &= !LAST_OF_STATE;
            }
            (Goal::Records { .. }, _) if !self.needs(state) => {}
            (_, Some(layout)) if self.tallies[state].failure.is_none() => {
                match entry.read_canonical(layout, key, value, host) {
                    Ok(()) => self.take(state, entry, start..start + pair.len())?,
                    Err(error) => self.fail(state, error).map(|()| self.count_unread(state, pair.len()))?,
                }
            }
            _ => self.count_unread(state, pair.len()),
        }
        Ok(next)
    }

    fn count_unread(&mut self, state: usize, bytes: usize) {
        self.tallies[state].bytes += bytes as u64;
        self.tallies[state].entries += 1;
    }

    #[inline(always)]
    fn take(&mut self, state: usize, entry: &mut Entry, bytes: Range<usize>) -> Result<()> {
        let Some(layout) = &self.plan.states[state].layout else { return Ok(()) };
        match &self.goal {
            Goal::Records { state: wanted, key } => {
                if state == *wanted && key.as_ref().is_none_or(|key| **key == *entry.key) {
                    entry.count_repeated_keys(layout, bytes.end)?;
                    entry.write_records(layout, self.subtask, &mut self.out);
                }
            }
            Goal::Pairs => {
                entry.count_repeated_keys(layout, bytes.end)?;
                entry.write_pairs(layout, state, &self.group.to_be_bytes()[2 - self.plan.group_bytes..], &mut self.out)
            }
            Goal::Tallies { largest_keys } => {
                let tally = &mut self.tallies[state];
                tally.bytes += bytes.len() as u64;
                tally.entries += entry.count(layout) as u64;
                if *largest_keys > 0 {
                    tally.add_to_key(entry.key, bytes.len() as u64);
                }
            }
        }
        Ok(())
    }

    /// `reader` has the rest of the group, from inside a state that cannot be read.
    #[cold]
    fn pass_over(&mut self, blocked: usize, reader: Reader, host: &mut dyn Host) -> Result<Cursor> {
        let places = places_behind(&self.plan, reader, &self.is_pending).unwrap_or_default();
        let group_end = reader.position() + reader.rest().len();
        let end_before = |next: usize| places.get(next).map_or(group_end, |place| place.start - STATE_HEADER_BYTES);
        self.tallies[blocked].bytes += (end_before(0) - reader.position()) as u64;
        for (index, place) in places.iter().enumerate() {
            let bytes = self.tallies[place.state].bytes + (end_before(index + 1) - place.start) as u64;
            if place.is_certain {
                self.is_pending[place.state] = false;
                self.read_at(place, reader, host).or_else(|error| self.fail(place.state, error))?;
            }
            self.tallies[place.state].bytes = bytes;
        }
        for hidden in 0..self.is_pending.len() {
            if self.is_pending[hidden] {
                let message = format!(
                    "expected to find where the unreadable state {} ends, as this one lies behind it, found no single \
                     place. A heap checkpoint has no lengths: make that state readable, or take a canonical savepoint.",
                    self.plan.states[blocked].name
                );
                self.fail(hidden, Error::new(Code::Unsupported, message))?;
            }
        }
        Ok(Cursor::Skipping)
    }

    fn read_at(&mut self, place: &Place, mut reader: Reader, host: &mut dyn Host) -> Result<()> {
        if matches!(self.goal, Goal::Records { state, .. } if state != place.state) {
            return Ok(());
        }
        let mut entry = Entry::default();
        reader.seek(place.start);
        for _ in 0..place.count {
            let start = reader.position();
            read_entry(&self.plan, place.state, &mut entry, &mut reader, host)?;
            self.take(place.state, &mut entry, start..reader.position())?;
        }
        Ok(())
    }
}
