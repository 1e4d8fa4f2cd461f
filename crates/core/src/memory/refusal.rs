//! What happens when the system refuses memory. The standard library would abort the process.
//!
//! A refusal unwinds to [`or_out_of_memory`]. So code that appends needs no `Result`, and code that tries one reading
//! after another cannot take a refusal for bad input.

use crate::error::{Code, Error, Result};
use memmap2::MmapMut;
use std::cell::Cell;
use std::collections::TryReserveError;
use std::hint::black_box;
use std::iter::{once, repeat};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Left free for the small allocations that cannot fail gracefully: Node's, ours, and those of unwinding itself.
const HEADROOM: usize = 8 << 20;
const HEADROOM_PIECE: usize = 64 << 10;
/// What a thread may take before it asks the system again.
const ALLOWANCE: usize = 1 << 20;
/// What the allocator adds to a block, at most.
const BLOCK_OVERHEAD: usize = 32;

thread_local! {
    static ALLOWANCE_LEFT: Cell<usize> = const { Cell::new(ALLOWANCE) };
}

struct Refusal {
    bytes: usize,
}

/// Whatever `work` had borrowed may be left half changed by a refusal, though safe to use.
#[inline(always)]
pub fn or_out_of_memory<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| match payload.downcast::<Refusal>() {
        Ok(refusal) => Err(out_of_memory(refusal.bytes)),
        Err(panic) => resume_unwind(panic),
    })
}

#[cold]
pub fn out_of_memory(bytes: usize) -> Error {
    let advice = "Give the process more memory, or work on less at once, as a stream does.";
    Error::new(
        Code::OutOfMemory,
        format!("expected {bytes} more bytes of memory, found that the system has none. {advice}"),
    )
}

/// Unlike a panic, it prints nothing.
#[cold]
pub fn refuse(bytes: usize) -> ! {
    resume_unwind(Box::new(Refusal { bytes }))
}

/// Call it before taking so many bytes. It reserves nothing.
#[inline]
pub fn has_room(bytes: usize) -> bool {
    let needed = bytes.saturating_add(BLOCK_OVERHEAD);
    ALLOWANCE_LEFT.with(|left| match left.get().checked_sub(needed) {
        Some(rest) => {
            left.set(rest);
            true
        }
        None => {
            let has_room = is_available(needed);
            left.set(if has_room { ALLOWANCE } else { 0 });
            has_room
        }
    })
}

/// It is the only guard for another library's code that is about to allocate so much.
#[inline]
pub fn require_room(bytes: usize) {
    if !has_room(bytes) {
        refuse(bytes);
    }
}

/// For a hash table or heap of the standard library, which `try_reserve` makes hold `count` items.
pub fn grow_table<Item>(count: usize, try_reserve: impl FnOnce() -> std::result::Result<(), TryReserveError>) {
    // Rounding up and a table's free share can more than double it.
    let bytes = count.saturating_mul(3 * size_of::<Item>());
    require_room(bytes);
    try_reserve().unwrap_or_else(|_| refuse(bytes));
}

/// Mapping comes first because freeing a large block makes glibc keep more.
#[cold]
fn is_available(bytes: usize) -> bool {
    MmapMut::map_anon(bytes.saturating_add(HEADROOM)).is_ok() || allocator_has(bytes)
}

/// The allocator keeps what was freed in small blocks, seldom in one piece. It serves as headroom all the same.
#[inline(never)]
fn allocator_has(bytes: usize) -> bool {
    let mut trials = [const { Vec::<u8>::new() }; 1 + HEADROOM / HEADROOM_PIECE];
    let sizes = once(bytes).chain(repeat(HEADROOM_PIECE));
    let is_granted = trials.iter_mut().zip(sizes).all(|(trial, size)| trial.try_reserve_exact(size).is_ok());
    black_box(&trials);
    is_granted
}
