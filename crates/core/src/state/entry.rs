//! One key's state in one namespace: read from either of Flink's layouts, and written as records or canonical pairs.
//!
//! A record is the subtask, a timer's time, the key, the namespace, a map's key, and the value, each as its own
//! serializer writes it. So JavaScript decodes records as it does any others.

use super::plan::{Layout, Shape};
use crate::error::{Code, Error, Result};
use crate::limits::Expansion;
use crate::memory::Buf;
use crate::schema::Node;
use crate::wire::walk::{Host, Skip, Walker};
use crate::wire::{Reader, frame, null};

const LIST_DELIMITER: u8 = b',';
const TIME_BYTES: usize = 8;

#[derive(Default)]
pub struct Entry<'a> {
    time: &'a [u8],
    pub key: &'a [u8],
    namespace: &'a [u8],
    /// A value, a list's elements, or a map's entries.
    items: Buf<Item<'a>>,
    /// Of all the entries that have been read into this one.
    expansion: Expansion,
}

struct Item<'a> {
    map_key: &'a [u8],
    value: Option<&'a [u8]>,
}

type Walk<'a, 'h> = Walker<'a, 'h, Skip>;

#[inline(always)]
fn span<'a>(walker: &mut Walk<'a, '_>, node: &Node, name: &str) -> Result<&'a [u8]> {
    let start = walker.reader.position();
    walker.one(node).map_err(|error| error.within(name))?;
    Ok(walker.reader.since(start))
}

/// The fewest little-endian bytes that hold the part's length, and at least one.
fn length_suffix(part: &[u8]) -> impl Iterator<Item = u8> + use<> {
    let length = part.len();
    length.to_le_bytes().into_iter().take(length.max(1).ilog2() as usize / 8 + 1)
}

fn expect_end(reader: &Reader, what: &str) -> Result<()> {
    match reader.rest().len() {
        0 => Ok(()),
        left => Err(Error::malformed(
            reader.position(),
            format_args!("the end of {what}"),
            format_args!("{left} more bytes"),
        )),
    }
}

impl<'a> Entry<'a> {
    #[inline(always)]
    fn push(&mut self, value: &'a [u8]) {
        self.items.push(Item { map_key: &[], value: Some(value) });
    }

    fn read_timer(&mut self, walker: &mut Walk<'a, '_>, layout: &Layout) -> Result<()> {
        self.time = walker.reader.take(TIME_BYTES)?;
        self.key = span(walker, &layout.key, "key")?;
        self.namespace = span(walker, &layout.namespace, "namespace")?;
        Ok(())
    }

    fn read_map_value(
        &mut self,
        walker: &mut Walk<'a, '_>,
        map_key: &'a [u8],
        node: &Node,
        has_ttl: bool,
    ) -> Result<()> {
        let value = match frame::read_flag(&mut walker.reader)? {
            0 => Some(span(walker, node, "value")?),
            _ if has_ttl => return Err(null::unexpected().at(walker.reader.position() - 1)),
            _ => None,
        };
        self.items.push(Item { map_key, value });
        Ok(())
    }

    /// `key` starts behind the group. Each reader ends where its part does.
    #[inline]
    pub fn read_canonical(
        &mut self,
        layout: &Layout,
        key: Reader<'a>,
        value: Reader<'a>,
        host: &mut dyn Host,
    ) -> Result<()> {
        self.walk(key, host, |entry, walker| entry.canonical(layout, walker, value)).map_err(|error| match error.code {
            Code::Truncated => {
                Error::malformed(error.offset.unwrap_or(0), "a key or value that fits its length", "a longer one")
            }
            _ => error,
        })
    }

    #[inline(always)]
    fn walk(
        &mut self,
        reader: Reader<'a>,
        host: &mut dyn Host,
        read: impl FnOnce(&mut Self, &mut Walk<'a, '_>) -> Result<()>,
    ) -> Result<()> {
        let mut walker = Walker::new(reader, Skip, host);
        walker.context.expansion = self.expansion;
        let result = read(self, &mut walker);
        self.expansion = walker.context.expansion;
        result
    }

    #[inline(always)]
    fn canonical(&mut self, layout: &Layout, walker: &mut Walk<'a, '_>, value: Reader<'a>) -> Result<()> {
        self.items.clear();
        if let Shape::Timers = layout.shape {
            self.read_timer(walker, layout)?;
        } else {
            let mut part = |node, name| {
                let bytes = span(walker, node, name)?;
                if layout.has_lengths {
                    length_suffix(bytes).try_for_each(|byte| frame::read_marker(&mut walker.reader, byte))?;
                }
                Ok(bytes)
            };
            (self.time, self.key, self.namespace) =
                (&[], part(&layout.key, "key")?, part(&layout.namespace, "namespace")?);
        }
        let map_key = if let Shape::Map { key, .. } = &layout.shape { span(walker, key, "mapKey")? } else { &[] };
        expect_end(&walker.reader, "the key")?;
        walker.reader = value;
        match &layout.shape {
            Shape::Timers => {}
            Shape::Value(node) => self.push(span(walker, node, "value")?),
            Shape::List(element) => {
                while !walker.reader.rest().is_empty() {
                    if !self.items.is_empty() {
                        frame::read_marker(&mut walker.reader, LIST_DELIMITER)?;
                    }
                    self.push(span(walker, element, "value")?);
                }
            }
            Shape::Map { value, has_ttl, .. } => {
                self.read_map_value(walker, map_key, value, *has_ttl)?;
                // Flink also has the serializer write a null, and never reads that.
                if self.items[0].value.is_none() {
                    return Ok(());
                }
            }
        }
        expect_end(&walker.reader, "the value")
    }

