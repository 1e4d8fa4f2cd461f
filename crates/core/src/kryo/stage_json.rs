//! Stages the JSON form of docs/kryo.md as JavaScript would stage the value.

use super::json_out::{BYTES_KEY, REFERENCE_KEY, VALUE_KEY};
use super::table::{ANY, Collection, Layout, Natural, Table, Usage};
use super::{Elements, FIRST_STAGED_CLASS, STAGED_NULL, STAGED_REFERENCE};
use crate::error::{Code, Error, Result};
use crate::json::read::{Members, base64, items, member, members, mismatch};
use crate::json::{CLASS_KEY, Json, Stager, Text};
use crate::limits::Limit;
use crate::memory::Buf;
use crate::schema::Name;
use crate::wire::null;

struct GraphStager<'t> {
    table: &'t Table,
    stager: &'t mut Stager,
    /// The class of each object that has an identity.
    identities: Buf<usize>,
    depth: usize,
}

pub fn stage(table: &Table, json: &Json, stager: &mut Stager) -> Result<()> {
    GraphStager { table, stager, identities: Buf::new(), depth: 0 }.object(&table.root, json).map(drop)
}

/// The members with these names, which must be the only ones besides the class.
fn exactly<'j, 'a>(all: Members<'j, 'a>, names: &[&Name]) -> Result<Vec<&'j Json<'a>>> {
    let find = |name: &&Name| {
        let found = all.iter().find(|(key, _)| key.equals(&name.0));
        found.map(|(_, json)| json).ok_or_else(|| mismatch("a value", "no such member").within(name))
    };
    if all.len() > names.len() + usize::from(member(all, CLASS_KEY).is_some()) {
        let names = names.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        return Err(mismatch(format_args!("only the members {names}, each once"), "more"));
    }
    names.iter().map(find).collect()
}

