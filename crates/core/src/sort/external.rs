//! The external sorter. It never waits for memory: it says how much it needs, and its caller makes room by having
//! this sorter or another one spill. A sorter can give up all that it holds, so any number can share a pool.

use super::buffer::{ENTRY_SIZE, SortBuffer};
use super::cursor::Cursor;
use super::filter::Filter;
use super::merge::Merge;
use super::output::{Chunk, Groups};
use super::run::{Run, RunReader, RunWriter, Written};
use super::{item, parallel};
use crate::error::{Code, Error, Result};
use crate::key::{KeyExtractor, KeyPlan};
use crate::memory::{Buf, Pool, Purpose, Segment, or_out_of_memory, require_room};
use crate::wire::Reader;
use crate::wire::walk::{Host, Progress};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Each run is an open file.
const MAX_RUNS: usize = 128;
/// Handles and the lengths in items have 32 bits.
const MAX_ITEM: usize = 1 << 31;
/// `add` runs on the caller's thread, and returns after so many bytes.
const ADD_SLICE: usize = 1 << 20;
/// Top-k drops what it can once it holds so many times its limit.
const TRIM_FACTOR: u64 = 8;
/// More than a source's cursor and its nodes in a merge's tree take, outside the pool.
const MERGE_BYTES_PER_SOURCE: usize = 512;

pub struct Settings {
    pub directory: PathBuf,
    pub compresses: bool,
    pub threads: usize,
    pub limit: Option<u64>,
    pub is_distinct: bool,
}

/// What has to happen before `add` can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Nothing,
    Segments(usize),
    Spill,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub spills: u64,
    pub spilled_bytes: u64,
    /// Merges of runs into a longer run.
    pub merges: u64,
}

enum Output {
    /// With how many segments it holds.
    Merge(Merge, usize),
    /// The filter was applied when the run was written.
    Run(RunReader),
}

/// Its sources are in order of arrival: the runs, then the kept block, then the buffers.
pub struct Sorter {
    plan: Arc<KeyPlan>,
    pool: Arc<Pool>,
    settings: Settings,
    is_cancelled: Arc<AtomicBool>,
    runs: Vec<Run>,
    /// What top-k or distinct left of the last spill, if that was too little for a file.
    kept: Option<(Segment, usize)>,
    buffers: Vec<SortBuffer>,
    buffered: Progress,
    cutoff: Option<Buf<u8>>,
    output: Option<Output>,
    filter: Filter,
    pub counts: Counts,
}

impl Sorter {
    pub fn new(plan: Arc<KeyPlan>, pool: Arc<Pool>, settings: Settings, is_cancelled: Arc<AtomicBool>) -> Self {
        Self {
            filter: Filter::new(settings.limit, settings.is_distinct),
            cutoff: (settings.limit == Some(0)).then(Buf::new),
            plan,
            pool,
            settings,
            is_cancelled,
            runs: Vec::new(),
            kept: None,
            buffers: Vec::new(),
            buffered: Progress::default(),
            output: None,
            counts: Counts::default(),
        }
    }

    /// Checks and takes in the first records of `bytes`.
    pub fn add(&mut self, bytes: &[u8], more_follows: bool, host: &mut dyn Host) -> Result<(Progress, Need)> {
        let mut progress = Progress::default();
        match or_out_of_memory(|| self.hold_records(bytes, host, &mut progress)) {
            Ok(need) => Ok((progress, need)),
            Err(error) => Ok((progress.stop(error.at(progress.end), more_follows)?, Need::Nothing)),
        }
    }

    /// `progress` counts what has been taken in, however this ends.
    fn hold_records(&mut self, bytes: &[u8], host: &mut dyn Host, progress: &mut Progress) -> Result<Need> {
        let plan = Arc::clone(&self.plan);
        let mut extractor = KeyExtractor::new(&plan, Reader::new(bytes, 0), host);
        let mut key = Buf::new();
        while progress.end < bytes.len().min(ADD_SLICE) {
            key.clear();
            let record = extractor.next_record(&mut key)?;
            match self.hold(&key, record)? {
                Need::Nothing => {
                    *progress = Progress { records: progress.records + 1, end: extractor.reader().position() }
                }
                need => return Ok(need),
            }
        }
        Ok(Need::Nothing)
    }

    #[inline]
    fn hold(&mut self, key: &[u8], record: &[u8]) -> Result<Need> {
        if self.cutoff.as_deref().is_some_and(|cutoff| key >= cutoff) {
            return Ok(Need::Nothing);
        }
        while !self.buffers.last_mut().is_some_and(|buffer| buffer.push(key, record)) {
            let need = self.add_buffer(item::size(key, record) + ENTRY_SIZE)?;
            if need != Need::Nothing {
                return Ok(need);
            }
        }
        self.buffered.records += 1;
        self.buffered.end += record.len();
        Ok(Need::Nothing)
    }

