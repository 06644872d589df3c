//! Every fault that a table can have, with its wording.

use std::fmt;
use std::ops::RangeInclusive;

use bufr_runtime::{Descriptor, ParseDescriptorError};

use crate::scope::Scope;

/// A `String` here is text from the file, or for `Io` from the operating system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    // Files and folders.
    Io(String),
    OtherEncoding,
    NoHeader,
    NoEntries,
    EmptyFolder,
    NoScope,
    OtherOrigin(Scope),

    // Headers and rows.
    RepeatedColumn(&'static str),
    MissingColumn(&'static str),
    AboveHeader,
    StrayQuotationMark,
    ExtraCell { columns: usize },
    Expected { expected: &'static str, found: String },

    // Cells.
    EmptyCell,
    OutOfRange { found: String, range: RangeInclusive<i64> },
    UnclearNumber(String),
    Descriptor { error: ParseDescriptorError, found: String },

    // Entries.
    NotAnElement(Descriptor),
    NotASequence(Descriptor),
    TextWidth,
    NumberWidth,
    NoMembers(Descriptor),
    NotClosed(Descriptor),
    NoLastMember(Descriptor),
    OutsideEntry,
    DefinedTwice(Descriptor),
    Replaced(Descriptor),
    NotOneFigure,
    NoMeaning,
}

impl Fault {
    pub fn expected(expected: &'static str, found: &str) -> Self {
        Self::Expected { expected, found: found.chars().take(80).collect() }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => out.write_str(error),
            Self::OtherEncoding => out.write_str(
                "the line is neither UTF-8 nor Windows-1252, so its names may be garbled; save the \
                 file as UTF-8",
            ),
            Self::NoHeader => out.write_str(
                "no row names the columns: expected `descriptor,name,unit,scale,reference,width`, \
                 `descriptor,members` or `descriptor,value,meaning`, or a table of WMO, ecCodes, \
                 NCEP or OPERA (which has semicolons between its fields)",
            ),
            Self::NoEntries => out.write_str("the table has no entries"),
            Self::EmptyFolder => out.write_str(
                "the folder holds no table: expected WMO's CSV files, ecCodes' element.table and \
                 sequence.def or a tree of them, OPERA's localtabb_*.csv, NCEP's bufrtab.*, or CSV \
                 files of local entries",
            ),
            Self::NoScope => out.write_str(
                "the file is passed over, as neither its name nor its first line gives a centre or \
                 version of master table 0; to use it, name this file itself",
            ),
            Self::OtherOrigin(scope) => write!(
                out,
                "it is defined here, but for {scope}; choose those local tables, or name this file itself"
            ),
            Self::RepeatedColumn(name) => write!(out, "a second column gives the {name}; keep one"),
            Self::MissingColumn(name) => write!(out, "the header lacks the column `{name}`"),
            Self::AboveHeader => out.write_str("this entry stands above the header; move it below"),
            Self::StrayQuotationMark => {
                out.write_str("a quotation mark opens this cell, and the rows below fall inside it")
            }
            Self::ExtraCell { columns } => write!(
                out,
                "the row has more than the header's {columns} cells; put quotation marks around a \
                 cell that holds the delimiter"
            ),
            Self::Expected { expected, found } => {
                write!(out, "expected {expected}, found {found:?}")
            }
            Self::EmptyCell => out.write_str("the cell is empty, or the row ends before it"),
            Self::OutOfRange { found, range } => {
                write!(out, "{found} is outside the range {} to {}", range.start(), range.end())
            }
            Self::UnclearNumber(found) => write!(
                out,
                "{found:?} is not plainly a whole number; write all its digits, with no separator \
                 or exponent"
            ),
            Self::Descriptor { error, found } => write!(out, "{error}, found {found:?}"),
            Self::NotAnElement(descriptor) => write!(
                out,
                "{descriptor} is not an element, which starts with 0; a sequence starts with 3 and \
                 needs a `members` column"
            ),
            Self::NotASequence(descriptor) => {
                write!(out, "{descriptor} has members, so it must start with 3")
            }
            Self::TextWidth => out.write_str("text takes 8 bits for each character"),
            Self::NumberWidth => {
                out.write_str("a number takes at most 64 bits; text has the unit `CCITT IA5`")
            }
            Self::NoMembers(sequence) => write!(out, "sequence {sequence} has no members"),
            Self::NotClosed(sequence) => write!(out, "sequence {sequence} is not closed by `]`"),
            Self::NoLastMember(sequence) => {
                write!(out, "sequence {sequence} must have `>` after every member but its last")
            }
            Self::OutsideEntry => out.write_str("this line continues an entry, but none has begun"),
            Self::DefinedTwice(descriptor) => write!(
                out,
                "{descriptor} is defined a second time, and differently; keep one definition"
            ),
            Self::Replaced(descriptor) => write!(
                out,
                "{descriptor} is defined a second time, and differently; this definition is used"
            ),
            Self::NotOneFigure => {
                out.write_str("a range is passed over; give each figure a row of its own")
            }
            Self::NoMeaning => out.write_str("a figure without a meaning is passed over"),
        }
    }
}