impl GraphStager<'_> {
    /// Gives the class, unless the value is null.
    fn object(&mut self, usage: &Usage, json: &Json) -> Result<Option<usize>> {
        if matches!(json, Json::Null) {
            self.stager.slots.push(STAGED_NULL);
            return if usage.nullable { Ok(None) } else { Err(null::unexpected()) };
        }
        // A leaf is no level. Writing has the exact check, and this one guards the stack.
        Limit::Depth.check(self.depth)?;
        self.depth += 1;
        let all = members(json).unwrap_or_default();
        let class = match (member(all, REFERENCE_KEY), member(all, CLASS_KEY)) {
            (Some(number), _) if all.len() == 1 => self.reference(number)?,
            (_, Some(Json::String(name))) => self.tagged(name, usage, all)?,
            (_, Some(other)) => return Err(mismatch("a class name", other).within(CLASS_KEY)),
            _ => self.bare(usage, json)?,
        };
        self.depth -= 1;
        match usage.final_class().filter(|&declared| declared != class) {
            Some(declared) => Err(mismatch(&self.table.classes[declared].name, &self.table.classes[class].name)),
            None => Ok(Some(class)),
        }
    }

    fn reference(&mut self, json: &Json) -> Result<usize> {
        let number = if let Json::Number(text) = json { text.parse().ok() } else { None };
        let number = number.filter(|&number: &usize| number < self.identities.len());
        let number = number.ok_or_else(|| mismatch("the number of an earlier object", json).within(REFERENCE_KEY))?;
        self.stager.slots.push(STAGED_REFERENCE);
        self.stager.slots.push(number);
        Ok(self.identities[number])
    }

    fn begin(&mut self, class: usize) {
        self.stager.slots.push(FIRST_STAGED_CLASS + class);
        if self.table.classes[class].has_identity {
            self.identities.push(class);
        }
    }

    fn bare(&mut self, usage: &Usage, json: &Json) -> Result<usize> {
        let Natural { string, boolean, int, double, list, map, .. } = self.table.natural;
        let class = usage.class.unwrap_or(match json {
            Json::Boolean(_) => boolean,
            Json::Number(text) if text.contains(['.', 'e', 'E']) => double,
            Json::Number(_) => int,
            Json::Array(_) => list,
            Json::Object(_) => map,
            _ => string,
        });
        self.begin(class);
        self.layout(&self.table.classes[class].layout, usage, json).map(|()| class)
    }

    fn tagged(&mut self, name: &Text, usage: &Usage, all: Members) -> Result<usize> {
        let (table, mut units) = (self.table, Buf::new());
        name.append_to(&mut units);
        let known = table.with_name(&units).filter(|&class| !matches!(table.classes[class].layout, Layout::Unknown(_)));
        let class = known.unwrap_or(table.natural.unlisted);
        let only = |key: &str| exactly(all, &[&key.into()]).map(|values| values[0]);
        self.begin(class);
        match &table.classes[class].layout {
            Layout::Serialized(_) if known.is_none() && member(all, BYTES_KEY).is_none() => {
                let advice = "Declare it, and list it in the classes of Types.GENERIC or of the config.";
                let message = format!("expected a known class, found {}. {advice}", name.quoted());
                return Err(Error::new(Code::UnknownClass, message));
            }
            Layout::Serialized(_) => {
                self.stager.string(name);
                self.stager.slots.push_blob(&base64(only(BYTES_KEY)?)?);
            }
            Layout::Fields { fields, named: true } => self.named(fields, usage, all)?,
            Layout::Collection(collection @ Collection { header: Some(header), .. }) => {
                let values = exactly(all, &[&header.name, &VALUE_KEY.into()])?;
                self.collection(collection, usage, values[1], values[0])?;
            }
            layout => self.layout(layout, usage, only(VALUE_KEY)?)?,
        }
        Ok(class)
    }

    fn named(&mut self, fields: &[(Name, Layout)], usage: &Usage, all: Members) -> Result<()> {
        let values = exactly(all, &fields.iter().map(|(name, _)| name).collect::<Vec<_>>())?;
        self.fields(fields, usage, values)
    }

    fn fields<'j, 'a: 'j>(
        &mut self,
        fields: &[(Name, Layout)],
        usage: &Usage,
        values: impl IntoIterator<Item = &'j Json<'a>>,
    ) -> Result<()> {
        (fields.iter().zip(values))
            .try_for_each(|((name, field), json)| self.layout(field, usage, json).map_err(|error| error.within(name)))
    }

    fn layout(&mut self, layout: &Layout, usage: &Usage, json: &Json) -> Result<()> {
        match layout {
            Layout::Leaf(leaf) => self.stager.value(&leaf.node, json),
            Layout::Object { usage, .. } => self.object(usage, json).map(drop),
            Layout::Argument(index) => self.object(usage.argument(*index), json).map(drop),
            Layout::Fields { fields, named: true } => self.named(fields, usage, members(json)?),
            Layout::Fields { fields, .. } if items(json)?.len() == fields.len() => {
                self.fields(fields, usage, items(json)?)
            }
            Layout::Fields { fields, .. } => Err(mismatch(format_args!("an array of length {}", fields.len()), json)),
            Layout::Repeat(item) => self.list(json, |stager, json| stager.layout(item, usage, json)),
            Layout::Array(component) => {
                self.list(json, |stager, json| match (*component, stager.object(usage.argument(0), json)?) {
                    (Some(expected), Some(found)) if expected != found => {
                        Err(mismatch(&stager.table.classes[expected].name, json))
                    }
                    _ => Ok(()),
                })
            }
            Layout::Collection(collection) => self.collection(collection, usage, json, &Json::Null),
            Layout::Serialized(_) | Layout::Unknown(_) => Err(mismatch("a value of a known class", json)),
        }
    }

    fn list(&mut self, json: &Json, mut item: impl FnMut(&mut Self, &Json) -> Result<()>) -> Result<()> {
        self.stager.slots.push(items(json)?.len());
        (items(json)?.iter().enumerate())
            .try_for_each(|(index, json)| item(self, json).map_err(|error| error.in_element(index)))
    }

    fn collection(&mut self, collection: &Collection, usage: &Usage, json: &Json, header: &Json) -> Result<()> {
        let start = self.stager.slots.0.len();
        self.stager.slots.0.extend([0; 3]);
        if let Some(own) = &collection.header {
            self.layout(&own.layout, &ANY, header).map_err(|error| error.within(&own.name))?;
        }
        let (mut elements, unlisted) = (Elements::default(), self.table.natural.unlisted);
        let mut part = |stager: &mut Self, argument, json: &Json| {
            match stager.object(usage.argument(argument), json)? {
                None => elements.has_null = true,
                Some(class) if class != unlisted && [0, FIRST_STAGED_CLASS + class].contains(&elements.class) => {
                    elements.class = FIRST_STAGED_CLASS + class;
                }
                Some(_) => elements.class = Elements::MIXED,
            }
            Ok::<_, Error>(())
        };
        let mut entry = |stager: &mut Self, index, key: &Json, value: Option<&Json>| {
            let Some(value) = value else { return part(stager, 0, key).map_err(|error| error.in_element(index)) };
            part(stager, 0, key).map_err(|error| error.within("key").in_element(index))?;
            part(stager, 1, value).map_err(|error| error.within("value").in_element(index))
        };
        let count = match json {
            Json::Object(members) if collection.is_map => {
                for (index, (key, value)) in members.iter().enumerate() {
                    let mut units = Buf::new();
                    key.append_to(&mut units);
                    units.remove_first(usize::from(units.starts_with(&[b'@'.into(); 2])));
                    entry(self, index, &Json::String(Text::Units(units)), Some(value))?;
                }
                members.len()
            }
            _ => {
                for (index, item) in items(json)?.iter().enumerate() {
                    match items(item) {
                        _ if !collection.is_map => entry(self, index, item, None)?,
                        Ok([key, value]) => entry(self, index, key, Some(value))?,
                        _ => return Err(mismatch("a [key, value] pair", item).in_element(index)),
                    }
                }
                items(json)?.len()
            }
        };
        self.stager.slots.0[start..start + 3].copy_from_slice(&[
            count as u64,
            elements.class as u64,
            elements.has_null.into(),
        ]);
        Ok(())
    }
}