    #[cold]
    fn add_buffer(&mut self, size: usize) -> Result<Need> {
        // Merging needs two such records in memory at once.
        let largest = MAX_ITEM.min(self.pool.capacity() / 2 * self.pool.segment_size());
        if size > largest {
            let message = format!(
                "expected a record that takes at most {largest} bytes with its key, under half of the memory, \
                 found one that takes {size}. Give the sort more memory."
            );
            return Err(Error::new(Code::OutOfMemory, message));
        }
        if self.settings.limit.is_some_and(|limit| self.is_worth_trimming(limit)) {
            return Ok(Need::Spill);
        }
        if self.runs.len() >= MAX_RUNS {
            // The last spill found no room to merge, because other sorters hold it.
            let wanted = self.segments_to_merge().max(self.pool.capacity() / 2);
            let has_room = wanted <= self.pool.available(Purpose::Holding);
            return Ok(if has_room { Need::Spill } else { Need::Segments(wanted) });
        }
        let count = self.pool.segments_for(size);
        let Some(segment) = self.pool.take(count, Purpose::Holding)? else { return Ok(Need::Segments(count)) };
        self.buffers.push(SortBuffer::new(segment));
        Ok(Need::Nothing)
    }

    /// Only while the best records are so few that they would stay in memory.
    fn is_worth_trimming(&self, limit: u64) -> bool {
        let Progress { records, end: bytes } = self.buffered;
        let block = RunWriter::block_size(self.pool.segment_size(), self.settings.compresses) as u64;
        records > limit.saturating_mul(TRIM_FACTOR)
            && 4 * limit * (bytes as u64 / records + item::HEADER as u64) < block
    }

    /// How many segments [`Self::spill`] would free.
    pub fn reclaimable(&self) -> usize {
        let buffers: usize = self.buffers.iter().map(|buffer| buffer.segment.count()).sum();
        let output = match &self.output {
            Some(Output::Merge(_, held)) => *held,
            Some(Output::Run(reader)) => reader.segments(),
            None => 0,
        };
        buffers + usize::from(self.kept.is_some()) + output
    }

    /// Moves what is in memory to a run, even in the middle of the output.
    pub fn spill(&mut self) -> Result<()> {
        if let Some(Output::Run(reader)) = &mut self.output {
            reader.set_segment(None);
            return Ok(());
        }
        let writer_segment = self.take(1, Purpose::Spilling)?;
        let may_stay = self.filter.drops_any() && !self.buffers.is_empty();
        let merge = match self.output.take() {
            Some(Output::Merge(merge, _)) => merge,
            _ => Merge::parallel(self.take_memory(), self.settings.threads, &self.pool, Purpose::Spilling)?.0,
        };
        match self.write(merge, writer_segment, may_stay)? {
            Some(Written::InMemory(segment, length)) => self.kept = Some((segment, length)),
            Some(Written::OnDisk(run)) => {
                self.counts.spills += 1;
                self.runs.push(run);
            }
            None => {}
        }
        if self.runs.len() >= MAX_RUNS && self.segments_to_merge() <= self.pool.available(Purpose::Holding) {
            self.merge_runs(MAX_RUNS / 2)?;
        }
        Ok(())
    }

    /// How many free segments would let the output start at once, and how many it needs to make progress at all.
    pub fn output_needs(&self) -> (usize, usize) {
        if let Some(Output::Run(reader)) = &self.output {
            return (self.segments_of(&reader.run), self.segments_of(&reader.run));
        }
        (self.runs.iter().map(|run| self.segments_of(run)).sum(), self.segments_to_merge())
    }

    /// Takes one step towards the output, whose runs may hold `share` segments.
    pub fn prepare_output(&mut self, share: usize) -> Result<()> {
        let wanted = self.output_needs().0;
        if self.runs.len() == 1 && self.reclaimable() == 0 {
            self.output = self.runs.pop().map(|run| Output::Run(RunReader::new(run)));
        }
        let room = self.pool.available(Purpose::Holding).min(share);
        if let Some(Output::Run(reader)) = &mut self.output {
            reader.set_segment(Some(self.pool.take(wanted, Purpose::Holding)?.ok_or_else(exhausted)?));
        } else if wanted <= room {
            let mut sources = self.open(0..self.runs.len())?;
            sources.extend(self.take_memory());
            let (merge, held) = Merge::parallel(sources, self.settings.threads, &self.pool, Purpose::Holding)?;
            self.output = Some(Output::Merge(merge, held));
        } else if self.reclaimable() > 0 {
            self.spill()?;
        } else {
            self.merge_runs(wanted - room + 1)?;
        }
        Ok(())
    }

