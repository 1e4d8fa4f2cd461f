//! Rewrites a value for another schema. ts/formats/avro/migration.ts writes the actions.
//!
//! As a format, it reads an old value and gives the bytes of the new one, and it writes such bytes as they are.

use super::frame;
use super::schema::{Id, Schema, index, scalar};
use super::walk::Walker;
use crate::embedded::Embedded;
use crate::error::{Code, Error, Result};
use crate::json::read::base64;
use crate::json::{Json, JsonSink, Stager};
use crate::limits::Limit;
use crate::memory::{Buf, TextBuf};
use crate::schema::{Name, Scalar, Words, check};
use crate::staging::{Decoded, Encoder};
use crate::wire::frame::read_enum;
use crate::wire::scalar::Value;
use crate::wire::walk::{Context, Sink, Skip};
use crate::wire::{self, Reader};

#[derive(Debug)]
pub struct Migration {
    old: Schema,
    /// They refer to each other by index. The first is the root's.
    actions: Box<[Action]>,
}

#[derive(Debug)]
enum Action {
    /// The bytes stay. They are checked against this type.
    Copy(Id),
    Drop(Id),
    Constant(Box<[u8]>),
    Promote(Scalar, Scalar),
    /// The new index of each old symbol.
    Enum(Box<[usize]>),
    /// An action for an array's item, or two for a map's key and value. Each has its step in a path.
    Items(Box<[(Name, usize)]>),
    /// In the order of the old fields. If that is not the new order, the second list gives it.
    Record(Box<[(Name, usize)]>, Box<[usize]>),
    FromUnion(Box<[(Name, usize)]>),
    IntoUnion(usize, usize),
    Fail(Name),
}

impl Migration {
    pub fn parse(old: Schema, words: &mut Words) -> Result<Self> {
        let migration = Self { old, actions: words.list(parse_action)? };
        let fits = !migration.actions.is_empty() && migration.actions.iter().all(|action| migration.fits(action));
        check::that(fits, "has an invalid Avro migration").map(|()| migration)
    }

    /// What rewriting takes for granted. A union is no level, so none may lead straight to another.
    fn fits(&self, action: &Action) -> bool {
        let exist = |parts: &[(Name, usize)]| parts.iter().all(|&(_, part)| part < self.actions.len());
        match action {
            Action::Copy(id) | Action::Drop(id) => *id < self.old.types.len(),
            Action::Items(parts) => exist(parts),
            Action::Record(parts, order) => {
                let mut unused = vec![true; parts.len()];
                exist(parts) && order.iter().all(|&part| unused.get_mut(part).is_some_and(std::mem::take))
            }
            Action::FromUnion(branches) => {
                branches.iter().all(|&(_, part)| !matches!(self.actions.get(part), None | Some(Action::FromUnion(_))))
            }
            Action::IntoUnion(_, inner) => {
                !matches!(self.actions.get(*inner), None | Some(Action::FromUnion(_) | Action::IntoUnion(..)))
            }
            _ => true,
        }
    }

    fn rewrite(&self, reader: &mut Reader, context: &mut Context) -> Result<Buf<u8>> {
        let walker = Walker::new(&self.old, *reader, &mut context.expansion, Skip);
        let mut rewriter = Rewriter { actions: &self.actions, walker, out: Buf::with_capacity::<256>() };
        rewriter.run(0, 0)?;
        *reader = rewriter.walker.reader;
        Ok(rewriter.out)
    }
}

fn parse_action(words: &mut Words) -> Result<Action> {
    let parts = |words: &mut Words| words.list(|words| Ok((words.name()?, index(words)?)));
    Ok(match words.name()?.to_string().as_str() {
        "copy" => Action::Copy(index(words)?),
        "drop" => Action::Drop(index(words)?),
        "constant" => Action::Constant(words.list(|words| Ok(words.number()? as u8))?),
        "promote" => Action::Promote(scalar(words)?, scalar(words)?),
        "enum" => Action::Enum(words.list(index)?),
        "items" => Action::Items(parts(words)?),
        "record" => Action::Record(parts(words)?, words.list(index)?),
        "from-union" => Action::FromUnion(parts(words)?),
        "into-union" => Action::IntoUnion(index(words)?, index(words)?),
        "fail" => Action::Fail(words.name()?),
        other => return Err(Error::internal(format_args!("an Avro migration has an unknown action {other}"))),
    })
}

struct Rewriter<'m, 'a> {
    actions: &'m [Action],
    walker: Walker<'m, 'a, Skip>,
    out: Buf<u8>,
}

