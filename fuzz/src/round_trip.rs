//! A record's JSON form encodes to the same value, and to the same bytes where the format has only one spelling.

use super::readers::{is_beyond_reader, to_json};
use flink_serde_core::json::json_to_wire;
use flink_serde_core::memory::Buf;
use flink_serde_core::schema::{Class, Field, Kind, Node, Scalar};

/// Gives the record as we write it, unless it is one that we read and do not write.
pub fn check(root: &Node, record: &[u8], json: &str) -> Option<Vec<u8>> {
    let mut rewritten = Buf::new();
    if let Err(error) = json_to_wire(root, json.as_bytes(), &mut rewritten) {
        assert!(is_beyond_reader(&error) || is_read_only(&error.message), "{json} gives {error:?}");
        return None;
    }
    let again = to_json(root, &rewritten).unwrap_or_else(|error| panic!("{json} is written as what gives {error:?}"));
    assert_eq!((again.0, again.1.as_str()), (rewritten.len(), json), "the value has changed");
    // Every NaN is written as Java's one.
    if is_canonical(root, record) && !json.contains("NaN") {
        assert_eq!(&*rewritten, record, "the bytes of {json} have changed");
    }
    Some(rewritten.into_vec())
}

/// Avro reads a decimal past its precision.
fn is_read_only(message: &str) -> bool {
    message.contains("digits before the point")
}

fn is_canonical(node: &Node, record: &[u8]) -> bool {
    let all = |fields: &[Field]| fields.iter().all(|field| is_canonical(&field.node, record));
    match &node.kind {
        // Big numbers can be padded, and a timestamp has its milliseconds twice.
        Kind::Scalar(Scalar::BigInt | Scalar::BigDec | Scalar::SqlTimestamp) | Kind::Embedded(_) => false,
        Kind::List(inner) | Kind::Wrapped(inner) => is_canonical(inner, record),
        Kind::Map(entry) => is_canonical(&entry.key, record) && is_canonical(&entry.value, record),
        Kind::Tuple(tuple) => tuple.arity.is_none() && all(&tuple.fields),
        Kind::Row(row) => all(&row.fields),
        Kind::Choice(choice) => all(&choice.variants),
        Kind::Pojo(classes) => classes.iter().enumerate().all(|(index, class)| {
            let needs_name = index > 0 && class.tag.is_none();
            (needs_name || !is_named_in(record, class)) && all(&class.fields)
        }),
        _ => true,
    }
}

fn is_named_in(record: &[u8], class: &Class) -> bool {
    record.windows(class.utf.len()).any(|bytes| *bytes == *class.utf)
}
