//! The calls made for every record. A lane's buffers are bound once, and arguments and results travel inside them.

use crate::bytes::{Bytes, Input};
use crate::error::OrThrow;
use crate::handle::{Handle, Owned};
use crate::heap::UNCHECKED_TEXT_BYTES;
use crate::host::{HostCallback, JsHost};
use crate::migrate;
use crate::raw::serve;
use crate::schema::Schema;
use flink_serde_core::error::{Code, Result as CoreResult};
use flink_serde_core::memory::{Buf, or_out_of_memory};
use flink_serde_core::staging::{self, Decoded};
use flink_serde_core::wire::Reader;
use napi::bindgen_prelude::*;
use napi::{JsString, check_status, sys};
use napi_derive::napi;
use std::cell::RefCell;

/// Text is encoded in blocks, and takes a slower path if less than one is left.
const TEXT_SLACK: usize = 16;

/// The cells of a lane's control array, each an f64.
#[napi]
pub enum Cell {
    /// In: how many records are staged to encode. Out: how many were decoded.
    Records,
    /// Decoding and rewriting: in, where to start; out, the end. Copying text and encoding: where the string goes in the text.
    Position,
    /// In: where the free part of the slab starts, or -1 to keep the encoded bytes.
    Slab,
    /// In: the string's length. Out: how many bytes are encoded, or how many slots are decoded.
    Length,
    /// In: an [`EncodeMode`] or a [`DecodeMode`].
    Mode,
    /// Out: a [`WideText`].
    WideText,
    /// Out: whether there are strings for `publish_known_strings`.
    HasAdmitted,
    Count,
}

#[napi]
pub enum WideText {
    Absent,
    /// There is no narrow text, so it is the result.
    Returned,
    /// `take_wide_text` gives it.
    Waiting,
    /// The text is long, so JavaScript sees that the heap has room for `text_bytes` before it takes either.
    BothWaiting,
}

#[napi]
pub enum EncodeMode {
    Start,
    Append,
}

#[napi]
pub enum DecodeMode {
    /// The input is exactly one record.
    Exact,
    /// One record, and anything after it.
    Next,
    /// A chunk of records.
    Batch,
    /// A chunk of records, from input that may end inside one.
    OpenBatch,
}

/// The arrays belong to one `Lane` of ts/codec/lane.ts. That keeps them alive, binds them again when it replaces
/// one, and is used by one call at a time. Only the slab is ever shown to users, and it is checked for being
/// attached before each use.
pub struct Lane {
    control: Bytes,
    slots: Bytes,
    slab: Bytes,
    text: Buf<u16>,
    encoded: Buf<u8>,
    decoded: Decoded,
}

type SharedLane = RefCell<Lane>;

impl Lane {
    /// The slice must be dropped before JavaScript runs.
    fn view<'a, T: bytemuck::Pod>(bytes: Bytes) -> &'a mut [T] {
        // SAFETY: see `Lane`. Each array is viewed once at a time, and users see only the slab's finished part.
        bytemuck::cast_slice_mut(unsafe { bytes.as_mut_slice() })
    }

    fn get(&self, cell: Cell) -> f64 {
        Self::view(self.control)[cell as usize]
    }

    fn set(&mut self, cell: Cell, value: usize) {
        Self::view(self.control)[cell as usize] = value as i64 as f64;
    }

    /// `string` is an argument of the current call.
    #[inline(always)]
    fn copy_text(&mut self, env: &Env, string: sys::napi_value) -> Result<()> {
        let (start, length) = (self.get(Cell::Position) as i64 as usize, self.get(Cell::Length) as i64 as usize);
        if length == 0 {
            return Ok(());
        }
        if self.text.len() < start + length + TEXT_SLACK {
            self.grow_text(env, start + length + TEXT_SLACK)?;
        }
        let target = &mut self.text[start..=start + length];
        // SAFETY: the string is the current call's, and N-API writes no more than `target` holds, terminator included.
        check_status!(unsafe {
            sys::napi_get_value_string_utf16(env.raw(), string, target.as_mut_ptr(), target.len(), &mut 0)
        })
    }

    #[cold]
    fn grow_text(&mut self, env: &Env, length: usize) -> Result<()> {
        self.attempt(env, |lane| {
            lane.text.resize(length, 0);
            Ok(())
        })
    }

    /// For work that grows the lane. JavaScript learns its size only from a success, so a refusal trims it here.
    #[inline(always)]
    fn attempt<T>(&mut self, env: &Env, work: impl FnOnce(&mut Self) -> CoreResult<T>) -> Result<T> {
        or_out_of_memory(|| work(self))
            .inspect_err(|error| {
                if error.code == Code::OutOfMemory {
                    self.trim();
                }
            })
            .or_throw(env)
    }

