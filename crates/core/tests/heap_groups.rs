//! A state that lies behind unreadable ones in the heap layout is read rightly or refused, and never misread.

mod common;

use common::of;
use flink_serde_core::error::{Code, Result};
use flink_serde_core::state::{Goal, GroupScanner, Plan};
use flink_serde_core::wire::walk::NoHost;

const IS_KNOWN: [bool; 6] = [true, false, true, false, false, true];
/// A namespace, a key and a value, of a byte each.
const ENTRY_BYTES: usize = 3;

fn plan() -> Plan {
    let mut words = vec![0, IS_KNOWN.len() as u32];
    for is_known in IS_KNOWN {
        // It has an empty name.
        words.extend([0, is_known.into()]);
        if is_known {
            let (byte, shape) = (of("byte").words(), "value".chars().map(u32::from).collect());
            words.extend([byte.clone(), byte.clone(), vec![5], shape, byte, vec![0]].concat());
        }
    }
    Plan::parse(&words).unwrap()
}

fn records_of(state: usize, group: &[u8]) -> Result<Vec<u8>> {
    let mut scanner = GroupScanner::new(plan(), Goal::Records { state, key: None }, 0);
    scanner.begin(0, true);
    scanner.feed(group, true, &mut NoHost).map(|_| scanner.out.into_vec())
}

/// Reads the known states of random groups whose entries have only these bytes. Gives how many were read and refused.
fn outcomes(alphabet: &[u8]) -> (usize, usize) {
    let mut seed = 1_u64;
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % limit
    };
    let (mut read, mut refused) = (0, 0);
    for _ in 0..1000 {
        let (mut group, mut expected) = (vec![0; 4], Vec::new());
        let mut states: Vec<_> = (0..IS_KNOWN.len()).collect();
        while !states.is_empty() {
            let (state, count) = (states.swap_remove(below(states.len())), below(5));
            let length = count * (ENTRY_BYTES + if IS_KNOWN[state] { 0 } else { below(9) });
            let entries: Vec<_> = (0..length).map(|_| alphabet[below(alphabet.len())]).collect();
            group.extend([&(state as u16).to_be_bytes()[..], &(count as u32).to_be_bytes(), &entries].concat());
            if IS_KNOWN[state] {
                let records = entries.chunks(ENTRY_BYTES).flat_map(|entry| [0, 0, 0, 0, entry[1], entry[0], entry[2]]);
                expected.push((state, records.collect::<Vec<_>>()));
            }
        }
        for (state, records) in expected {
            match records_of(state, &group) {
                Ok(found) => {
                    assert_eq!(found, records, "state {state} of {group:?}");
                    read += 1;
                }
                Err(error) => {
                    assert_eq!(error.code, Code::Unsupported, "state {state} of {group:?}");
                    refused += 1;
                }
            }
        }
    }
    (read, refused)
}

#[test]
fn states_are_found_among_bytes_that_look_like_no_header() {
    assert_eq!(outcomes(b"text"), (3000, 0));
}

#[test]
fn states_are_never_misread_among_bytes_that_look_like_headers() {
    let (read, refused) = outcomes(&[0, 0, 0, 0, 0, 0, 1, 2, 5]);
    assert!(read > 1000 && refused > 0, "{read} read, {refused} refused");
}
