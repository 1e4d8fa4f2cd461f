//! JSON to wire bytes. Values are staged as JavaScript would stage them, so that one encoder serves both.

use super::syntax::{Json, Text, repeated_member};
use super::{
    CLASS_KEY, FIELDS_KEY, JAVA_BYTES_KEY, JAVA_CLASS_KEY, JAVA_VALUE_KEY, KIND_KEY, has_string_keys, parser,
    read_scalar, read_time,
};
use crate::error::{Code, Error, Result};
use crate::memory::Buf;
use crate::schema::{Choice, Class, Entry, Field, Kind, Name, Node, Row, Scalar, Shape};
use crate::staging::{self, Slots};
use crate::wire::java::{self, Boxed, JavaValue};
use crate::wire::scalar::{self, Value};
use crate::wire::{array, null, pojo, row};
use base64::Engine;
use std::fmt::Display;

pub type Members<'j, 'a> = &'j [(Text<'a>, Json<'a>)];

/// Appends the value of one JSON text to `out`.
pub fn json_to_wire(root: &Node, text: &[u8], out: &mut Buf<u8>) -> Result<()> {
    Stager::default().encode(root, &parser::parse(text)?, out)
}

#[derive(Default)]
pub struct Stager {
    pub slots: Slots,
    pub text: Buf<u16>,
    big: Buf<u8>,
    /// After a failure, the address of the nearest piece of the input.
    pub(super) fault: Option<usize>,
}

impl Stager {
    pub(super) fn encode(&mut self, root: &Node, json: &Json, out: &mut Buf<u8>) -> Result<()> {
        self.slots.0.clear();
        self.text.clear();
        self.fault = None;
        self.value(root, json)?;
        staging::encode(root, 1, &self.slots.0, &self.text, out)
    }

    #[cold]
    fn blame(&mut self, source: Option<&str>, error: Error) -> Error {
        self.fault = self.fault.or(source.map(|text| text.as_ptr().addr()));
        error
    }

    pub fn value(&mut self, node: &Node, json: &Json) -> Result<()> {
        self.stage(node, json).map_err(|error| self.blame(json.source(), error))
    }

    fn stage(&mut self, node: &Node, json: &Json) -> Result<()> {
        let is_null = matches!(json, Json::Null);
        if node.nullable {
            self.slots.push(usize::from(!is_null));
        }
        match (&node.kind, json) {
            _ if is_null && node.nullable => {}
            (Kind::Choice(Choice { shape: Shape::Option { .. }, .. }), Json::Null) => self.slots.push(0),
            (Kind::Wrapped(inner), _) => self.value(inner, json)?,
            _ if is_null => return Err(null::unexpected()),
            (Kind::Scalar(scalar), _) => self.slots.push_value(parse_scalar(*scalar, json, &mut self.big)?),
            (Kind::String | Kind::StringValue, Json::String(text)) => self.string(text),
            (Kind::Java, _) => self.java(json)?,
            (Kind::String | Kind::StringValue, _) => return Err(mismatch("a string", json)),
            (Kind::Void, _) => return Err(mismatch("null", json)),
            (Kind::Enum(constants), _) => self.slots.push(choice(json, constants)?),
            (Kind::Enumeration(values), _) => {
                let index = choice_among(json, values.iter().map(|(_, name)| name))?;
                self.slots.push(values[index].0 as u32 as usize);
            }
            (Kind::PrimitiveArray(Scalar::Byte), _) => self.slots.push_blob(&base64(json)?),
            (Kind::PrimitiveArray(element), _) => self.primitives(*element, items(json)?)?,
            (Kind::List(element), _) => {
                self.slots.push(items(json)?.len());
                for (index, item) in items(json)?.iter().enumerate() {
                    self.value(element, item).map_err(|error| error.in_element(index))?;
                }
            }
            (Kind::Map(entry), _) => self.map(entry, json)?,
            (Kind::Tuple(tuple), _) if tuple.named => self.named(&tuple.fields, members(json)?, None)?,
            (Kind::Tuple(tuple), _) => self.positional(&tuple.fields, json)?,
            (Kind::Row(row), _) => self.row(row, json)?,
            (Kind::Pojo(classes), _) => self.pojo(classes, members(json)?)?,
            (Kind::Choice(choice), _) => self.variant(choice, json)?,
            (Kind::Embedded(format), _) => format.stage_json(json, self)?,
            (Kind::Custom(_), _) => self.slots.push_blob(&base64(json)?),
        }
        Ok(())
    }

