//! Strings: LEB128 of the length + 1, then each UTF-16 unit as LEB128. ASCII is therefore its own encoding.

use super::{Reader, null, vector};
use crate::error::{Error, Result};
use crate::memory::Buf;

const BLOCK: usize = 16;
const HIGH_BITS: u128 = u128::from_ne_bytes([0x80; BLOCK]);

/// Reads the number of units, and checks that so many can follow.
#[inline(always)]
pub fn read_length(reader: &mut Reader) -> Result<usize> {
    let length = match reader.u8()? {
        0 => return Err(null::unexpected().at(reader.position() - 1)),
        short @ ..0x80 => u32::from(short),
        first => read_rest_of_number(reader, first, i32::MAX as u32, "a string length")?,
    } as usize;
    reader.require(length - 1)?;
    Ok(length - 1)
}

/// The same for a `StringValue`.
pub fn read_bare_length(reader: &mut Reader) -> Result<usize> {
    let length = match reader.u8()? {
        short @ ..0x80 => u32::from(short),
        first => read_rest_of_number(reader, first, i32::MAX as u32, "a string length")?,
    } as usize;
    reader.require(length).map(|()| length)
}

/// Refuses padded forms, which Flink never writes and which would give one string two keys.
#[inline]
fn read_rest_of_number(reader: &mut Reader, first: u8, max: u32, what: &str) -> Result<u32> {
    let start = reader.position() - 1;
    let mut number = u64::from(first & 0x7f);
    for shift in [7, 14, 21, 28] {
        let byte = reader.u8()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte == 0 || number > u64::from(max) {
            break;
        }
        if byte < 0x80 {
            return Ok(number as u32);
        }
    }
    Err(Error::malformed(start, what, "an invalid variable-length number"))
}

/// Takes the whole string if it is ASCII and fits a block, and gives the block, which starts with it.
#[inline(always)]
pub fn take_short_ascii(reader: &mut Reader, units: usize) -> Option<u128> {
    if units > BLOCK {
        return None;
    }
    let block = reader.peek_block();
    // One test does for every unit: the first high bit lies past the string's end.
    ((block & HIGH_BITS).trailing_zeros() as usize >= 8 * units && reader.skip(units)).then_some(block)
}

/// Takes the whole string if it is ASCII.
#[inline(always)]
pub fn take_ascii<'a>(reader: &mut Reader<'a>, units: usize) -> Option<&'a [u8]> {
    // Most other text gives itself away in its first block.
    let may_be = units < BLOCK || reader.peek_block() & HIGH_BITS == 0;
    if may_be && is_ascii(reader.rest().get(..units)?) { reader.take(units).ok() } else { None }
}

/// The last block overlaps the one before, where the standard library would loop over the odd bytes.
#[inline(always)]
fn is_ascii(bytes: &[u8]) -> bool {
    let Some(&last) = bytes.last_chunk::<BLOCK>() else { return bytes.is_ascii() };
    let blocks = bytes.as_chunks::<BLOCK>().0;
    blocks.iter().fold(u128::from_ne_bytes(last), |bits, &block| bits | u128::from_ne_bytes(block)) & HIGH_BITS == 0
}

#[inline]
pub fn read_units(reader: &mut Reader, units: usize, mut each: impl FnMut(u16)) -> Result<()> {
    let mut local = *reader;
    for _ in 0..units {
        let (unit, size) = match *local.rest() {
            [a @ ..0x80, ..] => (u16::from(a), 1),
            [a, b @ 1..0x80, ..] => (u16::from(a & 0x7f) | u16::from(b) << 7, 2),
            [a, b @ 0x80..=0xff, c @ 1..4, ..] => {
                (u16::from(a & 0x7f) | u16::from(b & 0x7f) << 7 | u16::from(c) << 14, 3)
            }
            _ => return Err(bad_unit(local)),
        };
        local.take(size)?;
        each(unit);
    }
    *reader = local;
    Ok(())
}

