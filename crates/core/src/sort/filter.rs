//! Top-k and distinct keys. Every merge applies them, so what they drop is never written to disk.

use super::item::Item;
use super::merge::Merge;
use crate::error::Result;
use crate::memory::Buf;

#[derive(Clone)]
pub struct Filter {
    /// How many more items may pass.
    left: Option<u64>,
    is_distinct: bool,
    /// Of the last item that passed. No key is empty.
    last_key: Buf<u8>,
}

impl Filter {
    pub fn new(limit: Option<u64>, is_distinct: bool) -> Self {
        Self { left: limit, is_distinct, last_key: Buf::new() }
    }

    pub fn drops_any(&self) -> bool {
        self.left.is_some() || self.is_distinct
    }

    pub fn is_full(&self) -> bool {
        self.left == Some(0)
    }

    /// Once the limit is reached, no later record with this key or a larger one can be in the result.
    pub fn cutoff(self) -> Option<Buf<u8>> {
        self.is_full().then_some(self.last_key)
    }

    /// Offers the merge's next item to `accept`, unless it is dropped. False at the end, or if `accept` declines.
    #[inline(always)]
    pub fn pass_next(&mut self, merge: &mut Merge, accept: impl FnOnce(Item) -> Result<bool>) -> Result<bool> {
        let Some(item) = merge.peek().filter(|_| !self.is_full()) else { return Ok(false) };
        if !(self.is_distinct && item.key() == &*self.last_key) {
            if !accept(item)? {
                return Ok(false);
            }
            self.left = self.left.map(|left| left - 1);
            if self.is_distinct || self.is_full() {
                self.last_key.clear();
                self.last_key.extend_from_slice(item.key());
            }
        }
        merge.advance()?;
        Ok(true)
    }
}
