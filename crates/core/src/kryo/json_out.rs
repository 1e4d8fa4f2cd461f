//! Kryo's objects in the JSON form of docs/kryo.md.

use super::sink::{Out, Shape};
use super::table::{Collection, Layout, Table, Usage};
use crate::error::Result;
use crate::json::{CLASS_KEY, JsonSink, write_string};
use crate::schema::Name;
use crate::wire::walk::Sink;

pub const REFERENCE_KEY: &str = "@ref";
pub const VALUE_KEY: &str = "value";
pub const BYTES_KEY: &str = "bytes";

pub struct JsonOut<'a> {
    sink: JsonSink<'a>,
    /// Whether the object of the next fields has been opened, for their class.
    is_open: bool,
    key_start: usize,
}

#[derive(Default)]
pub enum Mark {
    #[default]
    Nothing,
    Boxed,
    /// A bare double starts here. If it is not finite it is a string, and needs its class after all.
    Double(usize),
}

impl<'a> JsonOut<'a> {
    pub fn new(sink: JsonSink<'a>) -> Self {
        Self { sink, is_open: false, key_start: 0 }
    }

    fn push(&mut self, text: &str) {
        self.sink.out.push_str(text);
    }

    fn member(&mut self, key: &str) {
        self.sink.out.push_all([",\"", key, "\":"]);
    }
}

impl<'a> Out for JsonOut<'a> {
    type Leaves = JsonSink<'a>;
    type Mark = Mark;

    fn leaves(&mut self) -> &mut JsonSink<'a> {
        &mut self.sink
    }

    fn absent(&mut self) {
        self.sink.null();
    }

    fn reference(&mut self, number: usize) {
        self.push(&format!("{{\"{REFERENCE_KEY}\":{number}}}"));
    }

    fn enter(&mut self, table: &Table, class: usize, usage: &Usage, name: &[u16]) -> Mark {
        if table.is_bare(class, usage) {
            let is_untyped_double = class == table.natural.double && usage.class.is_none();
            return if is_untyped_double { Mark::Double(self.sink.out.len()) } else { Mark::Nothing };
        }
        self.sink.out.push_all(["{\"", CLASS_KEY, "\":"]);
        write_string(self.sink.out, name);
        match &table.classes[class].layout {
            Layout::Fields { named: true, .. } => {
                self.is_open = true;
                return Mark::Nothing;
            }
            Layout::Collection(Collection { header: Some(header), .. }) => {
                self.push(",");
                self.sink.key(&header.name);
            }
            Layout::Serialized(_) => self.member(BYTES_KEY),
            _ => self.member(VALUE_KEY),
        }
        Mark::Boxed
    }

    fn exit(&mut self, mark: Mark) {
        match mark {
            Mark::Boxed => self.push("}"),
            Mark::Double(start) if self.sink.out.ends_with('"') => {
                self.sink.out.insert_str(start, &format!("{{\"{CLASS_KEY}\":\"java.lang.Double\",\"{VALUE_KEY}\":"));
                self.push("}");
            }
            _ => {}
        }
    }

    fn after_header(&mut self) {
        self.member(VALUE_KEY);
    }

    fn open(&mut self, shape: Shape, _: usize) {
        if !std::mem::take(&mut self.is_open) {
            self.push(if matches!(shape, Shape::Named | Shape::Members) { "{" } else { "[" });
        }
    }

    fn part(&mut self, shape: Shape, index: usize, name: Option<&Name>) -> Result<()> {
        match (shape, index % 2) {
            (Shape::Pairs, 0) => self.push(if index == 0 { "[" } else { "],[" }),
            (Shape::Members, 1) => {
                // A key of the user's must not pass for one of ours.
                if self.sink.out[self.key_start..].starts_with("\"@") {
                    self.sink.out.insert_str(self.key_start + 1, "@");
                }
                self.push(":");
            }
            _ => {
                self.sink.comma_if(!self.sink.out.ends_with(['{', '[']));
                self.key_start = self.sink.out.len();
                if let Some(name) = name.filter(|_| shape == Shape::Named) {
                    self.sink.key(name);
                }
            }
        }
        self.sink.check_length()
    }

    fn close(&mut self, shape: Shape, count: usize) {
        self.push(match shape {
            Shape::Named | Shape::Members => "}",
            Shape::Pairs if count > 0 => "]]",
            _ => "]",
        });
    }

    fn serialized(&mut self, _: &[u16], bytes: &[u8]) -> Result<()> {
        self.sink.custom(bytes);
        Ok(())
    }
}
