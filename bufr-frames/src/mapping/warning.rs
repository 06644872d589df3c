//! What is doubtful, and loses no row.

use std::fmt;

use bufr_dynamic::EncodeWarning;

use super::Fault;
use super::error::{Listed, Quoted};

/// A doubt about the mapping or the table that loses no row. It prints as one line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Warning {
    /// The `key` has several entries. The first is used.
    MappedTwice { key: String },
    /// The `key` has no rank, and the layout has several `occurrences`. The first is filled.
    NoRank { key: String, occurrences: usize },
    /// The mapping has a member of this `name`, which may be a slip for the `near` one.
    UnknownMember { name: String, near: Option<String> },
    /// The entry for `key` names `metadata:`, which gives nothing, as in csv2bufr.
    Metadata { key: String },
    /// The layout takes only `needed` of the `given` numbers of this `list`.
    SpareNumbers { list: &'static str, given: usize, needed: usize },
    /// The table lacks the columns of these `names`, so their values are missing.
    AbsentColumns { names: Vec<String> },
    /// The `row` has another number of `cells` than the table has `columns`.
    RowWidth { row: u64, cells: usize, columns: usize },
    /// The `row` has numbers, and is passed over because the mapping counts it to the heading.
    NumbersInHeading { row: u64 },
    /// The `row` is the first whose text is not UTF-8, and is taken for Windows-1252.
    GuessedEncoding { row: u64 },
    /// The table has column names and no rows.
    NoRows,
    /// An invalid value was written as missing.
    MadeMissing(Fault),
    /// The encoder has this `warning` about the message that starts with `row`, or about all.
    Message { row: Option<u64>, warning: EncodeWarning },
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MappedTwice { key } => {
                write!(out, "{} is mapped twice; the first entry is used", Quoted(key))
            }
            Self::NoRank { key, occurrences } => write!(
                out,
                "the message has `{key}` {occurrences} times, and the first is filled; say which \
                 you mean, as in `#1#{key}`"
            ),
            Self::UnknownMember { name, near } => {
                write!(out, "the member {} is unknown, and has no effect", Quoted(name))?;
                near.iter().try_for_each(|near| write!(out, "; did you mean `{near}`?"))
            }
            Self::Metadata { key } => write!(
                out,
                "{} names `metadata:`, which gives no value; use `const:` or `data:`",
                Quoted(key)
            ),
            Self::SpareNumbers { list, given, needed } => {
                write!(out, "{list} has {given} numbers, and the descriptors take {needed}")
            }
            Self::AbsentColumns { names } => {
                write!(out, "the table has no column {}; the values are missing", Listed(names))
            }
            Self::RowWidth { row, cells, columns } => {
                write!(out, "row {row} has {cells} cells, and the table has {columns} columns; ")?;
                out.write_str(if cells < columns {
                    "the rest are taken as missing"
                } else {
                    "check that its values have not shifted"
                })
            }
            Self::NumbersInHeading { row } => write!(
                out,
                "row {row} looks like data, but is passed over as one of `number_header_rows`"
            ),
            Self::GuessedEncoding { row } => write!(
                out,
                "the text of row {row} is not UTF-8, and is read as Windows-1252; if its letters are \
                 not Western European, save the file as UTF-8"
            ),
            Self::NoRows => out.write_str("the table has no rows"),
            Self::MadeMissing(fault) => write!(out, "{fault}; written as missing"),
            Self::Message { row: Some(row), warning } => write!(out, "row {row}: {warning}"),
            Self::Message { row: None, warning } => warning.fmt(out),
        }
    }
}
