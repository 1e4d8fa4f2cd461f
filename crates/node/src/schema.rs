//! Schemas, and the scanner that streams use.

use crate::bytes::Bytes;
use crate::error::{OrThrow, attempt};
use crate::handle::{Handle, Owned};
use crate::host::{HostCallback, JsHost};
use flink_serde_core::migrate::Migration;
use flink_serde_core::schema::{Node, Words};
use flink_serde_core::wire::scan;
use napi::bindgen_prelude::*;
use napi_derive::napi;
use std::sync::Arc;

pub struct Schema {
    pub root: Arc<Node>,
    /// If set, the bytes that are read are those of its old schema.
    pub migration: Option<Migration>,
}

#[napi(catch_unwind)]
pub fn create_schema(env: &Env, words: &[u32]) -> Result<Owned<Schema>> {
    let root = Words(words).root().or_throw(env)?;
    Ok(Owned(Schema { root: Arc::new(root), migration: None }))
}

/// -1 if it varies.
#[napi(catch_unwind)]
pub fn fixed_length(schema: Handle<Schema>) -> f64 {
    schema.root.fixed_length().map_or(-1.0, |length| length as f64)
}

#[napi]
pub struct Scanner(scan::Scanner);

#[napi]
impl Scanner {
    #[napi(constructor, catch_unwind)]
    pub fn new(schema: Handle<Schema>) -> Self {
        Self(scan::Scanner::new(Arc::clone(schema.migration.as_ref().map_or(&schema.root, |migration| &migration.old))))
    }

    #[napi(catch_unwind)]
    pub fn wasted_bytes(&self) -> f64 {
        self.0.wasted_bytes() as f64
    }

    #[napi(catch_unwind)]
    pub fn is_ready(&mut self, env: &Env, input: Bytes, host: Option<HostCallback>) -> Result<bool> {
        // SAFETY: an argument, used only during this call.
        let input = unsafe { input.as_slice() };
        attempt(env, || Ok(self.0.is_ready(input, &mut JsHost(host))))
    }
}
