//! What the reader tells about a value, and the two plain receivers of it.

use super::table::{Table, Usage};
use super::{FIRST_STAGED_CLASS, STAGED_NULL, STAGED_REFERENCE};
use crate::error::Result;
use crate::memory::Buf;
use crate::schema::Name;
use crate::staging::Decoded;
use crate::wire::walk::{Sink, Skip};
use crate::wire::{Reader, string};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Named,
    Positional,
    List,
    /// A map's keys and values count alike.
    Pairs,
    /// A map whose keys are strings.
    Members,
}

#[allow(unused_variables)]
pub trait Out {
    const KEEPS_VALUES: bool = true;
    type Leaves: Sink;
    /// What `enter` leaves for `exit`.
    type Mark: Default;

    fn leaves(&mut self) -> &mut Self::Leaves;

    fn absent(&mut self) {}

    /// To the `number`th object that has an identity.
    fn reference(&mut self, number: usize) {}

    fn enter(&mut self, table: &Table, class: usize, usage: &Usage, name: &[u16]) -> Self::Mark {
        Self::Mark::default()
    }

    fn exit(&mut self, mark: Self::Mark) {}

    fn after_header(&mut self) {}

    fn open(&mut self, shape: Shape, count: usize) {}

    fn part(&mut self, shape: Shape, index: usize, name: Option<&Name>) -> Result<()> {
        Ok(())
    }

    fn close(&mut self, shape: Shape, count: usize) {}

    fn serialized(&mut self, name: &[u16], bytes: &[u8]) -> Result<()> {
        Ok(())
    }
}

pub fn put_text(sink: &mut impl Sink, units: &[u16]) -> Result<()> {
    let mut bytes = Buf::new();
    string::write(&mut bytes, 0, units, units.len());
    sink.string(&mut Reader::new(&bytes, 1), units.len())
}

impl Out for Skip {
    const KEEPS_VALUES: bool = false;
    type Leaves = Self;
    type Mark = ();

    fn leaves(&mut self) -> &mut Self {
        self
    }
}

pub struct Staged<'d>(pub &'d mut Decoded);

impl<'d> Out for Staged<'d> {
    type Leaves = &'d mut Decoded;
    type Mark = ();

    fn leaves(&mut self) -> &mut Self::Leaves {
        &mut self.0
    }

    fn absent(&mut self) {
        self.0.slots.push(STAGED_NULL);
    }

    fn reference(&mut self, number: usize) {
        self.0.slots.push(STAGED_REFERENCE);
        self.0.slots.push(number);
    }

    fn enter(&mut self, _: &Table, class: usize, _: &Usage, _: &[u16]) {
        self.0.slots.push(FIRST_STAGED_CLASS + class);
    }

    fn open(&mut self, shape: Shape, count: usize) {
        if !matches!(shape, Shape::Named | Shape::Positional) {
            self.0.slots.push(count);
        }
    }

    fn serialized(&mut self, name: &[u16], bytes: &[u8]) -> Result<()> {
        put_text(&mut self.0, name)?;
        self.0.slots.push_blob(bytes);
        Ok(())
    }
}
