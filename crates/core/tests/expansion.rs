//! Small inputs that stand for much memory, time or stack are refused.

mod common;

use common::{hex, words};
use flink_serde_core::error::{Code, Result};
use flink_serde_core::json::wire_to_json;
use flink_serde_core::limits::Limit;
use flink_serde_core::memory::{Buf, TextBuf};
use flink_serde_core::schema::{Node, Words};
use flink_serde_core::staging::encode;
use flink_serde_core::state::{Goal, GroupScanner, Plan};
use flink_serde_core::wire::Reader;
use flink_serde_core::wire::walk::{NoHost, Skip, Walker};

const EMPTY: &str = "struct 0 0 0 0";

/// The process has one set, so every test sets the same.
fn lower_limits() {
    Limit::Depth.set(50);
    Limit::ZeroByteElements.set(1000);
    Limit::ExpandedBytes.set(100_000);
}

fn assert_exceeds(result: Result<()>, limit: &str) {
    let error = result.unwrap_err();
    assert!(error.code == Code::LimitExceeded && error.message.contains(limit), "{error}");
}

/// Its one listed class has the id 0 and this layout.
fn kryo(layout: &str) -> Node {
    let table = format!("2 A 1 1 1 0 {layout} unlisted 0 1 1 1 serialized 0 0 0 1 0 0 1 1 1 1 1 1 2");
    Words(&words(&format!("embedded 0 0 kryo 1 {table}"))).root().unwrap()
}

fn skip(root: &Node, bytes: &[u8]) -> Result<()> {
    lower_limits();
    Walker::new(Reader::new(bytes, 0), Skip, &mut NoHost).one(root)
}

/// Scans a heap group with one state, whose namespace takes no bytes.
fn scan(goal: Goal, key: &str, shape: &str, count: u32, entries: &[u8]) -> Result<()> {
    lower_limits();
    let plan = Plan::parse(&words(&format!("0 1 state 1 {key} {EMPTY} {shape} 0"))).unwrap();
    let mut scanner = GroupScanner::new(plan, goal, 0);
    scanner.begin(0, true);
    scanner.feed(&[&hex("00000000 0000"), &count.to_be_bytes()[..], entries].concat(), true, &mut NoHost).map(drop)
}

#[test]
fn kryo_layouts_inside_each_other_are_levels() {
    lower_limits();
    let root = kryo(&format!("{} object 0 1 0 0 1 0 0 0", "repeat ".repeat(10)));
    let bytes = |objects| [hex("02 01 01010101010101010101").repeat(objects), vec![0]].concat();
    let slots = |objects| [[2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1].repeat(objects), vec![0]].concat();
    let mut written = Buf::new();
    encode(&root, 1, &slots(5), &[], &mut written).unwrap();
    assert_eq!(*written, bytes(5));
    skip(&root, &written).unwrap();
    assert_exceeds(skip(&root, &bytes(6)), "depth");
    assert_exceeds(encode(&root, 1, &slots(6), &[], &mut written), "depth");
}

#[test]
fn a_long_class_name_counts_each_time_that_kryo_refers_to_it() {
    let name = [b'a'; 1000];
    let first =
        [&hex("01 00"), &name[1..], &hex("e1 01 aced0005 73 72 03e8"), &name, &hex("0000000000000001 02 0000 78 70")];
    let list = |count: u8| {
        [vec![2, 1, count], first.concat(), hex("01 00 01 73 71 007e0000").repeat(usize::from(count) - 1)].concat()
    };
    let root = kryo("repeat object 0 1 0 0 1 0 0 0");
    skip(&root, &list(90)).unwrap();
    assert_exceeds(skip(&root, &list(110)), "expandedBytes");
}

#[test]
fn a_heap_map_does_not_repeat_a_long_key_without_end() {
    let goals = || [Goal::Pairs, Goal::Records { state: 0, key: None }];
    let of_size = |goal, size: u32| {
        let entry = [hex("000003e8"), vec![7; 1000], size.to_be_bytes().into(), hex("05 01").repeat(size as usize)];
        scan(goal, "primitive-array 0 0 byte", "map byte 0 0 byte 0 0 0", 1, &entry.concat())
    };
    goals().into_iter().for_each(|goal| of_size(goal, 90).unwrap());
    goals().into_iter().for_each(|goal| assert_exceeds(of_size(goal, 110), "expandedBytes"));
}

#[test]
fn heap_entries_that_take_no_bytes_are_refused() {
    let error = scan(Goal::Pairs, EMPTY, &format!("value {EMPTY}"), 1_000_000, &[]).unwrap_err();
    assert!(error.message.contains("take no bytes"), "{error}");
}

#[test]
fn empty_elements_add_up_over_the_entries_of_a_group() {
    // A key, and a count of 900. The last entries are empty lists, so that enough bytes follow every count.
    let entries = |lists| [hex("01 00000384").repeat(lists), hex("01 00000000").repeat(200)].concat();
    for shape in [format!("value list 0 0 {EMPTY}"), format!("list {EMPTY}")] {
        scan(Goal::Pairs, "byte 0 0", &shape, 201, &entries(1)).unwrap();
        assert_exceeds(scan(Goal::Pairs, "byte 0 0", &shape, 210, &entries(10)), "zeroByteElements");
    }
}

#[test]
fn kryo_stops_at_the_longest_json() {
    let (root, list) = (kryo("repeat object 0 1 0 0 1 0 0 0"), hex("02 01 01 00"));
    let mut json = TextBuf::new();
    wire_to_json(&root, &list, &mut NoHost, &mut json).unwrap();

    let piece = " ".repeat(1 << 20);
    (0..2048).for_each(|_| json.push_str(&piece));
    assert_eq!(wire_to_json(&root, &list, &mut NoHost, &mut json).unwrap_err().code, Code::Unrepresentable);
}
