//! Dates and times. Kryo 2 writes java.time's private fields in the order of their names, and Kryo 5 has formats.

use super::leaves::Encoding;
use super::primitives::{self as kryo, Version};
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::wire::Reader;
use crate::wire::time::{Instant, LocalDate, LocalTime};
use std::fmt::Debug;

const QUARTER_HOUR: i32 = 900;
/// An offset that is no whole number of quarter hours follows in full.
const IRREGULAR_OFFSET: i8 = 127;

fn checked<T: Debug>(value: T, is_valid: bool, start: usize) -> Result<T> {
    if is_valid { Ok(value) } else { Err(Error::malformed(start, "a date or time", format_args!("{value:?}"))) }
}

pub fn read_instant(reader: &mut Reader, encoding: Encoding, version: Version) -> Result<Instant> {
    let start = reader.position();
    let instant = match (encoding, version) {
        (Encoding::Default, Version::Two) => {
            Instant { nanos: kryo::read_signed_int(reader)? as u32, seconds: kryo::read_signed_long(reader)? }
        }
        (Encoding::Default, Version::Five) => {
            Instant { seconds: kryo::read_varlong(reader)? as i64, nanos: kryo::read_varint(reader)? }
        }
        (Encoding::Varint, _) => Instant::from_millis(kryo::read_varlong(reader)? as i64),
        _ => Instant {
            seconds: (kryo::read_varlong(reader)? as i64).div_euclid(1000),
            nanos: kryo::read_varint(reader)?,
        },
    };
    checked(instant, instant.is_valid(), start)
}

pub fn write_instant(out: &mut Buf<u8>, instant: Instant, encoding: Encoding, version: Version) -> Result<()> {
    let millis = |instant: Instant| {
        let exact = instant
            .to_millis()
            .filter(|&millis| encoding != Encoding::Varint || Instant::from_millis(millis) == instant);
        exact.map(|millis| millis as u64).ok_or_else(|| {
            let message = format!("expected a timestamp that Kryo's milliseconds can hold, found {instant:?}.");
            Error::new(Code::InvalidValue, message)
        })
    };
    match (encoding, version) {
        (Encoding::Default, Version::Two) => {
            kryo::write_signed(out, instant.nanos.into());
            kryo::write_signed(out, instant.seconds);
            return Ok(());
        }
        (Encoding::Default, Version::Five) => kryo::write_varlong(out, instant.seconds as u64),
        (Encoding::Varint, _) => return millis(instant).map(|millis| kryo::write_varlong(out, millis)),
        (_, Version::Two) => kryo::write_varlong(out, millis(instant)?),
        (_, Version::Five) => kryo::write_varlong(out, millis(Instant { nanos: 0, ..instant })?),
    }
    kryo::write_varint(out, instant.nanos);
    Ok(())
}

pub fn read_date(reader: &mut Reader, version: Version) -> Result<LocalDate> {
    let start = reader.position();
    let (date, high_bytes) = if version == Version::Two {
        let [a, day, b, month] = reader.array()?;
        (LocalDate { day, month, year: kryo::read_signed_int(reader)? }, a | b)
    } else {
        (LocalDate { year: kryo::read_varint(reader)? as i32, month: reader.u8()?, day: reader.u8()? }, 0)
    };
    checked(date, high_bytes == 0 && date.is_valid(), start)
}

pub fn write_date(out: &mut Buf<u8>, date: LocalDate, version: Version) {
    if version == Version::Two {
        out.extend([0, date.day, 0, date.month]);
        kryo::write_signed(out, date.year.into());
    } else {
        kryo::write_varint(out, date.year as u32);
        out.extend([date.month, date.day]);
    }
}

/// Kryo 5 stops after the last part that is not zero, and inverts that one.
pub fn read_time(reader: &mut Reader, version: Version) -> Result<LocalTime> {
    let start = reader.position();
    let (mut parts, mut nanos) = ([0; 3], 0);
    if version == Version::Two {
        (parts[0], parts[1], nanos, parts[2]) =
            (reader.u8()?, reader.u8()?, kryo::read_signed_int(reader)? as u32, reader.u8()?);
    } else {
        'parts: {
            for part in &mut parts {
                *part = reader.u8()?;
                if *part >= 0x80 {
                    *part = !*part;
                    break 'parts;
                }
            }
            nanos = kryo::read_varint(reader)?;
        }
    }
    let time = LocalTime { hour: parts[0], minute: parts[1], second: parts[2], nanos };
    checked(time, time.is_valid(), start)
}

pub fn write_time(out: &mut Buf<u8>, time: LocalTime, version: Version) {
    let parts = [time.hour, time.minute, time.second];
    if version == Version::Two {
        out.extend(&parts[..2]);
        kryo::write_signed(out, time.nanos.into());
        out.push(time.second);
    } else if time.nanos == 0 {
        let last = parts.iter().rposition(|&part| part != 0).unwrap_or(0);
        out.extend(parts[..last].iter().chain([&!parts[last]]));
    } else {
        out.extend(parts);
        kryo::write_varint(out, time.nanos);
    }
}

pub fn read_offset(reader: &mut Reader) -> Result<i32> {
    match reader.u8()? as i8 {
        IRREGULAR_OFFSET => reader.array().map(i32::from_le_bytes),
        quarters => Ok(i32::from(quarters) * QUARTER_HOUR),
    }
}

pub fn write_offset(out: &mut Buf<u8>, seconds: i32) {
    match i8::try_from(seconds / QUARTER_HOUR) {
        Ok(quarters) if seconds % QUARTER_HOUR == 0 && quarters != IRREGULAR_OFFSET => out.push(quarters as u8),
        _ => out.extend([IRREGULAR_OFFSET as u8].into_iter().chain(seconds.to_le_bytes())),
    }
}
