//! Memory outside the JavaScript heap.

mod buf;
mod pool;
mod refusal;
mod region;
mod scratch;
mod text_buf;

pub use buf::Buf;
pub use pool::{Pool, Purpose, Segment, Usage};
pub(crate) use refusal::grow_table;
pub use refusal::{has_room, or_out_of_memory, out_of_memory, require_room};
pub use region::{Region, prefer_huge_pages, prefetch};
pub use scratch::{Scratch, ScratchVec, release_scratch};
pub use text_buf::TextBuf;
