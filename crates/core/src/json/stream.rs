//! JSON records from chunks that are cut at any byte: JSON Lines, values that span lines, or one array of them.

use super::direct::Direct;
use super::layout::{self, Layout};
use super::parser::{self, Parser};
use super::read::repeated;
use crate::error::{Code, Error, Result};
use crate::limits::Limit;
use crate::memory::{Buf, or_out_of_memory};
use crate::schema::Node;

/// An unfinished record is read again from its start. Beyond this size, that waits until its text has doubled.
const FREE_RETRY_BYTES: usize = 1 << 16;
const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Undecided { lines_in_doubt: bool },
    Lines,
    BeforeArray,
    BeforeFirst,
    AfterItem,
    AfterComma,
    AfterArray,
}

/// Counted from 0, the column in characters.
#[derive(Clone, Copy, Default)]
struct Place {
    line: u64,
    column: usize,
    /// A line feed that follows belongs to the same line end.
    follows_return: bool,
}

impl Place {
    fn after(self, text: &[u8]) -> Self {
        // Sums of bytes are the ones that the compiler vectorizes well.
        let count = |text: &[u8], wanted: fn(u8) -> bool| -> usize {
            let in_block = |block: &[u8]| block.iter().fold(0u8, |sum, &byte| sum + u8::from(wanted(byte)));
            text.chunks(224).map(|block| usize::from(in_block(block))).sum()
        };
        let starts_character = |byte: u8| byte & 0xc0 != 0x80;
        let is_line_end: fn(u8) -> bool = |byte| byte == b'\n' || byte == b'\r';
        let follows_return = text.last().map_or(self.follows_return, |&byte| byte == b'\r');
        let ends = count(text, is_line_end);
        if ends == 0 {
            return Self { column: self.column + count(text, starts_character), follows_return, ..self };
        }
        let mut pairs = usize::from(self.follows_return && text[0] == b'\n');
        if text.contains(&b'\r') {
            pairs += text.windows(2).filter(|pair| pair == b"\r\n").count();
        }
        let last_line = text.rsplit(|&byte| is_line_end(byte)).next().unwrap_or_default();
        Self { line: self.line + (ends - pairs) as u64, column: count(last_line, starts_character), follows_return }
    }
}

/// An error's record is its line, and its offset is its column.
pub struct JsonStream {
    state: State,
    is_framed: bool,
    pending: Buf<u8>,
    /// Where `pending` starts.
    place: Place,
    /// The length of `pending` when it was last found unfinished.
    tried: usize,
    direct: Direct,
}

impl JsonStream {
    /// If `is_framed`, each record comes after its line and its length, as little-endian doubles.
    pub fn new(layout: Layout, is_framed: bool) -> Self {
        let state = layout.into();
        Self { state, is_framed, pending: Buf::new(), place: Place::default(), tried: 0, direct: Direct::default() }
    }

    /// Gives the records that the chunk completes, as wire bytes. With no type they stay text, which is only checked.
    /// Every call must be given the same type, and an error ends the stream.
    pub fn push(&mut self, root: Option<&Node>, chunk: &[u8], is_last: bool) -> Result<&[u8]> {
        let outcome = or_out_of_memory(|| self.take_in(root, chunk, is_last));
        if outcome.as_ref().is_err_and(|error| error.code == Code::OutOfMemory) {
            (self.pending, self.direct) = Default::default();
        }
        outcome.map(|()| self.output())
    }

