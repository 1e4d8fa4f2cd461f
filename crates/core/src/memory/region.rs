//! Memory straight from the operating system, so that it can use huge pages and really goes back when dropped.

use super::{has_room, out_of_memory};
use crate::error::Result;
use memmap2::MmapMut;
use std::ops::{Deref, DerefMut, Range};

const HUGE_PAGE: usize = 2 << 20;

/// Zeroed, page-aligned bytes.
pub struct Region {
    map: MmapMut,
    range: Range<usize>,
}

impl Region {
    pub fn new(length: usize) -> Result<Self> {
        // Only aligned memory gets huge pages. The slack is never touched, so it costs nothing.
        let slack = if length >= HUGE_PAGE { HUGE_PAGE } else { 0 };
        let map = has_room(length + slack).then(|| MmapMut::map_anon(length + slack).ok());
        let mut map = map.flatten().ok_or_else(|| out_of_memory(length))?;
        let start = map.as_ptr().align_offset(HUGE_PAGE).min(slack);
        prefer_huge_pages(&mut map[start..start + length]);
        Ok(Self { map, range: start..start + length })
    }
}

impl Deref for Region {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.map[self.range.clone()]
    }
}

impl DerefMut for Region {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.map[self.range.clone()]
    }
}

/// Touching fresh memory for the first time costs several times more in small pages.
pub fn prefer_huge_pages(bytes: &mut [u8]) {
    #[cfg(target_os = "linux")]
    {
        let aligned = bytes.as_ptr().align_offset(HUGE_PAGE);
        if let Some(pages) = bytes.get_mut(aligned..).filter(|pages| pages.len() >= HUGE_PAGE) {
            let length = pages.len() / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the range lies within `bytes`, and this advice changes no contents. A refusal is harmless.
            unsafe { libc::madvise(pages.as_mut_ptr().cast(), length, libc::MADV_HUGEPAGE) };
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = bytes;
}

/// Starts loading the cache line at `position`, if the processor can be asked to.
#[inline(always)]
pub fn prefetch(bytes: &[u8], position: usize) {
    let address = bytes.as_ptr().wrapping_add(position);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is only a hint, and never faults whatever the address. Every x86-64 has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
