//! Wire bytes to staging. Whatever JavaScript could not hold exactly is refused here, where the offset is known.

use super::Slots;
use super::known::{KnownStrings, ShortString};
use crate::embedded::Embedded;
use crate::error::{Code, Error, Result};
use crate::limits::Expansion;
use crate::memory::Buf;
use crate::schema::{Kind, Name, Node, Scalar};
use crate::wire::array::Primitives;
use crate::wire::java::JavaValue;
use crate::wire::scalar::Value;
use crate::wire::walk::{Context, Host, Progress, Sink, Walker};
use crate::wire::{Reader, string};

/// A batch is decoded in chunks of about this many input bytes. They stay in the cache, and a string that is sliced
/// from a chunk's text keeps little else alive.
const CHUNK_BYTES: usize = 16 << 10;

const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;
const MAX_DATE_MILLIS: u64 = 8_640_000_000_000_000;
/// V8's limits, with a margin.
pub const MAX_TEXT_UNITS: usize = (1 << 29) - 64;
const MAX_BIG_INT_BYTES: usize = (1 << 27) - 16;
/// A null in a row takes one bit of the input and a whole slot.
const MAX_SLOTS: usize = 1 << 29;

/// Staged values on their way to JavaScript.
#[derive(Default)]
pub struct Decoded {
    pub slots: Slots,
    /// The ASCII strings, joined. Kept apart, so that one emoji does not double the size of every other string.
    pub narrow: Buf<u8>,
    pub wide: Buf<u16>,
    pub known: KnownStrings,
    /// Of the chunks of one input so far.
    expansion: Expansion,
}

impl Decoded {
    pub fn clear(&mut self) {
        self.slots.0.clear();
        self.narrow.clear();
        self.wide.clear();
    }

    #[inline(always)]
    pub fn text_bytes(&self) -> usize {
        self.narrow.len() + 2 * self.wide.len()
    }

    /// Whether the text could take so many more units.
    #[inline]
    pub fn check_text(&self, units: usize) -> Result<()> {
        let fits = self.narrow.len().max(self.wide.len()) + units <= MAX_TEXT_UNITS;
        if fits { Ok(()) } else { Err(too_large("a record's strings", MAX_TEXT_UNITS, "characters")) }
    }

    #[inline(always)]
    pub fn check_slots(&self) -> Result<()> {
        if self.slots.0.len() <= MAX_SLOTS { Ok(()) } else { Err(too_large("a record", MAX_SLOTS, "values")) }
    }

    #[inline(never)]
    fn long_or_wide_string(&mut self, reader: &mut Reader, units: usize) -> Result<()> {
        self.check_text(units).map_err(|error| error.at(reader.position()))?;
        if let Some(ascii) = string::take_ascii(reader, units) {
            let start = self.narrow.len();
            self.narrow.extend_from_slice(ascii);
            self.slots.push_pair(start as u32, (start + units) as u32);
            return Ok(());
        }
        let start = self.wide.len();
        string::append_units(reader, units, &mut self.wide)?;
        self.slots.push_pair(!(start as u32), !((start + units) as u32));
        Ok(())
    }
}

impl Sink for &mut Decoded {
    #[inline(always)]
    fn null(&mut self) {
        self.slots.push(0);
    }

    #[inline(always)]
    fn begin(&mut self, node: &Node, _: usize) {
        if node.nullable {
            self.slots.push(1);
        }
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar, value: Value) -> Result<()> {
        match (scalar, value) {
            (Scalar::SafeLong, Value::Long(number)) if number.unsigned_abs() > MAX_SAFE_INTEGER => {
                return Err(needs_long("a long within ±(2^53 - 1), which a number holds exactly", number));
            }
            (Scalar::Date, Value::Long(millis)) if millis.unsigned_abs() > MAX_DATE_MILLIS => {
                return Err(needs_long("milliseconds within ±8.64e15, which a Date can hold", millis));
            }
            (_, Value::BigInt(bytes) | Value::BigDec(bytes, _)) if bytes.len() > MAX_BIG_INT_BYTES => {
                return Err(too_large("a bigint", MAX_BIG_INT_BYTES, "bytes"));
            }
            _ => self.slots.push_value(value),
        }
        Ok(())
    }

