//! A state's size, and its largest keys.

use crate::error::Error;
use crate::memory::{Buf, grow_table};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

#[derive(Default)]
pub struct Tally {
    /// Before compression.
    pub bytes: u64,
    pub entries: u64,
    /// Why its first unreadable entry is so.
    pub failure: Option<Error>,
    /// A key's entries lie in one group, but not side by side.
    keys_in_group: HashMap<Buf<u8>, u64>,
    largest: BinaryHeap<Reverse<(u64, Buf<u8>)>>,
}

impl Tally {
    pub(super) fn add_to_key(&mut self, key: &[u8], bytes: u64) {
        match self.keys_in_group.get_mut(key) {
            Some(sum) => *sum += bytes,
            None => {
                let keys = &mut self.keys_in_group;
                if keys.len() == keys.capacity() {
                    grow_table::<(Buf<u8>, u64)>(keys.len() + 1, || keys.try_reserve(1));
                }
                keys.insert(key.into(), bytes);
            }
        }
    }

    pub(super) fn end_group(&mut self, kept_keys: usize) {
        for (key, bytes) in self.keys_in_group.drain() {
            if self.largest.len() == self.largest.capacity() {
                grow_table::<(u64, Buf<u8>)>(self.largest.len() + 1, || self.largest.try_reserve(1));
            }
            self.largest.push(Reverse((bytes, key)));
            if self.largest.len() > kept_keys {
                self.largest.pop();
            }
        }
    }

    /// Each serialized key with its bytes, in no order.
    pub fn largest_keys(&self) -> impl Iterator<Item = (&[u8], u64)> {
        self.largest.iter().map(|Reverse((bytes, key))| (&key[..], *bytes))
    }
}
