//! What reading comes across, and where.

use std::fmt::{self, Display};
use std::sync::Arc;

use bufr_runtime::gts::Heading;
use bufr_runtime::{Error, ErrorKind, Message, ReadError};

use crate::report::counted;

/// What reading comes across, in input order.
pub enum Event<'a> {
    Message(Found<'a>),
    /// A damaged message or an unreadable file.
    Failure(Fault),
    /// A file with nothing in it.
    Warning(Fault),
    /// The input has nothing more for now. Results that are held back should go to the output,
    /// which is flushed next.
    Pause,
}

/// A message whose sections are sound.
pub struct Found<'a> {
    pub place: Place,
    /// Up to 128 octets between the previous message and this one, where a GTS heading would be.
    pub before: &'a [u8],
    /// With `--max-values` applied.
    pub message: Message<'a>,
}

impl Found<'_> {
    pub fn heading(&self) -> Option<Heading> {
        Heading::preceding(self.before)
    }
}

/// Where a message stands. It prints as `FILE: message 3 at offset 1024`.
#[derive(Clone, Debug)]
pub struct Place {
    /// The file's name, safe to print.
    pub file: Arc<str>,
    /// Counts the files of the command line from 0. A name may be given twice.
    pub file_index: usize,
    /// Counts the messages of the file from 1, damaged ones included.
    pub number: u64,
    /// Counts on through all files. This is the `message` of the flat format and of tables.
    pub serial: u64,
    /// Where `BUFR` stands in the file, after decompression.
    pub offset: u64,
}

impl Place {
    /// Moves on to the next message of the file.
    pub(super) fn move_to(&mut self, offset: u64) {
        self.number += 1;
        self.serial += 1;
        self.offset = offset;
    }
}

impl Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: message {} at offset {}", self.file, self.number, self.offset)
    }
}

/// Something wrong with an input. It prints with the name of the file.
#[derive(Debug)]
pub struct Fault {
    pub file: Arc<str>,
    pub cause: Cause,
}

impl Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.file, self.cause)
    }
}

impl std::error::Error for Fault {}

#[derive(Debug)]
pub enum Cause {
    Read(ReadError),
    /// So many damaged messages followed those that were reported one by one.
    MoreDamaged {
        count: u64,
    },
    Empty,
    NoMessage {
        len_octets: u64,
        looks_like: Option<&'static str>,
    },
}

impl Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(error @ ReadError::Gap { .. }) => {
                write!(out, "{error}; a larger --max-gap would read on")
            }
            Self::Read(error) => error.fmt(out),
            Self::MoreDamaged { count } => {
                write!(out, "{} after that", counted(*count, "more damaged message"))
            }
            Self::Empty => out.write_str("there is nothing in it"),
            Self::NoMessage { len_octets, looks_like } => {
                write!(out, "no BUFR message in its {}", counted(*len_octets, "octet"))?;
                looks_like.map_or(Ok(()), |format| write!(out, "; it looks like {format}"))
            }
        }
    }
}

/// The text of a decoding error, with the flag that lifts a limit.
pub fn explain(error: &Error) -> String {
    match error.kind() {
        ErrorKind::TooManyValues { .. } => format!("{error}; a larger --max-values would read it"),
        _ => error.to_string(),
    }
}
