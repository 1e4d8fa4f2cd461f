//! Instants and local dates and times. Readers refuse what Java's constructors would.

use super::Reader;
use crate::error::{Code, Error, Result};
use crate::memory::Buf;

pub const NANOS_PER_SECOND: u32 = 1_000_000_000;
pub const NANOS_PER_MILLI: u32 = 1_000_000;
const MAX_YEAR: i32 = 999_999_999;
const INSTANT_SECONDS: std::ops::RangeInclusive<i64> = -31_557_014_167_219_200..=31_556_889_864_403_199;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instant {
    pub seconds: i64,
    pub nanos: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocalDate {
    pub year: i32,
    pub month: u8,
    pub day: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocalTime {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub nanos: u32,
}

impl Instant {
    pub fn from_millis(millis: i64) -> Self {
        Self { seconds: millis.div_euclid(1000), nanos: millis.rem_euclid(1000) as u32 * NANOS_PER_MILLI }
    }

    /// Rounds down. The smallest i64 is left out, because it stands for null.
    pub fn to_millis(self) -> Option<i64> {
        let millis = i128::from(self.seconds) * 1000 + i128::from(self.nanos / NANOS_PER_MILLI);
        i64::try_from(millis).ok().filter(|&millis| millis != i64::MIN)
    }

    pub fn is_valid(self) -> bool {
        INSTANT_SECONDS.contains(&self.seconds) && self.nanos < NANOS_PER_SECOND
    }

    pub fn read(reader: &mut Reader) -> Result<Self> {
        let instant = Self { seconds: reader.i64()?, nanos: reader.i32()? as u32 };
        checked(instant, instant.is_valid(), reader.position() - 12, "an instant")
    }

    pub fn write(self, out: &mut Buf<u8>) -> Result<()> {
        writable(self, self.is_valid(), "an instant")?;
        out.extend_from_slice(&self.seconds.to_be_bytes());
        out.extend_from_slice(&self.nanos.to_be_bytes());
        Ok(())
    }

    /// The milliseconds and the nanoseconds overlap. As in Java, the nanoseconds win.
    pub fn read_sql(reader: &mut Reader) -> Result<Self> {
        let millis = reader.i64()?;
        let instant = Self { seconds: millis.div_euclid(1000), nanos: reader.i32()? as u32 };
        checked(
            instant,
            instant.is_valid() && millis != i64::MIN && instant.to_millis().is_some(),
            reader.position() - 12,
            "a SQL timestamp",
        )
    }

    pub fn write_sql(self, out: &mut Buf<u8>) -> Result<()> {
        let millis = self.to_millis();
        writable(self, self.is_valid() && millis.is_some(), "a timestamp whose milliseconds fit a long")?;
        out.extend_from_slice(&millis.unwrap_or_default().to_be_bytes());
        out.extend_from_slice(&self.nanos.to_be_bytes());
        Ok(())
    }
}

pub fn days_in_month(year: i64, month: u8) -> u8 {
    match month {
        2 => 28 + u8::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    }
}

impl LocalDate {
    pub fn is_valid(self) -> bool {
        (-MAX_YEAR..=MAX_YEAR).contains(&self.year)
            && (1..=days_in_month(self.year.into(), self.month)).contains(&self.day)
    }

    pub fn read(reader: &mut Reader) -> Result<Self> {
        let date = Self { year: reader.i32()?, month: reader.u8()?, day: reader.u8()? };
        checked(date, date.is_valid(), reader.position() - 6, "a date")
    }

    pub fn write(self, out: &mut Buf<u8>) -> Result<()> {
        writable(self, self.is_valid(), "a date")?;
        out.extend_from_slice(&self.year.to_be_bytes());
        out.extend_from_slice(&[self.month, self.day]);
        Ok(())
    }
}

impl LocalTime {
    pub fn is_valid(self) -> bool {
        self.hour < 24 && self.minute < 60 && self.second < 60 && self.nanos < NANOS_PER_SECOND
    }

    pub fn read(reader: &mut Reader) -> Result<Self> {
        let [hour, minute, second] = reader.array()?;
        let time = Self { hour, minute, second, nanos: reader.i32()? as u32 };
        checked(time, time.is_valid(), reader.position() - 7, "a time of day")
    }

    pub fn write(self, out: &mut Buf<u8>) -> Result<()> {
        writable(self, self.is_valid(), "a time of day")?;
        out.extend_from_slice(&[self.hour, self.minute, self.second]);
        out.extend_from_slice(&self.nanos.to_be_bytes());
        Ok(())
    }
}

fn checked<T: std::fmt::Debug>(value: T, is_valid: bool, offset: usize, what: &str) -> Result<T> {
    if is_valid { Ok(value) } else { Err(Error::malformed(offset, what, format_args!("{value:?}"))) }
}

fn writable(value: impl std::fmt::Debug, is_valid: bool, what: &str) -> Result<()> {
    if is_valid { Ok(()) } else { Err(Error::new(Code::InvalidValue, format!("expected {what}, found {value:?}."))) }
}
