//! Errors cross as plain ones with properties, which ts/native.ts turns into `FlinkSerdeError`s.

use flink_serde_core::error::{Code, Error as CoreError, Result as CoreResult};
use flink_serde_core::memory::{or_out_of_memory, release_scratch};
use napi::bindgen_prelude::*;

pub trait OrThrow<T> {
    fn or_throw(self, env: &Env) -> Result<T>;
}

impl<T> OrThrow<T> for std::result::Result<T, CoreError> {
    #[inline]
    fn or_throw(self, env: &Env) -> Result<T> {
        self.map_err(|error| to_js(env, &error).unwrap_or_else(|failure| failure))
    }
}

/// For work that allocates by the size of its input.
#[inline(always)]
pub fn attempt<T>(env: &Env, work: impl FnOnce() -> CoreResult<T>) -> Result<T> {
    or_out_of_memory(work).or_throw(env)
}

#[cold]
fn to_js(env: &Env, error: &CoreError) -> Result<Error> {
    if error.code == Code::OutOfMemory {
        // What sorts keep for reuse is the one cache that can be large.
        release_scratch();
    }
    let mut object = env.create_error(Error::from_reason(error.message.clone()))?;
    object.set("nativeCode", error.code.name())?;
    if let Some(path) = &error.path {
        object.set("path", path.as_str())?;
    }
    if let Some(record) = error.record {
        object.set("record", record as f64)?;
    }
    if let Some(offset) = error.offset {
        object.set("offset", offset as f64)?;
    }
    Ok(Error::from(object.to_unknown()))
}
