//! Numbers to a wider type. The plan asks only for conversions that lose nothing.

use crate::error::{Error, Result};
use crate::memory::Buf;
use crate::schema::Scalar;
use crate::wire::scalar::{self, Value};

pub fn write(out: &mut Buf<u8>, target: Scalar, value: Value) -> Result<()> {
    let integer = match value {
        Value::Int(number) => i64::from(number),
        Value::Long(number) => number,
        Value::Float(number) => return scalar::write(out, target, Value::Double(number.into())),
        Value::BigInt(bytes) => return scalar::write(out, target, Value::BigDec(bytes, 0)),
        _ => return Err(Error::internal("a migration widens what is no number")),
    };
    let bytes = integer.to_be_bytes();
    let wide = match target {
        Scalar::Short | Scalar::Int => value,
        Scalar::Float => Value::Float(integer as f32),
        Scalar::Double => Value::Double(integer as f64),
        Scalar::BigInt => Value::BigInt(&bytes),
        Scalar::BigDec => Value::BigDec(&bytes, 0),
        _ => Value::Long(integer),
    };
    scalar::write(out, target, wide)
}
