//! Migrations from bytes to bytes.

use crate::bytes::Bytes;
use crate::error::OrThrow;
use crate::handle::{Handle, Owned};
use crate::host::JsHost;
use crate::lane::DecodeMode;
use crate::schema::Schema;
use flink_serde_core::error::{Error as CoreError, Result as CoreResult};
use flink_serde_core::memory::{Buf, or_out_of_memory};
use flink_serde_core::migrate::{Converter, Migration, Rewriter};
use flink_serde_core::schema::Custom;
use flink_serde_core::wire::Reader;
use flink_serde_core::wire::walk::{Host, Progress};
use napi::bindgen_prelude::*;
use napi_derive::napi;
use std::cell::Cell;
use std::sync::Arc;

/// So much input is rewritten in one call, so that the output fits the memory that a lane keeps.
const CHUNK_BYTES: usize = 1 << 20;

thread_local! {
    static CONVERTED: Cell<Option<CoreResult<Buf<u8>>>> = const { Cell::new(None) };
}

/// Gives a schema that reads old bytes as new values.
#[napi(catch_unwind)]
pub fn create_migration(
    env: &Env,
    old: Handle<Schema>,
    target: Handle<Schema>,
    words: &[u32],
) -> Result<Owned<Schema>> {
    let migration = Migration::parse(Arc::clone(&old.root), Arc::clone(&target.root), words).or_throw(env)?;
    Ok(Owned(Schema { root: Arc::clone(&target.root), migration: Some(migration) }))
}

/// The last thing that the host does for a function: hands over its result, or nothing for null.
#[napi(catch_unwind)]
pub fn supply_converted(bytes: Option<Bytes>) {
    // SAFETY: an argument, used only during this call.
    let bytes = bytes.map(|bytes| unsafe { bytes.as_slice() });
    // Thrown from here, a refusal would pass for a failure of the function.
    CONVERTED.set(bytes.map(|bytes| or_out_of_memory(|| Ok(bytes.into()))));
}

/// The host runs the functions too. A function has two ids: the second is for a null.
impl Converter for &JsHost<'_> {
    fn convert(&mut self, id: u32, position: Option<usize>) -> CoreResult<(usize, Option<Buf<u8>>)> {
        let end = self.read(Custom { id: id + u32::from(position.is_none()), length: None }, position.unwrap_or(0))?;
        Ok((end, CONVERTED.take().transpose()?))
    }
}

/// Replaces `out`. `mode` is a [`DecodeMode`].
#[inline(always)]
pub fn rewrite(schema: &Schema, reader: Reader, mode: i32, host: &JsHost, out: &mut Buf<u8>) -> CoreResult<Progress> {
    let migration = schema.migration.as_ref().ok_or_else(|| CoreError::internal("a schema is no migration"))?;
    let (mut reads, mut converts) = (host, host);
    out.clear();
    let mut rewriter = Rewriter::new(migration, reader, &mut reads, &mut converts, std::mem::take(out));
    let progress = if mode >= DecodeMode::Batch as i32 {
        rewriter.records(reader.position() + reader.rest().len().min(CHUNK_BYTES), mode == DecodeMode::OpenBatch as i32)
    } else {
        (rewriter.one())
            .and_then(|()| if mode == DecodeMode::Exact as i32 { rewriter.reader().expect_end() } else { Ok(()) })
            .map(|()| Progress { records: 1, end: rewriter.reader().position() })
    };
    *out = rewriter.out;
    progress
}
