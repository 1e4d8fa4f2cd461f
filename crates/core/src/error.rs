//! The one error type. It is boxed so that a `Result<()>` fits a register.

use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// A name in the input can be as long as a record, so a message shows only so many characters of it.
pub const MAX_SHOWN_NAME: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    InvalidValue,
    InvalidJson,
    UnexpectedNull,
    UnknownSubclass,
    UnknownClass,
    Truncated,
    TrailingBytes,
    Malformed,
    Unrepresentable,
    LimitExceeded,
    CustomSerializer,
    Unsupported,
    OutOfMemory,
    Io,
    DamagedSpill,
    Aborted,
    Internal,
}

impl Code {
    /// The `code` of the TypeScript error.
    pub fn name(self) -> &'static str {
        match self {
            Self::InvalidValue => "INVALID_VALUE",
            Self::InvalidJson => "INVALID_JSON",
            Self::UnexpectedNull => "UNEXPECTED_NULL",
            Self::UnknownSubclass => "UNKNOWN_SUBCLASS",
            Self::UnknownClass => "UNKNOWN_CLASS",
            Self::Truncated => "TRUNCATED",
            Self::TrailingBytes => "TRAILING_BYTES",
            Self::Malformed => "MALFORMED",
            Self::Unrepresentable => "UNREPRESENTABLE",
            Self::LimitExceeded => "LIMIT_EXCEEDED",
            Self::CustomSerializer => "CUSTOM_SERIALIZER",
            Self::Unsupported => "UNSUPPORTED",
            Self::OutOfMemory => "OUT_OF_MEMORY",
            Self::Io => "IO",
            Self::DamagedSpill => "DAMAGED_SPILL",
            Self::Aborted => "ABORTED",
            Self::Internal => "INTERNAL",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub code: Code,
    pub message: String,
    pub path: Option<String>,
    pub record: Option<u64>,
    pub offset: Option<usize>,
    /// If the input is cut short: how long it would have to be at least, or 0 if that is not known.
    pub needed: usize,
    /// The fault is that of several records together, so reading on from this one would not meet it again.
    pub is_of_batch: bool,
}

impl Error {
    #[cold]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            code,
            message: message.into(),
            path: None,
            record: None,
            offset: None,
            needed: 0,
            is_of_batch: false,
        }))
    }

    /// The input lacks some of the `wanted` bytes at `offset`.
    #[cold]
    pub fn truncated(offset: usize, wanted: usize, message: String) -> Self {
        let mut error = Self::new(Code::Truncated, message).at(offset);
        error.0.needed = offset.saturating_add(wanted);
        error
    }

    #[cold]
    pub fn of_batch(mut self) -> Self {
        self.0.is_of_batch = true;
        self.0.message.push_str(" The records of one batch or chunk share this limit.");
        self
    }

    /// Another error at this one's place.
    #[cold]
    pub fn replaced_by(mut self, other: Self) -> Self {
        (self.0.code, self.0.message) = (other.0.code, other.0.message);
        self
    }

    #[cold]
    pub fn malformed(offset: usize, expected: impl fmt::Display, found: impl fmt::Display) -> Self {
        let advice = "Check that the type and config match the writer's.";
        Self::new(Code::Malformed, format!("expected {expected}, found {found}. {advice}")).at(offset)
    }

    #[cold]
    pub fn internal(what: impl fmt::Display) -> Self {
        Self::new(Code::Internal, format!("{what}. This is a bug in flink-serde."))
    }

    /// Sets the byte offset, unless a more exact one is known.
    #[cold]
    pub fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    /// For an error in bytes that the user never saw.
    #[cold]
    pub fn moved_to(mut self, offset: usize) -> Self {
        self.0.offset = Some(offset);
        self
    }

    #[cold]
    pub fn in_record(mut self, record: u64) -> Self {
        self.0.record = Some(record);
        self.0.path.get_or_insert_default();
        self
    }

    /// Puts a field name or an `[index]` in front of the path, as the error leaves a container.
    #[cold]
    pub fn within(mut self, step: impl fmt::Display) -> Self {
        let inner = self.0.path.take().unwrap_or_default();
        let dot = if inner.is_empty() || inner.starts_with('[') { "" } else { "." };
        self.0.path = Some(format!("{step}{dot}{inner}"));
        self
    }

    #[cold]
    pub fn in_element(self, index: usize) -> Self {
        self.within(format_args!("[{index}]"))
    }
}

impl std::ops::Deref for Error {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
