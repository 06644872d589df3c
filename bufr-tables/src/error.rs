//! What is wrong with a table, and where.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::fault::Fault;

/// Why a table or one of its lines could not be read, and where.
///
/// ```
/// use bufr_tables::{TableErrorKind, Tables};
///
/// let text = "descriptor,name,unit,scale,reference,width\n012192,Skin,K,two,0,16";
/// let error = Tables::default().with_text(text).unwrap_err();
/// assert_eq!(error.kind(), TableErrorKind::Entry);
/// assert_eq!((error.line(), error.column()), (Some(2), Some(4)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    fault: Fault,
    path: Option<PathBuf>,
    position: Option<Position>,
    /// What the cell at fault holds, such as `scale`.
    cell: Option<&'static str>,
}

/// The cause of a [`TableError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TableErrorKind {
    /// The file or folder cannot be read, or the file's encoding is not known.
    Io,
    /// The file or folder holds no table in a known form.
    NoTable,
    /// The header lacks a column, repeats one, or comes too late.
    Header,
    /// An entry is not valid.
    Entry,
    /// A descriptor has two definitions that differ.
    Conflict,
    /// A row is valid but defines nothing, such as a range of code figures.
    Unused,
    /// The entry is in the tables of another centre or local version.
    OtherOrigin,
}

/// A place in a file. Both numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub fn error(self, fault: Fault) -> TableError {
        let mut error = TableError::new(fault);
        error.0.position = Some(self);
        error
    }
}

impl TableError {
    pub(crate) fn new(fault: Fault) -> Self {
        Self(Box::new(Details { fault, path: None, position: None, cell: None }))
    }

    pub(crate) fn io(error: &std::io::Error) -> Self {
        Self::new(Fault::Io(error.to_string()))
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path = Some(path.to_owned());
        self
    }

    pub(crate) fn in_cell(mut self, cell: &'static str) -> Self {
        self.0.cell = Some(cell);
        self
    }

    /// The cause.
    pub fn kind(&self) -> TableErrorKind {
        match self.0.fault {
            Fault::Io(_) | Fault::OtherEncoding => TableErrorKind::Io,
            Fault::NoHeader | Fault::NoEntries | Fault::EmptyFolder | Fault::NoScope => {
                TableErrorKind::NoTable
            }
            Fault::RepeatedColumn(_) | Fault::MissingColumn(_) | Fault::AboveHeader => {
                TableErrorKind::Header
            }
            Fault::DefinedTwice(_) | Fault::Replaced(_) => TableErrorKind::Conflict,
            Fault::NotOneFigure | Fault::NoMeaning => TableErrorKind::Unused,
            Fault::OtherOrigin(_) => TableErrorKind::OtherOrigin,
            _ => TableErrorKind::Entry,
        }
    }

    /// The file or folder at fault.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.position.map(|position| position.line)
    }

    /// The column, counted from 1: the cell in a table of rows, otherwise the character.
    pub fn column(&self) -> Option<usize> {
        self.0.position.map(|position| position.column)
    }
}

impl fmt::Display for TableError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = self.path() {
            write!(out, "{}: ", path.display())?;
        }
        if let Some(Position { line, column }) = self.0.position {
            write!(out, "line {line}, column {column}: ")?;
        }
        if let Some(cell) = self.0.cell {
            write!(out, "{cell}: ")?;
        }
        self.0.fault.fmt(out)
    }
}

impl std::error::Error for TableError {}
