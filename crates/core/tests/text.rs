//! Whichever instructions this processor has, text must agree with the plain definition of the format.

use flink_serde_core::memory::Buf;
use flink_serde_core::wire::{Reader, string};

const EDGES: [u16; 12] = [0, 1, 0x7f, 0x80, 0xff, 0x100, 0x3fff, 0x4000, 0x4080, 0x8000, 0xd800, 0xffff];

fn next(seed: &mut u64) -> usize {
    *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    (*seed >> 33) as usize
}

fn leb128(units: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for mut unit in units.iter().copied() {
        while unit >= 0x80 {
            bytes.push(unit as u8 | 0x80);
            unit >>= 7;
        }
        bytes.push(unit as u8);
    }
    bytes
}

/// Every length around the vectors' sizes, in each mix of one, two and three bytes, and every unit once.
fn texts() -> impl Iterator<Item = Vec<u16>> {
    let mut seed = 1;
    let mixed = (0..200).chain([4095, 4096, 4097]).flat_map(|length| (1..=12).map(move |edges| (length, edges)));
    mixed
        .map(move |(length, edges)| {
            let lowest = next(&mut seed) % edges;
            (0..length).map(|_| EDGES[lowest + next(&mut seed) % (edges - lowest)]).collect()
        })
        .chain([(0..=u16::MAX).collect()])
}

#[test]
fn units_are_written_as_leb128() {
    for units in texts() {
        for following in [&[][..], &[0x41; 40], &[0xffff; 40]] {
            let mut out = Buf::from_iter([9]);
            string::write(&mut out, 5, &[&units, following].concat(), units.len());
            assert_eq!(*out, [&[9, 5][..], &leb128(&units)].concat());
        }
    }
}

#[test]
fn units_are_read_back_and_no_further() {
    for units in texts() {
        let bytes = leb128(&units);
        for following in [&[][..], &[0; 70], &[0xff; 70]] {
            let input = [&bytes, following].concat();
            let (mut reader, mut out) = (Reader::new(&input, 0), Buf::from_iter([9]));
            string::append_units(&mut reader, units.len(), &mut out).unwrap();
            assert_eq!((reader.position(), &out[1..]), (bytes.len(), &units[..]));
        }
    }
}

#[test]
fn damaged_units_fare_as_they_do_one_by_one() {
    let (mut seed, mut refused) = (2, 0);
    for units in texts().filter(|units| !units.is_empty()) {
        for damage in [None, Some(0), Some(3), Some(4), Some(0x7f), Some(0x80), Some(0x83), Some(0xff)] {
            let mut bytes = leb128(&units);
            let at = next(&mut seed) % bytes.len();
            match damage {
                Some(byte) => bytes[at] = byte,
                None => bytes.truncate(at),
            }
            let (mut fast, mut slow) = ((Reader::new(&bytes, 0), Buf::new()), (Reader::new(&bytes, 0), Buf::new()));
            let results = [
                string::append_units(&mut fast.0, units.len(), &mut fast.1).map(|()| (fast.0.position(), fast.1)),
                string::read_units(&mut slow.0, units.len(), |unit| slow.1.push(unit))
                    .map(|()| (slow.0.position(), slow.1)),
            ];
            let [fast, slow] = results.map(|result| result.map_err(|error| (error.code, error.offset)));
            refused += usize::from(slow.is_err());
            assert_eq!(fast, slow);
        }
    }
    assert!(refused > 5000);
}