    pub fn string(&mut self, text: &Text) {
        let start = self.text.len();
        text.append_to(&mut self.text);
        self.slots.push(self.text.len() - start);
    }

    fn java(&mut self, json: &Json) -> Result<()> {
        let part =
            |key| members(json).ok().filter(|members| members.len() == 2).and_then(|members| member(members, key));
        let boxed = |wanted: &dyn Fn(&Boxed) -> bool| java::BOXED.iter().position(wanted);
        let (index, value) = match (json, part(JAVA_CLASS_KEY), part(JAVA_VALUE_KEY), part(JAVA_BYTES_KEY)) {
            (Json::String(text), ..) => {
                let mut units = Buf::new();
                text.append_to(&mut units);
                self.slots.push_java(&JavaValue::String(units));
                return Ok(());
            }
            (_, Some(Json::String(_)), _, Some(bytes)) => {
                self.slots.push_java(&JavaValue::Opaque { class_name: Buf::new(), stream: &base64(bytes)? });
                return Ok(());
            }
            (Json::Boolean(_), ..) => (boxed(&|boxed| boxed.scalar == Scalar::Boolean), json),
            (Json::Number(_), ..) => (boxed(&|boxed| boxed.scalar == Scalar::Int), json),
            (_, Some(Json::String(name)), Some(value), _) => (boxed(&|boxed| name.lossy() == boxed.class_name), value),
            _ => (None, json),
        };
        let expected = "a string, an int, a boolean, or an object with a className and a boxed value or bytes";
        let index = index.ok_or_else(|| mismatch(expected, json))?;
        self.slots.push_java(&JavaValue::Boxed(index, parse_scalar(java::BOXED[index].scalar, value, &mut self.big)?));
        Ok(())
    }

    fn primitives(&mut self, element: Scalar, items: &[Json]) -> Result<()> {
        let mut bytes = Buf::new();
        for (index, item) in items.iter().enumerate() {
            let value = parse_scalar(element, item, &mut self.big).map_err(|error| error.in_element(index))?;
            scalar::write(&mut bytes, element, value)?;
        }
        self.slots.push(items.len());
        array::Primitives { element, bytes: &bytes }.append_native(&mut self.slots.0);
        Ok(())
    }

    fn map(&mut self, entry: &Entry, json: &Json) -> Result<()> {
        let in_part = |part: &'static str, index| move |error: Error| error.within(part).in_element(index);
        match json {
            Json::Object(members) if has_string_keys(entry) => {
                self.slots.push(members.len());
                for (index, (key, value)) in members.iter().enumerate() {
                    if entry.key.nullable {
                        self.slots.push(1);
                    }
                    self.string(key);
                    let staged = self.value(&entry.value, value).map_err(in_part("value", index));
                    staged.map_err(|error| self.blame(key.source(), error))?;
                }
            }
            Json::Array(pairs) => {
                self.slots.push(pairs.len());
                for (index, pair) in pairs.iter().enumerate() {
                    let Ok([key, value]) = items(pair) else {
                        return Err(mismatch("a [key, value] pair", pair).in_element(index));
                    };
                    self.value(&entry.key, key).map_err(in_part("key", index))?;
                    self.value(&entry.value, value).map_err(in_part("value", index))?;
                }
            }
            _ if has_string_keys(entry) => return Err(mismatch("an object", json)),
            _ => return Err(mismatch("an array of [key, value] pairs", json)),
        }
        Ok(())
    }

