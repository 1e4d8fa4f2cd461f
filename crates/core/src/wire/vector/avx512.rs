//! A string's units to and from LEB128, 64 bytes at a time. A masked load touches only the bytes in its mask.

use crate::memory::Buf;
use std::arch::x86_64::*;
use std::mem::MaybeUninit;
use std::sync::LazyLock;

const VECTOR: usize = 64;
/// The first byte of each unit, among lanes of two bytes and of four.
const FIRST_OF_2: u64 = 0x5555_5555_5555_5555;
const FIRST_OF_4: u64 = 0x1111_1111_1111_1111;

static IS_AVAILABLE: LazyLock<bool> = LazyLock::new(|| {
    is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt")
});

/// Appends the units as LEB128. False if the processor cannot.
#[inline(always)]
pub fn write_units(out: &mut Buf<u8>, units: &[u16]) -> bool {
    if *IS_AVAILABLE {
        // SAFETY: the processor has these features.
        unsafe { write(out, units) };
    }
    *IS_AVAILABLE
}

/// Appends `count` units from the start of `bytes`, and gives how many bytes they took. Nothing, with `out` as it was,
/// if they are invalid or cut short, or if the processor cannot.
#[inline(always)]
pub fn read_units(bytes: &[u8], count: usize, out: &mut Buf<u16>) -> Option<usize> {
    // SAFETY: the processor has these features.
    if *IS_AVAILABLE { unsafe { read(bytes, count, out) } } else { None }
}

#[inline]
#[target_feature(enable = "bmi2")]
fn low_bits(count: usize) -> u64 {
    _bzhi_u64(u64::MAX, count.min(VECTOR) as u32)
}

/// The 64 bytes from `start` on, with zeros for those past the end.
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
fn load(bytes: &[u8], start: usize) -> __m512i {
    let rest = bytes.get(start..).unwrap_or(&bytes[bytes.len()..]);
    match rest.first_chunk::<VECTOR>() {
        // SAFETY: the chunk is a whole vector.
        Some(whole) => unsafe { _mm512_loadu_si512(whole.as_ptr().cast()) },
        // SAFETY: the mask covers only `rest`.
        None => unsafe { _mm512_maskz_loadu_epi8(low_bits(rest.len()), rest.as_ptr().cast()) },
    }
}

/// Writes a whole vector behind the first `*length` bytes of `room`, and keeps `kept` bytes of it.
#[inline]
#[target_feature(enable = "avx512f")]
fn push<T>(room: &mut [MaybeUninit<T>], length: &mut usize, vector: __m512i, kept: usize) {
    let target = &mut room[*length..*length + VECTOR / size_of::<T>()];
    // SAFETY: `target` is as large as the vector.
    unsafe { _mm512_storeu_si512(target.as_mut_ptr().cast(), vector) };
    *length += kept;
}

/// Writes the whole blocks of ASCII with which `units` starts, and gives the rest.
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
fn narrow_ascii<'a>(mut units: &'a [u16], room: &mut [MaybeUninit<u8>], length: &mut usize) -> &'a [u16] {
    while let Some((block, rest)) = units.split_first_chunk::<VECTOR>() {
        let (low, high) = (load(bytemuck::cast_slice(block), 0), load(bytemuck::cast_slice(block), VECTOR));
        if _mm512_cmpge_epu16_mask(_mm512_or_si512(low, high), _mm512_set1_epi16(0x80)) != 0 {
            break;
        }
        // Packing takes eight bytes from each in turn.
        let packed = _mm512_packus_epi16(low, high);
        push(room, length, _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), packed), VECTOR);
        units = rest;
    }
    units
}

