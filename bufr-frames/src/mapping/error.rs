//! What stops a whole table from being encoded.

use std::path::PathBuf;
use std::{fmt, io};

use bufr_dynamic::EncodeError;

use super::Fault;

/// A fault of the mapping or of the table as a whole. A fault of one row is a [`Fault`].
#[derive(Debug)]
pub struct Error(Box<ErrorKind>);

/// The cause of an [`Error`].
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum ErrorKind {
    /// Reading failed.
    Io(io::Error),
    /// No mapping of this `name` is in these `folders`.
    NotFound { name: PathBuf, folders: Vec<PathBuf> },
    /// The mapping is not JSON, or lacks a member.
    Json(serde_json::Error),
    /// The member or entry `key` has `found`, where `expected` would fit.
    Malformed { key: String, found: String, expected: &'static str },
    /// The mapping names no descriptors.
    NoDescriptors,
    /// No message can be made of the mapping's header, descriptors and counts.
    Layout(EncodeError),
    /// Neither the header nor the layout has this `key`. The `near` ones exist.
    UnknownKey { key: String, near: Vec<String> },
    /// The rank of `key` is beyond the number of its `occurrences`.
    NoSuchRank { key: String, occurrences: usize },
    /// The `key` decides the layout, and so cannot come from a column.
    NeedsConstant { key: String },
    /// A constant does not fit its place.
    Constant(Fault),
    /// Nothing gives the time of Section 1.
    NoTime,
    /// The table has no text.
    Empty,
    /// The table lacks the column `name`, without which no row can be written. It has the `found` ones.
    NoColumn { name: String, found: Vec<String> },
    /// Several columns of the table have this `name`.
    RepeatedColumn { name: String },
    /// The column `name` has `len` values, and the first has `rows`.
    ColumnLength { name: String, len: usize, rows: usize },
    /// This `line` is longer than `max` octets.
    LineTooLong { line: u64, max: usize },
    /// The table is a workbook or another binary file.
    NotText,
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

impl From<EncodeError> for Error {
    fn from(error: EncodeError) -> Self {
        ErrorKind::Layout(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            ErrorKind::Io(error) => error.fmt(out),
            ErrorKind::NotFound { name, folders } => {
                write!(out, "`{}` is no file, nor the name or id of a mapping in ", name.display())?;
                let folders: Vec<_> = folders.iter().map(|it| it.display().to_string()).collect();
                Listed(&folders).fmt(out)
            }
            ErrorKind::Json(error) => write!(out, "not a mapping of csv2bufr: {error}"),
            ErrorKind::Malformed { key, found, expected } => {
                write!(out, "`{key}` has {found}; expected {expected}")
            }
            ErrorKind::NoDescriptors => {
                out.write_str("no descriptors are given; the header needs `unexpandedDescriptors`")
            }
            ErrorKind::Layout(error) => error.fmt(out),
            ErrorKind::UnknownKey { key, near } if near.is_empty() => {
                write!(out, "the message has no key `{key}`; a starter mapping lists all that it has")
            }
            ErrorKind::UnknownKey { key, near } => {
                write!(out, "the message has no key `{key}`; it has {}", Listed(near))
            }
            ErrorKind::NoSuchRank { key, occurrences } => write!(
                out,
                "the message has no `{key}`: with these replication counts, its ranks go from 1 to \
                 {occurrences}"
            ),
            ErrorKind::NeedsConstant { key } => {
                write!(out, "`{key}` decides the layout of all rows, so it must be a constant")
            }
            ErrorKind::Constant(fault) => fault.fmt(out),
            ErrorKind::NoTime => out.write_str(
                "nothing gives the time of the message; map `typicalYear` and `typicalMonth` in the \
                 header, or `year` and `month` in the data",
            ),
            ErrorKind::Empty => out.write_str("the table is empty, without even column names"),
            ErrorKind::NoColumn { name, found } => {
                write!(out, "the table has no column `{name}`; it has {}", Listed(found))
            }
            ErrorKind::RepeatedColumn { name } => {
                write!(out, "several columns are named `{name}`; rename all but one")
            }
            ErrorKind::ColumnLength { name, len, rows } => {
                write!(out, "column `{name}` has {len} values, and the first column has {rows}")
            }
            ErrorKind::LineTooLong { line, max } => {
                write!(out, "row {line} is longer than {max} octets; is this CSV?")
            }
            ErrorKind::NotText => out.write_str("this is not text; save a workbook as CSV first"),
        }
    }
}

impl std::error::Error for Error {}

/// Prints the first names of a list, and how many more there are.
pub(super) struct Listed<'a>(pub &'a [String]);

impl fmt::Display for Listed<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        if self.0.is_empty() {
            return out.write_str("none");
        }
        for (index, name) in self.0.iter().take(SHOWN).enumerate() {
            write!(out, "{}{}", if index == 0 { "" } else { ", " }, Quoted(name))?;
        }
        match self.0.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(out, " and {more} more"),
        }
    }
}

/// Prints text from a file on one line, and cuts it if it is long.
pub(super) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_LEN: usize = 100;
        let end = self.0.char_indices().nth(MAX_LEN).map_or(self.0.len(), |(end, _)| end);
        let rest = if end < self.0.len() { "..." } else { "" };
        write!(out, "`{}{rest}`", bufr_runtime::print::one_line(&self.0[..end]))
    }
}
