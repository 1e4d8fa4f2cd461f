//! The scanner of keyed state.

use crate::bytes::{Bytes, to_buffer};
use crate::error::{OrThrow, attempt};
use crate::host::{HostCallback, JsHost};
use crate::json::Converted;
use flink_serde_core::memory::{Buf, or_out_of_memory};
use flink_serde_core::state::{Goal, GroupScanner, Plan, snappy};
use napi::bindgen_prelude::*;
use napi_derive::napi;

#[napi(object, object_from_js = false)]
pub struct StateTally<'env> {
    pub bytes: f64,
    pub entries: f64,
    pub failure: Option<String>,
    pub largest_keys: Vec<(BufferSlice<'env>, f64)>,
}

#[napi]
pub struct StateScanner(GroupScanner);

#[napi]
impl StateScanner {
    /// With a state it gives records, with a number of keys tallies, and with neither pairs.
    #[napi(constructor, catch_unwind)]
    pub fn new(
        env: &Env,
        plan: &[u32],
        subtask: u32,
        state: Option<u32>,
        key: Option<&[u8]>,
        largest_keys: Option<u32>,
    ) -> Result<Self> {
        let goal = match (state, largest_keys) {
            (Some(state), _) => Goal::Records { state: state as usize, key: attempt(env, || Ok(key.map(Buf::from)))? },
            (None, Some(count)) => Goal::Tallies { largest_keys: count as usize },
            (None, None) => Goal::Pairs,
        };
        Ok(Self(GroupScanner::new(Plan::parse(plan).or_throw(env)?, goal, subtask)))
    }

    #[napi(catch_unwind)]
    pub fn begin(&mut self, group: u16, is_heap: bool) {
        self.0.begin(group, is_heap);
    }

    #[napi(catch_unwind)]
    pub fn feed<'env>(
        &mut self,
        env: &'env Env,
        input: Bytes,
        is_last: bool,
        host: Option<HostCallback>,
    ) -> Result<Converted<'env>> {
        self.0.out.clear();
        // SAFETY: an argument, used only during this call.
        let input = unsafe { input.as_slice() };
        let end = or_out_of_memory(|| self.0.feed(input, is_last, &mut JsHost(host)))
            .inspect_err(|_| self.0.release())
            .or_throw(env)?;
        let output = to_buffer(env, &self.0.out).inspect_err(|_| self.0.release())?;
        Ok(Converted { output, records: 0.0, end: end as f64 })
    }

    #[napi(catch_unwind)]
    pub fn tallies<'env>(&self, env: &'env Env) -> Result<Vec<StateTally<'env>>> {
        (self.0.tallies.iter())
            .map(|tally| {
                let keys = tally.largest_keys().map(|(key, bytes)| Ok((to_buffer(env, key)?, bytes as f64)));
                Ok(StateTally {
                    bytes: tally.bytes as f64,
                    entries: tally.entries as f64,
                    failure: tally.failure.as_ref().map(ToString::to_string),
                    largest_keys: keys.collect::<Result<_>>()?,
                })
            })
            .collect()
    }
}

/// Takes the whole chunks at the start of the input.
#[napi(catch_unwind)]
pub fn uncompress_snappy<'env>(env: &'env Env, input: Bytes) -> Result<Converted<'env>> {
    // SAFETY: an argument, used only during this call.
    let input = unsafe { input.as_slice() };
    let (end, bytes) = attempt(env, || {
        let mut bytes = Buf::new();
        snappy::uncompress(input, &mut bytes).map(|end| (end, bytes))
    })?;
    Ok(Converted { output: to_buffer(env, &bytes)?, records: 0.0, end: end as f64 })
}
