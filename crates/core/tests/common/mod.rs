//! Types as ts/codec/flatten.ts writes them, and conversions by way of JSON, which is how the tests spell values.
#![allow(dead_code, reason = "each test file uses a part")]

use flink_serde_core::error::Result;
use flink_serde_core::json::{json_to_wire, wire_to_json_lines};
use flink_serde_core::memory::{Buf, TextBuf};
use flink_serde_core::schema::{Node, Words};
use flink_serde_core::wire::walk::NoHost;

#[derive(Clone)]
pub struct Type {
    kind: &'static str,
    nullable: bool,
    mark: Option<u32>,
    parts: Vec<u32>,
}

impl Type {
    pub fn nullable(self) -> Self {
        Self { nullable: true, ..self }
    }

    pub fn marked(self, mark: u32) -> Self {
        Self { mark: Some(mark), ..self }
    }

    pub fn words(&self) -> Vec<u32> {
        [name(self.kind), vec![self.nullable.into(), optional(self.mark)], self.parts.clone()].concat()
    }

    pub fn node(&self) -> Node {
        Words(&self.words()).root().unwrap()
    }

    pub fn encode(&self, json: &str) -> Result<Vec<u8>> {
        let mut bytes = Buf::new();
        json_to_wire(&self.node(), json.as_bytes(), &mut bytes).map(|()| bytes.into_vec())
    }

    /// The bytes must be one record.
    pub fn decode(&self, bytes: &[u8]) -> Result<String> {
        let mut json = TextBuf::new();
        let progress = wire_to_json_lines(&self.node(), bytes, false, &mut NoHost, &mut json)?;
        assert_eq!((progress.records, progress.end), (1, bytes.len()), "{}", &*json);
        Ok(json.trim_end().into())
    }
}

fn name(text: &str) -> Vec<u32> {
    counted(text.encode_utf16().map(|unit| vec![unit.into()]))
}

fn optional(number: Option<u32>) -> u32 {
    number.map_or(0, |number| number + 1)
}

fn counted(items: impl Iterator<Item = Vec<u32>>) -> Vec<u32> {
    let items: Vec<_> = items.collect();
    [vec![items.len() as u32], items.concat()].concat()
}

fn positional(fields: &[Type]) -> Vec<u32> {
    counted((fields.iter().enumerate()).map(|(index, field)| [name(&format!("f{index}")), field.words()].concat()))
}

fn with(kind: &'static str, parts: &[Vec<u32>]) -> Type {
    Type { kind, nullable: false, mark: None, parts: parts.concat() }
}

pub fn of(kind: &'static str) -> Type {
    with(kind, &[])
}

pub fn enumeration(constants: &[&str]) -> Type {
    with("enum", &[counted(constants.iter().map(|constant| name(constant)))])
}

pub fn primitives(element: &str) -> Type {
    with("primitive-array", &[name(element)])
}

pub fn sequence(kind: &'static str, element: Type) -> Type {
    with(kind, &[element.words()])
}

pub fn map(key: Type, value: Type) -> Type {
    with("map", &[key.words(), value.words()])
}

pub fn wrapper(padding: u32, inner: Type) -> Type {
    with("nullable", &[vec![padding], inner.words()]).nullable()
}

pub fn either(left: Type, right: Type) -> Type {
    with("either", &[name("left"), left.words(), name("right"), right.words()])
}

pub fn tuple(fields: &[Type]) -> Type {
    with("tuple", &[positional(fields)])
}

pub fn row(fields: &[Type]) -> Type {
    with("row", &[vec![0], positional(fields)])
}

/// The class `A`, whose field `f0` is a byte. Its subclasses add a string `f1`: `B` has the tag 3, and `É` none.
pub fn pojo() -> Type {
    let fields = [of("byte"), of("string").nullable()];
    let classes = [("A", None, 1), ("B", Some(3), 2), ("É", None, 2)]
        .map(|(class, tag, count)| [name(class), vec![optional(tag)], positional(&fields[..count])].concat());
    with("pojo", &[counted(classes.into_iter())])
}

/// Spaces are for the reader.
pub fn hex(digits: &str) -> Vec<u8> {
    let digits = digits.replace(' ', "");
    (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap()).collect()
}

/// A flat schema, spelt out: a number is a word, and anything else a name.
pub fn words(text: &str) -> Vec<u32> {
    text.split_whitespace().flat_map(|token| token.parse().map_or_else(|_| name(token), |word| vec![word])).collect()
}
