//! A type as the native code sees it: a tree that says how each value lies in the bytes.

pub(crate) mod check;
mod length;
mod parse;

use crate::embedded::Embedded;
use crate::error::MAX_SHOWN_NAME;
pub use parse::Words;
use std::fmt;

/// A value with no parts. Strings and enums are kinds of their own, since they are read differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Boolean,
    Byte,
    Short,
    Int,
    Long,
    /// A long that JavaScript holds as a number.
    SafeLong,
    /// A timer's time, whose sign bit is flipped so that the bytes sort.
    FlippedLong,
    Float,
    Double,
    Char,
    BigInt,
    BigDec,
    /// `java.util.Date`, `java.sql.Date` and `java.sql.Time`.
    Date,
    SqlTimestamp,
    Instant,
    LocalDate,
    LocalTime,
    LocalDateTime,
}

/// How a null is told from a value at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    /// There is no null here.
    None,
    /// A byte in front, 0 or 1. `padding` zeros follow a null.
    Flag { null: u8, padding: u32 },
    /// A bit in the enclosing row's mask.
    Mask,
    /// The value's own null pattern.
    Own,
}

impl Guard {
    /// Whether the two put the same bytes in front of a value. A row's mask is not in front of it.
    #[inline(always)]
    pub fn has_bytes_of(self, other: Self) -> bool {
        self == other || !matches!((self, other), (Self::Flag { .. }, _) | (_, Self::Flag { .. }))
    }
}

#[derive(Debug)]
pub struct Node {
    pub kind: Kind,
    pub guard: Guard,
    /// Whether the user's type allows null. A guard may exist without it.
    pub nullable: bool,
    /// Set on the nodes whose position a key needs.
    pub mark: Option<u32>,
    /// The fewest bytes that a value takes, guard included, to refuse a false count before any work.
    pub min_size: usize,
}

#[derive(Debug)]
#[repr(u8)]
pub enum Kind {
    Scalar(Scalar),
    String,
    /// A string with no null, whose length is therefore not + 1.
    StringValue,
    /// A Java-serialized object.
    Java,
    /// Has a null and no values.
    Void,
    Enum(Box<[Name]>),
    /// A Scala Enumeration's ids and names, in the order of the ids.
    Enumeration(Box<[(i32, Name)]>),
    PrimitiveArray(Scalar),
    /// Lists, sets and object arrays differ only in their element's guard.
    List(Box<Node>),
    Map(Box<Entry>),
    Tuple(Tuple),
    Row(Row),
    /// The declared class, then its subclasses.
    Pojo(Box<[Class]>),
    Choice(Choice),
    /// A value that has a guard of its own behind this node's: Flink's Nullable wrapper in a flagged place.
    Wrapped(Box<Node>),
    Custom(Custom),
    Embedded(Box<dyn Embedded>),
}

#[derive(Debug)]
pub struct Entry {
    pub key: Node,
    pub value: Node,
}

#[derive(Debug)]
pub struct Field {
    pub name: Name,
    pub node: Node,
}

#[derive(Debug)]
pub struct Tuple {
    pub fields: Box<[Field]>,
    /// A constant byte in front of the fields.
    pub marker: Option<u8>,
    pub named: bool,
    pub is_case_class: bool,
    pub arity: Option<Box<Arity>>,
}

/// The count of fields that flink-scala-api puts in front of a case class.
#[derive(Debug)]
pub struct Arity {
    /// A negative count, and any padding.
    pub null: Box<[u8]>,
    /// For the last fields, which an older record may lack, as JSON.
    pub defaults: Box<[String]>,
}

/// A byte that says which variant follows: an Either, a union, a stream element, an Option or a sealed trait.
#[derive(Debug)]
pub struct Choice {
    pub tags: Box<[u8]>,
    pub variants: Box<[Field]>,
    pub shape: Shape,
}

/// How a choice looks in JSON.
#[derive(Debug)]
pub enum Shape {
    /// An object whose one member is named after the variant.
    Keyed,
    /// Null for the first variant. The second is its bare value, or keyed if it is boxed.
    Option { is_boxed: bool },
    /// The variant's own object, with a member that names it.
    Sealed { discriminator: Name, reports_length: bool },
}

#[derive(Debug)]
pub struct Row {
    pub fields: Box<[Field]>,
    pub named: bool,
    /// False for the rows of Flink 1.10 and before.
    pub has_kind: bool,
}

#[derive(Debug)]
pub struct Class {
    pub name: Name,
    /// The name as Java's `writeUTF` gives it, without the length.
    pub utf: Box<[u8]>,
    pub tag: Option<u8>,
    /// In wire order.
    pub fields: Box<[Field]>,
}

/// A user's serializer, which only the host can run.
#[derive(Clone, Copy, Debug)]
pub struct Custom {
    pub id: u32,
    pub length: Option<usize>,
}

/// A name in UTF-16 units, which need not be valid Unicode.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(pub Box<[u16]>);

impl Name {
    /// As much of a name in the input as a message shows.
    pub fn shown(units: &[u16]) -> Self {
        Self(units[..units.len().min(MAX_SHOWN_NAME)].into())
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(text.encode_utf16().collect())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&String::from_utf16_lossy(&self.0))
    }
}

impl Node {
    /// Whether a plan needs this value, or one of its fields.
    pub fn has_marks(&self) -> bool {
        self.find(&|node| node.mark.is_some()).is_some()
    }

    /// Looks wherever a key field can be.
    pub fn find(&self, is_wanted: &dyn Fn(&Node) -> bool) -> Option<&Node> {
        let fields = match &self.kind {
            _ if is_wanted(self) => return Some(self),
            Kind::Wrapped(inner) => return inner.find(is_wanted),
            Kind::Tuple(tuple) => &tuple.fields,
            Kind::Row(row) => &row.fields,
            Kind::Pojo(classes) => &classes[0].fields,
            Kind::Choice(choice) => &choice.variants,
            _ => return None,
        };
        fields.iter().find_map(|field| field.node.find(is_wanted))
    }

    /// The node that holds the value, behind any wrappers.
    pub fn unwrapped(&self) -> &Node {
        match &self.kind {
            Kind::Wrapped(inner) => inner.unwrapped(),
            _ => self,
        }
    }
}
