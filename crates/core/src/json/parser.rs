//! JSON text to its tree, or token by token.

use super::plain::{digits_length, unescaped_length};
use super::syntax::{Json, Text};
use crate::error::{Code, Error, Result};
use crate::limits::Limit;
use crate::memory::Buf;

/// One level of a value can be a tagged object, an array and a pair. The rest is for the levels of its type.
fn max_depth() -> usize {
    3 * Limit::Depth.get() + 320
}

pub fn parse(bytes: &[u8]) -> Result<Json<'_>> {
    let text = std::str::from_utf8(bytes).map_err(|error| not_utf8(bytes, error.valid_up_to()))?;
    let mut parser = Parser { text, position: 0 };
    let value = parser.value(0)?;
    match parser.peek_token() {
        None => Ok(value),
        Some(_) => Err(parser.unexpected("one value and nothing after it")),
    }
}

#[cold]
pub fn not_utf8(bytes: &[u8], at: usize) -> Error {
    let message = format!("expected UTF-8, found the byte 0x{:02x}. Save the file as UTF-8.", bytes[at]);
    Error::new(Code::InvalidJson, message).at(at)
}

#[derive(Clone, Copy)]
pub struct Parser<'a> {
    pub text: &'a str,
    pub position: usize,
}

impl<'a> Parser<'a> {
    #[inline(always)]
    pub fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.position..]
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    #[inline(always)]
    pub fn peek_token(&mut self) -> Option<u8> {
        loop {
            match self.peek()? {
                token @ b'!'.. => return Some(token),
                b' ' | b'\t' | b'\r' | b'\n' => self.position += 1,
                control => return Some(control),
            }
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.position += usize::from(found);
        found
    }

    #[inline(always)]
    pub fn eat_token(&mut self, byte: u8) -> bool {
        let found = self.peek_token() == Some(byte);
        self.position += usize::from(found);
        found
    }

    #[inline(always)]
    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.rest().starts_with(word.as_bytes());
        self.position += if found { word.len() } else { 0 };
        found
    }

    #[cold]
    pub fn unexpected(&self, expected: &str) -> Error {
        let (before, rest) = self.text.split_at(self.position);
        let starts = |words: &[&str]| words.iter().any(|word| rest.starts_with(word));
        let advice = match () {
            _ if rest.is_empty() => " The text is cut short, or lacks a closing bracket or quote.",
            _ if starts(&["]", "}"]) && before.trim_ascii_end().ends_with(',') => " Remove the comma before it.",
            _ if starts(&["//", "/*", "#"]) => " JSON has no comments.",
            _ if starts(&["'", "“", "”", "‘", "’"]) => " JSON takes only straight double quotes.",
            _ if starts(&["NaN", "Infinity"]) => " Put NaN and the infinities in double quotes.",
            _ if starts(&["True", "False", "None", "TRUE", "FALSE", "NULL"]) => " JSON has true, false and null.",
            _ => "",
        };
        let found = rest.chars().next().map_or("the end of the text".into(), |c| format!("{c:?}"));
        Error::new(Code::InvalidJson, format!("expected {expected}, found {found}.{advice}")).at(self.position)
    }

    pub fn value(&mut self, depth: usize) -> Result<Json<'a>> {
        match self.peek_token() {
            _ if depth > max_depth() => Err(Limit::Depth.exceeded(Limit::Depth.get() + 1)),
            Some(b'"') => self.string().map(Json::String),
            Some(b'-' | b'0'..=b'9') => self.number().map(Json::Number),
            Some(b'[') => self.items(b']', |parser| parser.value(depth + 1)).map(Json::Array),
            Some(b'{') => self.items(b'}', |parser| parser.member(depth + 1)).map(Json::Object),
            _ if self.eat_word("null") => Ok(Json::Null),
            _ if self.eat_word("true") => Ok(Json::Boolean(true)),
            _ if self.eat_word("false") => Ok(Json::Boolean(false)),
            _ => Err(self.unexpected("a JSON value")),
        }
    }

    fn items<T>(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Buf<T>> {
        self.position += 1;
        let mut items = Buf::new();
        while !self.eat_token(close) {
            if !items.is_empty() && !self.eat(b',') {
                return Err(self.unexpected(&format!("',' or '{}'", char::from(close))));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn member(&mut self, depth: usize) -> Result<(Text<'a>, Json<'a>)> {
        if self.peek_token() != Some(b'"') {
            return Err(self.unexpected("a name in double quotes"));
        }
        let name = self.string()?;
        if !self.eat_token(b':') {
            return Err(self.unexpected("':'"));
        }
        Ok((name, self.value(depth)?))
    }

    #[inline(always)]
    fn digits(&mut self) -> Result<()> {
        let count = digits_length(self.rest());
        self.position += count;
        if count == 0 { Err(self.unexpected("a digit")) } else { Ok(()) }
    }

    #[inline]
    pub fn number(&mut self) -> Result<&'a str> {
        let start = self.position;
        self.eat(b'-');
        if !self.eat(b'0') {
            self.digits()?;
        }
        if self.eat(b'.') {
            self.digits()?;
        }
        if self.eat(b'e') || self.eat(b'E') {
            let _ = self.eat(b'+') || self.eat(b'-');
            self.digits()?;
        }
        Ok(&self.text[start..self.position])
    }

    /// The parser stands at the opening quote.
    #[inline(always)]
    pub fn string(&mut self) -> Result<Text<'a>> {
        self.position += 1;
        let run = self.unescaped_run();
        if self.eat(b'"') { Ok(Text::Plain(run)) } else { self.rest_of_string(run).map(Text::Units) }
    }

    #[inline(always)]
    fn unescaped_run(&mut self) -> &'a str {
        let start = self.position;
        self.position += unescaped_length(self.rest());
        &self.text[start..self.position]
    }

    #[inline(never)]
    fn rest_of_string(&mut self, start: &str) -> Result<Buf<u16>> {
        let mut units: Buf<u16> = start.encode_utf16().collect();
        while !self.eat(b'"') {
            if !self.eat(b'\\') {
                return Err(self.unexpected("the rest of a string"));
            }
            units.push(self.escape()?);
            units.extend(self.unescaped_run().encode_utf16());
        }
        Ok(units)
    }

    fn escape(&mut self) -> Result<u16> {
        let (unit, length) = match self.peek() {
            Some(byte @ (b'"' | b'\\' | b'/')) => (Some(byte.into()), 1),
            Some(b'b') => (Some(8), 1),
            Some(b't') => (Some(9), 1),
            Some(b'n') => (Some(10), 1),
            Some(b'f') => (Some(12), 1),
            Some(b'r') => (Some(13), 1),
            Some(b'u') => {
                let hex = self.text.get(self.position + 1..self.position + 5).filter(|hex| !hex.starts_with('+'));
                (hex.and_then(|hex| u16::from_str_radix(hex, 16).ok()), 5)
            }
            _ => (None, 0),
        };
        let unit = unit.ok_or_else(|| self.unexpected("a valid escape"))?;
        self.position += length;
        Ok(unit)
    }
}
