//! Text and byte swaps with vector instructions. They are chosen at run time, so one binary runs on any processor.
//!
//! The text functions need AVX-512 with VBMI2, which can squeeze out the bytes that a mask leaves out. Without it they
//! decline, and `string` does the same work a unit at a time.

use crate::memory::Buf;
use bytemuck::Pod;
use std::mem::MaybeUninit;

#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
mod avx512;

#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
pub use avx512::{read_units, write_units};

#[cfg(not(all(target_arch = "x86_64", not(feature = "portable"))))]
pub fn read_units(_: &[u8], _: usize, _: &mut Buf<u16>) -> Option<usize> {
    None
}

#[cfg(not(all(target_arch = "x86_64", not(feature = "portable"))))]
pub fn write_units(_: &mut Buf<u8>, _: &[u16]) -> bool {
    false
}

/// Appends `each` of the source's values of `N` bytes, then zeros up to a whole `T`. Nothing is written twice.
#[inline(always)]
pub fn append_converted<T: Pod, const N: usize>(out: &mut Buf<T>, source: &[u8], each: impl Fn([u8; N]) -> [u8; N]) {
    let values = source.as_chunks::<N>().0;
    let count = size_of_val(values).div_ceil(size_of::<T>());
    out.reserve(count);
    let room = &mut out.spare_capacity_mut()[..count];
    if let Some(last) = room.last_mut() {
        last.write(T::zeroed());
    }
    // SAFETY: `room` has at least as many bytes as `values`, and an array of bytes needs no alignment.
    let target = unsafe { std::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), values.len()) };
    convert(values, target, each);
    // SAFETY: `convert` filled all but a part of the last item, which was zeroed. Any bytes are a `T`.
    unsafe { out.set_len(out.len() + count) };
}

#[inline(always)]
fn convert<V: Copy>(source: &[V], target: &mut [MaybeUninit<V>], each: impl Fn(V) -> V) {
    #[inline(always)]
    fn fill<V: Copy>(source: &[V], target: &mut [MaybeUninit<V>], each: impl Fn(V) -> V) {
        source.iter().zip(target).for_each(|(from, to)| _ = to.write(each(*from)));
    }
    // The compiler makes vector code of the loop. The baseline of x86-64 has no instruction that swaps bytes in one.
    #[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn fill_with_avx2<V: Copy>(source: &[V], target: &mut [MaybeUninit<V>], each: impl Fn(V) -> V) {
            fill(source, target, each);
        }
        // SAFETY: the processor has AVX2.
        return unsafe { fill_with_avx2(source, target, each) };
    }
    fill(source, target, each);
}
