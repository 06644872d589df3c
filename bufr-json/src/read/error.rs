//! Why JSON could not become a message.

use std::{fmt, io};

use bufr_dynamic::EncodeError;
use bufr_runtime::Descriptor;

/// Why JSON could not become a message.
#[derive(Debug)]
pub struct Error(Box<ErrorKind>);

/// The cause of an [`Error`]. Lines and columns count from 1.
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum ErrorKind {
    /// The input cannot be read.
    Io(io::Error),
    /// The input is BUFR.
    AlreadyBufr,
    /// The octet `found` stands on `line` where a message should start.
    NotAnObject { line: usize, found: u8 },
    /// No message that starts on `line` ends within `max_length` octets.
    TooLong { line: usize, max_length: usize },
    /// The value at `path`, such as `subsets[0].latitude`, is malformed or does not fit. `cause`
    /// is the parser's wording.
    Json { path: String, cause: String, line: usize, column: usize },
    /// The leading value at `path` does not fit its element.
    Value { path: String, cause: bufr_runtime::ErrorKind },
    /// The leading value at `path` is of a `descriptor` that the key `descriptors` lacks.
    UnlistedDescriptor { path: String, descriptor: Descriptor },
    /// The JSON states a `format` that its form does not have.
    Format { format: u32, has_template: bool },
    /// No bundled template has this `name`.
    UnknownTemplate { name: String },
    /// The message has more values than `limit`.
    TooManyValues { limit: usize },
    /// The JSON of a template says that it lacks the values from the descriptor `tail` on, or else
    /// that it has only some fields.
    Partial { tail: Option<Descriptor> },
    /// The JSON of a dump says that it has only some fields.
    PartialDump,
    /// The JSON of a dump has lists of new references for `lists` subsets, and has `subsets`.
    ReferenceLists { lists: usize, subsets: usize },
    /// Neither the header nor the values give the time of Section 1.
    NoTime,
    /// The key `descriptors` lists others than those of `template`.
    OtherDescriptors { template: &'static str },
    /// A template's values or header cannot be written.
    Template(bufr_runtime::Error),
    /// The run-time encoder refuses the message.
    Encode(EncodeError),
}

impl Error {
    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(kind))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        ErrorKind::Io(error).into()
    }
}

impl From<bufr_runtime::Error> for Error {
    fn from(error: bufr_runtime::Error) -> Self {
        ErrorKind::Template(error).into()
    }
}

impl From<EncodeError> for Error {
    fn from(error: EncodeError) -> Self {
        ErrorKind::Encode(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            ErrorKind::Io(error) => error.fmt(out),
            ErrorKind::AlreadyBufr => out.write_str("this is BUFR already"),
            ErrorKind::NotAnObject { line, found } => write!(
                out,
                "line {line}: found `{}` where a message should start with `{{`",
                found.escape_ascii()
            ),
            ErrorKind::TooLong { line, max_length } => write!(
                out,
                "line {line}: no message ends within {max_length} octets; check the braces"
            ),
            ErrorKind::Json { path, cause, line, column } => {
                let separator = if path.is_empty() { "" } else { ": " };
                write!(out, "{path}{separator}{cause} (line {line}, column {column})")
            }
            ErrorKind::Value { path, cause } => write!(out, "{path}: {cause}"),
            ErrorKind::UnlistedDescriptor { path, descriptor } => write!(
                out,
                "{path}: `descriptors` lacks {descriptor}; put it first there, or remove that key"
            ),
            ErrorKind::Format { format, has_template: true } => write!(
                out,
                "this is format {format}, and this bufr reads format {} for a `template`",
                crate::TEMPLATE_FORMAT
            ),
            ErrorKind::Format { format, .. } => write!(
                out,
                "this is format {format}, and this bufr reads formats {} and {}",
                crate::TEMPLATE_FORMAT,
                crate::DUMP_FORMAT
            ),
            ErrorKind::UnknownTemplate { name } => {
                let names: Vec<_> = bufr_templates::all().iter().map(|it| it.name()).collect();
                write!(out, "there is no template `{name}`, only {}", names.join(", "))
            }
            ErrorKind::TooManyValues { limit } => {
                write!(out, "the message exceeds the limit of {limit} values")
            }
            ErrorKind::Partial { tail: Some(first) } => {
                write!(out, "`decode` left out the values from {first} on")
            }
            ErrorKind::Partial { tail: None } => {
                out.write_str("`decode` left out the fields that it was not asked for")
            }
            ErrorKind::PartialDump => {
                out.write_str("`dump` left out the fields that it was not asked for")
            }
            ErrorKind::ReferenceLists { lists, subsets } => write!(
                out,
                "`new_references` has {lists} lists, and needs one for each of the {subsets} subsets"
            ),
            ErrorKind::NoTime => {
                out.write_str("the header needs a `time`, since no first subset gives one")
            }
            ErrorKind::OtherDescriptors { template } => write!(
                out,
                "`descriptors` does not spell {template}; without that key they follow from it"
            ),
            ErrorKind::Template(error) => error.fmt(out),
            ErrorKind::Encode(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for Error {}
