//! Why a query, a message or an output failed.

use std::{fmt, io};

use bufr_tables::select::ParseSelectorError;

use crate::ColumnType;

/// Why a query was refused, a message gave no rows, or a table could not be written.
#[derive(Debug)]
pub struct Error {
    kind: Box<ErrorKind>,
    message_number: Option<u64>,
}

/// The cause of an [`Error`].
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum ErrorKind {
    /// `text` is not the name of a field.
    Field { text: String, error: ParseSelectorError },
    /// `text` is not a test, a time, an area or a choice of rows. `expected` would fit.
    Syntax { text: String, expected: &'static str },
    /// The query has no field.
    NoFields,
    /// Two columns have this `name`.
    RepeatedField { name: String },
    /// No table has this `name`. The names in `near` are close to it.
    UnknownField { name: String, near: Vec<String> },
    /// A test compares `field` with a `value` that it cannot have. `expected` would fit.
    TestValue { field: String, value: String, expected: String },
    /// No one row can hold both `field` and `other`, because of the replications that they are in.
    Apart { field: String, other: String },
    /// The template has no member of the kind that is needed at `path`.
    NoSuchMember { path: Vec<usize> },
    /// One message would give more than `limit` cells.
    TooManyCells { limit: usize },
    /// A layout has `field` at so many places that compiling the query would take too long.
    TooManyOccurrences { field: String },
    /// The input has a damaged message, or cannot be read.
    Input(bufr_runtime::ReadError),
    /// A message's descriptors cannot be resolved, or its data does not fit them.
    Message(bufr_dynamic::Error),
    /// A message's data does not fit the template that it was read with.
    Template(bufr_runtime::Error),
    /// Rows with other columns were added to a frame or a file.
    OtherColumns,
    /// A file's `column` was begun with the type `was`, and later rows need the type `is`.
    TypeChanged { column: String, was: ColumnType, is: ColumnType },
    /// Opening the input or writing the output failed.
    Io(io::Error),
}

impl Error {
    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// The number of the message at fault, counted from 1, if the error comes from [`Batches`].
    ///
    /// [`Batches`]: crate::Batches
    pub fn message_number(&self) -> Option<u64> {
        self.message_number
    }

    /// Whether only one message is lost, so that the others can still be read.
    pub fn is_damage(&self) -> bool {
        matches!(
            *self.kind,
            ErrorKind::Input(bufr_runtime::ReadError::Damaged { .. })
                | ErrorKind::Message(_)
                | ErrorKind::Template(_)
                | ErrorKind::TooManyCells { .. }
                | ErrorKind::TooManyOccurrences { .. }
        )
    }

    /// Whether the query is at fault, and not the input or the output.
    pub fn is_usage(&self) -> bool {
        matches!(
            *self.kind,
            ErrorKind::Field { .. }
                | ErrorKind::Syntax { .. }
                | ErrorKind::NoFields
                | ErrorKind::RepeatedField { .. }
                | ErrorKind::UnknownField { .. }
                | ErrorKind::TestValue { .. }
                | ErrorKind::Apart { .. }
                | ErrorKind::NoSuchMember { .. }
        )
    }

    pub(crate) fn syntax(text: &str, expected: &'static str) -> Self {
        ErrorKind::Syntax { text: text.to_owned(), expected }.into()
    }

    pub(crate) fn in_message(self, number: u64) -> Self {
        Self { message_number: Some(number), ..self }
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { kind: Box::new(kind), message_number: None }
    }
}

impl From<bufr_dynamic::Error> for Error {
    fn from(error: bufr_dynamic::Error) -> Self {
        ErrorKind::Message(error).into()
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        ErrorKind::Io(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(number) = self.message_number {
            write!(out, "message {number}: ")?;
        }
        match self.kind() {
            ErrorKind::Field { text, error } => write!(out, "in the field `{text}`: {error}"),
            ErrorKind::Syntax { text, expected } => {
                write!(out, "cannot read `{text}`: expected {expected}")
            }
            ErrorKind::NoFields => write!(out, "a query needs at least one field"),
            ErrorKind::RepeatedField { name } => write!(
                out,
                "the field `{name}` is given twice; a later occurrence is named by its rank or \
                 its coordinate, as in `#2#pressure` or `airTemperature[007032=2]`"
            ),
            ErrorKind::UnknownField { name, near } => {
                write!(out, "no table has a field `{name}`")?;
                match near.is_empty() {
                    true => Ok(()),
                    false => write!(out, "; did you mean {}?", near.join(", ")),
                }
            }
            ErrorKind::TestValue { field, value, expected } => {
                write!(out, "`{field}` cannot be compared with `{value}`: expected {expected}")
            }
            ErrorKind::Apart { field, other } => write!(
                out,
                "no one row can hold `{field}` and `{other}`, because they are in different \
                 replications; ask for them in separate queries, name one value by its rank, as \
                 in `#1#{field}`, or choose `subset` rows for the first value of each"
            ),
            ErrorKind::NoSuchMember { path } => {
                write!(out, "the template has no such member at the path {path:?}")
            }
            ErrorKind::TooManyCells { limit } => write!(
                out,
                "the message would give more than {limit} cells; ask for fewer fields or rows, or \
                 raise the limit on cells"
            ),
            ErrorKind::TooManyOccurrences { field } => {
                write!(out, "the layout has `{field}` at too many places for this query")
            }
            ErrorKind::Input(error) => error.fmt(out),
            ErrorKind::Message(error) => error.fmt(out),
            ErrorKind::Template(error) => error.fmt(out),
            ErrorKind::OtherColumns => write!(out, "the rows have other columns than the table"),
            ErrorKind::TypeChanged { column, was, is } => write!(
                out,
                "the column `{column}` was begun as {was}, and later messages need {is}; give it \
                 that type from the start, as in `{column}:{is}`"
            ),
            ErrorKind::Io(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for Error {}
