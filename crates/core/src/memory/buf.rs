//! The vector for whatever grows with the input. Where a `Vec` would abort, it [refuses](super::refusal).

use super::refusal::{refuse, require_room};
use std::alloc::{Layout, alloc, realloc};
use std::borrow::Borrow;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Buf<T>(Vec<T>);

impl<T> Buf<T> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// `CAPACITY` is small enough to need no check.
    #[inline(always)]
    pub fn with_capacity<const CAPACITY: usize>() -> Self {
        Self(Vec::with_capacity(CAPACITY))
    }

    /// Spares the compiler the slice's pointer.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    pub fn reserve(&mut self, additional: usize) {
        if additional > self.0.capacity() - self.0.len() {
            self.grow(additional);
        }
        // SAFETY: `grow` returns only with that much room. Knowing it, the compiler drops the `Vec`'s own check.
        unsafe { std::hint::assert_unchecked(additional <= self.0.capacity() - self.0.len()) };
    }

    /// Calls the allocator itself, which wins back the time of asking for room. `try_reserve` would not.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, additional: usize) {
        const { assert!(size_of::<T>() > 0) };
        let (length, old) = (self.0.len(), self.0.capacity());
        let capacity = length.saturating_add(additional).max(2 * old).max(if size_of::<T>() == 1 { 8 } else { 4 });
        let Ok(layout) = Layout::array::<T>(capacity) else { refuse(usize::MAX) };
        let more_bytes = (capacity - old) * size_of::<T>();
        require_room(more_bytes);
        // SAFETY: the size is not zero. A vector that has capacity got its block from the global allocator, as an array
        // of that many items. If `realloc` fails it leaves the block alone, and otherwise the old vector is not dropped.
        unsafe {
            let block = if old == 0 {
                alloc(layout)
            } else {
                let old_layout = Layout::from_size_align_unchecked(old * size_of::<T>(), align_of::<T>());
                realloc(self.0.as_mut_ptr().cast(), old_layout, layout.size())
            };
            if block.is_null() {
                refuse(more_bytes);
            }
            (&raw mut self.0).write(Vec::from_raw_parts(block.cast(), length, capacity));
        }
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        let length = self.0.len();
        if length == self.0.capacity() {
            self.grow(1);
        }
        // SAFETY: there is room for one more item, which is written before it counts.
        unsafe {
            self.0.as_mut_ptr().add(length).write(item);
            self.0.set_len(length + 1);
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn remove_first(&mut self, count: usize) {
        self.0.drain(..count);
    }

    #[inline(always)]
    pub fn spare_capacity_mut(&mut self) -> &mut [MaybeUninit<T>] {
        self.0.spare_capacity_mut()
    }

    /// # Safety
    /// As for [`Vec::set_len`].
    #[inline(always)]
    pub unsafe fn set_len(&mut self, length: usize) {
        // SAFETY: the caller vouches for the items.
        unsafe { self.0.set_len(length) };
    }

    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<T: Copy> Buf<T> {
    #[inline(always)]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.reserve(items.len());
        let length = self.0.len();
        // SAFETY: there is room for the items, which cannot lie in a vector that is borrowed mutably.
        unsafe {
            self.0.as_mut_ptr().add(length).copy_from_nonoverlapping(items.as_ptr(), items.len());
            self.0.set_len(length + items.len());
        }
    }
}

impl<T: Clone> Buf<T> {
    #[inline(always)]
    pub fn resize(&mut self, length: usize, item: T) {
        match length.checked_sub(self.0.len()) {
            Some(additional @ 1..) => {
                self.reserve(additional);
                self.0.resize(length, item);
            }
            _ => self.0.truncate(length),
        }
    }
}

impl<T> Extend<T> for Buf<T> {
    #[inline(always)]
    fn extend<Items: IntoIterator<Item = T>>(&mut self, items: Items) {
        let items = items.into_iter();
        let (least, most) = items.size_hint();
        self.reserve(least);
        if most == Some(least) { self.0.extend(items) } else { items.for_each(|item| self.push(item)) }
    }
}

impl<'a, T: Copy> Extend<&'a T> for Buf<T> {
    #[inline(always)]
    fn extend<Items: IntoIterator<Item = &'a T>>(&mut self, items: Items) {
        self.extend(items.into_iter().copied());
    }
}

impl<T> FromIterator<T> for Buf<T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        let mut all = Self::new();
        all.extend(items);
        all
    }
}

impl<T: Copy> From<&[T]> for Buf<T> {
    fn from(items: &[T]) -> Self {
        let mut copy = Self::new();
        copy.extend_from_slice(items);
        copy
    }
}

impl<T: Copy> Clone for Buf<T> {
    fn clone(&self) -> Self {
        Self::from(&**self)
    }
}

impl<T> Default for Buf<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Buf<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Buf<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> AsRef<[T]> for Buf<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}

impl<T> Borrow<[T]> for Buf<T> {
    fn borrow(&self) -> &[T] {
        self
    }
}