    fn variant(&mut self, Choice { variants, shape, .. }: &Choice, json: &Json) -> Result<()> {
        match shape {
            Shape::Keyed if variants.is_empty() => Err(mismatch("no value, as the type is Nothing", json)),
            Shape::Keyed => {
                let members = members(json)?;
                let is_named = |variant: &Field| members.iter().any(|(name, _)| name.equals(&variant.name.0));
                let variant =
                    variants.iter().position(is_named).ok_or_else(|| self.wrong_members(variants, members, None))?;
                self.slots.push(variant);
                self.named(&variants[variant..=variant], members, None)
            }
            Shape::Option { is_boxed } => {
                self.slots.push(1);
                if *is_boxed {
                    return self.named(&variants[1..], members(json)?, None);
                }
                self.value(&variants[1].node, json).map_err(|error| error.within(&variants[1].name))
            }
            Shape::Sealed { discriminator, .. } => {
                let (members, tag) = (members(json)?, discriminator.to_string());
                let name = member(members, &tag).ok_or_else(|| mismatch("a variant's name", "no such member"));
                let index = name.and_then(|name| choice_among(name, variants.iter().map(|variant| &variant.name)));
                let index = index.map_err(|error| error.within(&tag))?;
                self.slots.push(index);
                let fields = match &variants[index].node.kind {
                    Kind::Tuple(tuple) => &tuple.fields,
                    Kind::Pojo(classes) => &classes[0].fields,
                    _ => return Err(Error::internal("a sealed trait's variant has no fields")),
                };
                self.named(fields, members, Some(&tag)).map_err(|error| error.within(&variants[index].name))
            }
        }
    }

    fn row(&mut self, row: &Row, json: &Json) -> Result<()> {
        let kind = members(json).ok().and_then(|members| member(members, KIND_KEY));
        let index = kind.map_or(Ok(0), |kind| choice(kind, &row::KINDS.map(Name::from)));
        self.slots.push(index.map_err(|error| error.within(KIND_KEY))?);
        if row.named {
            return self.named(&row.fields, members(json)?, Some(KIND_KEY));
        }
        match members(json).ok().filter(|members| kind.is_some() && members.len() == 2) {
            Some(members) => self.positional(&row.fields, member(members, FIELDS_KEY).unwrap_or(json)),
            None => self.positional(&row.fields, json),
        }
    }

    fn pojo(&mut self, classes: &[Class], members: Members) -> Result<()> {
        let index = match member(members, CLASS_KEY) {
            None => 0,
            Some(json) => (classes.iter())
                .position(|class| matches!(json, Json::String(name) if name.equals(&class.name.0)))
                .ok_or_else(|| pojo::unknown(classes, &json.to_string(), "List subclasses in withSubclasses."))?,
        };
        if classes.len() > 1 {
            self.slots.push(index);
        }
        self.named(&classes[index].fields, members, Some(CLASS_KEY))
    }

    fn positional(&mut self, fields: &[Field], json: &Json) -> Result<()> {
        let items = items(json).ok().filter(|items| items.len() == fields.len());
        let items = items.ok_or_else(|| mismatch(format_args!("an array of length {}", fields.len()), json))?;
        (fields.iter().zip(items))
            .try_for_each(|(field, item)| self.value(&field.node, item).map_err(|error| error.within(&field.name)))
    }

    /// `tag` is the one member that may be there besides the fields.
    fn named(&mut self, fields: &[Field], members: Members, tag: Option<&str>) -> Result<()> {
        let has_tag = tag.is_some_and(|tag| member(members, tag).is_some());
        if members.len() != fields.len() + usize::from(has_tag) {
            return Err(self.wrong_members(fields, members, tag));
        }
        for (index, field) in fields.iter().enumerate() {
            // Our own output has the fields in this order, so the search ends at once.
            let (before, from_here) = members.split_at(index);
            let found = from_here.iter().chain(before).find(|(name, _)| name.equals(&field.name.0));
            let (name, json) = found.ok_or_else(|| self.wrong_members(fields, members, tag))?;
            self.value(&field.node, json).map_err(|error| self.blame(name.source(), error.within(&field.name)))?;
        }
        Ok(())
    }

