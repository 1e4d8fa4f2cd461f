//! The native half of ts/heap.ts, which keeps V8's heap from filling.

use napi::bindgen_prelude::*;
use napi_derive::napi;

/// Longer text becomes a string only after JavaScript has seen that there is room for it.
pub const UNCHECKED_TEXT_BYTES: usize = 1 << 18;
/// V8 ignores this much external memory, however small its heap.
const UNNOTICED: i64 = 64 << 20;
/// V8 takes a much larger change for a fault.
const MAX_CHANGE: i64 = 1 << 30;

/// Node has no call for this without a flag, but V8 collects at once when external memory grows by half its heap's limit.
#[napi(catch_unwind)]
pub fn collect_garbage(env: &Env, heap_limit: i64) -> Result<()> {
    let claim = heap_limit / 2 + UNNOTICED;
    let changes = || (0..claim).step_by(MAX_CHANGE as usize).map(|done| (claim - done).min(MAX_CHANGE));
    changes().chain(changes().map(|change| -change)).try_for_each(|change| env.adjust_external_memory(change).map(drop))
}
