//! Work on a thread of Node's pool.

use crate::error::OrThrow;
use flink_serde_core::error::{Error as CoreError, Result as CoreResult};
use flink_serde_core::memory::or_out_of_memory;
use napi::bindgen_prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

type Work<T> = Box<dyn FnOnce() -> CoreResult<T> + Send>;

/// The work owns all that it uses, and drops it on the thread, so its memory does not wait for the event loop.
pub struct Background<T>(Option<Work<T>>);

pub fn background<T>(work: impl FnOnce() -> CoreResult<T> + Send + 'static) -> AsyncTask<Background<T>>
where
    Background<T>: Task,
{
    AsyncTask::new(Background(Some(Box::new(work))))
}

impl<T: Send + ToNapiValue + TypeName + 'static> Task for Background<T> {
    type Output = CoreResult<T>;
    type JsValue = T;

    fn compute(&mut self) -> Result<Self::Output> {
        // The library's `catch_unwind` does not reach here, and a panic would abort the process.
        let outcome = self.0.take().and_then(|work| catch_unwind(AssertUnwindSafe(|| or_out_of_memory(work))).ok());
        Ok(outcome.unwrap_or_else(|| Err(CoreError::internal("a native task panicked"))))
    }

    fn resolve(&mut self, env: Env, output: Self::Output) -> Result<T> {
        output.or_throw(&env)
    }
}