    #[cold]
    fn wrong_members(&mut self, fields: &[Field], members: Members, tag: Option<&str>) -> Error {
        let is_known =
            |name: &Text| tag == Some(&name.lossy()) || fields.iter().any(|field| name.equals(&field.name.0));
        let is_missing = |field: &&Field| !members.iter().any(|(name, _)| name.equals(&field.name.0));
        if let Some((name, _)) = members.iter().find(|(name, _)| !is_known(name)) {
            let known = fields.iter().map(|field| field.name.to_string()).collect::<Vec<_>>().join(", ");
            let subclass = if tag == Some(CLASS_KEY) { " (a subclass needs \"@class\")" } else { "" };
            let error = mismatch(format_args!("only the fields {known}{subclass}"), name.quoted());
            self.blame(name.source(), error)
        } else if let Some(name) = repeated_member(members) {
            self.blame(name.source(), repeated(name))
        } else if let Some(field) = fields.iter().find(is_missing) {
            let expected = if field.node.nullable { "a value or null" } else { "a value" };
            mismatch(expected, "no such member").within(&field.name)
        } else {
            mismatch("one variant", "several")
        }
    }
}

#[cold]
pub(super) fn repeated(name: &Text) -> Error {
    mismatch("each member once", format_args!("{} twice", name.quoted()))
}

#[cold]
pub fn mismatch(expected: impl Display, found: impl Display) -> Error {
    Error::new(Code::InvalidValue, format!("expected {expected}, found {found}."))
}

pub fn parse_scalar<'b>(scalar: Scalar, json: &Json, big: &'b mut Buf<u8>) -> Result<Value<'b>> {
    read_scalar::parse(scalar, json, big).ok_or_else(|| {
        let error = mismatch(read_scalar::expectation(scalar), json);
        match read_time::advice(scalar, json).or_else(|| read_scalar::advice(scalar, json)) {
            Some(advice) => Error::new(error.code, format!("{error} {advice}")),
            None => error,
        }
    })
}

pub fn choice(json: &Json, names: &[Name]) -> Result<usize> {
    choice_among(json, names.iter())
}

fn choice_among<'n>(json: &Json, names: impl Iterator<Item = &'n Name> + Clone) -> Result<usize> {
    names.clone().position(|name| matches!(json, Json::String(text) if text.equals(&name.0))).ok_or_else(|| {
        mismatch(format_args!("one of {}", names.map(Name::to_string).collect::<Vec<_>>().join(", ")), json)
    })
}

pub fn base64(json: &Json) -> Result<Buf<u8>> {
    let bytes = match json {
        Json::String(text) => decode_base64(&text.lossy()),
        _ => None,
    };
    bytes.ok_or_else(|| mismatch("a base64 string", json))
}

fn decode_base64(text: &str) -> Option<Buf<u8>> {
    let mut bytes = Buf::new();
    bytes.resize(base64::decoded_len_estimate(text.len()), 0);
    let length = base64::prelude::BASE64_STANDARD.decode_slice(text, &mut bytes).ok()?;
    bytes.truncate(length);
    Some(bytes)
}

pub fn items<'j, 'a>(json: &'j Json<'a>) -> Result<&'j [Json<'a>]> {
    if let Json::Array(items) = json { Ok(items) } else { Err(mismatch("an array", json)) }
}

pub fn members<'j, 'a>(json: &'j Json<'a>) -> Result<Members<'j, 'a>> {
    if let Json::Object(members) = json { Ok(members) } else { Err(mismatch("an object", json)) }
}

pub fn member<'j, 'a>(members: Members<'j, 'a>, name: &str) -> Option<&'j Json<'a>> {
    members.iter().find(|(key, _)| key.lossy() == name).map(|(_, json)| json)
}
