//! The order-preserving encoding of each key type. Users store these keys, so no encoding may change.

use super::plan::{KeyField, Leaf};
use crate::error::Result;
use crate::memory::Buf;
use crate::schema::Scalar;
use crate::wire::array::Primitives;
use crate::wire::scalar::{self, Value};
use crate::wire::time::{LocalDate, LocalTime};
use crate::wire::{Reader, big, string};

/// A nullable field starts with a byte that counts the `present` ones of its nullable levels. As in Flink's rows, a
/// null parent thus comes before a null inside it. With nulls last, the nulls are mirrored. For one level:
///
/// ```text
/// null first  00      value  01 <value>      null last  02
/// ```
#[inline(always)]
pub fn null_rank(key: &mut Buf<u8>, field: &KeyField, present: usize) {
    let levels = field.nullable_levels.len();
    if levels > 0 {
        key.push(if field.nulls_last { 2 * levels - present } else { present } as u8);
    }
}

/// Descending inverts the value's bytes.
#[inline(always)]
pub fn value(key: &mut Buf<u8>, field: &KeyField, reader: &mut Reader) -> Result<()> {
    let start = key.len();
    match field.leaf {
        Leaf::String => {
            let units = string::read_length(reader)?;
            text(key, reader, units)?;
        }
        Leaf::StringValue => string::read_bare_length(reader).and_then(|units| text(key, reader, units))?,
        Leaf::Scalar(Scalar::Long) => key.extend_from_slice(&signed_64(reader.i64()?)),
        Leaf::Scalar(kind) => {
            let value = scalar::read(reader, kind)?;
            if let Value::BigDec(unscaled, _) = value {
                big::check_convertible(unscaled)?;
            }
            value_of(key, kind, value);
        }
        // The JVM allows no enum 65,536 constants.
        Leaf::Enum => key.extend_from_slice(&(reader.i32()? as u16).to_be_bytes()),
        Leaf::Primitives(element) => primitives(key, Primitives::read(reader, element)?),
    }
    if field.descending {
        invert(&mut key[start..]);
    }
    Ok(())
}

fn invert(bytes: &mut [u8]) {
    bytes.iter_mut().for_each(|byte| *byte = !*byte);
}

/// Signed integers are big-endian with the top bit flipped, which moves the negative ones below the others.
///
/// ```text
/// -1  7F FF FF FF      0  80 00 00 00      1  80 00 00 01
/// ```
fn signed_32(number: i32) -> [u8; 4] {
    (number ^ i32::MIN).to_be_bytes()
}

fn signed_64(number: i64) -> [u8; 8] {
    (number ^ i64::MIN).to_be_bytes()
}

/// Floats are their bits, all inverted if negative and else with the sign set. That is `Double.compare`'s order:
/// -0 is below 0, and the one NaN is above infinity.
fn value_of(key: &mut Buf<u8>, kind: Scalar, value: Value) {
    match (value, kind) {
        (Value::Int(flag), Scalar::Boolean) => key.push(flag as u8),
        (Value::Int(number), Scalar::Byte) => key.push(number as u8 ^ 0x80),
        (Value::Int(number), Scalar::Short) => key.extend_from_slice(&(number as u16 ^ 0x8000).to_be_bytes()),
        (Value::Int(unit), Scalar::Char) => key.extend_from_slice(&(unit as u16).to_be_bytes()),
        (Value::Int(number), _) => key.extend_from_slice(&signed_32(number)),
        (Value::Long(number), _) => key.extend_from_slice(&signed_64(number)),
        (Value::Float(number), _) => {
            let bits = scalar::float_bits(number) as i32;
            key.extend_from_slice(&signed_32(bits ^ (bits >> 31 & i32::MAX)));
        }
        (Value::Double(number), _) => {
            let bits = scalar::double_bits(number) as i64;
            key.extend_from_slice(&signed_64(bits ^ (bits >> 63 & i64::MAX)));
        }
        (Value::BigInt(bytes), _) => {
            let length = bytes.len() as i64;
            small_number(key, if big::is_negative(bytes) { -length } else { length });
            key.extend_from_slice(bytes);
        }
        (Value::BigDec(unscaled, scale), _) => decimal(key, unscaled, scale),
        (Value::Instant(instant), _) => {
            key.extend_from_slice(&signed_64(instant.seconds));
            key.extend_from_slice(&instant.nanos.to_be_bytes());
        }
        (Value::LocalDate(day), _) => date(key, day),
        (Value::LocalTime(moment), _) => time(key, moment),
        (Value::LocalDateTime(day, moment), _) => {
            date(key, day);
            time(key, moment);
        }
    }
}

