//! Slots that do not match their schema, or that stand for too much, give an error.

mod common;

use common::words;
use flink_serde_core::error::{Code, Error};
use flink_serde_core::limits::Limit;
use flink_serde_core::memory::Buf;
use flink_serde_core::schema::Words;
use flink_serde_core::staging::encode;

const RECORD_BYTES: usize = 1 << 20;

/// Also gives how much was written before it.
fn refusal(schema: &str, slots: &[u64]) -> (Error, usize) {
    Limit::RecordBytes.set(RECORD_BYTES);
    let mut out = Buf::new();
    (encode(&Words(&words(schema)).root().unwrap(), 1, slots, &[], &mut out).unwrap_err(), out.len())
}

#[test]
fn slots_that_javascript_never_stages_are_refused() {
    let kryo_enum =
        "embedded 0 0 kryo 1 2 A 1 0 0 0 leaf default enum 0 0 1 X B 0 1 1 0 serialized 0 0 0 0 0 0 1 1 1 1 1 1 2";
    let cases: [(&str, &[u64]); 3] =
        [("legacy-row 0 0 0 0", &[4]), ("java 0 0", &[8, 1, 0]), (kryo_enum, &[2, u32::MAX.into()])];
    for (schema, slots) in cases {
        let (error, _) = refusal(schema, slots);
        assert!(error.message.contains("does not match its schema"), "{schema}: {error}");
    }
}

#[test]
fn a_record_is_refused_soon_after_it_passes_the_limit() {
    let many = |each: &[u64]| [&[100], &each.repeat(100)[..]].concat();
    let cases = [
        ("list 0 0 nullable 1 0 500000 int 0 0", many(&[0])),
        ("list 0 0 list 0 0 tuple 0 0 0", many(&[500_000])),
        ("embedded 0 0 avro 2 decimal 1 0 500000 array 0 1 0", many(&[0, 0, 0])),
    ];
    for (schema, slots) in cases {
        let (error, written) = refusal(schema, &slots);
        assert_eq!(error.code, Code::LimitExceeded, "{schema}");
        assert!(written < 2 * RECORD_BYTES, "{schema}: {written} bytes");
    }
}

#[test]
fn more_empty_elements_than_can_be_read_are_not_written() {
    let doubling: String = (0..60).map(|inner| format!("record 2 a {inner} b {inner} ")).collect();
    let null_fields = [vec![400_000], vec![0; 800_000]].concat();
    let cases: [(&str, &[u64]); 4] = [
        ("list 0 0 list 0 0 struct 0 0 0 0", &[2, 600_000, 600_000]),
        ("embedded 0 0 avro 2 record 0 array 0 1 0", &[1_100_000]),
        ("embedded 0 0 avro 3 null record 2 a 0 b 0 array 1 2 0", &null_fields),
        (&format!("embedded 0 0 avro 61 record 0 {doubling} 60 0"), &[]),
    ];
    for (schema, slots) in cases {
        let (error, _) = refusal(schema, slots);
        assert!(error.message.contains("zeroByteElements"), "{schema}: {error}");
    }
}