/// Spreads each unit over a lane as its LEB128 with zeros behind, and squeezes those out. Only a first byte can be 0.
#[target_feature(enable = "avx512bw,avx512vbmi2,bmi2,popcnt")]
fn write(out: &mut Buf<u8>, units: &[u16]) {
    // Reserving piece by piece spares a huge ASCII string three times its size.
    for piece in units.chunks(1 << 12) {
        out.reserve(3 * piece.len() + VECTOR);
        let (room, mut length) = (out.spare_capacity_mut(), 0);
        let piece = narrow_ascii(piece, room, &mut length);
        let mut squeeze = |lanes: __m512i, firsts: u64| {
            let kept = _mm512_test_epi8_mask(lanes, lanes) | firsts;
            push(room, &mut length, _mm512_maskz_compress_epi8(kept, lanes), kept.count_ones() as usize);
        };
        for block in piece.chunks(VECTOR / 2) {
            let units = load(bytemuck::cast_slice(block), 0);
            if _mm512_cmpge_epu16_mask(units, _mm512_set1_epi16(0x4000)) == 0 {
                // Adding the high bits once more shifts them into the second byte.
                let high = _mm512_and_si512(units, _mm512_set1_epi16(0x3f80));
                let flag = _mm512_min_epu16(high, _mm512_set1_epi16(0x80));
                squeeze(_mm512_or_si512(_mm512_add_epi16(units, high), flag), FIRST_OF_2 & low_bits(2 * block.len()));
                continue;
            }
            for (half, skipped) in [(_mm512_castsi512_si256(units), 0), (_mm512_extracti64x4_epi64::<1>(units), 16)] {
                let units = _mm512_cvtepu16_epi32(half);
                let high = _mm512_and_si512(units, _mm512_set1_epi32(0xff80));
                let top = _mm512_slli_epi32::<1>(_mm512_and_si512(units, _mm512_set1_epi32(0xc000)));
                let flags = _mm512_or_si512(
                    _mm512_min_epu32(high, _mm512_set1_epi32(0x80)),
                    _mm512_min_epu32(top, _mm512_set1_epi32(0x8000)),
                );
                let lanes = _mm512_or_si512(_mm512_add_epi32(_mm512_add_epi32(units, high), top), flags);
                squeeze(lanes, FIRST_OF_4 & low_bits(4 * block.len().saturating_sub(skipped)));
            }
        }
        // SAFETY: `push` has written the first `length` bytes of the spare capacity.
        unsafe { out.set_len(out.len() + length) };
    }
}

/// Gathers the first, second and third bytes of the units that start in each 64 bytes. The stride is fixed, so one
/// turn need not wait for the one before.
#[target_feature(enable = "avx512bw,avx512vbmi2,bmi2,popcnt")]
fn read(bytes: &[u8], count: usize, out: &mut Buf<u16>) -> Option<usize> {
    out.reserve(count + VECTOR);
    let (room, mut length) = (out.spare_capacity_mut(), 0);
    let (mut position, mut carry) = (0, 0);
    while position < bytes.len() && length < count {
        let [first, second, third] = [load(bytes, position), load(bytes, position + 1), load(bytes, position + 2)];
        let continued = _mm512_movepi8_mask(first);
        let mut starts = !(continued << 1 | carry) & low_bits(bytes.len() - position);
        if count - length < VECTOR {
            starts = _pdep_u64(low_bits(count - length), starts);
        }
        let has_second = starts & continued;
        let has_third = has_second & _mm512_movepi8_mask(second);
        // A last byte is not 0, which is also what the end of the input looks like. A third holds two bits.
        let third_less_one = _mm512_sub_epi8(third, _mm512_set1_epi8(1));
        let invalid = _mm512_mask_testn_epi8_mask(has_second, second, second)
            | _mm512_mask_cmpge_epu8_mask(has_third, third_less_one, _mm512_set1_epi8(3));
        if invalid != 0 {
            return None;
        }
        // The unit's low byte and its high byte, each in the place of its first byte.
        let (second, third) = (_mm512_maskz_mov_epi8(has_second, second), _mm512_maskz_mov_epi8(has_third, third));
        let low = select(0x7f, first, _mm512_slli_epi16::<7>(second));
        let high = select(0x3f, _mm512_srli_epi16::<1>(second), _mm512_slli_epi16::<6>(third));
        let [low, high] = [_mm512_maskz_compress_epi8(starts, low), _mm512_maskz_compress_epi8(starts, high)];
        let found = starts.count_ones() as usize;
        push(room, &mut length, join(_mm512_castsi512_si256(low), _mm512_castsi512_si256(high)), found.min(32));
        if found > 32 {
            let units = join(_mm512_extracti64x4_epi64::<1>(low), _mm512_extracti64x4_epi64::<1>(high));
            push(room, &mut length, units, found - 32);
        }
        if length == count {
            let last = starts.checked_ilog2()?;
            // SAFETY: `push` has written the first `count` units of the spare capacity.
            unsafe { out.set_len(out.len() + count) };
            return Some(position + (u64::from(last) + 1 + (has_second >> last) + (has_third >> last)) as usize);
        }
        (position, carry) = (position + VECTOR, continued >> 63);
    }
    None
}

/// In each byte, the bits of `mask` from one vector, and the rest from the other.
#[inline]
#[target_feature(enable = "avx512f")]
fn select(mask: i8, masked: __m512i, rest: __m512i) -> __m512i {
    _mm512_ternarylogic_epi32::<0xca>(_mm512_set1_epi8(mask), masked, rest)
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn join(low: __m256i, high: __m256i) -> __m512i {
    _mm512_or_si512(_mm512_cvtepu8_epi16(low), _mm512_slli_epi16::<8>(_mm512_cvtepu8_epi16(high)))
}
