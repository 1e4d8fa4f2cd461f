//! Whether a text that starts with `[` is one array of records, or records that are arrays.

use super::parser::Parser;
use super::read::Stager;
use super::syntax::Json;
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::schema::{Choice, Field, Kind, Node, Scalar, Shape};

/// How much text is held while its layout is in doubt.
const MAX_LOOKAHEAD: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One value after another: JSON Lines, or values that span lines.
    Lines,
    Array,
    /// Whichever the text and the type allow. A doubt is an error, unless lines are to be taken then.
    Detected {
        lines_in_doubt: bool,
    },
}

/// The parser stands at the first token. Nothing means that more text is needed. With no type, any value is a record.
pub fn detect(root: Option<&Node>, parser: Parser, is_last: bool, lines_in_doubt: bool) -> Result<Option<Layout>> {
    let (mut ahead, mut brackets) = (parser, 0);
    while ahead.eat_token(b'[') {
        brackets += 1;
    }
    if brackets == 0 {
        return Ok(Some(Layout::Lines));
    }
    if let (Some(root), Some(next)) = (root, ahead.peek_token()) {
        let is_empty = brackets == 1 && next == b']';
        match (may_start(root, brackets, next), is_empty || may_start(root, brackets - 1, next)) {
            (true, true) => {}
            (true, false) => return Ok(Some(Layout::Lines)),
            (false, true) => return Ok(Some(Layout::Array)),
            // It is wrong either way, and the error should be about what the writer probably meant.
            (false, false) => return Ok(Some(if may_start(root, 1, b']') { Layout::Lines } else { Layout::Array })),
        }
    }
    by_trial(root, parser, is_last, lines_in_doubt)
}

/// Whether a value can start with so many `[` and then the byte `next`. It errs towards yes.
fn may_start(node: &Node, brackets: usize, next: u8) -> bool {
    let is_empty = brackets == 1 && next == b']';
    let holds = |first: Option<&Node>| match brackets {
        0 => next == b'n',
        _ => is_empty || first.is_some_and(|first| may_start(first, brackets - 1, next)),
    };
    let holds_fields = |fields: &[Field]| holds(fields.first().map(|field| &field.node));
    let is_object = brackets == 0 && matches!(next, b'{' | b'n');
    match &node.kind {
        Kind::Embedded(_) => true,
        Kind::Wrapped(inner) => may_start(inner, brackets, next),
        Kind::Choice(Choice { shape: Shape::Option { is_boxed: false }, variants, .. }) => {
            may_start(&variants[1].node, brackets, next)
        }
        Kind::List(element) => holds(Some(element)),
        Kind::PrimitiveArray(element) if *element != Scalar::Byte => holds(None) || (brackets == 1 && next != b'{'),
        Kind::Tuple(tuple) if !tuple.named => holds_fields(&tuple.fields),
        Kind::Row(row) if !row.named => is_object || holds_fields(&row.fields),
        Kind::Map(entry) => is_object || is_empty || (brackets >= 2 && may_start(&entry.key, brackets - 2, next)),
        Kind::Tuple(_) | Kind::Row(_) | Kind::Pojo(_) | Kind::Choice(_) => is_object,
        Kind::Java => brackets == 0,
        _ => brackets == 0 && !matches!(next, b'{' | b']'),
    }
}

/// Reads the first value both ways.
fn by_trial(root: Option<&Node>, mut parser: Parser, is_last: bool, lines_in_doubt: bool) -> Result<Option<Layout>> {
    let start = parser.position;
    let fits = |json: &Json| root.is_none_or(|root| Stager::default().encode(root, json, &mut Buf::new()).is_ok());
    // Objects are records, unless the type takes an array of them as one.
    let first_object =
        Parser { position: start + 1, ..parser }.value(0).ok().filter(|json| matches!(json, Json::Object(_)));
    let holds_records = first_object.is_some_and(|json| root.is_none() || !fits(&Json::Array(Buf::from_iter([json]))));

    let layout = match parser.value(0) {
        Ok(_) if parser.peek_token().is_some() => Some(Layout::Lines),
        Ok(ref whole @ Json::Array(ref items)) if root.is_some() => match (fits(whole), items.iter().all(fits)) {
            (true, true) => None,
            (true, false) => Some(Layout::Lines),
            (false, _) => {
                Some(if holds_records || items.first().is_none_or(fits) { Layout::Array } else { Layout::Lines })
            }
        },
        Err(error) if is_last || error.offset != Some(parser.text.len()) => return Err(error),
        _ => None,
    };
    match layout {
        Some(_) => Ok(layout),
        None if !is_last && parser.text.len() - start < MAX_LOOKAHEAD => Ok(None),
        None if holds_records => Ok(Some(Layout::Array)),
        None if lines_in_doubt => Ok(Some(Layout::Lines)),
        None => {
            let message = "expected JSON Lines or one array of records, found an array that could be either. \
                           Pass --input-format lines if it is a record, or --input-format array if it holds the records.";
            Err(Error::new(Code::InvalidJson, message).at(start))
        }
    }
}
