//! BigInteger: an i32 that is 1, 2 or 3 for 0, 1 or 10, or else the length + 4 of the two's complement that follows.

use super::{Reader, null};
use crate::error::{Code, Error, Result};
use crate::memory::{Buf, require_room};
use num_bigint::BigInt;

const SHORT_FORMS: [&[u8]; 3] = [&[0], &[1], &[10]];

/// Converting to and from decimal digits takes quadratic time.
const MAX_CONVERTIBLE_BYTES: usize = 256 << 10;
/// A little more than so many bytes can hold.
pub const MAX_DIGITS: usize = 632_000;
/// More than the copies of a number and of its digits take, for each of its bytes.
const WORKING_BYTES_PER_BYTE: usize = 16;

/// Gives the shortest big-endian two's complement, so that equal numbers have equal bytes.
pub fn read<'a>(reader: &mut Reader<'a>) -> Result<&'a [u8]> {
    match reader.i32()? {
        0 => Err(null::unexpected().at(reader.position() - 4)),
        short @ 1..=3 => Ok(SHORT_FORMS[short as usize - 1]),
        length @ 5.. => reader.take(length as usize - 4).map(shortest),
        other => Err(Error::malformed(reader.position() - 4, "the length of a big integer", other)),
    }
}

pub fn write(out: &mut Buf<u8>, twos_complement: &[u8]) {
    let bytes = shortest(twos_complement);
    match SHORT_FORMS.iter().position(|&form| form == bytes) {
        Some(index) => out.extend_from_slice(&(index as i32 + 1).to_be_bytes()),
        None => {
            out.extend_from_slice(&(bytes.len() as i32 + 4).to_be_bytes());
            out.extend_from_slice(bytes);
        }
    }
}

pub fn shortest(mut bytes: &[u8]) -> &[u8] {
    while let [0, ..0x80, ..] | [0xff, 0x80..=0xff, ..] = bytes {
        bytes = &bytes[1..];
    }
    bytes
}

pub fn is_negative(twos_complement: &[u8]) -> bool {
    twos_complement.first().is_some_and(|&byte| byte >= 0x80)
}

pub fn to_i64(twos_complement: &[u8]) -> Option<i64> {
    let sign = -i64::from(is_negative(twos_complement));
    (twos_complement.len() <= 8).then(|| twos_complement.iter().fold(sign, |value, &byte| value << 8 | i64::from(byte)))
}

pub fn check_convertible(twos_complement: &[u8]) -> Result<()> {
    let length = twos_complement.len();
    if length <= MAX_CONVERTIBLE_BYTES {
        return Ok(());
    }
    let message = format!("expected a number of at most 256 KiB in JSON or a key, found one of {length} bytes.");
    Err(Error::new(Code::Unrepresentable, message))
}

pub fn to_number(twos_complement: &[u8]) -> BigInt {
    require_room(WORKING_BYTES_PER_BYTE * twos_complement.len());
    BigInt::from_signed_bytes_be(twos_complement)
}

/// Decimal digits, after a minus sign if negative.
pub fn to_decimal(twos_complement: &[u8]) -> String {
    match to_i64(twos_complement) {
        Some(small) => small.to_string(),
        None => to_number(twos_complement).to_string(),
    }
}
