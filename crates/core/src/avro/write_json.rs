//! Avro values to JSON.

use super::walk::{Items, Visitor};
use crate::error::Result;
use crate::json::{JsonSink, write_string};
use crate::memory::Buf;
use crate::schema::Name;
use crate::wire::Reader;
use crate::wire::walk::Sink;

impl Visitor for JsonSink<'_> {
    fn ascii(&mut self, reader: &mut Reader, length: usize) -> Result<()> {
        self.string(reader, length)
    }

    fn text(&mut self, text: &str) -> Result<()> {
        write_string(self.out, &text.encode_utf16().collect::<Buf<_>>());
        Ok(())
    }

    fn open_object(&mut self) {
        self.out.push('{');
    }

    fn member(&mut self, index: usize, name: &Name) {
        self.comma_if(index > 0);
        self.key(name);
    }

    fn close_object(&mut self) {
        self.out.push('}');
    }

    fn open_items(&mut self, items: Items) -> usize {
        self.out.push(if items == Items::Object { '{' } else { '[' });
        0
    }

    fn item(&mut self, items: Items, index: usize) {
        match items {
            Items::Pairs => self.out.push_str(if index == 0 { "[" } else { "],[" }),
            _ => self.comma_if(index > 0),
        }
    }

    fn after_key(&mut self, items: Items) {
        self.out.push(if items == Items::Object { ':' } else { ',' });
    }

    fn close_items(&mut self, items: Items, _: usize, count: usize) -> Result<()> {
        self.out.push_str(match items {
            Items::Object => "}",
            Items::Pairs if count > 0 => "]]",
            _ => "]",
        });
        self.check_length()
    }
}
