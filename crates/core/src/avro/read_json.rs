//! JSON to staged Avro values. The parser has bounded the depth.

use super::schema::{Id, Member, Schema, Type, Union};
use crate::error::{Code, Error, Result};
use crate::json::read::{Members, base64, choice, items, members, mismatch, parse_scalar};
use crate::json::{Json, Stager, Text};
use crate::memory::Buf;

pub fn value(schema: &Schema, id: Id, json: &Json, stager: &mut Stager) -> Result<()> {
    match (&schema.types[id], json) {
        (Type::Null | Type::Union(Union { null: Some(_), .. }), Json::Null) => stager.slots.push(0),
        (Type::Null, _) => return Err(mismatch("null", json)),
        (_, Json::Null) => {
            let message = "expected a value, found null. Avro allows one only in a union with \"null\".";
            return Err(Error::new(Code::UnexpectedNull, message));
        }
        (Type::Leaf(leaf), _) => stager.slots.push_value(parse_scalar(leaf.scalar(), json, &mut Buf::new())?),
        (Type::String, Json::String(text)) => stager.string(text),
        (Type::String, _) => return Err(mismatch("a string", json)),
        (Type::Bytes(_), _) => stager.slots.push_blob(&base64(json)?),
        (Type::Enum(symbols), _) => stager.slots.push(choice(json, symbols)?),
        (Type::Primitives(_, node), _) => stager.value(node, json)?,
        (Type::Array(item), _) => {
            stager.slots.push(items(json)?.len());
            for (index, json) in items(json)?.iter().enumerate() {
                value(schema, *item, json, stager).map_err(|error| error.in_element(index))?;
            }
        }
        (Type::Map(key, item), _) => map(schema, *key, *item, json, stager)?,
        (Type::Record(fields), _) => record(schema, fields, members(json)?, stager)?,
        (Type::Union(of), _) => union(schema, of, json, stager)?,
    }
    Ok(())
}

fn map(schema: &Schema, key: Id, item: Id, json: &Json, stager: &mut Stager) -> Result<()> {
    let in_part = |part: &'static str, index| move |error: Error| error.within(part).in_element(index);
    if schema.is_string(key) && !matches!(json, Json::Array(_)) {
        stager.slots.push(members(json)?.len());
        return members(json)?.iter().enumerate().try_for_each(|(index, (name, json))| {
            stager.string(name);
            value(schema, item, json, stager).map_err(in_part("value", index))
        });
    }
    stager.slots.push(items(json)?.len());
    items(json)?.iter().enumerate().try_for_each(|(index, pair)| {
        let Ok([first, second]) = items(pair) else {
            return Err(mismatch("a [key, value] pair", pair).in_element(index));
        };
        value(schema, key, first, stager).map_err(in_part("key", index))?;
        value(schema, item, second, stager).map_err(in_part("value", index))
    })
}

fn record(schema: &Schema, fields: &[Member], members: Members, stager: &mut Stager) -> Result<()> {
    let wrong_members = |otherwise: Error| match members.iter().find(|(name, _)| position(fields, name).is_none()) {
        Some((name, _)) => mismatch(format_args!("only the fields {}", names(fields)), name.quoted()),
        None => otherwise,
    };
    if members.len() > fields.len() {
        return Err(wrong_members(mismatch("each field once", "one twice")));
    }
    for (index, field) in fields.iter().enumerate() {
        // Our own output has the fields in this order, so the search ends at once.
        let (before, from_here) = members.split_at(index.min(members.len()));
        let found = from_here.iter().chain(before).find(|(name, _)| name.equals(&field.name.0));
        let (_, json) =
            found.ok_or_else(|| wrong_members(mismatch("a value", "no such member").within(&field.name)))?;
        value(schema, field.id, json, stager).map_err(|error| error.within(&field.name))?;
    }
    Ok(())
}

fn union(schema: &Schema, union: &Union, json: &Json, stager: &mut Stager) -> Result<()> {
    if union.null.is_some() {
        stager.slots.push(1);
    }
    if let Some(index) = union.optional() {
        return value(schema, union.branches[index].id, json, stager);
    }
    if let Ok([(name, json)]) = members(json)
        && let Some(index) = position(&union.branches, name).filter(|&index| Some(index) != union.null)
    {
        let branch = &union.branches[index];
        stager.slots.push(index);
        return value(schema, branch.id, json, stager).map_err(|error| error.within(&branch.name));
    }
    let variants = union.branches.iter().enumerate().filter(|&(index, _)| Some(index) != union.null);
    let variants = names(variants.map(|(_, branch)| branch));
    Err(mismatch(format_args!("an object with one member, which is one of {variants}"), json))
}

fn position(members: &[Member], name: &Text) -> Option<usize> {
    members.iter().position(|member| name.equals(&member.name.0))
}

fn names<'m>(members: impl IntoIterator<Item = &'m Member>) -> String {
    members.into_iter().map(|member| member.name.to_string()).collect::<Vec<_>>().join(", ")
}
