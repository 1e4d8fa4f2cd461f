//! Finds the states that lie behind an unreadable one in the heap layout, which has no lengths.
//!
//! The search tries every way to divide the rest of the group among the states that it has yet to show. A readable
//! state must parse, and an unreadable one may end anywhere. The true division is among them, so a state that has the
//! same place in all of them lies there.

use super::entry::Entry;
use super::plan::Plan;
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::wire::walk::{Host, NoHost};
use crate::wire::{Reader, frame};

/// How often the group's bytes may be read in the search.
const MAX_PASSES: usize = 64;
const FREE_BYTES: usize = 1 << 20;
/// The search recurses for each unreadable state.
const MAX_DEPTH: usize = 64;
pub const STATE_HEADER_BYTES: usize = 6;

/// Reads a state's number and how many entries it has.
pub fn read_state_header(reader: &mut Reader, is_pending: &[bool]) -> Result<(usize, usize)> {
    let state = u16::from_be_bytes(reader.array()?).into();
    if is_pending.get(state) != Some(&true) {
        return Err(Error::malformed(reader.position() - 2, "the number of a further state", state));
    }
    Ok((state, frame::read_count(reader, 0)?))
}

pub fn read_entry<'a>(
    plan: &Plan,
    state: usize,
    entry: &mut Entry<'a>,
    reader: &mut Reader<'a>,
    host: &mut dyn Host,
) -> Result<()> {
    match &plan.states[state].layout {
        Some(layout) => entry.read_heap(layout, reader, host),
        None => Err(Error::new(Code::Unsupported, "expected known serializers, found others.")),
    }
}

#[derive(Clone, Copy)]
pub struct Place {
    pub state: usize,
    /// Of its entries.
    pub start: usize,
    pub count: usize,
    /// False if another division has the state's entries elsewhere.
    pub is_certain: bool,
}

/// The pending states in their order. `reader` is inside an unreadable state, and ends with the group.
pub fn places_behind(plan: &Plan, reader: Reader, is_pending: &[bool]) -> Option<Vec<Place>> {
    let rest = reader.rest();
    let is_header = |offset: usize, bytes: &[u8]| {
        let count = u32::from_be_bytes([bytes[2], bytes[3], bytes[4], bytes[5]]) as usize;
        is_pending.get(usize::from(u16::from_be_bytes([bytes[0], bytes[1]]))) == Some(&true)
            && count <= rest.len() - offset - STATE_HEADER_BYTES
    };
    let headers: Buf<_> = (rest.windows(STATE_HEADER_BYTES).enumerate())
        .filter_map(|(offset, bytes)| is_header(offset, bytes).then_some(reader.position() + offset))
        .collect();
    let mut search = Search {
        plan,
        reader,
        headers: &headers,
        wanted: is_pending.iter().filter(|&&is_pending| is_pending).count(),
        is_pending: is_pending.to_vec(),
        entry: Entry::default(),
        trail: Vec::new(),
        found: None,
        budget: MAX_PASSES * rest.len() + FREE_BYTES,
    };
    search.try_ends(reader.position(), MAX_DEPTH)?;
    search.found
}

/// Its methods give nothing if they give up.
struct Search<'a> {
    plan: &'a Plan,
    reader: Reader<'a>,
    /// Every position that looks like the start of a state.
    headers: &'a [usize],
    wanted: usize,
    is_pending: Vec<bool>,
    /// One for the whole search, so that its limits hold for that.
    entry: Entry<'a>,
    /// The division that is being tried.
    trail: Vec<Place>,
    /// The first whole one.
    found: Option<Vec<Place>>,
    budget: usize,
}

impl Search<'_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget.checked_sub(steps).map(|left| self.budget = left)
    }

    /// Tries each end of an unreadable state, from `earliest` on.
    fn try_ends(&mut self, earliest: usize, depth: usize) -> Option<()> {
        let kept = self.trail.len();
        if kept == self.wanted {
            return self.accept();
        }
        for &header in &self.headers[self.headers.partition_point(|&header| header < earliest)..] {
            self.follow(header, depth.checked_sub(1)?)?;
            self.trail.drain(kept..).for_each(|place| self.is_pending[place.state] = true);
        }
        Some(())
    }

    fn follow(&mut self, header: usize, depth: usize) -> Option<()> {
        let mut reader = self.reader;
        reader.seek(header);
        while self.trail.len() < self.wanted {
            self.spend(STATE_HEADER_BYTES)?;
            let (state, count) = match read_state_header(&mut reader, &self.is_pending) {
                Ok((state, count)) if count <= reader.rest().len() => (state, count),
                _ => return Some(()),
            };
            let start = reader.position();
            self.is_pending[state] = false;
            self.trail.push(Place { state, start, count, is_certain: true });
            let outcome =
                (0..count).try_for_each(|_| read_entry(self.plan, state, &mut self.entry, &mut reader, &mut NoHost));
            self.spend(reader.position() - start)?;
            match outcome.map_err(|error| error.code) {
                Ok(()) => {}
                Err(Code::Malformed | Code::Truncated | Code::UnexpectedNull) => return Some(()),
                Err(_) => return self.try_ends(reader.position().max(start + count), depth),
            }
        }
        if reader.rest().is_empty() { self.accept() } else { Some(()) }
    }

    fn accept(&mut self) -> Option<()> {
        self.spend(self.is_pending.len())?;
        let entries_of = |place: &Place| (place.count > 0).then_some(place.start);
        let mut by_state = vec![None; self.is_pending.len()];
        self.trail.iter().for_each(|place| by_state[place.state] = entries_of(place));
        for place in self.found.get_or_insert_with(|| self.trail.clone()) {
            place.is_certain &= entries_of(place) == by_state[place.state];
        }
        Some(())
    }
}
