//! Why a table could not be read.

use std::fmt;
use std::path::{Path, PathBuf};

/// Why a table could not be read, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableError {
    path: Option<PathBuf>,
    position: Option<Position>,
    message: String,
}

/// Both count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub fn error(self, message: impl fmt::Display) -> TableError {
        TableError { position: Some(self), ..TableError::new(message) }
    }
}

impl TableError {
    pub(super) fn new(message: impl fmt::Display) -> Self {
        Self { path: None, position: None, message: message.to_string() }
    }

    pub(super) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    /// The file or folder at fault.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.position.map(|position| position.line)
    }

    /// The column, counted from 1: the cell in a table of rows, otherwise the character.
    pub fn column(&self) -> Option<usize> {
        self.position.map(|position| position.column)
    }
}

impl fmt::Display for TableError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(out, "{}: ", path.display())?;
        }
        if let Some(Position { line, column }) = self.position {
            write!(out, "line {line}, column {column}: ")?;
        }
        out.write_str(&self.message)
    }
}

impl std::error::Error for TableError {}
