//! Finds the end of one object in Java's serialization format, which has no length. Nothing in it is instantiated.

use super::{Reader, frame};
use crate::error::{Error, Result};
use crate::limits::Limit;
use crate::memory::Buf;

pub const HEADER: [u8; 4] = [0xac, 0xed, 0, 5];
pub const NULL: u8 = 0x70;
const REFERENCE: u8 = 0x71;
pub const CLASS_DESCRIPTION: u8 = 0x72;
pub const OBJECT: u8 = 0x73;
pub const STRING: u8 = 0x74;
const ARRAY: u8 = 0x75;
const CLASS: u8 = 0x76;
const SHORT_BLOCK: u8 = 0x77;
pub const END_OF_BLOCKS: u8 = 0x78;
const LONG_BLOCK: u8 = 0x7a;
pub const RESET: u8 = 0x79;
pub const LONG_STRING: u8 = 0x7c;
const PROXY_DESCRIPTION: u8 = 0x7d;
const ENUM: u8 = 0x7e;

const HAS_WRITE_METHOD: u8 = 1;
pub const IS_SERIALIZABLE: u8 = 2;
const IS_EXTERNALIZABLE: u8 = 4;
const HAS_BLOCKS: u8 = 8;

const FIRST_HANDLE: i32 = 0x7e_0000;
const MAX_SUPERCLASSES: usize = 100;

#[derive(Clone, Copy)]
struct Description<'a> {
    name: &'a [u8],
    flags: u8,
    /// An object's primitive fields come first.
    primitive_bytes: usize,
    object_fields: usize,
    superclass: Option<usize>,
    superclasses: usize,
}

struct Parser<'a, 'r> {
    reader: &'r mut Reader<'a>,
    /// What each handle refers to, if that is a finished class description.
    handles: Buf<Option<Description<'a>>>,
    depth: usize,
}

/// A stream that may hold several objects, of which the later refer to parts of the earlier.
#[derive(Default)]
pub struct Stream<'a> {
    handles: Buf<Option<Description<'a>>>,
}

impl<'a> Stream<'a> {
    /// Passes over the next object, and gives its class name in modified UTF-8.
    pub fn skip_object(&mut self, reader: &mut Reader<'a>) -> Result<&'a [u8]> {
        let mut parser = Parser { reader, handles: std::mem::take(&mut self.handles), depth: 0 };
        let name = parser.object();
        self.handles = parser.handles;
        name
    }
}

pub fn skip_header(reader: &mut Reader) -> Result<()> {
    HEADER.into_iter().try_for_each(|byte| frame::read_marker(reader, byte))
}

/// Passes over a stream of one object, and gives its class name in modified UTF-8.
pub fn skip<'a>(reader: &mut Reader<'a>) -> Result<&'a [u8]> {
    skip_header(reader)?;
    Stream::default().skip_object(reader)
}

fn primitive_size(code: u8) -> Option<usize> {
    match code {
        b'B' | b'Z' => Some(1),
        b'C' | b'S' => Some(2),
        b'I' | b'F' => Some(4),
        b'J' | b'D' => Some(8),
        _ => None,
    }
}

