//! Bytes that JavaScript owns.

use crate::error::{OrThrow, attempt};
use flink_serde_core::memory::{Buf, has_room, out_of_memory};
use napi::bindgen_prelude::*;
use napi::{check_status, sys};
use std::ptr;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// From here on, a call into JavaScript costs little beside the copy.
const LARGE_BUFFER_BYTES: usize = 1 << 18;

/// A `Uint8Array` argument. Unlike the library's types it takes no reference, and so costs one N-API call.
#[derive(Clone, Copy)]
pub struct Bytes {
    data: *mut u8,
    length: usize,
}

impl Bytes {
    pub const EMPTY: Self = Self { data: ptr::dangling_mut::<u64>().cast(), length: 0 };

    /// # Safety
    /// The array must stay alive, attached and unchanged while the slice is used. An argument does so during its
    /// call, as long as no JavaScript runs; [`crate::host::JsHost`] covers the case that some does.
    pub unsafe fn as_slice<'a>(self) -> &'a [u8] {
        // SAFETY: N-API gave this pointer and length, and the caller keeps them valid.
        unsafe { std::slice::from_raw_parts(self.data, self.length) }
    }

    /// # Safety
    /// As for [`Self::as_slice`], and nothing else may use the array meanwhile.
    pub unsafe fn as_mut_slice<'a>(self) -> &'a mut [u8] {
        // SAFETY: N-API gave this pointer and length, and the caller keeps them valid and to itself.
        unsafe { std::slice::from_raw_parts_mut(self.data, self.length) }
    }
}

impl TypeName for Bytes {
    fn type_name() -> &'static str {
        "Uint8Array"
    }

    fn value_type() -> ValueType {
        ValueType::Object
    }
}

impl ValidateNapiValue for Bytes {}

/// Gives the array's bytes, and its buffer.
///
/// # Safety
/// `env` and `value` must be the current call's.
#[inline(always)]
unsafe fn typed_array(env: sys::napi_env, value: sys::napi_value) -> Result<(Bytes, sys::napi_value)> {
    let (mut data, mut length, mut buffer) = (ptr::null_mut(), 0, ptr::null_mut());
    // SAFETY: the caller vouches for `env` and `value`, and N-API allows null for the results that are not wanted.
    check_status!(unsafe {
        sys::napi_get_typedarray_info(env, value, ptr::null_mut(), &mut length, &mut data, &mut buffer, ptr::null_mut())
    })?;
    Ok((if length == 0 { Bytes::EMPTY } else { Bytes { data: data.cast(), length } }, buffer))
}

impl FromNapiValue for Bytes {
    #[inline]
    unsafe fn from_napi_value(env: sys::napi_env, value: sys::napi_value) -> Result<Self> {
        // SAFETY: `env` and `value` are the current call's.
        unsafe { typed_array(env, value) }.map(|(bytes, _)| bytes)
    }
}

/// Bytes that may be in a `SharedArrayBuffer`, and are then copied. For single records, where asking in JavaScript would
/// take a quarter of the call. A batch is read in many calls, so JavaScript copies that once.
pub enum Input {
    InPlace(Bytes),
    Copied(Buf<u8>),
}

impl Input {
    /// # Safety
    /// As for [`Bytes::as_slice`].
    #[inline(always)]
    pub unsafe fn as_slice(&self) -> &[u8] {
        match self {
            // SAFETY: the caller keeps the array valid.
            Self::InPlace(bytes) => unsafe { bytes.as_slice() },
            Self::Copied(bytes) => bytes,
        }
    }

    #[cold]
    fn copy_of(env: &Env, Bytes { data, length }: Bytes) -> Result<Self> {
        // SAFETY: the bytes are an argument's, and a shared buffer never shrinks. Atomic loads allow others' writes.
        let load = |index| unsafe { AtomicU8::from_ptr(data.add(index)) }.load(Relaxed);
        attempt(env, || Ok(Self::Copied((0..length).map(load).collect())))
    }
}

impl FromNapiValue for Input {
    #[inline(always)]
    unsafe fn from_napi_value(env: sys::napi_env, value: sys::napi_value) -> Result<Self> {
        // SAFETY: `env` and `value` are the current call's.
        let ((bytes, buffer), mut is_unshared) = (unsafe { typed_array(env, value) }?, false);
        // SAFETY: so is the buffer.
        check_status!(unsafe { sys::napi_is_arraybuffer(env, buffer, &mut is_unshared) })?;
        if is_unshared { Ok(Self::InPlace(bytes)) } else { Self::copy_of(&Env::from_raw(env), bytes) }
    }
}

/// Copies into a Buffer that V8 owns. One that Rust owned would be freed only when the event loop turns.
pub fn to_buffer<'env>(env: &'env Env, bytes: &[u8]) -> Result<BufferSlice<'env>> {
    if bytes.len() < LARGE_BUFFER_BYTES && has_room(bytes.len()) {
        return BufferSlice::copy_from(env, bytes);
    }
    let mut buffer = allocate_in_js(env, bytes.len())
        .ok()
        .filter(|buffer| buffer.len() == bytes.len())
        .ok_or_else(|| out_of_memory(bytes.len()))
        .or_throw(env)?;
    buffer.copy_from_slice(bytes);
    Ok(buffer)
}

/// N-API's own ways to make a Buffer end the process if there is no memory. This one collects garbage, and then throws.
#[cold]
fn allocate_in_js<'env>(env: &'env Env, length: usize) -> Result<BufferSlice<'env>> {
    // A program may have removed the global.
    let class: Function = BufferSlice::copy_from(env, [])?.get_named_property("constructor")?;
    class.get_named_property::<Function<f64, BufferSlice>>("allocUnsafeSlow")?.call(length as f64)
}
