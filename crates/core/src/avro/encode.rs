//! Staging to Avro values.

use super::frame;
use super::leaf::Leaf;
use super::schema::{Id, Member, Schema, Type, Union};
use crate::error::Result;
use crate::limits::Limit;
use crate::schema::Scalar;
use crate::staging::{Encoder, cut_short};
use crate::wire::{array, scalar};

/// The commonest leaves are handled in the caller's loop, with no call.
#[inline(always)]
pub fn value(schema: &Schema, id: Id, encoder: &mut Encoder, depth: usize) -> Result<()> {
    match &schema.types[id] {
        Type::String => {
            let units = encoder.text.split_off(..encoder.slots.number()?).ok_or_else(cut_short)?;
            frame::write_string(&mut encoder.out, units)
        }
        Type::Leaf(Leaf::Plain(Scalar::Int)) | Type::Enum(_) => plain(Scalar::Int, encoder),
        Type::Leaf(Leaf::Plain(Scalar::Long)) => plain(Scalar::Long, encoder),
        Type::Leaf(Leaf::Plain(Scalar::Double)) => plain(Scalar::Double, encoder),
        Type::Leaf(Leaf::Plain(Scalar::Boolean)) => plain(Scalar::Boolean, encoder),
        Type::Record(fields) => record(schema, fields, encoder, depth),
        Type::Union(of) => union(schema, of, encoder, depth),
        other => rare_value(schema, other, encoder, depth),
    }
}

#[inline(always)]
fn plain(of: Scalar, encoder: &mut Encoder) -> Result<()> {
    scalar::write(&mut encoder.out, of, encoder.slots.value(of, &mut [0; 8])?)
}

#[inline(never)]
fn record(schema: &Schema, fields: &[Member], encoder: &mut Encoder, depth: usize) -> Result<()> {
    let depth = frame::deeper(depth)?;
    for field in fields {
        let start = encoder.out.len();
        value(schema, field.id, encoder, depth).map_err(|error| error.within(&field.name))?;
        encoder.count_if_empty(start, 1)?;
    }
    Ok(())
}

#[inline(never)]
fn union(schema: &Schema, union: &Union, encoder: &mut Encoder, depth: usize) -> Result<()> {
    if let Some(null) = union.null
        && encoder.slots.number()? == 0
    {
        frame::write_index(&mut encoder.out, null);
        return Ok(());
    }
    if let Some(index) = union.optional() {
        frame::write_index(&mut encoder.out, index);
        return value(schema, union.branches[index].id, encoder, depth);
    }
    let index = encoder.slots.number()?;
    let branch = union.branches.get(index).ok_or_else(cut_short)?;
    frame::write_index(&mut encoder.out, index);
    value(schema, branch.id, encoder, frame::deeper(depth)?).map_err(|error| error.within(&branch.name))
}

#[inline(never)]
fn rare_value(schema: &Schema, of: &Type, encoder: &mut Encoder, depth: usize) -> Result<()> {
    match *of {
        Type::Leaf(leaf) => {
            // A decimal is padded to the size of its `fixed`.
            encoder.check_room(leaf.min_size())?;
            leaf.write(&mut encoder.out, encoder.slots.value(leaf.scalar(), &mut [0; 8])?)
        }
        Type::Bytes(size) => frame::write_bytes(&mut encoder.out, encoder.slots.blob()?, size),
        Type::Array(item) => {
            let depth = frame::deeper(depth)?;
            items(encoder, |encoder| value(schema, item, encoder, depth))
        }
        Type::Map(key, item) => {
            let depth = frame::deeper(depth)?;
            items(encoder, |encoder| {
                value(schema, key, encoder, depth).map_err(|error| error.within("key"))?;
                value(schema, item, encoder, depth).map_err(|error| error.within("value"))
            })
        }
        Type::Primitives(leaf, _) => primitives(leaf.scalar(), encoder),
        // A null is staged as its flag.
        _ => encoder.slots.number().map(drop),
    }
}

#[inline(always)]
fn items(encoder: &mut Encoder, mut item: impl FnMut(&mut Encoder) -> Result<()>) -> Result<()> {
    let count = encoder.slots.number()?;
    Limit::CollectionLength.check(count)?;
    frame::write_count(&mut encoder.out, count);
    let start = encoder.out.len();
    for index in 0..count {
        item(encoder).map_err(|error| error.in_element(index))?;
    }
    encoder.count_if_empty(start, count)?;
    encoder.out.push(0);
    Ok(())
}

fn primitives(element: Scalar, Encoder { slots, out, .. }: &mut Encoder) -> Result<()> {
    let (count, width) = (slots.number()?, array::width(element));
    frame::write_count(out, count);
    for native in slots.bytes(count * width)?.chunks_exact(width) {
        match (element, native) {
            (Scalar::Boolean, &[flag]) => out.push((flag != 0).into()),
            (Scalar::Short, &[low, high]) => out.extend(i32::from(i16::from_le_bytes([low, high])).to_be_bytes()),
            (Scalar::Char, &[low, high]) => out.extend([0, 0, high, low]),
            _ => out.extend(native.iter().rev()),
        }
    }
    out.push(0);
    Ok(())
}
