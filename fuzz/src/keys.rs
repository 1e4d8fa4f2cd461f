//! Ordered keys and hashes read records as the walker does, and depend only on their values.

use super::catalog::Subject;
use super::host::CountedHost;
use super::readers::assert_agrees;
use flink_serde_core::error::{Code, Result};
use flink_serde_core::hash::{HashPlan, KeyHasher, comparator_hash};
use flink_serde_core::key::{KeyExtractor, KeyPlan};
use flink_serde_core::memory::Buf;
use flink_serde_core::wire::Reader;

/// The ordered key, and the comparator's hash.
type Key = (Buf<u8>, i32);

fn key_of(plan: &KeyPlan, bytes: &[u8]) -> Result<(usize, Key)> {
    let (host, mut key) = (&mut CountedHost(bytes), Buf::new());
    let mut extractor = KeyExtractor::new(plan, Reader::new(bytes, 0), host);
    let end = extractor.next_record(&mut key)?.len();
    Ok((end, (key, comparator_hash(extractor.fields())?)))
}

fn hash_of(plan: &HashPlan, bytes: &[u8]) -> Result<(usize, i32)> {
    let (host, user_hash) = (&mut CountedHost(bytes), &mut |id, _| Ok(id as i32));
    let mut hasher = KeyHasher::new(plan, bytes, host, user_hash);
    hasher.next_hash().map(|hash| (hasher.position(), hash))
}

/// `rewritten` is the same value as we write it.
pub fn check(subject: &Subject, bytes: &[u8], skipped: &Result<usize>, rewritten: Option<&[u8]>) {
    // These readers take records back to back, so they refuse one of no bytes.
    if matches!(skipped, Ok(0)) {
        return;
    }
    for key in &subject.keys {
        let found = key_of(&key.plan, bytes);
        assert_agrees("the key extractor", &found.clone().map(|(end, _)| end), skipped);
        let Ok((_, own)) = found else { continue };
        assert_eq!(key_of(&key.without_shortcut, bytes).unwrap().1, own, "the shortcut gives another key");
        if let Some(rewritten) = rewritten {
            assert_eq!(key_of(&key.plan, rewritten).unwrap().1, own, "one value has two keys");
        }
    }
    for plan in &subject.hashes {
        let found = hash_of(plan, bytes);
        let is_null_key = skipped.is_ok() && found.as_ref().is_err_and(|error| error.code == Code::UnexpectedNull);
        if !is_null_key {
            assert_agrees("the hasher", &found.clone().map(|(end, _)| end), skipped);
        }
        if let (Ok((_, own)), Some(rewritten)) = (found, rewritten) {
            assert_eq!(hash_of(plan, rewritten).unwrap().1, own, "one value has two hashes");
        }
    }
}
