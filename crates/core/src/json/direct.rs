//! The fast way from JSON to wire bytes, with no tree and no staging. It only signals failure: `read` explains it.

use super::guess::Guesses;
use super::parser::Parser;
use super::plain::{BLOCK, append_start, plain_length};
use super::read::Stager;
use super::read_scalar;
use crate::limits::Limit;
use crate::memory::Buf;
use crate::schema::{Entry, Field, Kind, Node, Scalar};
use crate::wire::row::MaskWriter;
use crate::wire::scalar::{self, Value};
use crate::wire::{frame, null, pojo, string};
use std::ops::Range;

/// So many digits cannot overflow a long.
const SAFE_DIGITS: usize = 18;

/// Serves one type only, as its guesses do.
#[derive(Default)]
pub struct Direct {
    pub out: Buf<u8>,
    pub stager: Stager,
    /// Where the fields of the open objects lie in `out`, in wire order.
    spans: Buf<Option<Range<usize>>>,
    /// A digest of each key of the open maps.
    keys: Buf<u64>,
    guesses: Guesses,
    scratch: Buf<u8>,
    units: Buf<u16>,
}

impl Direct {
    /// After a failure, `out` ends with part of the record.
    pub fn record(&mut self, root: &Node, parser: &mut Parser) -> Option<()> {
        self.spans.clear();
        self.keys.clear();
        self.guesses.start_record();
        let start = self.out.len();
        self.value(root, parser).filter(|()| self.out.len() - start <= Limit::RecordBytes.get())
    }

    /// The commonest leaves are handled in the caller's loop, with no call.
    #[inline(always)]
    fn value(&mut self, node: &Node, parser: &mut Parser) -> Option<()> {
        match (parser.peek_token()?, &node.kind) {
            (b'n', _) if node.nullable => {
                parser.eat_word("null").then(|| null::write_null(&mut self.out, node).ok()).flatten()
            }
            (b'"', Kind::String) => {
                null::write_present(&mut self.out, node);
                self.string(parser)
            }
            (_, &Kind::Scalar(scalar)) => {
                null::write_present(&mut self.out, node);
                self.scalar(scalar, parser)
            }
            (token, _) => self.container(node, token, parser),
        }
    }

    #[inline(never)]
    fn container(&mut self, node: &Node, token: u8, parser: &mut Parser) -> Option<()> {
        let start = self.out.len();
        null::write_present(&mut self.out, node);
        match (&node.kind, token) {
            (Kind::Pojo(classes), b'{') if classes.len() == 1 => {
                pojo::write_class(&mut self.out, &classes[0], 0);
                self.named(&classes[0].fields, None, parser)
            }
            (Kind::Tuple(tuple), _) if token == opener(tuple.named) => {
                frame::write_tuple_header(&mut self.out, tuple);
                self.fields(&tuple.fields, tuple.named, None, parser)
            }
            (Kind::Row(row), _) if token == opener(row.named) => {
                let mask = MaskWriter::begin(&mut self.out, row, 0).ok()?;
                self.fields(&row.fields, row.named, Some(&mask), parser)
            }
            (Kind::List(element), b'[') => self.counted(b']', parser, |this, parser| this.value(element, parser)),
            (&Kind::PrimitiveArray(element), b'[') if element != Scalar::Byte => {
                self.counted(b']', parser, |this, parser| this.scalar(element, parser))
            }
            (Kind::Map(entry), b'{') if matches!(entry.key.kind, Kind::String) => self.map(entry, parser),
            (Kind::Enum(constants), b'"') => {
                let name = parser.string().ok()?;
                frame::write_count(&mut self.out, constants.iter().position(|each| name.equals(&each.0))?);
                Some(())
            }
            (Kind::Wrapped(inner), _) => self.value(inner, parser),
            _ => {
                self.out.truncate(start);
                let json = parser.value(0).ok()?;
                json.repeated_name().is_none().then(|| self.stager.encode(node, &json, &mut self.out).ok()).flatten()
            }
        }
    }

    #[inline(always)]
    fn string(&mut self, parser: &mut Parser) -> Option<()> {
        let rest = &parser.rest()[1..];
        let length = plain_length(rest);
        if *rest.get(length)? != b'"' {
            return self.wide_string(parser);
        }
        string::write(&mut self.out, length + 1, &[], 0);
        append_start(&mut self.out, rest, length);
        parser.position += length + 2;
        Some(())
    }

    #[inline(never)]
    fn wide_string(&mut self, parser: &mut Parser) -> Option<()> {
        self.units.clear();
        parser.string().ok()?.append_to(&mut self.units);
        string::write(&mut self.out, self.units.len() + 1, &self.units, self.units.len());
        Some(())
    }

    fn scalar(&mut self, scalar: Scalar, parser: &mut Parser) -> Option<()> {
        parser.peek_token();
        let value = match (scalar, parser.rest()) {
            (Scalar::Int | Scalar::Long | Scalar::SafeLong, text) => match (short_integer(text), scalar) {
                (None, _) => return self.other_scalar(scalar, parser),
                (_, Scalar::Int) if text[0] == b'"' => return None,
                (Some((number, length)), _) => {
                    parser.position += length;
                    if scalar == Scalar::Int { Value::Int(number.try_into().ok()?) } else { Value::Long(number) }
                }
            },
            (Scalar::Double, [b'-' | b'0'..=b'9', ..]) => {
                Value::Double(parser.number().ok()?.parse().ok().filter(|number: &f64| number.is_finite())?)
            }
            _ => return self.other_scalar(scalar, parser),
        };
        scalar::write(&mut self.out, scalar, value).ok()
    }