impl<'a> Parser<'a, '_> {
    fn malformed(&self, expected: &str) -> Error {
        Error::malformed(self.reader.position(), format_args!("{expected} in a Java-serialized object"), "other bytes")
    }

    fn utf(&mut self) -> Result<&'a [u8]> {
        let length = u16::from_be_bytes(self.reader.array()?);
        self.reader.take(length.into())
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        Limit::Depth.check(self.depth + 1).map_err(|error| error.at(self.reader.position()))?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn object(&mut self) -> Result<&'a [u8]> {
        let start = self.reader.position();
        match self.reader.u8()? {
            NULL => Ok(b""),
            REFERENCE => self.reference().map(|_| &b""[..]),
            tag @ (STRING | LONG_STRING) => {
                self.handles.push(None);
                let length =
                    if tag == STRING { u16::from_be_bytes(self.reader.array()?).into() } else { self.reader.i64()? };
                self.reader.take(usize::try_from(length).map_err(|_| self.malformed("a length"))?)?;
                Ok(b"java.lang.String")
            }
            CLASS_DESCRIPTION | PROXY_DESCRIPTION => {
                self.reader.seek(start);
                self.description().map(|_| &b"java.io.ObjectStreamClass"[..])
            }
            tag @ (OBJECT | ARRAY | CLASS | ENUM) => self.nested(|parser| parser.instance(tag)),
            other => Err(frame::bad_byte(self.reader, "the start of a Java-serialized object", other)),
        }
    }

    fn instance(&mut self, tag: u8) -> Result<&'a [u8]> {
        let class = self.description()?.and_then(|handle| self.handles[handle]);
        let class = class.ok_or_else(|| self.malformed("a class"))?;
        self.handles.push(None);
        match tag {
            CLASS => return Ok(b"java.lang.Class"),
            ENUM => drop(self.object()?),
            ARRAY => {
                let size = class.name.get(1).copied().and_then(primitive_size);
                let count = frame::read_count(self.reader, size.unwrap_or(1))?;
                match size {
                    Some(size) => drop(self.reader.take(count * size)?),
                    None => self.objects(count)?,
                }
            }
            _ if class.flags & IS_EXTERNALIZABLE == 0 => self.fields(class)?,
            _ if class.flags & HAS_BLOCKS != 0 => self.blocks()?,
            _ => return Err(self.malformed("external data in blocks")),
        }
        Ok(class.name)
    }

    fn objects(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.object().map(drop))
    }

    /// The topmost superclass's come first.
    fn fields(&mut self, class: Description) -> Result<()> {
        let lineage: Vec<_> = std::iter::successors(Some(class), |class| self.handles[class.superclass?]).collect();
        for class in lineage.iter().rev() {
            self.reader.take(class.primitive_bytes)?;
            if class.flags & HAS_WRITE_METHOD == 0 {
                self.objects(class.object_fields)?;
            } else {
                // This passes over the object fields too, which a `writeObject` may have left out.
                self.blocks()?;
            }
        }
        Ok(())
    }

    /// What a class wrote by itself: blocks of bytes and objects, up to an end mark.
    fn blocks(&mut self) -> Result<()> {
        loop {
            let start = self.reader.position();
            let length = match self.reader.u8()? {
                END_OF_BLOCKS => return Ok(()),
                SHORT_BLOCK => self.reader.u8()?.into(),
                LONG_BLOCK => frame::read_count(self.reader, 1)?,
                _ => {
                    self.reader.seek(start);
                    self.object().map(|_| 0)?
                }
            };
            self.reader.take(length)?;
        }
    }

    fn reference(&mut self) -> Result<usize> {
        let handle = usize::try_from(self.reader.i32()?.wrapping_sub(FIRST_HANDLE)).ok();
        handle
            .filter(|&handle| handle < self.handles.len())
            .ok_or_else(|| self.malformed("a reference to an earlier part"))
    }

    /// Gives the handle of a finished description, so that none can be its own superclass.
    fn description(&mut self) -> Result<Option<usize>> {
        match self.reader.u8()? {
            NULL => Ok(None),
            REFERENCE => {
                let handle = self.reference()?;
                self.handles[handle].map(|_| Some(handle)).ok_or_else(|| self.malformed("a reference to a class"))
            }
            tag @ (CLASS_DESCRIPTION | PROXY_DESCRIPTION) => {
                self.nested(|parser| parser.new_description(tag)).map(Some)
            }
            other => Err(frame::bad_byte(self.reader, "a class in a Java-serialized object", other)),
        }
    }

    fn new_description(&mut self, tag: u8) -> Result<usize> {
        let handle = self.handles.len();
        self.handles.push(None);
        let (mut name, mut flags) = (&b"java.lang.reflect.Proxy"[..], IS_SERIALIZABLE);
        let (mut primitive_bytes, mut object_fields) = (0, 0);
        if tag == PROXY_DESCRIPTION {
            for _ in 0..frame::read_count(self.reader, 2)? {
                self.utf()?;
            }
        } else {
            (name, _, flags) = (self.utf()?, self.reader.i64()?, self.reader.u8()?);
            for _ in 0..u16::from_be_bytes(self.reader.array()?) {
                let (code, _) = (self.reader.u8()?, self.utf()?);
                match primitive_size(code) {
                    Some(size) => primitive_bytes += size,
                    None => object_fields += self.object().map(|_| 1)?,
                }
            }
        }
        self.blocks()?;
        let superclass = self.description()?;
        let superclasses = superclass.and_then(|handle| self.handles[handle]).map_or(0, |class| class.superclasses + 1);
        if superclasses > MAX_SUPERCLASSES {
            return Err(self.malformed("fewer superclasses"));
        }
        self.handles[handle] =
            Some(Description { name, flags, primitive_bytes, object_fields, superclass, superclasses });
        Ok(handle)
    }
}
