//! The Node.js binding: arguments in, errors out. ts/native.ts declares it, and is its only caller.

pub mod bytes;
pub mod error;
pub mod file;
pub mod handle;
pub mod heap;
pub mod host;
pub mod json;
pub mod keys;
pub mod lane;
pub mod limits;
pub mod memory;
pub mod migrate;
pub mod raw;
pub mod schema;
pub mod sort;
pub mod sorter;
pub mod state;
pub mod task;

/// The loader refuses a binary of another version than the package's.
#[napi_derive::napi]
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