    fn take_in(&mut self, root: Option<&Node>, chunk: &[u8], is_last: bool) -> Result<()> {
        self.direct.out.clear();
        self.pending.extend_from_slice(chunk);
        // A writer that pauses after a line should see its record.
        let has_paused = chunk.len() < FREE_RETRY_BYTES && chunk.ends_with(b"\n");
        let retry_at = (2 * self.tried).min(Limit::RecordBytes.get() + 1);
        if is_last || has_paused || self.tried < FREE_RETRY_BYTES || self.pending.len() >= retry_at {
            let mut pending = std::mem::take(&mut self.pending);
            let end = self.convert(root, &pending, is_last)?;
            self.place = self.place.after(&pending[..end]);
            pending.remove_first(end);
            (self.tried, self.pending) = (pending.len(), pending);
            Limit::RecordBytes.check(self.tried).map_err(|error| error.in_record(self.place.line))?;
        }
        Ok(())
    }

    pub fn output(&self) -> &[u8] {
        &self.direct.out
    }

    /// Gives the number of bytes that are done with.
    fn convert(&mut self, root: Option<&Node>, bytes: &[u8], is_last: bool) -> Result<usize> {
        // Cut after one of these, no token is partial but a string, so a record is unfinished only if it meets the end.
        let cut = |bytes: &[u8]| bytes.iter().rposition(|byte| b"\n\r,}]".contains(byte)).map_or(0, |last| last + 1);
        let whole = if is_last { bytes } else { &bytes[..cut(bytes)] };
        let text = match simdutf8::compat::from_utf8(whole) {
            Ok(text) => text,
            Err(error) => {
                let at = error.valid_up_to();
                // The first fault of the text is the one to report.
                self.convert(root, &whole[..at], false)?;
                return Err(self.located(parser::not_utf8(whole, at), whole, at));
            }
        };
        let mut parser = Parser { text, position: 0 };
        let mut counted = (0, self.place);
        loop {
            // Files that were joined have a mark at the start of each.
            while parser.peek_token() == Some(0xef) && parser.eat_word(BYTE_ORDER_MARK) {}
            let (start, written) = (parser.position, self.direct.out.len());
            if parser.peek().is_none() && (!is_last || self.state.may_end()) {
                return Ok(start);
            }
            match self.step(root, &mut parser, is_last, &mut counted) {
                Ok(true) => {}
                Ok(false) => return Ok(start),
                Err(error) if !is_last && error.code == Code::InvalidJson && error.offset == Some(text.len()) => {
                    self.direct.out.truncate(written);
                    return Ok(start);
                }
                Err(error) => return Err(self.explained(error, whole, start)),
            }
        }
    }

    /// False if it needs more text.
    #[inline(always)]
    fn step(
        &mut self,
        root: Option<&Node>,
        parser: &mut Parser,
        is_last: bool,
        counted: &mut (usize, Place),
    ) -> Result<bool> {
        self.state = match self.state {
            State::Lines if parser.peek() == Some(b',') => {
                let advice = "Remove the commas between the records, or put [ and ] around them all.";
                return Err(with_advice(parser.unexpected("a JSON value"), advice));
            }
            State::Lines => {
                self.framed_record(root, parser, counted)?;
                expect_line_end(parser)?;
                State::Lines
            }
            State::Undecided { lines_in_doubt } => match layout::detect(root, *parser, is_last, lines_in_doubt)? {
                Some(layout) => layout.into(),
                None => return Ok(false),
            },
            State::BeforeArray if parser.eat(b'[') => State::BeforeFirst,
            State::BeforeArray => return Err(parser.unexpected("an array of records")),
            State::BeforeFirst | State::AfterItem if parser.eat(b']') => State::AfterArray,
            State::AfterItem if parser.eat(b',') => State::AfterComma,
            State::AfterItem => return Err(parser.unexpected("',' or ']'")),
            State::AfterComma if parser.peek() == Some(b']') => {
                let message = "expected a record, found ']'. Remove the comma before it.";
                return Err(Error::new(Code::InvalidJson, message).at(parser.position));
            }
            State::BeforeFirst | State::AfterComma => {
                self.framed_record(root, parser, counted)?;
                State::AfterItem
            }
            State::AfterArray => {
                let advice = "If each array is one record, check the type and pass --input-format lines.";
                return Err(with_advice(parser.unexpected("nothing after the array of records"), advice));
            }
        };
        Ok(true)
    }

