//! Why a CREX message cannot be read or converted.

use std::fmt;

use bufr_runtime::print::{one_line, text};
use bufr_runtime::{Decimal, Descriptor as BufrDescriptor};
use bufr_tables::crex::Descriptor;

use super::tree::Site;

/// A fault in one message. Only after [`ErrorKind::Io`] is there nothing more to read.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    position: Option<Position>,
    /// The subset and the place in it, both counted from 0.
    value: Option<(usize, usize)>,
    /// The descriptor and key of the value.
    label: Option<String>,
}

/// A place in a text. Both numbers count from 1, and a column is an octet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Position {
    pub line: u64,
    pub column: u64,
}

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the text of each error explains its fields")]
pub enum ErrorKind {
    #[error(transparent)]
    Io(std::io::Error),
    #[error("expected {expected}, found {found}")]
    Unexpected { expected: String, found: String },
    #[error(
        "the check digit should be {expected}, and is {found}; it is wrong, or a group is lost"
    )]
    CheckDigit { expected: u8, found: u8 },
    #[error("Section 1 states {stated} subsets, and the data has {found}")]
    SubsetCount { stated: usize, found: usize },
    #[error("the message exceeds the limit of {limit} {what}")]
    Limit { limit: usize, what: &'static str },
    #[error("{0} is not in WMO's tables for CREX")]
    UnknownDescriptor(Descriptor),
    #[error("WMO gives {0} no width in CREX, so C01 must precede it")]
    NoWidth(Descriptor),
    #[error("{0} is not followed by an element that it can apply to")]
    StrayOperator(Descriptor),
    #[error("{replication} is followed by only {found} descriptors")]
    ShortReplication { replication: Descriptor, found: usize },
    #[error("a replication repeats no value")]
    EmptyReplication,
    #[error("{form} cannot hold {what} {value}; the most is {max}")]
    TooLarge { form: &'static str, what: &'static str, value: usize, max: usize },
    #[error("CREX cannot hold a message without subsets or without values")]
    NoValues,
    #[error("CREX has no {what}, so it cannot hold {descriptor}")]
    NotInCrex { descriptor: BufrDescriptor, what: &'static str },
    #[error("operators 2 41 to 2 43 are not converted inside a replication")]
    NestedBracket,
    #[error("the message's tables define this element otherwise than WMO's version {version} does")]
    Redefined { version: u8 },
    #[error("there is no conversion from {from} to {to}")]
    Unit { from: String, to: String },
    #[error("{value} is outside BUFR's range for this element, which is {min} to {max}")]
    OutOfRange { value: Decimal, min: Decimal, max: Decimal },
    #[error("{form} has no width and scale that hold {value} with the other values of this place")]
    NoFormat { form: &'static str, value: Decimal },
    #[error("CREX cannot hold the control character {octet:#04x} in {text}")]
    ControlCharacter { octet: u8, text: String },
    #[error(transparent)]
    Encoder(bufr_dynamic::EncodeError),
}

impl ErrorKind {
    /// An error if `value` is more than `form` has room for.
    pub(super) fn check_size(
        form: &'static str,
        what: &'static str,
        value: usize,
        max: usize,
    ) -> Result<(), Self> {
        if value <= max { Ok(()) } else { Err(Self::TooLarge { form, what, value, max }) }
    }
}

/// The start of `octets` between backticks, safe to print.
pub(super) fn quoted(octets: &[u8]) -> String {
    const SHOWN: usize = 40;
    let more = if octets.len() > SHOWN { "..." } else { "" };
    format!("`{}{more}`", one_line(&text(&octets[..octets.len().min(SHOWN)])))
}

impl Error {
    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// Where in the text the fault was noticed, if it is a fault of reading.
    pub fn position(&self) -> Option<Position> {
        self.0.position
    }

    pub(super) fn at(mut self, position: Position) -> Self {
        self.0.position = Some(position);
        self
    }

    pub(super) fn of_site<S>(mut self, site: &Site<S>) -> Self {
        self.0.label = Some(match &site.element {
            Some(element) => format!("{} {}", site.descriptor, element.key),
            None => site.descriptor.to_string(),
        });
        self
    }

    pub(super) fn of_value<S>(mut self, subset: usize, index: usize, site: &Site<S>) -> Self {
        self.0.value = Some((subset, index));
        self.of_site(site)
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Details { kind, position: None, value: None, label: None }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Position { line, column }) = self.0.position {
            write!(out, "line {line}, column {column}: ")?;
        }
        match (self.0.value, &self.0.label) {
            (Some((subset, index)), Some(label)) => {
                write!(out, "subset {}: value {} ({label}): ", subset + 1, index + 1)?;
            }
            (None, Some(label)) => write!(out, "{label}: ")?,
            (_, None) => {}
        }
        self.0.kind.fmt(out)
    }
}

impl std::error::Error for Error {}
