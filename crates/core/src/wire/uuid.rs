//! A UUID as flink-scala-api maps it: an array of 16 bytes. It is staged as those bytes.

use super::walk::Context;
use super::{Reader, frame};
use crate::embedded::Embedded;
use crate::error::{Error, Result};
use crate::json::read::mismatch;
use crate::json::{Json, Stager};
use crate::memory::TextBuf;
use crate::staging::{Decoded, Encoder};

const LENGTH: usize = 16;

#[derive(Debug)]
pub struct Uuid;

fn read(reader: &mut Reader) -> Result<[u8; LENGTH]> {
    match reader.i32()? {
        count if count == LENGTH as i32 => reader.array(),
        count => Err(Error::malformed(reader.position() - 4, "a UUID's length of 16", count)),
    }
}

fn parse(text: &str) -> Option<u128> {
    let is_uuid = text.split('-').map(str::len).eq([8, 4, 4, 4, 12]) && !text.contains('+');
    is_uuid.then(|| u128::from_str_radix(&text.replace('-', ""), 16).ok())?
}

impl Embedded for Uuid {
    fn min_size(&self) -> usize {
        4 + LENGTH
    }

    fn skip(&self, reader: &mut Reader, _: &mut Context) -> Result<()> {
        read(reader).map(drop)
    }

    fn decode(&self, reader: &mut Reader, _: &mut Context, out: &mut Decoded) -> Result<()> {
        read(reader).map(|bytes| out.slots.push_bytes(LENGTH).copy_from_slice(&bytes))
    }

    fn encode(&self, encoder: &mut Encoder) -> Result<()> {
        frame::write_count(&mut encoder.out, LENGTH);
        encoder.out.extend_from_slice(encoder.slots.bytes(LENGTH)?);
        Ok(())
    }

    fn write_json(&self, reader: &mut Reader, _: &mut Context, out: &mut TextBuf) -> Result<()> {
        let hex = format!("{:032x}", u128::from_be_bytes(read(reader)?));
        out.push_all(["\"", &hex[..8], "-", &hex[8..12], "-", &hex[12..16], "-", &hex[16..20], "-", &hex[20..], "\""]);
        Ok(())
    }

    fn stage_json(&self, json: &Json, stager: &mut Stager) -> Result<()> {
        let number = if let Json::String(text) = json { parse(&text.lossy()) } else { None };
        let number = number.ok_or_else(|| mismatch("a UUID", json))?;
        stager.slots.push_bytes(LENGTH).copy_from_slice(&number.to_be_bytes());
        Ok(())
    }
}