    #[cold]
    fn trim(&mut self) {
        (self.text, self.encoded, self.decoded) = Default::default();
    }

    #[inline(always)]
    fn hand_over_encoded(&mut self) {
        let length = self.encoded.len();
        if let Ok(start) = usize::try_from(self.get(Cell::Slab) as i64)
            && let Some(target) = Self::view(self.slab).get_mut(start..start + length)
        {
            target.copy_from_slice(&self.encoded);
        }
        self.set(Cell::Length, length);
    }

    fn hand_over_slots(&mut self) {
        let slots = &self.decoded.slots.0;
        if let Some(target) = Self::view(self.slots).get_mut(..slots.len()) {
            target.copy_from_slice(slots);
        }
    }
}

#[napi(catch_unwind)]
pub fn create_lane() -> Owned<SharedLane> {
    let [control, slots, slab] = [Bytes::EMPTY; 3];
    let (text, encoded, decoded) = Default::default();
    Owned(RefCell::new(Lane { control, slots, slab, text, encoded, decoded }))
}

#[napi(catch_unwind)]
pub fn bind_staging(lane: Handle<SharedLane>, control: Bytes, slots: Bytes) {
    let mut lane = lane.borrow_mut();
    (lane.control, lane.slots) = (control, slots);
}

#[napi(catch_unwind)]
pub fn bind_slab(lane: Handle<SharedLane>, slab: Bytes) {
    lane.borrow_mut().slab = slab;
}

#[napi(module_exports)]
pub fn export_raw_functions(mut exports: Object, env: Env) -> Result<()> {
    exports.set("copyText", env.create_function::<(), ()>("copyText", raw_copy_text)?)?;
    exports.set("rewrite", env.create_function::<(), ()>("rewrite", raw_rewrite)?)?;
    exports.set("encode", env.create_function::<(), ()>("encode", raw_encode)?)?;
    exports.set("decode", env.create_function::<(), ()>("decode", raw_decode)?)
}

unsafe extern "C" fn raw_copy_text(env: sys::napi_env, info: sys::napi_callback_info) -> sys::napi_value {
    // SAFETY: N-API passed both to this function.
    unsafe {
        serve::<2>(env, info, |call| {
            call.get::<Handle<SharedLane>>(0)?.borrow_mut().copy_text(&call.env, call.raw(1)).map(|()| None)
        })
    }
}

unsafe extern "C" fn raw_encode(env: sys::napi_env, info: sys::napi_callback_info) -> sys::napi_value {
    // SAFETY: N-API passed both to this function.
    unsafe { serve::<3>(env, info, |call| encode(&call.env, call.get(0)?, call.get(1)?, call.raw(2)).map(|()| None)) }
}

unsafe extern "C" fn raw_rewrite(env: sys::napi_env, info: sys::napi_callback_info) -> sys::napi_value {
    // SAFETY: N-API passed both to this function.
    unsafe {
        serve::<3>(env, info, |call| {
            rewrite_with_host(&call.env, call.get(0)?, call.get(1)?, call.get(2)?, None).map(|()| None)
        })
    }
}

unsafe extern "C" fn raw_decode(env: sys::napi_env, info: sys::napi_callback_info) -> sys::napi_value {
    // SAFETY: N-API passed both to this function.
    unsafe {
        serve::<3>(env, info, |call| {
            Ok(decode_with_host(&call.env, call.get(0)?, call.get(1)?, call.get(2)?, None)?.map(|text| text.raw()))
        })
    }
}

/// `text` is the end of the staged text. The bytes go into the slab if they fit; otherwise `take_encoded` fetches them.
#[inline(always)]
fn encode(env: &Env, lane: Handle<SharedLane>, schema: Handle<Schema>, text: sys::napi_value) -> Result<()> {
    let lane = &mut *lane.borrow_mut();
    lane.copy_text(env, text)?;
    if lane.get(Cell::Mode) as i32 == EncodeMode::Start as i32 {
        lane.encoded.clear();
    }
    let (records, slots) = (lane.get(Cell::Records) as i64 as u64, Lane::view(lane.slots));
    lane.attempt(env, |lane| staging::encode(&schema.root, records, slots, &lane.text, &mut lane.encoded))?;
    lane.hand_over_encoded();
    Ok(())
}

/// Rewrites old records as `encode` writes staged ones. The mode is a [`DecodeMode`].
#[napi(catch_unwind)]
#[inline(always)]
pub fn rewrite_with_host(
    env: &Env,
    lane: Handle<SharedLane>,
    schema: Handle<Schema>,
    input: Input,
    host: Option<HostCallback>,
) -> Result<()> {
    let lane = &mut *lane.borrow_mut();
    // SAFETY: an argument, used only during this call.
    let reader = Reader::new(unsafe { input.as_slice() }, lane.get(Cell::Position) as i64 as usize);
    let mode = lane.get(Cell::Mode) as i32;
    let progress =
        lane.attempt(env, |lane| migrate::rewrite(&schema, reader, mode, &JsHost(host), &mut lane.encoded))?;
    lane.set(Cell::Records, progress.records as usize);
    lane.set(Cell::Position, progress.end);
    lane.hand_over_encoded();
    Ok(())
}

