//! Scoped threads. Each is joined before its call returns, because a thread that outlives a worker crashes Node.

use crate::memory::has_room;
use std::sync::Mutex;
use std::thread;

/// Rust's default, which an environment variable could otherwise change.
pub const STACK_BYTES: usize = 2 << 20;

/// Nothing if memory is short: a thread that gets its stack and nothing more aborts the process as it starts.
pub fn new_thread() -> Option<thread::Builder> {
    has_room(STACK_BYTES).then(|| thread::Builder::new().stack_size(STACK_BYTES))
}

/// Runs `work` on every item, on up to `threads` threads. If no thread can be started, this one does it all.
pub fn for_each<T: Send>(threads: usize, items: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
    let items: Vec<T> = items.into_iter().collect();
    let helpers = threads.min(items.len()).saturating_sub(1);
    let queue = Mutex::new(items.into_iter());
    let next = || queue.lock().ok()?.next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    thread::scope(|scope| {
        for _ in 0..helpers {
            let _ = new_thread().map(|thread| thread.spawn_scoped(scope, drain));
        }
        drain();
    });
}

/// The results are in the order of the items.
pub fn map<T: Sync, R: Send>(threads: usize, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    for_each(threads, items.iter().zip(&mut results), |(item, result)| *result = Some(work(item)));
    results.into_iter().flatten().collect()
}
