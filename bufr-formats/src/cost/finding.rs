//! Faults and oddities, each with its place.

use std::fmt;

use crate::Effect;

/// Something wrong or odd at one place in a file of delays, or in a station list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Counted from 1. It is 0 where no line is at fault, as in a netCDF file.
    pub line: usize,
    /// Counted from 1.
    pub column: usize,
    /// What became of the data.
    pub effect: Effect,
    /// The kind of fault, in words that do not vary from case to case.
    pub cause: String,
    /// What this case has.
    pub detail: String,
}

/// Where something stands in a file. Both numbers count from 1.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
}

/// For a fault of no one line. The detail of its finding then names the station or variable.
pub(crate) const NOWHERE: Place = Place { line: 0, column: 0 };

pub(crate) fn at(line: usize, column: usize) -> Place {
    Place { line, column }
}

impl Finding {
    pub(crate) fn new(
        place: Place,
        effect: Effect,
        cause: impl Into<String>,
        detail: impl Into<String>,
    ) -> Self {
        Self {
            line: place.line,
            column: place.column,
            effect,
            cause: cause.into(),
            detail: detail.into(),
        }
    }

    /// The same fault, as the reason why `what` is left out.
    pub(crate) fn losing(self, what: &str) -> Self {
        Self { effect: Effect::Error, cause: format!("{what} left out: {}", self.cause), ..self }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.line != NOWHERE.line {
            write!(out, "line {}, column {}: ", self.line, self.column)?;
        }
        write!(out, "{} ({})", self.cause, self.detail)
    }
}
