//! The external sorter. ts/sort/engine.ts makes one call at a time, so no call waits for the lock.

use crate::bytes::Bytes;
use crate::error::OrThrow;
use crate::handle::Handle;
use crate::host::{HostCallback, JsHost};
use crate::keys::Plan;
use crate::memory::Pool;
use crate::task::{Background, background};
use flink_serde_core::error::{Error as CoreError, Result as CoreResult};
use flink_serde_core::memory::or_out_of_memory;
use flink_serde_core::sort::{self, Need, Settings, SpillFile};
use napi::bindgen_prelude::*;
use napi_derive::napi;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// A value that tasks share, until it is closed.
struct Shared<T>(Arc<Mutex<Option<T>>>);

impl<T: Send + 'static> Shared<T> {
    fn new(value: T) -> Self {
        Self(Arc::new(Mutex::new(Some(value))))
    }

    fn with<R>(&self, work: impl FnOnce(&mut T) -> CoreResult<R>) -> CoreResult<R> {
        let mut value = self.0.lock().map_err(|_| CoreError::internal("an earlier native call panicked"))?;
        let value = value.as_mut().ok_or_else(|| CoreError::internal("a closed sorter was used"))?;
        // A refusal that unwound any further would poison the lock.
        or_out_of_memory(|| work(value))
    }

    fn task<R>(&self, work: impl FnOnce(&mut T) -> CoreResult<R> + Send + 'static) -> AsyncTask<Background<R>>
    where
        Background<R>: Task,
    {
        let shared = Self(Arc::clone(&self.0));
        background(move || shared.with(work))
    }

    /// On a thread, since freeing gigabytes of memory or disk takes a while.
    fn close(&self) -> AsyncTask<Background<()>> {
        let shared = Arc::clone(&self.0);
        background(move || {
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = None;
            Ok(())
        })
    }
}

#[napi(object, object_to_js = false)]
pub struct SorterSettings {
    pub temp_dir: String,
    pub compress: bool,
    pub threads: u32,
    pub limit: Option<f64>,
    pub distinct: bool,
}

#[napi(object, object_from_js = false)]
pub struct Added {
    pub records: f64,
    pub end: f64,
    pub needs_segments: u32,
    pub needs_spill: bool,
}

#[napi(object, object_from_js = false)]
pub struct SorterState {
    pub reclaimable: u32,
    pub segments_wanted: u32,
    pub segments_needed: u32,
    pub is_reading: bool,
    pub spills: f64,
    pub spilled_bytes: f64,
    pub merges: f64,
}

#[napi(object, object_from_js = false)]
pub struct SortedChunk {
    pub records: u32,
    pub length: u32,
    pub wanted: u32,
    pub keys: Option<Buffer>,
    pub group_ends: Option<Uint32Array>,
}

#[napi]
pub struct Sorter {
    sorter: Shared<sort::Sorter>,
    is_cancelled: Arc<AtomicBool>,
}

#[napi]
impl Sorter {
    #[napi(constructor, catch_unwind)]
    pub fn new(plan: Handle<Plan>, pool: &Pool, settings: SorterSettings) -> Self {
        let is_cancelled = Arc::new(AtomicBool::new(false));
        let settings = Settings {
            directory: settings.temp_dir.into(),
            compresses: settings.compress,
            threads: settings.threads as usize,
            limit: settings.limit.map(|limit| limit as u64),
            is_distinct: settings.distinct,
        };
        let sorter = sort::Sorter::new(Arc::clone(&plan), Arc::clone(&pool.pool), settings, Arc::clone(&is_cancelled));
        Self { sorter: Shared::new(sorter), is_cancelled }
    }

    #[napi(catch_unwind)]
    pub fn add(&self, env: &Env, input: Bytes, more_follows: bool, host: Option<HostCallback>) -> Result<Added> {
        // SAFETY: an argument, used only during this call.
        let input = unsafe { input.as_slice() };
        let (progress, need) =
            self.sorter.with(|sorter| sorter.add(input, more_follows, &mut JsHost(host))).or_throw(env)?;
        Ok(Added {
            records: progress.records as f64,
            end: progress.end as f64,
            needs_segments: if let Need::Segments(count) = need { count as u32 } else { 0 },
            needs_spill: need == Need::Spill,
        })
    }

    #[napi(catch_unwind)]
    pub fn state(&self, env: &Env) -> Result<SorterState> {
        let state = self.sorter.with(|sorter| {
            let (wanted, needed) = sorter.output_needs();
            Ok(SorterState {
                reclaimable: sorter.reclaimable() as u32,
                segments_wanted: wanted as u32,
                segments_needed: needed as u32,
                is_reading: sorter.is_reading(),
                spills: sorter.counts.spills as f64,
                spilled_bytes: sorter.counts.spilled_bytes as f64,
                merges: sorter.counts.merges as f64,
            })
        });
        state.or_throw(env)
    }

    #[napi(catch_unwind)]
    pub fn spill(&self) -> AsyncTask<Background<()>> {
        self.sorter.task(sort::Sorter::spill)
    }

    #[napi(catch_unwind)]
    pub fn prepare_output(&self, share: u32) -> AsyncTask<Background<()>> {
        self.sorter.task(move |sorter| sorter.prepare_output(share as usize))
    }

    /// Nothing else may use `target` until the promise settles.
    #[napi(catch_unwind)]
    pub fn read(&self, mut target: Buffer, with_groups: bool) -> AsyncTask<Background<SortedChunk>> {
        self.sorter.task(move |sorter| {
            let chunk = sorter.read(&mut target, with_groups)?;
            let (keys, group_ends) = chunk
                .groups
                .map(|groups| (groups.keys.into_vec().into(), groups.ends.into_vec().into_flattened().into()))
                .unzip();
            Ok(SortedChunk {
                records: chunk.records as u32,
                length: chunk.length as u32,
                wanted: chunk.wanted as u32,
                keys,
                group_ends,
            })
        })
    }

    /// Makes a running task end early.
    #[napi(catch_unwind)]
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    #[napi(catch_unwind)]
    pub fn close(&self) -> AsyncTask<Background<()>> {
        self.sorter.close()
    }
}

/// Blocks of bytes in a spill file, to be read again and again: a join's group that is too large for memory.
#[napi]
pub struct Spool {
    directory: PathBuf,
    file: Shared<Option<SpillFile>>,
}

#[napi]
impl Spool {
    #[napi(constructor, catch_unwind)]
    pub fn new(temp_dir: String) -> Self {
        Self { directory: temp_dir.into(), file: Shared::new(None) }
    }

    /// Gives the block's offset. Nothing may change `block` until the promise settles.
    #[napi(catch_unwind)]
    pub fn append(&self, block: Buffer) -> AsyncTask<Background<f64>> {
        let directory = self.directory.clone();
        self.file.task(move |file| {
            let file = match file {
                Some(file) => file,
                None => file.insert(SpillFile::create(&directory)?),
            };
            let offset = file.end();
            file.append(&block, &mut []).map(|()| offset as f64)
        })
    }

    /// Nothing else may use `target` until the promise settles.
    #[napi(catch_unwind)]
    pub fn read(&self, offset: f64, mut target: Buffer) -> AsyncTask<Background<()>> {
        self.file.task(move |file| {
            let file = file.as_mut().ok_or_else(|| CoreError::internal("an empty spool was read"))?;
            file.read(offset as u64, &mut target).map(|_| ())
        })
    }

    #[napi(catch_unwind)]
    pub fn close(&self) -> AsyncTask<Background<()>> {
        self.file.close()
    }
}
