//! Nulls: a flag in front of the value, or a pattern of the value's own.

use super::{Reader, frame, java, scala};
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::schema::{Guard, Kind, Node, Scalar, Tuple};

const NULL_DATE_TIME: [u8; 13] = [0x80, 0, 0, 0, 0x80, 0, 0x80, 0x80, 0, 0x80, 0, 0, 0];

pub fn own_pattern(kind: &Kind) -> Option<&[u8]> {
    Some(match kind {
        Kind::String | Kind::Void => &[0],
        Kind::Pojo(_) => &[1],
        Kind::Java => &java::NULL,
        // Only flink-scala-api's are nullable without a flag.
        Kind::Tuple(tuple) => &tuple.arity.as_ref()?.null,
        Kind::Choice(_) => &[scala::NULL_VARIANT],
        Kind::List(_) => &scala::NULL_COUNT,
        Kind::Embedded(format) => return format.null_pattern(),
        Kind::Scalar(Scalar::BigInt | Scalar::BigDec) => &[0; 4],
        Kind::Scalar(Scalar::Date) => &[0x80, 0, 0, 0, 0, 0, 0, 0],
        Kind::Scalar(Scalar::SqlTimestamp) => &[0x80, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        Kind::Scalar(Scalar::Instant) => &[0x80, 0, 0, 0, 0, 0, 0, 0, 0x80, 0, 0, 0],
        Kind::Scalar(Scalar::LocalDate) => &NULL_DATE_TIME[..6],
        Kind::Scalar(Scalar::LocalTime) => &NULL_DATE_TIME[6..],
        Kind::Scalar(Scalar::LocalDateTime) => &NULL_DATE_TIME,
        _ => return None,
    })
}

/// Consumes the node's guard, and with it the whole value if that is null. A row reads its own mask.
#[inline(always)]
pub fn read_is_null(reader: &mut Reader, node: &Node) -> Result<bool> {
    match node.guard {
        Guard::Flag { null, padding } => {
            let is_null = frame::read_flag(reader)? == null;
            if is_null {
                if !node.nullable {
                    return Err(unexpected().at(reader.position() - 1));
                }
                skip_padding(reader, padding)?;
            }
            Ok(is_null)
        }
        Guard::Own => Ok(read_own(reader, &node.kind)),
        Guard::None | Guard::Mask => Ok(false),
    }
}

fn skip_padding(reader: &mut Reader, padding: u32) -> Result<()> {
    let start = reader.position();
    match reader.take(padding as usize)?.iter().position(|&byte| byte != 0) {
        Some(index) => Err(Error::malformed(start + index, "zeros after a padded null", "another byte")),
        None => Ok(()),
    }
}

fn read_own(reader: &mut Reader, kind: &Kind) -> bool {
    if let Kind::Tuple(Tuple { arity: Some(arity), .. }) = kind {
        return arity.read_null(reader);
    }
    own_pattern(kind).is_some_and(|pattern| reader.rest().starts_with(pattern) && reader.take(pattern.len()).is_ok())
}

#[inline(always)]
pub fn write_present(out: &mut Buf<u8>, node: &Node) {
    if let Guard::Flag { null, .. } = node.guard {
        out.push(null ^ 1);
    }
}

pub fn write_null(out: &mut Buf<u8>, node: &Node) -> Result<()> {
    match (node.guard, &node.kind) {
        (Guard::Flag { null, padding }, _) => {
            out.push(null);
            out.resize(out.len() + padding as usize, 0);
        }
        (Guard::Mask, _) => {}
        (Guard::Own, Kind::Scalar(Scalar::SqlTimestamp)) => {
            let message = "expected a timestamp, found null. Flink misreads a null SQL timestamp that has no flag \
                           in front of it: use Types.NULLABLE, or a POJO or row field.";
            return Err(Error::new(Code::Unsupported, message));
        }
        (Guard::Own, kind) => out.extend_from_slice(own_pattern(kind).ok_or_else(unexpected)?),
        (Guard::None, _) => return Err(unexpected()),
    }
    Ok(())
}

#[cold]
pub fn unexpected() -> Error {
    Error::new(Code::UnexpectedNull, "expected a value, found null. Declare the type with .nullable() to allow it.")
}
