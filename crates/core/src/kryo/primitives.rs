//! Kryo's numbers and strings.

use crate::error::{Error, Result};
use crate::memory::Buf;
use crate::wire::Reader;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    Two,
    Five,
}

impl Version {
    /// Up to this length an ASCII string is written with no length, and the high bit marks its end.
    pub fn ascii_limit(self) -> usize {
        if self == Self::Two { 63 } else { 32 }
    }

    pub fn class_name(self, name: &[u16]) -> Box<[u8]> {
        let mut out = Buf::new();
        write_string(&mut out, name, if self == Self::Two { self.ascii_limit() } else { usize::MAX });
        out.into_vec().into()
    }

    /// Turns a fixed-width number from big-endian into this version's order, or back.
    #[inline]
    pub fn reorder(self, number: &mut [u8]) {
        if self == Self::Five {
            number.reverse();
        }
    }
}

/// Seven bits to a byte, the low ones first. Only a long's ninth byte has all eight.
#[inline(always)]
pub fn read_varlong(reader: &mut Reader) -> Result<u64> {
    let mut number = 0;
    for shift in (0..56).step_by(7) {
        let byte = reader.u8()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Ok(number | u64::from(reader.u8()?) << 56)
}

#[inline(always)]
pub fn read_varint(reader: &mut Reader) -> Result<u32> {
    let start = reader.position();
    let number = read_varlong(reader)?;
    u32::try_from(number).map_err(|_| Error::malformed(start, "a varint of 32 bits", number))
}

#[inline(always)]
pub fn write_varlong(out: &mut Buf<u8>, mut number: u64) {
    for _ in 0..8 {
        if number < 0x80 {
            break;
        }
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

#[inline(always)]
pub fn write_varint(out: &mut Buf<u8>, number: u32) {
    write_varlong(out, number.into());
}

#[inline(always)]
pub fn read_signed_long(reader: &mut Reader) -> Result<i64> {
    read_varlong(reader).map(from_zigzag)
}

#[inline(always)]
pub fn read_signed_int(reader: &mut Reader) -> Result<i32> {
    read_varint(reader).map(|number| from_zigzag(number.into()) as i32)
}

#[inline(always)]
fn from_zigzag(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}

/// An int has the same bytes as a long of its value.
#[inline(always)]
pub fn write_signed(out: &mut Buf<u8>, number: i64) {
    write_varlong(out, (number << 1 ^ number >> 63) as u64);
}

/// A flag in the first byte's high bit, then six bits of the number and a bit that says whether more follow.
#[inline]
pub fn read_flagged(reader: &mut Reader) -> Result<(bool, usize)> {
    let first = reader.u8()?;
    let high = if first & 0x40 == 0 { 0 } else { read_varint(reader)? as usize };
    Ok((first >= 0x80, high << 6 | usize::from(first & 0x3f)))
}

#[inline]
pub fn write_flagged(out: &mut Buf<u8>, flag: bool, number: usize) {
    let more = number >= 0x40;
    out.push(u8::from(flag) << 7 | u8::from(more) << 6 | number as u8 & 0x3f);
    if more {
        write_varlong(out, number as u64 >> 6);
    }
}

/// A count of parts that take a byte at least.
pub fn checked_count(reader: &Reader, count: usize) -> Result<usize> {
    reader.require(count).map(|()| count)
}

/// For a length that is written + 1, since 0 once stood for null.
pub fn unbiased(reader: &Reader, length: usize) -> Result<usize> {
    length.checked_sub(1).ok_or_else(|| Error::malformed(reader.position() - 1, "a length", "the mark of a null"))
}

pub fn read_biased_count(reader: &mut Reader) -> Result<usize> {
    let length = read_varint(reader)?;
    checked_count(reader, unbiased(reader, length as usize)?)
}

/// Appends a string's units as Flink writes them, and gives their number. A null gives nothing.
pub fn read_string(reader: &mut Reader, units: &mut Buf<u8>) -> Result<Option<usize>> {
    reader.require(1)?;
    if reader.rest()[0] < 0x80 {
        let length = reader.rest().iter().position(|&byte| byte >= 0x80).unwrap_or(reader.rest().len()) + 1;
        let (last, ascii) = (length - 1, reader.take(length)?);
        units.extend_from_slice(&ascii[..last]);
        units.push(ascii[last] & 0x7f);
        return Ok(Some(length));
    }
    let Some(count) = read_flagged(reader)?.1.checked_sub(1) else { return Ok(None) };
    if reader.rest()[..checked_count(reader, count)?].is_ascii() {
        units.extend_from_slice(reader.take(count)?);
        return Ok(Some(count));
    }
    for _ in 0..count {
        write_varint(units, read_unit(reader)?.into());
    }
    Ok(Some(count))
}

/// UTF-8 of each UTF-16 unit on its own.
fn read_unit(reader: &mut Reader) -> Result<u16> {
    let start = reader.position();
    let bad = || Error::malformed(start, "a character in UTF-8", "other bytes");
    let (mut unit, tail) = match reader.u8()? {
        first @ ..0x80 => (u16::from(first), 0),
        first @ 0xc0..0xe0 => (u16::from(first & 0x1f), 1),
        first @ 0xe0..0xf0 => (u16::from(first & 0x0f), 2),
        _ => return Err(bad()),
    };
    for &byte in reader.take(tail)? {
        unit = if byte >> 6 == 2 { unit << 6 | u16::from(byte & 0x3f) } else { return Err(bad()) };
    }
    Ok(unit)
}

pub fn write_string(out: &mut Buf<u8>, units: &[u16], ascii_limit: usize) {
    let is_ascii = units.iter().fold(0, |bits, unit| bits | unit) < 0x80;
    let has_length = !is_ascii || !(2..=ascii_limit).contains(&units.len());
    if has_length {
        write_flagged(out, true, units.len() + 1);
    }
    if is_ascii {
        out.extend(units.iter().map(|&unit| unit as u8));
        if let Some(last) = out.last_mut().filter(|_| !has_length) {
            *last |= 0x80;
        }
        return;
    }
    for &unit in units {
        let tail = |shift: u32| 0x80 | (unit >> shift) as u8 & 0x3f;
        match unit {
            ..0x80 => out.push(unit as u8),
            0x80..0x800 => out.extend([0xc0 | (unit >> 6) as u8, tail(0)]),
            _ => out.extend([0xe0 | (unit >> 12) as u8, tail(6), tail(0)]),
        }
    }
}

pub fn write_null_string(out: &mut Buf<u8>) {
    write_flagged(out, true, 0);
}

/// The units of a name that has been read before.
pub fn name_of(wire_name: &[u8]) -> Buf<u16> {
    let (mut bytes, mut name) = (Buf::new(), Buf::new());
    if let Ok(Some(count)) = read_string(&mut Reader::new(wire_name, 0), &mut bytes) {
        let _ = crate::wire::string::read_units(&mut Reader::new(&bytes, 0), count, |unit| name.push(unit));
    }
    name
}
