//! The `hashCode` of values without parts, as the JDK specifies or implements it.

use crate::error::Result;
use crate::key::{KeyField, Leaf};
use crate::schema::Scalar;
use crate::wire::array::Primitives;
use crate::wire::scalar::{self, Value};
use crate::wire::time::{LocalDate, LocalTime};
use crate::wire::{Reader, big, string};

/// What Flink's composite comparators multiply by before each key field.
const SALTS: [i32; 32] = [
    73, 79, 97, 113, 131, 197, 199, 311, 337, 373, 719, 733, 919, 971, 991, 1193, 1931, 3119, 3779, 7793, 7937, 9311,
    9377, 11939, 19391, 19937, 37199, 39119, 71993, 91193, 93719, 93911,
];

/// Java's usual step from one part to the next.
#[inline(always)]
pub fn mix(hash: i32, part: i32) -> i32 {
    hash.wrapping_mul(31).wrapping_add(part)
}

fn of_long(number: i64) -> i32 {
    (number ^ number >> 32) as i32
}

fn of_big(twos_complement: &[u8]) -> i32 {
    let magnitude = match big::to_i64(twos_complement).map(i64::unsigned_abs) {
        Some(small) => mix((small >> 32) as i32, small as i32),
        None => of_magnitude(twos_complement),
    };
    if big::is_negative(twos_complement) { magnitude.wrapping_neg() } else { magnitude }
}

/// Mixes the 32-bit digits of the absolute value. It starts at the lowest, where negating starts, and so needs no copy.
fn of_magnitude(twos_complement: &[u8]) -> i32 {
    let is_negative = big::is_negative(twos_complement);
    let sign = u32::from(is_negative).wrapping_neg();
    let (mut hash, mut weight, mut carry) = (0i32, 1i32, is_negative);
    for bytes in twos_complement.rchunks(4) {
        let word = bytes.iter().fold(sign, |word, &byte| word << 8 | u32::from(byte));
        let (digit, overflows) = (word ^ sign).overflowing_add(carry.into());
        hash = hash.wrapping_add(weight.wrapping_mul(digit as i32));
        (weight, carry) = (mix(weight, 0), overflows);
    }
    hash
}

fn of_date(date: LocalDate) -> i32 {
    (date.year & !0x7ff) ^ (date.year << 11).wrapping_add(i32::from(date.month) << 6 | i32::from(date.day))
}

fn of_time(time: LocalTime) -> i32 {
    let seconds = i64::from(time.hour) * 3600 + i64::from(time.minute) * 60 + i64::from(time.second);
    of_long(seconds * 1_000_000_000 + i64::from(time.nanos))
}

#[inline]
pub fn of_scalar(kind: Scalar, value: Value) -> i32 {
    match (value, kind) {
        (Value::Int(flag), Scalar::Boolean) => [1237, 1231][usize::from(flag == 1)],
        (Value::Int(number), _) => number,
        (Value::Long(number), _) => of_long(number),
        (Value::Float(number), _) => scalar::float_bits(number) as i32,
        (Value::Double(number), _) => of_long(scalar::double_bits(number) as i64),
        (Value::BigInt(bytes), _) => of_big(bytes),
        (Value::BigDec(bytes, scale), _) => mix(of_big(bytes), scale),
        (Value::Instant(instant), Scalar::SqlTimestamp) => of_long(instant.to_millis().unwrap_or(i64::MIN)),
        (Value::Instant(instant), _) => of_long(instant.seconds).wrapping_add((instant.nanos as i32).wrapping_mul(51)),
        (Value::LocalDate(date), _) => of_date(date),
        (Value::LocalTime(time), _) => of_time(time),
        (Value::LocalDateTime(date, time), _) => of_date(date) ^ of_time(time),
    }
}

#[inline]
pub fn of_string(reader: &mut Reader, units: usize) -> Result<i32> {
    let mut hash = 0;
    string::read_units(reader, units, |unit| hash = mix(hash, unit.into()))?;
    Ok(hash)
}

/// What Flink's `TypeComparator.hash` gives for key fields, each with a reader at its value unless it is null.
pub fn comparator_hash<'a>(fields: impl Iterator<Item = (&'a KeyField, Option<Reader<'a>>)>) -> Result<i32> {
    fields.zip(SALTS.iter().cycle()).try_fold(0i32, |hash, ((field, reader), &salt)| {
        let own = match (field.leaf, reader) {
            (Leaf::Scalar(kind), Some(mut reader)) => of_scalar(kind, scalar::read(&mut reader, kind)?),
            (Leaf::String, Some(mut reader)) => {
                string::read_length(&mut reader).and_then(|units| of_string(&mut reader, units))?
            }
            (Leaf::Primitives(kind), Some(mut reader)) => Primitives::read(&mut reader, kind)?
                .values()
                .fold(0i32, |sum, value| sum.wrapping_add(of_scalar(kind, value))),
            // TypeScript refuses these.
            (Leaf::Enum | Leaf::StringValue, _) | (_, None) => 0,
        };
        Ok(hash.wrapping_mul(salt).wrapping_add(own))
    })
}