    pub fn read_heap(&mut self, layout: &Layout, reader: &mut Reader<'a>, host: &mut dyn Host) -> Result<()> {
        self.walk(*reader, host, |entry, walker| {
            entry.heap(layout, walker)?;
            walker.expect_progress(reader.position()).map(|()| *reader = walker.reader)
        })
    }

    #[inline(always)]
    fn heap(&mut self, layout: &Layout, walker: &mut Walk<'a, '_>) -> Result<()> {
        self.items.clear();
        if let Shape::Timers = layout.shape {
            self.read_timer(walker, layout)?;
        } else {
            (self.time, self.namespace, self.key) =
                (&[], span(walker, &layout.namespace, "namespace")?, span(walker, &layout.key, "key")?);
        }
        match &layout.shape {
            Shape::Timers => {}
            Shape::Value(node) => self.push(span(walker, node, "value")?),
            Shape::List(element) => {
                for _ in 0..frame::read_count(&mut walker.reader, 1)? {
                    let start = walker.reader.position();
                    self.push(span(walker, element, "value")?);
                    walker.count_if_empty(start)?;
                }
            }
            Shape::Map { key, value, has_ttl } => {
                for _ in 0..frame::read_count(&mut walker.reader, 1)? {
                    let map_key = span(walker, key, "mapKey")?;
                    self.read_map_value(walker, map_key, value, *has_ttl)?;
                }
            }
        }
        Ok(())
    }

    /// How many records or pairs it is.
    pub fn count(&self, layout: &Layout) -> usize {
        if let Shape::Map { .. } = layout.shape { self.items.len() } else { 1 }
    }

    /// A heap map has its key and namespace once, and each of its records or pairs has them again.
    #[inline]
    pub fn count_repeated_keys(&mut self, layout: &Layout, end: usize) -> Result<()> {
        match self.count(layout) {
            0 | 1 => Ok(()),
            count => self.expansion.add_repeated_bytes((count - 1) * (self.key.len() + self.namespace.len()), end),
        }
    }

    #[inline]
    pub fn write_records(&self, layout: &Layout, subtask: u32, out: &mut Buf<u8>) {
        for index in 0..self.count(layout) {
            out.extend(subtask.to_be_bytes());
            for part in [self.time, self.key, self.namespace] {
                out.extend_from_slice(part);
            }
            match layout.shape {
                Shape::Map { has_ttl, .. } => {
                    let Item { map_key, value } = self.items[index];
                    out.extend_from_slice(map_key);
                    out.extend((!has_ttl).then_some(u8::from(value.is_none())));
                    out.extend_from_slice(value.unwrap_or_default());
                    continue;
                }
                Shape::List(_) => frame::write_count(out, self.items.len()),
                Shape::Value(_) | Shape::Timers => {}
            }
            for item in self.items.iter() {
                out.extend_from_slice(item.value.unwrap_or_default());
            }
        }
    }

    /// Each pair is its state's number, then its key and its value with their lengths.
    pub fn write_pairs(&self, layout: &Layout, state: usize, group: &[u8], out: &mut Buf<u8>) {
        let (is_map, is_timer) = (matches!(layout.shape, Shape::Map { .. }), matches!(layout.shape, Shape::Timers));
        for index in 0..self.count(layout) {
            let items = if is_map { &self.items[index..=index] } else { &self.items };
            out.extend((state as u16).to_be_bytes());
            with_length(out, |out| {
                out.extend(group.iter().chain(self.time));
                for part in [self.key, self.namespace] {
                    out.extend_from_slice(part);
                    out.extend(length_suffix(part).filter(|_| layout.has_lengths && !is_timer));
                }
                out.extend_from_slice(items.first().map_or(&[], |item| item.map_key));
            });
            with_length(out, |out| {
                for (index, item) in items.iter().enumerate() {
                    out.extend(if is_map {
                        Some(u8::from(item.value.is_none()))
                    } else {
                        (index > 0).then_some(LIST_DELIMITER)
                    });
                    out.extend_from_slice(item.value.unwrap_or_default());
                }
            });
        }
    }
}

fn with_length(out: &mut Buf<u8>, write: impl FnOnce(&mut Buf<u8>)) {
    let start = out.len();
    out.extend([0; 4]);
    write(out);
    let length = (out.len() - start - 4) as u32;
    out[start..start + 4].copy_from_slice(&length.to_be_bytes());
}