impl Rewriter<'_, '_> {
    fn run(&mut self, action: usize, depth: usize) -> Result<()> {
        let reader = &mut self.walker.reader;
        let start = reader.position();
        let deeper = || frame::deeper(depth).map_err(|error| error.at(start));
        match &self.actions[action] {
            Action::Copy(id) => {
                self.walker.value(*id, depth)?;
                self.out.extend_from_slice(self.walker.reader.since(start));
            }
            Action::Drop(id) => self.walker.value(*id, depth)?,
            Action::Constant(bytes) => self.out.extend_from_slice(bytes),
            Action::Promote(from, to) => {
                wire::scalar::write(&mut self.out, *to, promoted(wire::scalar::read(reader, *from)?, *to))?;
            }
            Action::Enum(indexes) => frame::write_index(&mut self.out, indexes[read_enum(reader, indexes.len())?]),
            Action::Items(parts) => self.items(parts, deeper()?)?,
            Action::Record(parts, order) => self.record(parts, order, deeper()?)?,
            Action::FromUnion(branches) => {
                let branch = &branches[frame::read_branch(reader, branches.len())?];
                self.part(branch, depth)?;
            }
            Action::IntoUnion(index, action) => {
                frame::write_index(&mut self.out, *index);
                self.run(*action, depth)?;
            }
            Action::Fail(message) => return Err(Error::new(Code::Unrepresentable, message.to_string()).at(start)),
        }
        Ok(())
    }

    fn part(&mut self, (step, action): &(Name, usize), depth: usize) -> Result<()> {
        self.run(*action, depth).map_err(|error| if step.0.is_empty() { error } else { error.within(step) })
    }

    fn items(&mut self, parts: &[(Name, usize)], depth: usize) -> Result<()> {
        let mut index = 0;
        while let count @ 1.. = frame::read_count(&mut self.walker.reader, 0)? {
            Limit::CollectionLength.check(index + count).map_err(|error| error.at(self.walker.reader.position()))?;
            frame::write_count(&mut self.out, count);
            for _ in 0..count {
                let start = self.walker.reader.position();
                parts.iter().try_for_each(|part| self.part(part, depth)).map_err(|error| error.in_element(index))?;
                self.walker.count_if_empty(start)?;
                index += 1;
            }
        }
        self.out.push(0);
        Ok(())
    }

    /// A default stands for no field of the input.
    fn field(&mut self, part: &(Name, usize), depth: usize) -> Result<()> {
        let start = self.walker.reader.position();
        self.part(part, depth)?;
        if matches!(self.actions[part.1], Action::Constant(_)) { Ok(()) } else { self.walker.count_if_empty(start) }
    }

    fn record(&mut self, parts: &[(Name, usize)], order: &[usize], depth: usize) -> Result<()> {
        if order.is_empty() {
            return parts.iter().try_for_each(|part| self.field(part, depth));
        }
        let (start, mut bounds) = (self.out.len(), vec![0]);
        for part in parts {
            self.field(part, depth)?;
            bounds.push(self.out.len() - start);
        }
        let written = Buf::from(&self.out[start..]);
        self.out.truncate(start);
        order.iter().for_each(|&part| self.out.extend_from_slice(&written[bounds[part]..bounds[part + 1]]));
        Ok(())
    }
}

/// Rounds once, as Java's casts do.
fn promoted(value: Value, to: Scalar) -> Value {
    match (value, to) {
        (Value::Int(number), _) => promoted(Value::Long(number.into()), to),
        (Value::Long(number), Scalar::Float) => Value::Float(number as f32),
        (Value::Long(number), Scalar::Double) => Value::Double(number as f64),
        (Value::Float(number), _) => Value::Double(number.into()),
        _ => value,
    }
}

impl Embedded for Migration {
    fn min_size(&self) -> usize {
        self.old.min_size()
    }

    fn skip(&self, reader: &mut Reader, context: &mut Context) -> Result<()> {
        self.old.skip(reader, context)
    }

    fn decode(&self, reader: &mut Reader, context: &mut Context, out: &mut Decoded) -> Result<()> {
        self.rewrite(reader, context).map(|bytes| out.slots.push_blob(&bytes))
    }

    fn encode(&self, encoder: &mut Encoder) -> Result<()> {
        encoder.slots.blob().map(|bytes| encoder.out.extend_from_slice(bytes))
    }

    fn write_json(&self, reader: &mut Reader, context: &mut Context, out: &mut TextBuf) -> Result<()> {
        self.rewrite(reader, context).map(|bytes| JsonSink::new(out).custom(&bytes))
    }

    fn stage_json(&self, json: &Json, stager: &mut Stager) -> Result<()> {
        base64(json).map(|bytes| stager.slots.push_blob(&bytes))
    }
}