    /// Fills `target` with the next records.
    pub fn read(&mut self, target: &mut [u8], with_groups: bool) -> Result<Chunk> {
        let mut chunk = Chunk { groups: with_groups.then(Groups::default), ..Chunk::default() };
        match self.output.as_mut().ok_or_else(|| Error::internal("a sorter was read too early"))? {
            Output::Merge(merge, _) => {
                while self.filter.pass_next(merge, |item| Ok(chunk.push(item, target)))? {
                    check(&self.is_cancelled)?;
                }
            }
            Output::Run(reader) => reader.read(|item| chunk.push(item, target))?,
        }
        Ok(chunk)
    }

    pub fn is_reading(&self) -> bool {
        match &self.output {
            Some(Output::Run(reader)) => reader.segments() > 0,
            output => output.is_some(),
        }
    }

    fn take_memory(&mut self) -> Vec<Cursor> {
        require_room(self.buffers.len() * MERGE_BYTES_PER_SOURCE);
        parallel::for_each(self.settings.threads, &mut self.buffers, |buffer| {
            if check(&self.is_cancelled).is_ok() {
                buffer.sort();
            }
        });
        self.buffered = Progress::default();
        let kept = self.kept.take().map(|(segment, length)| Cursor::of_block(segment, length));
        kept.into_iter().chain(self.buffers.drain(..).map(Cursor::of_buffer)).collect()
    }

    fn write(&mut self, mut merge: Merge, segment: Segment, may_stay: bool) -> Result<Option<Written>> {
        let mut writer = RunWriter::new(&self.settings.directory, segment, self.settings.compresses);
        let mut filter = self.filter.clone();
        while filter.pass_next(&mut merge, |item| writer.push(item.bytes).map(|()| true))? {
            check(&self.is_cancelled)?;
        }
        drop(merge);
        self.cutoff = self.cutoff.take().into_iter().chain(filter.cutoff()).min();
        let written = writer.finish(may_stay)?;
        if let Some(Written::OnDisk(run)) = &written {
            self.counts.spilled_bytes += run.file.end();
        }
        Ok(written)
    }

    /// Merges up to `width` runs into one: neighbours, to stay stable, and those that cost the least for each run.
    fn merge_runs(&mut self, width: usize) -> Result<()> {
        let room = self.pool.available(Purpose::Holding);
        let window_at = |start: usize| {
            let mut held = 0;
            let fits = |run: &&Run| {
                held += self.segments_of(run);
                held <= room
            };
            start..start + self.runs[start..].iter().take(width).take_while(fits).count()
        };
        let windows = (0..self.runs.len()).map(window_at).filter(|window| window.len() > 1);
        let bytes =
            |window: &std::ops::Range<usize>| self.runs[window.clone()].iter().map(|run| run.file.end()).sum::<u64>();
        let window = windows.min_by_key(|window| bytes(window) / (window.len() as u64 - 1)).ok_or_else(exhausted)?;
        let sources = self.open(window.clone())?;
        let writer_segment = self.take(1, Purpose::Spilling)?;
        let (merge, _) = Merge::parallel(sources, self.settings.threads, &self.pool, Purpose::Spilling)?;
        if let Some(Written::OnDisk(run)) = self.write(merge, writer_segment, false)? {
            self.runs.insert(window.start, run);
        }
        self.counts.merges += 1;
        Ok(())
    }

    fn open(&mut self, window: std::ops::Range<usize>) -> Result<Vec<Cursor>> {
        let runs: Vec<Run> = self.runs.drain(window).collect();
        runs.into_iter()
            .map(|run| Ok(Cursor::of_run(self.take(self.segments_of(&run), Purpose::Holding)?, run)))
            .collect()
    }

    fn segments_of(&self, run: &Run) -> usize {
        self.pool.segments_for(run.largest_block)
    }

    fn segments_to_merge(&self) -> usize {
        self.runs.iter().map(|run| self.segments_of(run)).max().unwrap_or(0) * self.runs.len().min(2)
    }

    fn take(&self, count: usize, purpose: Purpose) -> Result<Segment> {
        self.pool.take(count, purpose)?.ok_or_else(exhausted)
    }
}

#[inline(always)]
fn check(is_cancelled: &AtomicBool) -> Result<()> {
    if is_cancelled.load(Ordering::Relaxed) { Err(Error::new(Code::Aborted, "the sort was stopped.")) } else { Ok(()) }
}

fn exhausted() -> Error {
    Error::internal("a sorter was not given the memory that it asked for")
}
