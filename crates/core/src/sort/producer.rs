//! A thread that merges some of a merge's sources, and hands the result over in blocks.
//!
//! Two segments go back and forth, so the thread fills one while the other is read. It is joined when dropped.

use super::cursor::Cursor;
use super::merge::Merge;
use super::parallel::{STACK_BYTES, new_thread};
use crate::error::{Code, Error, Result};
use crate::memory::{Segment, out_of_memory};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

const MAX_BLOCK: usize = 1 << 20;

type Filled = Result<(Segment, usize)>;

pub struct Producer {
    /// Dropping it tells the thread to stop.
    empty: Option<Sender<Segment>>,
    filled: Receiver<Filled>,
    thread: Option<JoinHandle<()>>,
}

impl Producer {
    /// No item of the sources may exceed a segment.
    pub fn start(sources: Vec<Cursor>, segment: Segment) -> Result<Self> {
        let ((empty, to_fill), (done, filled)) = (channel(), channel());
        let work = move || {
            if let Err(error) = produce(sources, std::iter::once(segment).chain(to_fill), &done) {
                let _ = done.send(Err(error));
            }
        };
        let builder = new_thread().ok_or_else(|| out_of_memory(STACK_BYTES))?;
        let thread = (builder.name("flink-serde merge".into()).spawn(work))
            .map_err(|error| Error::new(Code::OutOfMemory, format!("could not start a thread: {error}.")))?;
        Ok(Self { empty: Some(empty), filled, thread: Some(thread) })
    }

    /// Swaps `segment` for the next block, and gives that block's length: 0 at the end.
    pub fn exchange(&mut self, segment: &mut Segment) -> Result<usize> {
        let (block, length) = self.filled.recv().map_err(|_| Error::internal("a merging thread panicked"))??;
        let read = std::mem::replace(segment, block);
        let _ = self.empty.as_ref().map(|empty| empty.send(read));
        Ok(length)
    }
}

fn produce(sources: Vec<Cursor>, segments: impl Iterator<Item = Segment>, done: &Sender<Filled>) -> Result<()> {
    let mut merge = Merge::new(sources)?;
    for mut segment in segments {
        let (block, mut length) = (&mut *segment, 0);
        while let Some(item) =
            merge.peek().filter(|item| length < MAX_BLOCK && length + item.bytes.len() <= block.len())
        {
            block[length..length + item.bytes.len()].copy_from_slice(item.bytes);
            length += item.bytes.len();
            merge.advance()?;
        }
        if done.send(Ok((segment, length))).is_err() || length == 0 {
            break;
        }
    }
    Ok(())
}

impl Drop for Producer {
    fn drop(&mut self) {
        self.empty = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
