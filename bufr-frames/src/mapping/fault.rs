//! What is wrong with one row, and what becomes of it.

use std::fmt;

use bufr_dynamic::EncodeError;
use bufr_runtime::{DateTime, Decimal};

use super::error::Quoted;

/// What an invalid value in the data does to its row. One in the header always loses the row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invalid {
    /// A value beyond the mapping's limits becomes missing, with a warning. One that its element
    /// cannot hold loses the row. WMO's csv2bufr does the same.
    #[default]
    AsMapped,
    /// Every invalid value loses the row.
    LoseRow,
    /// Every invalid value becomes missing, with a warning.
    Missing,
}

impl Invalid {
    pub(super) fn loses_row(self, fault: &FaultKind) -> bool {
        match (self, fault) {
            (Self::LoseRow, _) | (_, FaultKind::OtherCount { .. }) => true,
            (_, FaultKind::BeyondLimits { .. } | FaultKind::MeansMissing { .. }) => false,
            _ => self == Self::AsMapped,
        }
    }
}

/// What is wrong with one row, or with one of its values. It prints as one line.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: FaultKind,
    row: u64,
    key: Option<String>,
    column: Option<String>,
    value: Option<String>,
}

/// The cause of a [`Fault`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum FaultKind {
    /// The value is not a finite number.
    NotNumber,
    /// Its comma or point may mark decimals or thousands.
    AmbiguousNumber,
    /// It is not of the `expected` form.
    Malformed { expected: &'static str },
    /// It is beyond the mapping's `valid_min` or `valid_max`.
    BeyondLimits { min: Decimal, max: Decimal },
    /// It is beyond the range of its element, from `min` to `max` in `unit`. A scale or an offset
    /// may have made it `scaled`.
    OutOfRange { scaled: Option<Decimal>, min: Decimal, max: Decimal, unit: String },
    /// It is one step above `max`, and so would be stored as the bits that mean missing.
    MeansMissing { min: Decimal, max: Decimal },
    /// It is a replication count or a bitmap bit, and not the `fixed` one of the mapping.
    OtherCount { fixed: Decimal },
    /// It is text of more than `max` octets.
    TooLong { max: usize },
    /// It is missing, and the message's time needs it.
    Required,
    /// The calendar has no such `time`.
    ImpossibleTime { time: DateTime },
    /// The row has more `cells` than the table has `columns`.
    SpareCells { cells: usize, columns: usize },
    /// A quotation mark is not closed.
    OpenQuote,
    /// The row's message could not be written.
    Message(EncodeError),
}

impl Fault {
    pub(super) fn new(kind: FaultKind, row: u64) -> Self {
        Self(Box::new(Details { kind, row, key: None, column: None, value: None }))
    }

    pub(super) fn of_key(mut self, key: &str) -> Self {
        self.0.key = Some(key.into());
        self
    }

    pub(super) fn in_cell(mut self, column: Option<&str>, value: Option<String>) -> Self {
        self.0.column = column.map(String::from);
        self.0.value = value;
        self
    }

    /// The cause.
    pub fn kind(&self) -> &FaultKind {
        &self.0.kind
    }

    /// The row, counted from 1. In CSV it is the line of the file. It is 0 for a constant.
    pub fn row(&self) -> u64 {
        self.0.row
    }

    /// The name of the column, if one is at fault.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }

    /// The value, as the table has it.
    pub fn value(&self) -> Option<&str> {
        self.0.value.as_deref()
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.row() {
            0 => out.write_str("the constant")?,
            row => write!(out, "row {row}")?,
        }
        if let Some(column) = self.column() {
            write!(out, ", column {}", Quoted(column))?;
        }
        if let Some(key) = &self.0.key {
            write!(out, " for {key}")?;
        }
        out.write_str(": ")?;
        if let Some(value) = self.value() {
            write!(out, "{} ", Quoted(value))?;
        }
        self.kind().fmt(out)
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotNumber => out.write_str("is not a number"),
            Self::AmbiguousNumber => out.write_str(
                "may have decimals or thousands; use one decimal mark, and no mark for thousands",
            ),
            Self::Malformed { expected } => write!(out, "is not {expected}"),
            Self::BeyondLimits { min, max } => {
                write!(out, "is outside the mapping's range, {min} to {max}")
            }
            Self::OutOfRange { scaled, min, max, unit } => {
                if let Some(scaled) = scaled {
                    write!(out, "gives {scaled}, which ")?;
                }
                let gap = if unit.is_empty() { "" } else { " " };
                write!(out, "is outside the range {min} to {max}{gap}{unit}")
            }
            Self::MeansMissing { min, max } => {
                write!(out, "is outside the range {min} to {max}, and its bits mean missing")
            }
            Self::OtherCount { fixed } => {
                write!(out, "is not {fixed}, which the mapping sets for every row")
            }
            Self::TooLong { max } => write!(out, "is longer than the {max} octets of its element"),
            Self::Required => {
                out.write_str("the value is missing, and the message's time needs it")
            }
            Self::ImpossibleTime { time } => write!(out, "the calendar has no {time}"),
            Self::SpareCells { cells, columns } => write!(
                out,
                "it has {cells} cells, and the table has {columns} columns; a cell that holds the \
                 delimiter needs quotation marks"
            ),
            Self::OpenQuote => out.write_str("a quotation mark is not closed"),
            Self::Message(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for Fault {}
