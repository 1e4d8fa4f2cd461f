//! The logical types of time: days, or units of a second, since 1970 or since midnight.

use super::leaf::text_of;
use crate::error::{Error, Result};
use crate::json::read::mismatch;
use crate::json::time::{date_of, days_of};
use crate::memory::Buf;
use crate::schema::Scalar;
use crate::staging::cut_short;
use crate::wire::Reader;
use crate::wire::scalar::Value;
use crate::wire::time::{Instant, LocalTime, NANOS_PER_MILLI, NANOS_PER_SECOND};

const SECONDS_PER_DAY: i64 = 86_400;

fn is_int(scalar: Scalar, unit: u32) -> bool {
    scalar == Scalar::LocalDate || (scalar == Scalar::LocalTime && unit == NANOS_PER_MILLI)
}

pub fn read(reader: &mut Reader, scalar: Scalar, unit: u32) -> Result<Value<'static>> {
    let start = reader.position();
    let count = if is_int(scalar, unit) { reader.i32()?.into() } else { reader.i64()? };
    if scalar == Scalar::LocalDate {
        return Ok(Value::LocalDate(date_of(count)));
    }
    let per_second = i64::from(NANOS_PER_SECOND / unit);
    let (seconds, nanos) = (count.div_euclid(per_second), count.rem_euclid(per_second) as u32 * unit);
    let (days, of_day) = (seconds.div_euclid(SECONDS_PER_DAY), seconds.rem_euclid(SECONDS_PER_DAY));
    let [hour, minute, second] = [of_day / 3600, of_day / 60 % 60, of_day % 60].map(|part| part as u8);
    let time = LocalTime { hour, minute, second, nanos };
    match scalar {
        Scalar::Instant => Ok(Value::Instant(Instant { seconds, nanos })),
        Scalar::LocalDateTime => Ok(Value::LocalDateTime(date_of(days), time)),
        _ if days == 0 => Ok(Value::LocalTime(time)),
        _ => Err(Error::malformed(start, format_args!("a time of day in {}", unit_name(unit)), count)),
    }
}

pub fn write(out: &mut Buf<u8>, scalar: Scalar, unit: u32, value: Value) -> Result<()> {
    let of_day = |time: LocalTime| i64::from(time.hour) * 3600 + i64::from(time.minute) * 60 + i64::from(time.second);
    let units = |seconds: i64, nanos: u32| {
        let count = i128::from(seconds) * i128::from(NANOS_PER_SECOND / unit) + i128::from(nanos / unit);
        nanos.is_multiple_of(unit).then_some(count)
    };
    let count = match value {
        Value::LocalDate(date) => Some(days_of(date).into()),
        Value::LocalTime(time) => units(of_day(time), time.nanos),
        Value::Instant(instant) => units(instant.seconds, instant.nanos),
        Value::LocalDateTime(date, time) => units(days_of(date) * SECONDS_PER_DAY + of_day(time), time.nanos),
        _ => return Err(cut_short()),
    };
    let refusal = |expected: &str| mismatch(expected, text_of(scalar, value));
    let count = count.ok_or_else(|| refusal(&format!("a time in whole {}", unit_name(unit))))?;
    if is_int(scalar, unit) {
        let count = i32::try_from(count).map_err(|_| refusal("a date whose days since 1970 fit an int"))?;
        out.extend_from_slice(&count.to_be_bytes());
    } else {
        let too_far = |_| refusal(&format!("a time whose {} since 1970 fit a long", unit_name(unit)));
        out.extend_from_slice(&i64::try_from(count).map_err(too_far)?.to_be_bytes());
    }
    Ok(())
}

fn unit_name(unit: u32) -> &'static str {
    match unit {
        1 => "nanoseconds",
        NANOS_PER_MILLI => "milliseconds",
        _ => "microseconds",
    }
}
