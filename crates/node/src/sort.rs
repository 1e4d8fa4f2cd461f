//! Sorting one buffer.

use crate::bytes::Bytes;
use crate::error::attempt;
use crate::handle::Handle;
use crate::host::{HostCallback, JsHost};
use crate::keys::Plan;
use crate::task::{Background, background};
use flink_serde_core::sort::{Index, copy_in_parallel, sort_buffer};
use napi::bindgen_prelude::*;
use napi_derive::napi;
use std::cell::Cell;
use std::sync::Arc;

thread_local! {
    static HAS_SORTED: Cell<bool> = const { Cell::new(false) };
}

/// `output` is as long as `input`, and nothing else uses it until the promise settles.
#[napi(catch_unwind)]
pub fn sort_bytes(
    env: &Env,
    plan: Handle<Plan>,
    input: Bytes,
    mut output: Buffer,
    threads: u32,
    host: Option<HostCallback>,
) -> Result<AsyncTask<Background<()>>> {
    if !HAS_SORTED.replace(true) {
        // The working memory belongs to the process, and the timer that would free it ends with its worker.
        env.add_env_cleanup_hook((), |()| release_scratch())?;
    }
    let (plan, threads) = (Arc::clone(&plan), threads as usize);
    // SAFETY: an argument, used only during this call. The task gets a copy, since the caller may change the input.
    let input = unsafe { input.as_slice() };
    let (input, index) = attempt(env, || {
        let input = copy_in_parallel(input, threads)?;
        // Custom serializers run only on this thread.
        let index = host.map(|host| Index::build(&plan, &input, &mut JsHost(Some(host)))).transpose()?;
        Ok((input, index))
    })?;
    Ok(background(move || sort_buffer(&plan, index, &input, &mut output, threads)))
}

#[napi(catch_unwind)]
pub fn release_scratch() {
    flink_serde_core::memory::release_scratch();
}
