//! Comparators and hashes.

use crate::bytes::{Bytes, Input, to_buffer};
use crate::error::{OrThrow, attempt};
use crate::handle::{Handle, Owned};
use crate::host::{HostCallback, JsHost};
use flink_serde_core::error::Result as CoreResult;
use flink_serde_core::hash::{self, HashPlan, KeyHasher};
use flink_serde_core::key::{KeyExtractor, KeyPlan};
use flink_serde_core::memory::{Buf, or_out_of_memory, prefer_huge_pages};
use flink_serde_core::schema::Custom;
use flink_serde_core::wire::Reader;
use flink_serde_core::wire::walk::{Host, NoHost};
use napi::bindgen_prelude::*;
use napi_derive::napi;
use std::sync::Arc;

pub type Plan = Arc<KeyPlan>;

#[napi(catch_unwind)]
pub fn create_key_plan(env: &Env, words: &[u32]) -> Result<Owned<Plan>> {
    Ok(Owned(Arc::new(KeyPlan::parse(words).or_throw(env)?)))
}

/// `record` must be exactly one.
fn key_of(plan: &KeyPlan, record: Input, host: &mut dyn Host) -> CoreResult<Buf<u8>> {
    // SAFETY: an argument, used only during its call.
    let mut extractor = KeyExtractor::new(plan, Reader::new(unsafe { record.as_slice() }, 0), host);
    let mut key = Buf::with_capacity::<64>();
    extractor.next_record(&mut key)?;
    extractor.reader().expect_end().map(|()| key)
}

#[napi(catch_unwind)]
pub fn ordered_key<'env>(
    env: &'env Env,
    plan: Handle<Plan>,
    record: Input,
    host: Option<HostCallback>,
) -> Result<BufferSlice<'env>> {
    to_buffer(env, &attempt(env, || key_of(&plan, record, &mut JsHost(host)))?)
}

/// For schemas without custom serializers.
#[napi(catch_unwind)]
pub fn compare_records(env: &Env, plan: Handle<Plan>, first: Input, second: Input) -> Result<i32> {
    let key = |record| key_of(&plan, record, &mut NoHost);
    attempt(env, || Ok(key(first)?.cmp(&key(second)?) as i32))
}

/// For schemas without custom serializers.
#[napi(catch_unwind)]
pub fn comparator_hash(env: &Env, plan: Handle<Plan>, record: Bytes) -> Result<i32> {
    let host = &mut NoHost;
    // SAFETY: an argument, used only during this call.
    let mut extractor = KeyExtractor::new(&plan, Reader::new(unsafe { record.as_slice() }, 0), host);
    attempt(env, || extractor.locate().and_then(|_| hash::comparator_hash(extractor.fields())))
}

#[napi(catch_unwind)]
pub fn create_hash_plan(env: &Env, words: &[u32]) -> Result<Owned<HashPlan>> {
    HashPlan::parse(words).map(Owned).or_throw(env)
}

/// The host runs users' hash functions too, and gives their results as unsigned numbers.
fn with_hasher<T>(
    plan: &HashPlan,
    bytes: &[u8],
    host: Option<HostCallback>,
    work: impl FnOnce(KeyHasher) -> CoreResult<T>,
) -> CoreResult<T> {
    let host = JsHost(host);
    let mut user_hash = |id, position| (&host).read(Custom { id, length: None }, position).map(|hash| hash as i32);
    or_out_of_memory(|| work(KeyHasher::new(plan, bytes, &mut &host, &mut user_hash)))
}

#[napi(catch_unwind)]
pub fn hash_code(env: &Env, plan: Handle<HashPlan>, record: Bytes, host: Option<HostCallback>) -> Result<i32> {
    // SAFETY: an argument, used only during this call.
    with_hasher(&plan, unsafe { record.as_slice() }, host, |mut hasher| hasher.next_hash()).or_throw(env)
}

#[napi(catch_unwind)]
pub fn key_group(hash_code: i32, max_parallelism: u32) -> u32 {
    hash::key_group(hash_code, max_parallelism)
}

#[napi(catch_unwind)]
pub fn subtask(key_group: u32, parallelism: u32, max_parallelism: u32) -> u32 {
    hash::subtask(key_group, parallelism, max_parallelism)
}

/// Fills `output`, which is as long as `input`, and gives the size of each subtask's part of it.
#[napi(catch_unwind)]
pub fn partition(
    env: &Env,
    plan: Handle<HashPlan>,
    input: Bytes,
    output: Bytes,
    parallelism: u32,
    max_parallelism: u32,
    host: Option<HostCallback>,
) -> Result<Vec<f64>> {
    // SAFETY: arguments, used only during this call. The output is new, and no other code has seen it.
    let (input, output) = unsafe { (input.as_slice(), output.as_mut_slice()) };
    let split = |hasher: KeyHasher| hash::partition(hasher, input.len(), parallelism, max_parallelism);
    let partitions = with_hasher(&plan, input, host, split).or_throw(env)?;
    prefer_huge_pages(output);
    partitions.scatter(input, output);
    Ok(partitions.sizes.iter().map(|&size| size as f64).collect())
}