    /// `counted` is the last position whose place is known.
    #[inline(always)]
    fn framed_record(&mut self, root: Option<&Node>, parser: &mut Parser, counted: &mut (usize, Place)) -> Result<()> {
        if !self.is_framed {
            return self.record(root, parser);
        }
        *counted = (parser.position, counted.1.after(&parser.text.as_bytes()[counted.0..parser.position]));
        self.direct.out.extend([counted.1.line as f64, 0.0].into_iter().flat_map(f64::to_le_bytes));
        let start = self.direct.out.len();
        self.record(root, parser)?;
        let length = (self.direct.out.len() - start) as f64;
        self.direct.out[start - 8..start].copy_from_slice(&length.to_le_bytes());
        Ok(())
    }

    fn record(&mut self, root: Option<&Node>, parser: &mut Parser) -> Result<()> {
        let (start, written) = (parser.position, self.direct.out.len());
        if root.and_then(|root| self.direct.record(root, parser)).is_some() {
            return Ok(());
        }
        let Direct { out, stager, .. } = &mut self.direct;
        parser.position = start;
        out.truncate(written);
        let json = parser.value(0)?;
        match root {
            Some(root) => stager.encode(root, &json, out)?,
            None => out.extend_from_slice(&parser.text.as_bytes()[start..parser.position]),
        }
        // Of two equal keys of a map, Flink would keep only the last.
        json.repeated_name().map_or(Ok(()), |name| {
            stager.fault = name.source().map(|text| text.as_ptr().addr());
            Err(repeated(name))
        })
    }

    #[cold]
    fn explained(&self, error: Error, text: &[u8], start: usize) -> Error {
        let Some(at) = error.offset.filter(|_| error.code == Code::InvalidJson) else {
            let fault = self.direct.stager.fault.and_then(|address| address.checked_sub(text.as_ptr().addr()));
            let place = self.place.after(&text[..fault.filter(|at| (start..text.len()).contains(at)).unwrap_or(start)]);
            // The field says where it is in a line, unless the line has many records.
            let error = error.in_record(place.line);
            return if self.state == State::Lines { error } else { error.moved_to(place.column) };
        };
        let (first, last) = (self.place.after(&text[..start]), self.place.after(&text[..at]));
        let advice = format!("The value starts on line {}.", first.line + 1);
        self.located(if first.line < last.line { with_advice(error, &advice) } else { error }, text, at)
    }

    #[cold]
    fn located(&self, error: Error, text: &[u8], at: usize) -> Error {
        let place = self.place.after(&text[..at]);
        error.in_record(place.line).moved_to(place.column)
    }
}

impl State {
    fn may_end(self) -> bool {
        matches!(self, Self::Undecided { .. } | Self::Lines | Self::AfterArray)
    }
}

impl From<Layout> for State {
    fn from(layout: Layout) -> Self {
        match layout {
            Layout::Lines => Self::Lines,
            Layout::Array => Self::BeforeArray,
            Layout::Detected { lines_in_doubt } => Self::Undecided { lines_in_doubt },
        }
    }
}

/// Only a bracket ends a value beyond doubt: `01` and `1 000` are not two records.
#[inline(always)]
fn expect_line_end(parser: &mut Parser) -> Result<()> {
    if matches!(parser.text.as_bytes()[parser.position - 1], b'}' | b']') {
        return Ok(());
    }
    while parser.eat(b' ') || parser.eat(b'\t') {}
    match parser.peek() {
        None | Some(b'\n' | b'\r') => Ok(()),
        Some(_) => Err(parser.unexpected("the end of the line after a value")),
    }
}

#[cold]
fn with_advice(error: Error, advice: &str) -> Error {
    Error::new(error.code, format!("{error} {advice}")).at(error.offset.unwrap_or_default())
}
