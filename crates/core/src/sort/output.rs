//! A chunk of sorted records on its way out.

use super::item::Item;
use crate::memory::Buf;

/// The records in a chunk that share a key. The first group may continue the last one of the chunk before.
#[derive(Default)]
pub struct Groups {
    pub keys: Buf<u8>,
    /// For each group: where its key ends, and how many records and bytes the chunk has up to its end.
    pub ends: Buf<[u32; 3]>,
    last_key_start: usize,
}

#[derive(Default)]
pub struct Chunk {
    pub records: usize,
    pub length: usize,
    /// If the chunk is empty: the size of the record that did not fit, or 0 at the end.
    pub wanted: usize,
    pub groups: Option<Groups>,
}

impl Chunk {
    /// False if there is no room.
    #[inline(always)]
    pub fn push(&mut self, item: Item, target: &mut [u8]) -> bool {
        let record = item.record();
        let Some(place) = target.get_mut(self.length..self.length + record.len()) else {
            self.wanted = record.len();
            return false;
        };
        place.copy_from_slice(record);
        self.records += 1;
        self.length += record.len();
        if let Some(groups) = &mut self.groups {
            if groups.keys[groups.last_key_start..] == *item.key() {
                groups.ends.pop();
            } else {
                groups.last_key_start = groups.keys.len();
                groups.keys.extend_from_slice(item.key());
            }
            groups.ends.push([groups.keys.len(), self.records, self.length].map(|end| end as u32));
        }
        true
    }
}
