//! Values under a `JavaSerializer`, which keeps one Java stream open for all its objects in a record.
//!
//! So only the first has a header, and a later one is a piece that refers to the earlier. A whole stream can still
//! come later: a reset mark then takes the place of its header.

use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::wire::Reader;
use crate::wire::java_stream::{self, HEADER, OBJECT, RESET, Stream};
use std::borrow::Cow;

/// The stream of Flink's serializer for every Throwable.
pub const THROWABLES: u32 = 0;

#[derive(Default)]
pub struct Streams<'a>(Vec<(u32, Stream<'a>)>);

impl<'a> Streams<'a> {
    fn open(&mut self, number: u32) -> Option<&mut Stream<'a>> {
        self.0.iter_mut().find(|(own, _)| *own == number).map(|(_, stream)| stream)
    }

    /// Whether the bytes, as far as they have arrived, start like the stream's next object.
    pub fn is_next(&mut self, number: u32, bytes: &[u8]) -> bool {
        match self.open(number) {
            Some(_) => matches!(bytes.first(), None | Some(&(OBJECT | RESET))),
            None => bytes.iter().zip(&HEADER).all(|(found, expected)| found == expected),
        }
    }

    fn restart(&mut self, number: u32, reader: &mut Reader<'a>) -> Result<&'a [u8]> {
        let mut stream = Stream::default();
        let name = stream.skip_object(reader)?;
        self.0.retain(|(own, _)| *own != number);
        self.0.push((number, stream));
        Ok(name)
    }

    /// Gives the object's class name in modified UTF-8, and its bytes.
    pub fn read(&mut self, number: u32, reader: &mut Reader<'a>) -> Result<(&'a [u8], Cow<'a, [u8]>)> {
        let start = reader.position();
        let name = match self.open(number) {
            Some(_) if reader.rest().first() == Some(&RESET) => {
                reader.u8()?;
                let name = self.restart(number, reader)?;
                let whole: Buf<u8> = HEADER.iter().chain(reader.since(start + 1)).copied().collect();
                return Ok((name, whole.into_vec().into()));
            }
            Some(stream) => stream.skip_object(reader)?,
            None => java_stream::skip_header(reader).and_then(|()| self.restart(number, reader))?,
        };
        Ok((name, reader.since(start).into()))
    }

    /// Gives the object's class name.
    pub fn write(&mut self, number: u32, bytes: &'a [u8], out: &mut Buf<u8>) -> Result<&'a [u8]> {
        let body = bytes.strip_prefix(&HEADER);
        let mut reader = Reader::new(body.unwrap_or(bytes), 0);
        let name = match (self.open(number), body) {
            (Some(stream), None) => stream.skip_object(&mut reader).ok(),
            (None, None) => None,
            (open, Some(_)) => {
                out.extend_from_slice(if open.is_some() { &[RESET] } else { &HEADER });
                self.restart(number, &mut reader).ok()
            }
        };
        out.extend_from_slice(body.unwrap_or(bytes));
        name.filter(|_| reader.rest().is_empty()).ok_or_else(|| {
            let message = "expected the bytes of one Java-serialized object, found others. \
                           One that was not the first in its record can only be written behind the same ones.";
            Error::new(Code::InvalidValue, message)
        })
    }
}
