//! Users store keys, so their bytes are pinned. Their order is checked against comparisons of the values themselves.

mod common;

use common::*;
use flink_serde_core::key::{KeyExtractor, KeyPlan};
use flink_serde_core::memory::Buf;
use flink_serde_core::wire::Reader;
use flink_serde_core::wire::walk::NoHost;
use num_bigint::BigInt;
use std::cmp::Ordering;

/// A key field's words after its mark: descending, the count and marks of its nullable levels, and nulls last.
type Flags<'a> = &'a [u32];
const ASCENDING: Flags = &[0, 0, 0];
const DESCENDING: Flags = &[1, 0, 0];

fn key(ty: &Type, flags: Flags, json: &str) -> Vec<u8> {
    key_in(&ty.clone().marked(0), flags, json)
}

/// The key field has the mark 0.
fn key_in(ty: &Type, flags: Flags, json: &str) -> Vec<u8> {
    let keys = [0, 20].map(|padding| {
        // A short string takes another path when a block of input follows it.
        let record = row(&[ty.clone(), of("string")]);
        let bytes = record.encode(&format!(r#"[{json},"{}"]"#, "é".repeat(padding))).unwrap();
        let plan = KeyPlan::parse(&[record.words(), vec![1, 0], flags.into()].concat()).unwrap();
        let mut key = Buf::new();
        let record = KeyExtractor::new(&plan, Reader::new(&bytes, 0), &mut NoHost).next_record(&mut key).unwrap();
        assert_eq!(record, bytes);
        key
    });
    assert_eq!(keys[0], keys[1], "{json}");
    keys[0].to_vec()
}

#[test]
fn each_encoding_has_its_bytes() {
    #[rustfmt::skip]
    let cases = [
        (of("boolean"), "true", "01"),
        (of("byte"), "-1", "7f"),
        (of("short"), "1", "8001"),
        (of("char"), r#""\uffff""#, "ffff"),
        (of("int"), "-1", "7fffffff"),
        (of("int"), "0", "80000000"),
        (of("int"), "1", "80000001"),
        (of("long"), "-2", "7ffffffffffffffe"),
        (of("safe-long"), "-2", "7ffffffffffffffe"),
        (of("float"), "1", "bf800000"),
        (of("float"), r#""NaN""#, "ffc00000"),
        (of("double"), "-0.0", "7fffffffffffffff"),
        (enumeration(&["B", "A"]), r#""A""#, "0001"),
        (of("big-int"), "0", "81 00"),
        (of("big-int"), "-129", "7e ff7f"),
        (of("big-dec"), "-12.5", "00 7d f2 cc ff"),
        (of("big-dec"), "0.00", "01"),
        (of("big-dec"), "12.50", "02 82 0d 33 00"),
        (of("big-dec"), "1e125", "02 fe 0b 00"),
        (of("big-dec"), "1e126", "02 ff 800000000000007f 0b 00"),
        (of("big-dec"), "1e-128", "02 01 0b 00"),
        (of("big-dec"), "1e-129", "02 00 7fffffffffffff80 0b 00"),
        (of("date"), r#""1970-01-01T00:00:00.001Z""#, "8000000000000001"),
        (of("instant"), r#""1969-12-31T23:59:59.000000002Z""#, "7fffffffffffffff 00000002"),
        (of("sql-timestamp"), r#""1969-12-31T23:59:59.000000002Z""#, "7fffffffffffffff 00000002"),
        (of("local-date"), r#""0001-02-03""#, "80000001 02 03"),
        (of("local-time"), r#""04:05:06.000000007""#, "04 05 06 00000007"),
        (of("local-date-time"), r#""0001-02-03T04:05""#, "80000001 02 03 04 05 00 00000000"),
        (of("string"), r#""""#, "00"),
        (of("string"), r#""\u0000a\u007f""#, "01 62 80 00"),
        (of("string"), r#""a\u0080\u3fff\u4000""#, "62 8180 c0ff c14000 00"),
        (primitives("int"), "[1]", "01 80000001 00"),
        (primitives("byte"), r#""gAU=""#, "01 00 85 00"),
    ];
    for (ty, json, digits) in cases {
        assert_eq!(key(&ty, ASCENDING, json), hex(digits), "{json}");
        let inverted: Vec<u8> = hex(digits).iter().map(|byte| !byte).collect();
        assert_eq!(key(&ty, DESCENDING, json), inverted, "{json}");
    }
}

#[test]
fn descending_leaves_the_place_of_nulls_alone() {
    let ty = of("byte").nullable();
    for (descending, value) in [(0, "01 85"), (1, "01 7a")] {
        assert_eq!(key(&ty, &[descending, 1, 0, 0], "null"), hex("00"));
        assert_eq!(key(&ty, &[descending, 1, 0, 0], "5"), hex(value));
        assert_eq!(key(&ty, &[descending, 1, 0, 1], "null"), hex("02"));
    }
}

#[test]
fn a_null_parent_lies_beyond_a_null_inside_it() {
    let ty = row(&[of("byte").nullable().marked(0)]).nullable().marked(1);
    for (json, first, last) in [("null", "00", "04"), ("[null]", "01", "03"), ("[5]", "02 85", "02 85")] {
        assert_eq!(key_in(&ty, &[0, 2, 1, 0, 0], json), hex(first));
        assert_eq!(key_in(&ty, &[0, 2, 1, 0, 1], json), hex(last));
    }
}

/// Checks every pair, both for its order and that neither key is a prefix of the other.
fn check_order<T>(ty: Type, values: &[T], json: impl Fn(&T) -> String, compare: impl Fn(&T, &T) -> Ordering) {
    let keys: Vec<_> = values.iter().map(|value| key(&ty, ASCENDING, &json(value))).collect();
    for (a, a_key) in values.iter().zip(&keys) {
        for (b, b_key) in values.iter().zip(&keys) {
            assert_eq!(a_key.cmp(b_key), compare(a, b), "{} and {}", json(a), json(b));
            assert!(a_key == b_key || !a_key.starts_with(b_key), "{} and {}", json(a), json(b));
        }
    }
}

/// Every sequence of up to three of the items.
fn sequences<T: Copy>(items: &[T]) -> Vec<Vec<T>> {
    (0..3).fold(vec![vec![]], |shorter, _| {
        let longer = shorter.iter().flat_map(|start| items.iter().map(move |item| [start, &[*item][..]].concat()));
        longer.chain([vec![]]).collect()
    })
}

#[test]
fn strings_order_by_utf16_unit() {
    let json =
        |units: &Vec<u16>| format!("\"{}\"", units.iter().map(|unit| format!("\\u{unit:04x}")).collect::<String>());
    check_order(of("string"), &sequences(&[0, 0x7f, 0x80, 0x3fff, 0x4000, 0xd800, 0xffff]), json, Ord::cmp);
}

#[test]
fn arrays_order_by_signed_element_then_length() {
    use base64::prelude::{BASE64_STANDARD, Engine};
    let json = |bytes: &Vec<i8>| format!("{:?}", BASE64_STANDARD.encode(bytemuck::cast_slice(bytes)));
    check_order(primitives("byte"), &sequences(&[-128, -127, -126, -1, 0, 127]), json, Ord::cmp);
    check_order(primitives("int"), &sequences(&[i32::MIN, -1, 0, i32::MAX]), |ints| format!("{ints:?}"), Ord::cmp);
}

#[test]
fn doubles_order_as_in_java() {
    let positive = [0.0, 5e-324, f64::MIN_POSITIVE, 1.0, 1.5, f64::MAX, f64::INFINITY];
    let values = [&positive[..], &positive.map(|number| -number), &[f64::NAN.abs()]].concat();
    let json = |number: &f64| match number.is_finite() {
        true => format!("{number:?}"),
        false => format!("\"{number}\"").replace("inf", "Infinity"),
    };
    check_order(of("double"), &values, json, f64::total_cmp);
}

#[test]
fn big_integers_order_on_both_sides_of_each_length() {
    let powers = [0, 7, 8, 63, 64, 1007, 1015, 1023].map(|bits| BigInt::from(1) << bits);
    let near = |power: &BigInt| [-1, 0, 1].map(|step| [power + step, -power + step]);
    let values: Vec<BigInt> = powers.iter().flat_map(near).flatten().collect();
    check_order(of("big-int"), &values, BigInt::to_string, Ord::cmp);
}

#[test]
fn decimals_order_by_value_whatever_their_scale() {
    let values: Vec<(i64, i32)> = [0, 1, -1, 10, 15, -15, 99, 100, 101, -101, 150, -150, 9999]
        .into_iter()
        .flat_map(|digits| [-130, -129, -128, -2, -1, 0, 1, 124, 125, 126].map(|exponent| (digits, exponent)))
        .collect();
    let exact = |&(digits, exponent): &(i64, i32)| digits * BigInt::from(10).pow((exponent + 130) as u32);
    let json = |(digits, exponent): &(i64, i32)| format!("{digits}e{exponent}");
    check_order(of("big-dec"), &values, json, |a, b| exact(a).cmp(&exact(b)));
}
