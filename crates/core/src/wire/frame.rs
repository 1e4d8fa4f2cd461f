//! The small headers that containers share: flags, counts, indexes and constant bytes.

use super::{Reader, null, scala};
use crate::error::{Error, Result};
use crate::limits::Limit;
use crate::memory::Buf;
use crate::schema::{Choice, Shape, Tuple};

/// Java reads any byte but 0 as true. It writes only 0 and 1, so another byte means a wrong type or damage.
#[inline(always)]
pub fn read_flag(reader: &mut Reader) -> Result<u8> {
    match reader.u8()? {
        flag @ (0 | 1) => Ok(flag),
        other => Err(bad_byte(reader, "a flag of 0 or 1", other)),
    }
}

#[cold]
pub fn bad_byte(reader: &Reader, expected: &str, found: u8) -> Error {
    Error::malformed(reader.position() - 1, expected, format_args!("0x{found:02x}"))
}

/// Reads an i32 count of items that take at least `min_size` bytes each, and checks that they can be there.
#[inline(always)]
pub fn read_count(reader: &mut Reader, min_size: usize) -> Result<usize> {
    let count = reader.i32()?;
    if count < 0 {
        return Err(Error::malformed(reader.position() - 4, "a count of 0 or more", count));
    }
    if (count as usize).saturating_mul(min_size) > reader.rest().len() {
        return Err(false_count(reader, count, min_size));
    }
    Ok(count as usize)
}

/// The count of a list or a map.
#[inline(always)]
pub fn read_length(reader: &mut Reader, min_size: usize) -> Result<usize> {
    let count = read_count(reader, min_size)?;
    Limit::CollectionLength.check(count).map(|()| count).map_err(|error| error.at(reader.position() - 4))
}

/// Nothing where `read_length` would fail on the count alone.
#[inline(always)]
pub fn try_length(reader: &mut Reader) -> Option<usize> {
    let count = usize::try_from(i32::from_be_bytes(*reader.rest().first_chunk()?)).ok()?;
    (count <= Limit::CollectionLength.get() && reader.skip(4)).then_some(count)
}

#[cold]
fn false_count(reader: &Reader, count: i32, min_size: usize) -> Error {
    let message = format!(
        "expected {count} elements, found only {} more bytes. The input is cut short, or was written with another \
         type: Flink 2 writes a field with no annotation as NULLABLE_LIST or NULLABLE_MAP, not as LIST or MAP.",
        reader.rest().len()
    );
    Error::truncated(reader.position(), (count as usize).saturating_mul(min_size), message)
}

#[inline(always)]
pub fn write_count(out: &mut Buf<u8>, count: usize) {
    out.extend_from_slice(&(count as i32).to_be_bytes());
}

#[inline]
pub fn read_enum(reader: &mut Reader, constants: usize) -> Result<usize> {
    let index = reader.i32()?;
    if index < 0 || index as usize >= constants {
        return Err(Error::malformed(reader.position() - 4, format_args!("an enum index below {constants}"), index));
    }
    Ok(index as usize)
}

pub fn read_marker(reader: &mut Reader, marker: u8) -> Result<()> {
    match reader.u8()? {
        found if found == marker => Ok(()),
        found => Err(bad_byte(reader, &format!("0x{marker:02x}"), found)),
    }
}

#[inline]
pub fn read_variant(reader: &mut Reader, choice: &Choice) -> Result<usize> {
    let tag = reader.u8()?;
    choice.tags.iter().position(|&known| known == tag).ok_or_else(|| unknown_variant(reader, choice, tag))
}

#[cold]
fn unknown_variant(reader: &Reader, choice: &Choice, tag: u8) -> Error {
    match choice.shape {
        Shape::Sealed { .. } if tag == scala::NULL_VARIANT => null::unexpected().at(reader.position() - 1),
        Shape::Sealed { .. } => bad_byte(reader, &format!("the index of one of {} variants", choice.tags.len()), tag),
        _ if choice.tags.is_empty() => bad_byte(reader, "no value, as the type is Nothing", tag),
        _ => bad_byte(reader, &format!("a tag among {:?}", choice.tags), tag),
    }
}

/// Reads what stands before a tuple's fields, and gives how many of them follow.
pub fn read_tuple_header(reader: &mut Reader, tuple: &Tuple) -> Result<usize> {
    tuple.marker.map(|marker| read_marker(reader, marker)).transpose()?;
    tuple.arity.as_ref().map_or(Ok(tuple.fields.len()), |arity| scala::read_arity(reader, tuple, arity))
}

#[inline(always)]
pub fn write_tuple_header(out: &mut Buf<u8>, tuple: &Tuple) {
    out.extend(tuple.marker);
    if tuple.arity.is_some() {
        write_count(out, tuple.fields.len());
    }
}