#[napi(catch_unwind)]
pub fn take_encoded(lane: Handle<SharedLane>, target: Bytes) {
    // SAFETY: an argument, used only during this call.
    let target = unsafe { target.as_mut_slice() };
    flink_serde_core::memory::prefer_huge_pages(target);
    target.copy_from_slice(&lane.borrow().encoded);
}

/// Gives the narrow text, or else the wide. The slots are handed over if they fit; otherwise `take_slots` fetches them.
#[napi(catch_unwind)]
#[inline(always)]
pub fn decode_with_host<'env>(
    env: &'env Env,
    lane: Handle<SharedLane>,
    schema: Handle<Schema>,
    input: Input,
    host: Option<HostCallback>,
) -> Result<Option<JsString<'env>>> {
    let mut lane = lane.borrow_mut();
    let (lane, host) = (&mut *lane, &mut JsHost(host));
    // SAFETY: an argument, used only during this call.
    let reader = Reader::new(unsafe { input.as_slice() }, lane.get(Cell::Position) as i64 as usize);
    let mode = lane.get(Cell::Mode) as i32;
    if mode >= DecodeMode::Batch as i32 {
        let more_follows = mode == DecodeMode::OpenBatch as i32;
        let progress = lane.attempt(env, |lane| match &schema.migration {
            None => staging::decode_batch(&schema.root, reader, more_follows, host, &mut lane.decoded),
            Some(migration) => {
                staging::decode_migrated_batch(migration, reader, more_follows, &mut lane.encoded, &mut lane.decoded)
            }
        })?;
        lane.set(Cell::Records, progress.records as usize);
        lane.set(Cell::Position, progress.end);
    } else {
        let reader = lane.attempt(env, |lane| match &schema.migration {
            None => staging::decode_one(&schema.root, reader, host, &mut lane.decoded),
            Some(migration) => staging::decode_migrated_one(migration, reader, &mut lane.encoded, &mut lane.decoded),
        })?;
        if mode == DecodeMode::Exact as i32 {
            reader.expect_end().or_throw(env)?;
        }
        lane.set(Cell::Position, reader.position());
    }
    lane.hand_over_slots();
    lane.set(Cell::Length, lane.decoded.slots.0.len());
    lane.set(Cell::HasAdmitted, lane.decoded.known.has_admitted().into());
    let Decoded { narrow, wide, .. } = &lane.decoded;
    let (text, place) = match (narrow.is_empty(), wide.is_empty()) {
        (true, true) => (None, WideText::Absent),
        _ if lane.decoded.text_bytes() > UNCHECKED_TEXT_BYTES => (None, WideText::BothWaiting),
        (true, false) => (Some(env.create_string_utf16(wide)?), WideText::Returned),
        (false, is_all) => {
            (Some(env.create_string_latin1(narrow)?), if is_all { WideText::Absent } else { WideText::Waiting })
        }
    };
    lane.set(Cell::WideText, place as usize);
    Ok(text)
}

#[napi]
pub const KNOWN_STRINGS: u32 = staging::KNOWN_STRINGS as u32;

#[napi(catch_unwind)]
pub fn publish_known_strings(env: &Env, lane: Handle<SharedLane>, mut table: Array) -> Result<()> {
    lane.borrow_mut().decoded.known.publish(|index, text| table.set(index as u32, env.create_string_latin1(text)?))
}

#[napi(catch_unwind)]
pub fn take_slots(lane: Handle<SharedLane>) {
    lane.borrow_mut().hand_over_slots();
}

#[napi(catch_unwind)]
pub fn text_bytes(lane: Handle<SharedLane>) -> f64 {
    lane.borrow().decoded.text_bytes() as f64
}

#[napi(catch_unwind)]
pub fn take_narrow_text<'env>(env: &'env Env, lane: Handle<SharedLane>) -> Result<JsString<'env>> {
    env.create_string_latin1(&lane.borrow().decoded.narrow)
}

#[napi(catch_unwind)]
pub fn take_wide_text<'env>(env: &'env Env, lane: Handle<SharedLane>) -> Result<JsString<'env>> {
    env.create_string_utf16(&lane.borrow().decoded.wide)
}

/// Gives back the memory that one large record or batch took.
#[napi(catch_unwind)]
pub fn trim_lane(lane: Handle<SharedLane>) {
    lane.borrow_mut().trim();
}
