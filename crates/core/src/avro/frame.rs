//! Lengths, counts and indexes, as Flink's `DataOutputEncoder` writes them.

use crate::error::{Error, Result};
use crate::json::read::mismatch;
use crate::limits::Limit;
use crate::memory::Buf;
use crate::wire::Reader;

/// The depth inside a record, array, map or union with variants.
#[inline(always)]
pub fn deeper(depth: usize) -> Result<usize> {
    Limit::Depth.check(depth + 1).map(|()| depth + 1)
}

/// The count of a block of items that take at least `min_size` bytes each. A count of 0 ends the array or map.
#[inline(always)]
pub fn read_count(reader: &mut Reader, min_size: usize) -> Result<usize> {
    let count = match reader.u8()? {
        small @ ..0x80 => small.into(),
        first => read_long_count(reader, first)?,
    };
    reader.require(count.saturating_mul(min_size))?;
    Ok(count)
}

fn read_long_count(reader: &mut Reader, first: u8) -> Result<usize> {
    let start = reader.position() - 1;
    let mut count = u64::from(first & 0x7f);
    for shift in [7, 14, 21, 28] {
        let byte = reader.u8()?;
        count |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 && count <= i32::MAX as u64 {
            return Ok(count as usize);
        }
    }
    Err(Error::malformed(start, "a count that fits an int", "a larger one"))
}

/// Writes nothing for 0, which would end the array or map.
#[inline(always)]
pub fn write_count(out: &mut Buf<u8>, mut count: usize) {
    while count > 0 {
        out.push(count as u8 & 0x7f | if count >= 0x80 { 0x80 } else { 0 });
        count >>= 7;
    }
}

#[inline(always)]
pub fn read_branch(reader: &mut Reader, branches: usize) -> Result<usize> {
    match reader.i32()? {
        index if (index as usize) < branches => Ok(index as usize),
        index => Err(Error::malformed(reader.position() - 4, format_args!("a union index below {branches}"), index)),
    }
}

#[inline(always)]
pub fn write_index(out: &mut Buf<u8>, index: usize) {
    out.extend_from_slice(&(index as u32).to_be_bytes());
}

/// `size` is that of a `fixed`, which has no length in front.
#[inline(always)]
pub fn read_bytes<'a>(reader: &mut Reader<'a>, size: Option<usize>) -> Result<&'a [u8]> {
    let length = match size {
        Some(size) => size,
        None => match reader.i32()? {
            length @ 0.. => length as usize,
            length => return Err(Error::malformed(reader.position() - 4, "a length of 0 or more", length)),
        },
    };
    reader.take(length)
}

pub fn write_bytes(out: &mut Buf<u8>, bytes: &[u8], size: Option<usize>) -> Result<()> {
    match size {
        Some(size) if size != bytes.len() => return Err(mismatch(format_args!("exactly {size} bytes"), bytes.len())),
        Some(_) => {}
        None => out.extend_from_slice(&length_of(bytes.len())?),
    }
    out.extend_from_slice(bytes);
    Ok(())
}

#[inline(always)]
fn length_of(bytes: usize) -> Result<[u8; 4]> {
    i32::try_from(bytes).map(i32::to_be_bytes).map_err(|_| mismatch("less than 2 GiB", format_args!("{bytes} bytes")))
}

/// `end` is the offset behind the bytes.
pub fn utf8(bytes: &[u8], end: usize) -> Result<&str> {
    std::str::from_utf8(bytes).map_err(|error| {
        let at = error.valid_up_to();
        Error::malformed(end - bytes.len() + at, "UTF-8", format_args!("the byte 0x{:02x}", bytes[at]))
    })
}

#[inline(always)]
pub fn write_string(out: &mut Buf<u8>, units: &[u16]) -> Result<()> {
    if units.iter().fold(0, |all, unit| all | unit) >= 0x80 {
        return write_wide_string(out, units);
    }
    out.extend_from_slice(&length_of(units.len())?);
    out.extend(units.iter().map(|&unit| unit as u8));
    Ok(())
}

fn write_wide_string(out: &mut Buf<u8>, units: &[u16]) -> Result<()> {
    let start = out.len() + 4;
    out.resize(start, 0);
    for decoded in char::decode_utf16(units.iter().copied()) {
        // Java would write a question mark.
        let character = decoded.map_err(|lone| {
            let found = format_args!("the lone surrogate \\u{:04x}", lone.unpaired_surrogate()).to_string();
            mismatch("a string that UTF-8 can hold", found)
        })?;
        out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    }
    let length = length_of(out.len() - start)?;
    out[start - 4..start].copy_from_slice(&length);
    Ok(())
}
