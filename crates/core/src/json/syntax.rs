//! A JSON tree that keeps numbers as text and strings as UTF-16.

use crate::error::MAX_SHOWN_NAME;
use crate::memory::{Buf, TextBuf, grow_table};
use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

/// Up to here, comparing every pair of names is quicker than hashing them.
const FEW_MEMBERS: usize = 24;

pub enum Json<'a> {
    Null,
    Boolean(bool),
    Number(&'a str),
    String(Text<'a>),
    Array(Buf<Json<'a>>),
    Object(Buf<(Text<'a>, Json<'a>)>),
}

pub enum Text<'a> {
    /// A string without escapes, as it stands in the input.
    Plain(&'a str),
    Units(Buf<u16>),
}

impl<'a> Text<'a> {
    pub fn source(&self) -> Option<&'a str> {
        if let Self::Plain(text) = self { Some(text) } else { None }
    }

    #[inline(always)]
    pub fn equals(&self, units: &[u16]) -> bool {
        match self {
            // Only ASCII has as many bytes as units.
            Self::Plain(text) if text.len() == units.len() => {
                text.bytes().zip(units).all(|(byte, &unit)| byte.is_ascii() && u16::from(byte) == unit)
            }
            Self::Plain(text) => !text.is_ascii() && text.encode_utf16().eq(units.iter().copied()),
            Self::Units(own) => **own == *units,
        }
    }

    pub fn append_to(&self, target: &mut Buf<u16>) {
        match self {
            Self::Plain(text) if text.is_ascii() => target.extend(text.bytes().map(u16::from)),
            Self::Plain(text) => {
                // No character has more units than bytes, so the loop needs no check for room but the slice's.
                let mut end = target.len();
                target.resize(end + text.len(), 0);
                text.chars().for_each(|character| end += character.encode_utf16(&mut target[end..]).len());
                target.truncate(end);
            }
            Self::Units(units) => target.extend_from_slice(units),
        }
    }

    #[inline]
    pub fn lossy(&self) -> Cow<'_, str> {
        match self {
            Self::Plain(text) => Cow::Borrowed(text),
            Self::Units(units) => Cow::Owned(lossy_text(units)),
        }
    }

    /// A name as a message shows it.
    pub fn quoted(&self) -> String {
        format!("{:?}", format!("{:.MAX_SHOWN_NAME$}", self.lossy()))
    }
}

#[inline(never)]
fn lossy_text(units: &[u16]) -> String {
    let characters = char::decode_utf16(units.iter().copied());
    characters.map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect::<TextBuf>().into_string()
}

impl<'a> Json<'a> {
    /// The second use of a name in one object, at any depth.
    pub fn repeated_name(&self) -> Option<&Text<'a>> {
        match self {
            Self::Array(items) => items.iter().find_map(Self::repeated_name),
            Self::Object(members) => {
                repeated_member(members).or_else(|| members.iter().find_map(|(_, json)| json.repeated_name()))
            }
            _ => None,
        }
    }

    /// A piece of the input that shows where the value stands, if the tree has kept one.
    pub fn source(&self) -> Option<&'a str> {
        match self {
            Self::Number(text) => Some(text),
            Self::String(text) => text.source(),
            Self::Array(items) => items.first()?.source(),
            Self::Object(members) => members.first()?.0.source(),
            _ => None,
        }
    }
}

pub fn repeated_member<'j, 'a>(members: &'j [(Text<'a>, Json<'a>)]) -> Option<&'j Text<'a>> {
    let mut names = members.iter().map(|(name, _)| name);
    if members.len() <= FEW_MEMBERS && names.clone().all(|name| name.source().is_some()) {
        let is_earlier =
            |index: usize, name: &Text| members[..index].iter().any(|(other, _)| other.source() == name.source());
        return names.enumerate().find(|&(index, name)| is_earlier(index, name)).map(|(_, name)| name);
    }
    let mut seen = HashSet::new();
    grow_table::<Buf<u16>>(members.len(), || seen.try_reserve(members.len()));
    names.find(|name| {
        let mut units = Buf::new();
        name.append_to(&mut units);
        !seen.insert(units)
    })
}

/// The "found" half of a message.
impl fmt::Display for Json<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => out.write_str("null"),
            Self::Boolean(value) => write!(out, "{value}"),
            Self::Number(text) => write!(out, "{text:.60}"),
            Self::String(text) => write!(out, "the string {:?}", format!("{:.60}", text.lossy())),
            Self::Array(items) => write!(out, "an array of length {}", items.len()),
            Self::Object(_) => out.write_str("an object"),
        }
    }
}