/// After an error, `out` may end with some of the units.
#[inline]
pub fn append_units(reader: &mut Reader, units: usize, out: &mut Buf<u16>) -> Result<()> {
    if let Some(length) = vector::read_units(reader.rest(), units, out) {
        return reader.take(length).map(drop);
    }
    let start = out.len();
    out.resize(start + units, 0);
    let mut target = out[start..].iter_mut();
    read_units(reader, units, |unit| target.next().map_or((), |place| *place = unit))
}

#[cold]
fn bad_unit(mut reader: Reader) -> Error {
    let unit = reader.u8().and_then(|first| read_rest_of_number(&mut reader, first, 0xffff, "a UTF-16 unit"));
    unit.err().unwrap_or_else(|| Error::internal("a valid string unit was refused"))
}

/// Passes over a string of under 127 ASCII units, length and all. Nothing for any other, or a null.
#[inline(always)]
pub fn skip_plain(reader: &mut Reader) -> Option<()> {
    // With its length byte, a string takes as many bytes as that byte says.
    let size = usize::from(*reader.rest().first().filter(|&&size| size != 0)?);
    let is_plain = if size <= BLOCK {
        (reader.peek_block() & HIGH_BITS).trailing_zeros() as usize >= 8 * size
    } else {
        is_ascii(reader.rest().get(..size)?)
    };
    (is_plain && reader.skip(size)).then_some(())
}

#[inline(always)]
pub fn skip_units(reader: &mut Reader, units: usize) -> Result<()> {
    if take_short_ascii(reader, units).is_some() || take_ascii(reader, units).is_some() {
        Ok(())
    } else {
        skip_wide_units(reader, units)
    }
}

#[inline(never)]
fn skip_wide_units(reader: &mut Reader, units: usize) -> Result<()> {
    read_units(reader, units, |_| {})
}

/// Writes the first `units` of `text` as a string, with `length` in front. Looking at the units after them saves a loop over the tail.
#[inline(always)]
pub fn write(out: &mut Buf<u8>, mut length: usize, text: &[u16], units: usize) {
    while length >= 0x80 {
        out.push(length as u8 | 0x80);
        length >>= 7;
    }
    out.push(length as u8);
    match text.first_chunk::<BLOCK>() {
        Some(block) if units <= BLOCK && are_ascii(block) => {
            let end = out.len() + units;
            out.extend_from_slice(&block.map(|unit| unit as u8));
            out.truncate(end);
        }
        _ => write_long_or_wide(out, &text[..units]),
    }
}

#[inline(always)]
fn are_ascii(units: &[u16]) -> bool {
    units.iter().fold(0, |bits, unit| bits | unit) < 0x80
}

#[inline(never)]
fn write_long_or_wide(out: &mut Buf<u8>, units: &[u16]) {
    if vector::write_units(out, units) {
        return;
    }
    for piece in units.chunks(8 * BLOCK) {
        if are_ascii(piece) {
            out.extend(piece.iter().map(|&unit| unit as u8));
        } else {
            piece.chunks(BLOCK).for_each(|block| write_wide_block(out, block));
        }
    }
}

/// Has no branch on the unit's size, which is unpredictable in mixed text.
fn write_wide_block(out: &mut Buf<u8>, units: &[u16]) {
    let mut bytes = [0; 4 * BLOCK + 4];
    let mut length = 0;
    for &unit in units {
        let unit = u32::from(unit);
        let (second, third) = (u32::from(unit >= 0x80), u32::from(unit >= 0x4000));
        let spread = (unit & 0x7f) | (unit << 1 & 0x7f00) | (unit << 2 & 0x03_0000) | second << 7 | third << 15;
        bytes[length % (4 * BLOCK)..][..4].copy_from_slice(&spread.to_le_bytes());
        length += (1 + second + third) as usize;
    }
    out.extend_from_slice(&bytes[..length]);
}