fn date(key: &mut Buf<u8>, date: LocalDate) {
    key.extend_from_slice(&signed_32(date.year));
    key.extend_from_slice(&[date.month, date.day]);
}

fn time(key: &mut Buf<u8>, time: LocalTime) {
    key.extend_from_slice(&[time.hour, time.minute, time.second]);
    key.extend_from_slice(&time.nanos.to_be_bytes());
}

/// A length or exponent, which is nearly always small. A big integer is its signed length, then its bytes.
///
/// ```text
/// below -127  00 <i64>      -127 to 126  80 + n      above 126  FF <i64>
/// ```
fn small_number(key: &mut Buf<u8>, number: i64) {
    if (-127..=126).contains(&number) {
        return key.push((number + 0x80) as u8);
    }
    key.push(if number < 0 { 0 } else { 0xff });
    key.extend_from_slice(&signed_64(number));
}

/// A decimal is its sign, the place of its point, and its digits without trailing zeros, two to a byte and each
/// pair + 1. So 1.5 and 1.50 have one key, as `compareTo` has it. All after a negative sign is inverted.
///
/// ```text
/// -12.5  00 7D F2 CC FF      0  01      12.5  02 82 0D 33 00
/// ```
fn decimal(key: &mut Buf<u8>, unscaled: &[u8], scale: i32) {
    if unscaled == [0] {
        return key.push(1);
    }
    let is_negative = big::is_negative(unscaled);
    key.push(if is_negative { 0 } else { 2 });
    let start = key.len();
    let text = big::to_decimal(unscaled);
    let digits = text.trim_start_matches('-');
    small_number(key, digits.len() as i64 - i64::from(scale));
    for pair in digits.trim_end_matches('0').as_bytes().chunks(2) {
        key.push(10 * (pair[0] - b'0') + pair.get(1).map_or(0, |digit| digit - b'0') + 1);
    }
    key.push(0);
    if is_negative {
        invert(&mut key[start..]);
    }
}

/// A string is its UTF-16 units, then 00. No unit starts with 00, so a prefix comes first.
///
/// ```text
/// below 0x80  u + 1      below 0x4000  81 + high, low      else  C1, high, low
/// ```
#[inline(always)]
fn text(key: &mut Buf<u8>, reader: &mut Reader, units: usize) -> Result<()> {
    if let Some(block) = string::take_short_ascii(reader, units) {
        // Adding to a fixed block and cutting it back is faster than a loop of unknown length.
        let end = key.len() + units;
        key.extend_from_slice(&block.wrapping_add(u128::from_ne_bytes([1; 16])).to_le_bytes());
        key.truncate(end);
    } else if let Some(ascii) = string::take_ascii(reader, units) {
        key.extend(ascii.iter().map(|unit| unit + 1));
    } else {
        string::read_units(reader, units, |unit| match (unit, unit.to_be_bytes()) {
            (..0x80, [_, low]) => key.push(low + 1),
            (..0x4000, [high, low]) => key.extend_from_slice(&[0x81 + high, low]),
            (_, [high, low]) => key.extend_from_slice(&[0xc1, high, low]),
        })?;
    }
    key.push(0);
    Ok(())
}

/// An array is 01 before each element, then 00. Bytes, which are signed, need the 01 only before their two lowest.
///
/// ```text
/// int[] {1}  01 80 00 00 01 00      byte[] {-128, 5}  01 00 85 00
/// ```
fn primitives(key: &mut Buf<u8>, array: Primitives) {
    for value in array.values() {
        if array.element != Scalar::Byte || matches!(value, Value::Int(..=-127)) {
            key.push(1);
        }
        value_of(key, array.element, value);
    }
    key.push(0);
}
