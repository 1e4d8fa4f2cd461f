//! Puts values into slots and takes them out.

use crate::error::{Error, Result};
use crate::memory::Buf;
use crate::schema::Scalar;
use crate::wire::big;
use crate::wire::java::{self, JavaValue};
use crate::wire::scalar::Value;
use crate::wire::time::{Instant, LocalDate, LocalTime};

const JAVA_STRING: usize = java::BOXED.len();

#[derive(Default)]
pub struct Slots(pub Buf<u64>);

impl Slots {
    #[inline(always)]
    pub fn push(&mut self, number: usize) {
        self.0.push(number as u64);
    }

    #[inline(always)]
    pub fn push_pair(&mut self, low: u32, high: u32) {
        self.0.push(u64::from(high) << 32 | u64::from(low));
    }

    /// Appends room for `length` bytes.
    pub fn push_bytes(&mut self, length: usize) -> &mut [u8] {
        let start = self.0.len();
        self.0.resize(start + length.div_ceil(8), 0);
        &mut bytemuck::cast_slice_mut(&mut self.0[start..])[..length]
    }

    pub fn push_blob(&mut self, bytes: &[u8]) {
        self.push(bytes.len());
        self.push_bytes(bytes.len()).copy_from_slice(bytes);
    }

    #[inline(always)]
    pub fn push_value(&mut self, value: Value) {
        match value {
            Value::Int(number) => self.0.push(number as u64),
            Value::Long(number) => self.0.push(number as u64),
            Value::Float(number) => self.0.push(f64::from(number).to_bits()),
            Value::Double(number) => self.0.push(number.to_bits()),
            Value::BigInt(bytes) => self.push_big(bytes),
            Value::BigDec(bytes, scale) => {
                self.push_big(bytes);
                self.0.push(scale as u64);
            }
            Value::Instant(instant) => self.0.extend([instant.seconds as u64, instant.nanos.into()]),
            Value::LocalDate(date) => self.push_date(date),
            Value::LocalTime(time) => self.push_time(time),
            Value::LocalDateTime(date, time) => {
                self.push_date(date);
                self.push_time(time);
            }
        }
    }

    pub fn push_java(&mut self, value: &JavaValue) {
        match value {
            JavaValue::Boxed(index, value) => {
                self.push(*index);
                self.push_value(*value);
            }
            JavaValue::String(units) => {
                self.push(JAVA_STRING);
                self.push_blob(bytemuck::cast_slice(units));
            }
            JavaValue::Opaque { class_name, stream } => {
                self.push(JAVA_STRING + 1);
                self.push_blob(bytemuck::cast_slice(class_name));
                self.push_blob(stream);
            }
        }
    }

    fn push_big(&mut self, bytes: &[u8]) {
        match big::to_i64(bytes) {
            Some(small) => self.0.extend([0, small as u64]),
            None => self.push_blob(bytes),
        }
    }

    fn push_date(&mut self, date: LocalDate) {
        self.push_pair(date.year as u32, u32::from_be_bytes([0, 0, date.month, date.day]));
    }

    fn push_time(&mut self, time: LocalTime) {
        self.push_pair(u32::from_be_bytes([0, time.hour, time.minute, time.second]), time.nanos);
    }
}

pub struct SlotReader<'a>(pub &'a [u64]);

impl<'a> SlotReader<'a> {
    #[inline(always)]
    fn slot(&mut self) -> Result<u64> {
        self.0.split_off_first().copied().ok_or_else(cut_short)
    }

    /// A count or an index. The slot's high half is left over from earlier use.
    #[inline(always)]
    pub fn number(&mut self) -> Result<usize> {
        Ok(self.slot()? as u32 as usize)
    }

    /// An index into something of that length.
    #[inline(always)]
    pub fn index(&mut self, length: usize) -> Result<usize> {
        Some(self.number()?).filter(|&index| index < length).ok_or_else(cut_short)
    }

    pub fn bytes(&mut self, length: usize) -> Result<&'a [u8]> {
        let slots = self.0.split_off(..length.div_ceil(8)).ok_or_else(cut_short)?;
        Ok(&bytemuck::cast_slice(slots)[..length])
    }

    /// `scratch` holds the bytes of a small big integer.
    #[inline(always)]
    pub fn value<'s>(&mut self, scalar: Scalar, scratch: &'s mut [u8; 8]) -> Result<Value<'s>>
    where
        'a: 's,
    {
        Ok(match scalar {
            Scalar::Boolean | Scalar::Byte | Scalar::Short | Scalar::Int | Scalar::Char => {
                Value::Int(self.slot()? as i32)
            }
            Scalar::Long | Scalar::SafeLong | Scalar::FlippedLong | Scalar::Date => Value::Long(self.slot()? as i64),
            Scalar::Float => Value::Float(f64::from_bits(self.slot()?) as f32),
            Scalar::Double => Value::Double(f64::from_bits(self.slot()?)),
            Scalar::BigInt => Value::BigInt(self.big(scratch)?),
            Scalar::BigDec => Value::BigDec(self.big(scratch)?, self.slot()? as i32),
            Scalar::Instant | Scalar::SqlTimestamp => {
                Value::Instant(Instant { seconds: self.slot()? as i64, nanos: self.slot()? as u32 })
            }
            Scalar::LocalDate => Value::LocalDate(self.date()?),
            Scalar::LocalTime => Value::LocalTime(self.time()?),
            Scalar::LocalDateTime => Value::LocalDateTime(self.date()?, self.time()?),
        })
    }

    pub fn blob(&mut self) -> Result<&'a [u8]> {
        self.number().and_then(|length| self.bytes(length))
    }

    pub fn java<'s>(&mut self, scratch: &'s mut [u8; 8]) -> Result<JavaValue<'s>>
    where
        'a: 's,
    {
        let form = self.number()?;
        if let Some(boxed) = java::BOXED.get(form) {
            return Ok(JavaValue::Boxed(form, self.value(boxed.scalar, scratch)?));
        }
        let units = Buf::from(bytemuck::try_cast_slice(self.blob()?).map_err(|_| cut_short())?);
        Ok(if form == JAVA_STRING {
            JavaValue::String(units)
        } else {
            JavaValue::Opaque { class_name: units, stream: self.blob()? }
        })
    }

    fn big<'s>(&mut self, scratch: &'s mut [u8; 8]) -> Result<&'s [u8]>
    where
        'a: 's,
    {
        match self.number()? {
            0 => {
                *scratch = self.slot()?.to_be_bytes();
                Ok(scratch)
            }
            length => self.bytes(length),
        }
    }

    fn date(&mut self) -> Result<LocalDate> {
        let slot = self.slot()?;
        Ok(LocalDate { year: slot as i32, month: (slot >> 40) as u8, day: (slot >> 32) as u8 })
    }

    fn time(&mut self) -> Result<LocalTime> {
        let slot = self.slot()?;
        let [_, hour, minute, second] = (slot as u32).to_be_bytes();
        Ok(LocalTime { hour, minute, second, nanos: (slot >> 32) as u32 })
    }
}

#[cold]
pub fn cut_short() -> Error {
    Error::internal("the staged value does not match its schema")
}
