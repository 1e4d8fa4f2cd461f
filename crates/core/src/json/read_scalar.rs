//! The JSON forms of scalars.

use super::read_time;
use super::syntax::Json;
use crate::memory::{Buf, require_room};
use crate::schema::Scalar;
use crate::wire::big::MAX_DIGITS;
use crate::wire::scalar::Value;
use crate::wire::time::NANOS_PER_MILLI;

/// `big` holds the bytes of a big number.
pub fn parse<'b>(scalar: Scalar, json: &Json, big: &'b mut Buf<u8>) -> Option<Value<'b>> {
    let (text, is_string) = match (json, scalar) {
        (Json::Boolean(flag), Scalar::Boolean) => return Some(Value::Int((*flag).into())),
        (Json::String(text), Scalar::Char) => {
            let mut units = Buf::new();
            text.append_to(&mut units);
            return (units.len() == 1).then(|| Value::Int(units[0].into()));
        }
        (Json::String(text), _) => (text.lossy(), true),
        (Json::Number(text), _) => ((*text).into(), false),
        _ => return None,
    };
    let text = &*text;
    Some(match (scalar, is_string) {
        (Scalar::Byte, false) => Value::Int(whole(text).parse::<i8>().ok()?.into()),
        (Scalar::Short, false) => Value::Int(whole(text).parse::<i16>().ok()?.into()),
        (Scalar::Int, false) => Value::Int(whole(text).parse().ok()?),
        (Scalar::Long | Scalar::SafeLong | Scalar::FlippedLong, _) => Value::Long(whole(text).parse().ok()?),
        (Scalar::Float, false) => Value::Float(text.parse().ok().filter(|number: &f32| number.is_finite())?),
        (Scalar::Double, false) => Value::Double(text.parse().ok().filter(|number: &f64| number.is_finite())?),
        (Scalar::Float, true) => Value::Float(non_finite(text)? as f32),
        (Scalar::Double, true) => Value::Double(non_finite(text)?),
        (Scalar::BigInt, _) => Value::BigInt(twos_complement(whole(text), big)?),
        (Scalar::BigDec, _) => {
            let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            if fraction.starts_with(['+', '-']) || mantissa.len() > MAX_DIGITS + "-.".len() {
                return None;
            }
            let scale = (fraction.len() as i64).checked_sub(exponent.parse().ok()?)?;
            Value::BigDec(twos_complement(&[whole, fraction].concat(), big)?, scale.try_into().ok()?)
        }
        (Scalar::Date, true) => Value::Long(
            read_time::parse_instant(text).filter(|instant| instant.nanos % NANOS_PER_MILLI == 0)?.to_millis()?,
        ),
        (Scalar::Instant, true) => Value::Instant(read_time::parse_instant(text)?),
        (Scalar::SqlTimestamp, true) => {
            Value::Instant(read_time::parse_instant(text).filter(|at| at.to_millis().is_some())?)
        }
        (Scalar::LocalDate, true) => Value::LocalDate(read_time::parse_date(text)?),
        (Scalar::LocalTime, true) => Value::LocalTime(read_time::parse_time(text)?),
        (Scalar::LocalDateTime, true) => {
            read_time::parse_date_time(text).map(|(date, time)| Value::LocalDateTime(date, time))?
        }
        _ => return None,
    })
}

/// Data frames write the integers of a column with gaps as `42.0`.
fn whole(text: &str) -> &str {
    text.strip_suffix(".0").unwrap_or(text)
}

fn non_finite(text: &str) -> Option<f64> {
    match text {
        "NaN" => Some(f64::NAN),
        "Infinity" => Some(f64::INFINITY),
        "-Infinity" => Some(f64::NEG_INFINITY),
        _ => None,
    }
}

fn twos_complement<'b>(decimal: &str, bytes: &'b mut Buf<u8>) -> Option<&'b [u8]> {
    // The library would pass over underscores and take two signs.
    let digits = decimal.strip_prefix(['+', '-']).unwrap_or(decimal);
    if digits.len() > MAX_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // The library copies the digits, and the number a few times.
    require_room(4 * digits.len());
    bytes.clear();
    bytes.extend_from_slice(&decimal.parse::<num_bigint::BigInt>().ok()?.to_signed_bytes_be());
    Some(bytes)
}

/// What to do about a number that was refused.
pub fn advice(scalar: Scalar, json: &Json) -> Option<&'static str> {
    let Json::String(text) = json else { return None };
    parse(scalar, &Json::Number(&text.lossy()), &mut Buf::new()).map(|_| "Write it without quotes.")
}

/// The "expected" half of a message.
pub fn expectation(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Boolean => "true or false",
        Scalar::Byte => "an integer from -128 to 127",
        Scalar::Short => "an integer from -32768 to 32767",
        Scalar::Int => "an integer from -2147483648 to 2147483647",
        Scalar::Long | Scalar::SafeLong | Scalar::FlippedLong => "an integer from -2^63 to 2^63 - 1, in plain digits",
        Scalar::Float => "a number that fits a float, \"NaN\", \"Infinity\" or \"-Infinity\"",
        Scalar::Double => "a number that fits a double, \"NaN\", \"Infinity\" or \"-Infinity\"",
        Scalar::Char => "a string of one UTF-16 unit",
        Scalar::BigInt => "an integer in plain digits",
        Scalar::BigDec => "a decimal such as \"19.90\"",
        Scalar::Date => "an instant in whole milliseconds such as \"2026-01-31T08:00:00.250Z\"",
        Scalar::SqlTimestamp | Scalar::Instant => "an instant such as \"2026-01-31T08:00:00.250Z\"",
        Scalar::LocalDate => "a date such as \"2026-01-31\"",
        Scalar::LocalTime => "a time such as \"08:00:01.250\"",
        Scalar::LocalDateTime => "a date and time such as \"2026-01-31T08:00:01.250\"",
    }
}
