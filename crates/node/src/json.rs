//! JSON to and from wire bytes.

use crate::bytes::{Bytes, to_buffer};
use crate::error::{OrThrow, attempt};
use crate::handle::Handle;
use crate::heap::UNCHECKED_TEXT_BYTES;
use crate::host::{HostCallback, JsHost};
use crate::schema::Schema;
use flink_serde_core::error::{Code, Error as CoreError, Result as CoreResult};
use flink_serde_core::json;
use flink_serde_core::memory::{Buf, TextBuf, or_out_of_memory};
use flink_serde_core::staging::MAX_TEXT_UNITS;
use napi::bindgen_prelude::*;
use napi_derive::napi;

/// The output for the first `records` of the input, which end at `end`.
#[napi(object, object_from_js = false)]
pub struct Converted<'env> {
    pub output: BufferSlice<'env>,
    pub records: f64,
    pub end: f64,
}

#[napi(catch_unwind)]
pub fn wire_to_json_lines<'env>(
    env: &'env Env,
    schema: Handle<Schema>,
    input: Bytes,
    more_follows: bool,
    host: Option<HostCallback>,
) -> Result<Converted<'env>> {
    // SAFETY: an argument, used only during this call.
    let input = unsafe { input.as_slice() };
    let (progress, text) = attempt(env, || {
        let mut text = TextBuf::new();
        json::wire_to_json_lines(&schema.root, input, more_follows, &mut JsHost(host), &mut text)
            .map(|progress| (progress, text))
    })?;
    Ok(Converted {
        output: to_buffer(env, text.as_bytes())?,
        records: progress.records as f64,
        end: progress.end as f64,
    })
}

/// Long text comes as UTF-8, which is outside V8's heap.
#[napi(catch_unwind)]
pub fn wire_to_json<'env>(
    env: &'env Env,
    schema: Handle<Schema>,
    input: Bytes,
    host: Option<HostCallback>,
) -> Result<Either<String, BufferSlice<'env>>> {
    // SAFETY: an argument, used only during this call.
    let input = unsafe { input.as_slice() };
    let text = attempt(env, || {
        let mut text = TextBuf::new();
        json::wire_to_json(&schema.root, input, &mut JsHost(host), &mut text).map(|()| text)
    })?;
    check_string_length(&text).or_throw(env)?;
    if text.len() <= UNCHECKED_TEXT_BYTES {
        Ok(Either::A(text.into_string()))
    } else {
        to_buffer(env, text.as_bytes()).map(Either::B)
    }
}

/// Node counts the bytes of UTF-8 against V8's longest string.
fn check_string_length(text: &str) -> CoreResult<()> {
    if text.len() <= MAX_TEXT_UNITS {
        return Ok(());
    }
    let message = format!("expected JSON of at most {MAX_TEXT_UNITS} bytes, JavaScript's limit, found {}.", text.len());
    Err(CoreError::new(Code::Unrepresentable, message))
}

#[napi(catch_unwind)]
pub fn json_to_wire<'env>(env: &'env Env, schema: Handle<Schema>, text: Bytes) -> Result<BufferSlice<'env>> {
    // SAFETY: an argument, used only during this call.
    let text = unsafe { text.as_slice() };
    let bytes = attempt(env, || {
        let mut bytes = Buf::new();
        json::json_to_wire(&schema.root, text, &mut bytes).map(|()| bytes)
    })?;
    to_buffer(env, &bytes)
}

/// How far a [`JsonWriter`] got, and the length of its output.
#[napi(object, object_from_js = false)]
pub struct Written {
    pub length: f64,
    pub records: f64,
    pub end: f64,
}

/// Wire bytes to JSON Lines. Like the reader, it keeps its output for `copyTo`, so that a stream leaves no garbage.
#[napi]
#[derive(Default)]
pub struct JsonWriter(TextBuf);

#[napi]
impl JsonWriter {
    #[napi(constructor, catch_unwind)]
    pub fn new() -> Self {
        Self::default()
    }

    #[napi(catch_unwind)]
    pub fn convert(
        &mut self,
        env: &Env,
        schema: Handle<Schema>,
        input: Bytes,
        more_follows: bool,
        host: Option<HostCallback>,
    ) -> Result<Written> {
        // SAFETY: an argument, used only during this call.
        let input = unsafe { input.as_slice() };
        self.0.clear();
        let convert = || json::wire_to_json_lines(&schema.root, input, more_follows, &mut JsHost(host), &mut self.0);
        let progress = or_out_of_memory(convert).inspect_err(|_| self.0 = TextBuf::new()).or_throw(env)?;
        Ok(Written { length: self.0.len() as f64, records: progress.records as f64, end: progress.end as f64 })
    }

    #[napi(catch_unwind)]
    pub fn copy_to(&self, target: Bytes) {
        // SAFETY: an argument, used only during this call, in which no JavaScript runs.
        unsafe { target.as_mut_slice() }.copy_from_slice(self.0.as_bytes());
    }
}

#[napi]
pub struct JsonReader(json::JsonStream);

#[napi]
impl JsonReader {
    #[napi(constructor, catch_unwind)]
    pub fn new(layout: Option<String>, is_framed: bool) -> Self {
        let layout = match layout.as_deref() {
            Some("lines") => json::Layout::Lines,
            Some("array") => json::Layout::Array,
            other => json::Layout::Detected { lines_in_doubt: other == Some("lines-in-doubt") },
        };
        Self(json::JsonStream::new(layout, is_framed))
    }

    /// Gives the length of the output.
    #[napi(catch_unwind)]
    pub fn push(&mut self, env: &Env, schema: Option<Handle<Schema>>, chunk: Bytes, is_last: bool) -> Result<f64> {
        let root = schema.as_ref().map(|schema| &*schema.root);
        // SAFETY: an argument, used only during this call.
        self.0.push(root, unsafe { chunk.as_slice() }, is_last).map(|output| output.len() as f64).or_throw(env)
    }

    #[napi(catch_unwind)]
    pub fn copy_to(&self, target: Bytes) {
        // SAFETY: an argument, used only during this call, in which no JavaScript runs.
        unsafe { target.as_mut_slice() }.copy_from_slice(self.0.output());
    }
}