    #[inline(always)]
    fn string(&mut self, reader: &mut Reader, units: usize) -> Result<()> {
        if units <= ShortString::MAX_LENGTH
            && self.narrow.len() < MAX_TEXT_UNITS
            && let Some(block) = string::take_short_ascii(reader, units)
        {
            if let Some(index) = self.known.find(ShortString::new(block, units)) {
                self.slots.push_pair(index as u32, u32::MAX);
                return Ok(());
            }
            // Copying a fixed block and cutting it back is faster than a copy of unknown length.
            let start = self.narrow.len();
            self.narrow.extend_from_slice(&block.to_le_bytes());
            self.narrow.truncate(start + units);
            self.slots.push_pair(start as u32, (start + units) as u32);
            return Ok(());
        }
        self.long_or_wide_string(reader, units)
    }

    #[inline(always)]
    fn constant(&mut self, index: usize, _: &Name) {
        self.slots.push(index);
    }

    fn arity(&mut self, count: usize) {
        self.slots.push(count);
    }

    fn java(&mut self, value: &JavaValue) {
        self.slots.push_java(value);
    }

    fn embedded(&mut self, format: &dyn Embedded, reader: &mut Reader, context: &mut Context) -> Result<()> {
        format.decode(reader, context, self)
    }

    fn primitives(&mut self, array: Primitives) {
        self.slots.push(array.count());
        array.append_native(&mut self.slots.0);
    }

    #[inline(always)]
    fn open(&mut self, kind: &Kind, header: usize) -> Result<()> {
        match kind {
            Kind::Tuple(_) => {}
            Kind::Pojo(classes) if classes.len() == 1 => {}
            Kind::Row(_) => self.check_slots().map(|()| self.slots.push(header))?,
            _ => self.slots.push(header),
        }
        Ok(())
    }
}

#[cold]
fn needs_long(expected: &str, found: i64) -> Error {
    Error::new(Code::Unrepresentable, format!("expected {expected}, found {found}. Read it as Types.LONG."))
}

#[cold]
fn too_large(what: &str, limit: usize, unit: &str) -> Error {
    Error::new(Code::Unrepresentable, format!("expected {what} of at most {limit} {unit}, JavaScript's limit."))
}

/// Stages the record at the reader's position, and gives the reader behind it.
pub fn decode_one<'a>(root: &Node, reader: Reader<'a>, host: &mut dyn Host, out: &mut Decoded) -> Result<Reader<'a>> {
    out.clear();
    let mut walker = Walker::new(reader, out, host);
    walker.one(root)?;
    Ok(walker.reader)
}

/// Stages the next chunk of records.
pub fn decode_batch(
    root: &Node,
    reader: Reader,
    more_follows: bool,
    host: &mut dyn Host,
    out: &mut Decoded,
) -> Result<Progress> {
    stage_chunk(&mut Plain { root, walker: Walker::new(reader, out, host) }, reader, more_follows)
}

/// Records on their way into a [`Decoded`].
pub(super) trait Records {
    fn out(&mut self) -> &mut Decoded;

    fn expansion(&mut self) -> &mut Expansion;

    /// Gives the record's end.
    fn stage_next(&mut self) -> Result<usize>;
}

/// `reader` stands where the records do. The chunks of one input share the limits on what their bytes stand for.
#[inline(always)]
pub(super) fn stage_chunk(records: &mut impl Records, reader: Reader, more_follows: bool) -> Result<Progress> {
    records.out().clear();
    let mut progress = Progress { records: 0, end: reader.position() };
    let limit = progress.end + reader.rest().len().min(CHUNK_BYTES);
    *records.expansion() = if progress.end == 0 { Expansion::default() } else { records.out().expansion };
    while progress.end < limit {
        match records.stage_next() {
            Ok(end) => progress = Progress { records: progress.records + 1, end },
            Err(error) => return progress.stop(error, more_follows),
        }
    }
    records.out().expansion = *records.expansion();
    Ok(progress)
}

struct Plain<'a, 'h> {
    root: &'a Node,
    walker: Walker<'a, 'h, &'a mut Decoded>,
}

impl Records for Plain<'_, '_> {
    fn out(&mut self) -> &mut Decoded {
        self.walker.sink
    }

    fn expansion(&mut self) -> &mut Expansion {
        &mut self.walker.context.expansion
    }

    #[inline(always)]
    fn stage_next(&mut self) -> Result<usize> {
        self.walker.record(self.root).map(|()| self.walker.reader.position())
    }
}
