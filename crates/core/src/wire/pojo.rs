//! The class flag in front of a POJO. A subclass is followed by a whole value of its own serializer, flag and all.

use super::{Reader, frame, null};
use crate::error::{Code, Error, MAX_SHOWN_NAME, Result};
use crate::memory::Buf;
use crate::schema::Class;

const NULL: u8 = 1;
pub(super) const EXACT_CLASS: u8 = 2;
const NAMED_SUBCLASS: u8 = 4;
const TAGGED_SUBCLASS: u8 = 8;

/// Gives an index into `classes`, and leaves the reader at the first field.
#[inline(always)]
pub fn read_class(reader: &mut Reader, classes: &[Class]) -> Result<usize> {
    match reader.u8()? {
        EXACT_CLASS => Ok(0),
        flag => read_subclass(reader, classes, flag),
    }
}

fn read_subclass(reader: &mut Reader, classes: &[Class], flag: u8) -> Result<usize> {
    let start = reader.position() - 1;
    let index = match flag {
        NULL => return Err(null::unexpected().at(start)),
        NAMED_SUBCLASS => {
            let length = u16::from_be_bytes(reader.array()?);
            let name = reader.take(length.into())?;
            classes.iter().position(|class| *class.utf == *name).ok_or_else(|| {
                let found = format!("{:.MAX_SHOWN_NAME$}", String::from_utf8_lossy(name).escape_debug().to_string());
                unknown(classes, &found, "Declare it, and list it in withSubclasses.").at(start)
            })?
        }
        TAGGED_SUBCLASS => {
            let tag = reader.u8()?;
            classes.iter().position(|class| class.tag == Some(tag)).ok_or_else(|| {
                let advice = "Pass the job's config, and list every subclass that it registers in withSubclasses.";
                unknown(classes, &format!("the registered subclass with tag {tag}"), advice).at(start)
            })?
        }
        other => return Err(frame::bad_byte(reader, "a POJO flag of 1, 2, 4 or 8", other)),
    };
    frame::read_marker(reader, EXACT_CLASS)?;
    Ok(index)
}

#[cold]
pub fn unknown(classes: &[Class], found: &str, advice: &str) -> Error {
    let known = classes.iter().map(|class| class.name.to_string()).collect::<Vec<_>>().join(" or ");
    Error::new(Code::UnknownSubclass, format!("expected {known}, found {found}. {advice}"))
}

#[inline(always)]
pub fn write_class(out: &mut Buf<u8>, class: &Class, index: usize) {
    if index > 0 {
        match class.tag {
            Some(tag) => out.extend_from_slice(&[TAGGED_SUBCLASS, tag]),
            None => {
                out.push(NAMED_SUBCLASS);
                out.extend_from_slice(&(class.utf.len() as u16).to_be_bytes());
                out.extend_from_slice(&class.utf);
            }
        }
    }
    out.push(EXACT_CLASS);
}

/// Java's variant of UTF-8: every unit on its own, and NUL in two bytes.
pub fn modified_utf8(units: &[u16]) -> Box<[u8]> {
    let mut bytes = Buf::new();
    for &unit in units {
        let tail = |shift: u32| 0x80 | (unit >> shift) as u8 & 0x3f;
        match unit {
            1..0x80 => bytes.push(unit as u8),
            0 | 0x80..0x800 => bytes.extend([0xc0 | (unit >> 6) as u8, tail(0)]),
            _ => bytes.extend([0xe0 | (unit >> 12) as u8, tail(6), tail(0)]),
        }
    }
    bytes.into_vec().into()
}
