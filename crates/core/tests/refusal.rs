//! Growing by more than any system has is an error, and nothing else is taken for one.

use flink_serde_core::error::Code;
use flink_serde_core::memory::{Buf, or_out_of_memory};
use std::panic::{catch_unwind, resume_unwind};

#[test]
fn a_refused_buffer_keeps_its_items_and_grows_again() {
    let mut numbers: Buf<u64> = (0..100).collect();
    // The bytes of the last two overflow.
    for additional in [1 << 58, 1 << 61, usize::MAX] {
        let refused = or_out_of_memory(|| {
            numbers.reserve(additional);
            Ok(())
        });
        assert_eq!(refused.unwrap_err().code, Code::OutOfMemory);
    }
    numbers.extend((100..2000).filter(|&number| number < 1000));
    assert!(numbers.iter().copied().eq(0..1000));
}

#[test]
fn a_panic_stays_a_panic() {
    let outcome = catch_unwind(|| or_out_of_memory::<()>(|| resume_unwind(Box::new("a bug"))));
    assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"a bug"));
}
