//! Rewrites a Scala case class that starts with its arity. An older record lacks its last fields, which have defaults.

use super::plan::{Action, Layout, Step};
use super::rewrite::{NoConverter, OldFields, Rewriter};
use crate::error::{Code, Result};
use crate::json::json_to_wire;
use crate::memory::Buf;
use crate::schema::Tuple;
use crate::wire::walk::NoHost;
use crate::wire::{Reader, scala};

/// As JSON.
fn default_of(tuple: &Tuple, index: usize) -> Option<&[u8]> {
    let defaults = &tuple.arity.as_ref()?.defaults;
    Some(defaults[(index + defaults.len()).checked_sub(tuple.fields.len())?].as_bytes())
}

impl<'a> Rewriter<'a, '_> {
    /// For a record that has only the first `count` of the old fields.
    #[cold]
    pub(super) fn short_fields(&mut self, layout: &Layout, old: &'a Tuple, new: &'a Tuple, count: usize) -> Result<()> {
        let starts = self.find_starts(OldFields { fields: &old.fields[..count], mask: None })?;
        let convert = |this: &mut Self, index: usize, place: usize, step: &Step| {
            let result = if index < count {
                this.walker.reader.seek(starts[index]);
                this.value(step, &old.fields[index].node, &new.fields[place].node, false).map(drop)
            } else {
                this.absent_field(step, (old, index), (new, place)).map_err(|error| error.moved_to(starts[count]))
            };
            result.map_err(|error| error.within(&new.fields[place].name))
        };
        for action in &layout.actions {
            match action {
                Action::Drop(..) => {}
                Action::Copy(first, places, _) => (*first..)
                    .zip(places.clone())
                    .try_for_each(|(index, place)| convert(self, index, place, &Step::Same))?,
                Action::Convert(index, place, step) => convert(self, *index, *place, step)?,
                Action::Fill(place, bytes) => {
                    let field = &new.fields[*place];
                    self.write_constant(&field.node, bytes.as_deref()).map_err(|error| error.within(&field.name))?;
                }
            }
        }
        self.walker.reader.seek(starts[count]);
        Ok(())
    }

    /// The new class's default goes first, as it would if that class read the record.
    fn absent_field(
        &mut self,
        step: &Step,
        (old, index): (&Tuple, usize),
        (new, place): (&Tuple, usize),
    ) -> Result<()> {
        let (from, to) = (&old.fields[index].node, &new.fields[place].node);
        let old_default = default_of(old, index).ok_or_else(scala::lacks_field)?;
        if let Some(json) = default_of(new, place).or(matches!(step, Step::Same).then_some(old_default)) {
            return json_to_wire(to, json, &mut self.out);
        }
        let (mut bytes, mut host, mut converter) = (Buf::new(), NoHost, NoConverter);
        json_to_wire(from, old_default, &mut bytes)?;
        let mut inner = Rewriter::new(self.migration, Reader::new(&bytes, 0), &mut host, &mut converter, Buf::new());
        // A user's function or serializer can read only from the input.
        inner.value(step, from, to, false).map_err(|error| match error.code {
            Code::Internal => scala::lacks_field(),
            _ => error,
        })?;
        self.out.extend_from_slice(&inner.out);
        Ok(())
    }
}