    #[inline(never)]
    fn other_scalar(&mut self, scalar: Scalar, parser: &mut Parser) -> Option<()> {
        let json = parser.value(0).ok()?;
        scalar::write(&mut self.out, scalar, read_scalar::parse(scalar, &json, &mut self.scratch)?).ok()
    }

    /// The parser stands at the opening bracket. Gives the number of items.
    #[inline(always)]
    fn items(
        &mut self,
        close: u8,
        parser: &mut Parser,
        mut item: impl FnMut(&mut Self, &mut Parser, usize) -> Option<()>,
    ) -> Option<usize> {
        parser.position += 1;
        if parser.eat_token(close) {
            return Some(0);
        }
        let mut count = 0;
        loop {
            item(self, parser, count)?;
            count += 1;
            if !parser.eat_token(b',') {
                return parser.eat(close).then_some(count);
            }
        }
    }

    #[inline(always)]
    fn counted(
        &mut self,
        close: u8,
        parser: &mut Parser,
        mut item: impl FnMut(&mut Self, &mut Parser) -> Option<()>,
    ) -> Option<()> {
        let start = self.out.len();
        frame::write_count(&mut self.out, 0);
        let count = self.items(close, parser, |this, parser, _| item(this, parser))?;
        Limit::CollectionLength.check(count).ok()?;
        self.out[start..start + 4].copy_from_slice(&i32::try_from(count).ok()?.to_be_bytes());
        Some(())
    }

    fn map(&mut self, entry: &Entry, parser: &mut Parser) -> Option<()> {
        let base = self.keys.len();
        self.counted(b'}', parser, |this, parser| {
            (parser.peek_token()? == b'"').then_some(())?;
            null::write_present(&mut this.out, &entry.key);
            let start = this.out.len();
            this.string(parser)?;
            this.keys.push(digest(&this.out[start..]));
            parser.eat_token(b':').then_some(())?;
            this.value(&entry.value, parser)
        })?;
        let keys = &mut self.keys[base..];
        keys.sort_unstable();
        let may_repeat = keys.windows(2).any(|pair| pair[0] == pair[1]);
        self.keys.truncate(base);
        (!may_repeat).then_some(())
    }

    fn fields(&mut self, fields: &[Field], named: bool, mask: Option<&MaskWriter>, parser: &mut Parser) -> Option<()> {
        if named {
            return self.named(fields, mask, parser);
        }
        let count = self.items(b']', parser, |this, parser, index| this.field(fields, index, mask, parser))?;
        (count == fields.len()).then_some(())
    }

    #[inline(always)]
    fn field(&mut self, fields: &[Field], index: usize, mask: Option<&MaskWriter>, parser: &mut Parser) -> Option<()> {
        let node = &fields.get(index)?.node;
        match mask {
            Some(mask) if node.nullable && parser.peek_token()? == b'n' => {
                parser.eat_word("null").then(|| mask.set_null(&mut self.out, index))
            }
            _ => self.value(node, parser),
        }
    }

    /// Writes the fields as they come, and then moves them into wire order.
    fn named(&mut self, fields: &[Field], mask: Option<&MaskWriter>, parser: &mut Parser) -> Option<()> {
        let (base, start) = (self.spans.len(), self.out.len());
        self.spans.resize(base + fields.len(), None);
        let mut is_in_order = true;
        let count = self.items(b'}', parser, |this, parser, position| {
            let index = this.guesses.field(fields, parser)?;
            is_in_order &= index == position;
            let from = this.out.len();
            this.field(fields, index, mask, parser)?;
            this.spans[base + index].replace(from..this.out.len()).is_none().then_some(())
        })?;
        (count == fields.len()).then_some(())?;
        if !is_in_order {
            self.scratch.clear();
            self.scratch.extend_from_slice(&self.out[start..]);
            self.scratch.extend_from_slice(&[0; BLOCK]);
            self.out.truncate(start);
            for span in self.spans[base..].iter().flatten() {
                append_start(&mut self.out, &self.scratch[span.start - start..], span.len());
            }
        }
        self.spans.truncate(base);
        Some(())
    }
}

fn opener(named: bool) -> u8 {
    if named { b'{' } else { b'[' }
}

/// A plain integer, bare or in quotes, and the bytes that it takes.
#[inline(always)]
fn short_integer(text: &[u8]) -> Option<(i64, usize)> {
    let quotes = usize::from(*text.first()? == b'"');
    let is_negative = *text.get(quotes)? == b'-';
    let start = quotes + usize::from(is_negative);
    let (mut end, mut number) = (start, 0i64);
    while let digit @ ..10 = text.get(end)?.wrapping_sub(b'0') {
        number = number.wrapping_mul(10).wrapping_add(digit.into());
        end += 1;
    }
    let is_whole = if quotes == 1 { text[end] == b'"' } else { !matches!(text[end], b'.' | b'e' | b'E') };
    let is_plain = (1..=SAFE_DIGITS).contains(&(end - start)) && (text[start] != b'0' || end == start + 1);
    (is_whole && is_plain).then(|| (if is_negative { -number } else { number }, end + quotes))
}

/// Equal digests only send the record the slow way, where the keys themselves are compared.
#[inline(always)]
fn digest(bytes: &[u8]) -> u64 {
    let mix = |digest: u64, word: u64| (digest.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let (words, tail) = bytes.as_chunks::<8>();
    let last = tail.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    words.iter().fold(mix(0, last), |digest, &word| mix(digest, u64::from_le_bytes(word)))
}
