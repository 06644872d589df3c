//! What can go wrong in a stream of messages.

use core::fmt;
use std::io;

use crate::Error;

/// Why a [`MessageReader`](crate::MessageReader) has no message to give at this point.
#[derive(Debug)]
#[non_exhaustive]
pub enum ReadError {
    /// A message is cut short, or its sections do not fit. The next call reads on after it.
    #[non_exhaustive]
    Damaged {
        /// The number of the message in the stream, from 1.
        number: u64,
        /// Where its `BUFR` stands in the stream.
        offset: u64,
        /// What is wrong with it.
        error: Error,
    },
    /// The stream failed. This ends the reading, unless the kind is `WouldBlock` or `TimedOut`:
    /// after those, the next call carries on where this one stopped.
    Io(io::Error),
    /// More octets than [allowed](crate::MessageReader::with_max_gap) went by without a sound
    /// message. This ends the reading.
    #[non_exhaustive]
    Gap {
        /// Where the last sound message ended.
        offset: u64,
        /// The limit, in octets.
        max_gap: u64,
    },
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damaged { number, offset, error } => {
                write!(out, "message {number} at offset {offset}: {error}")
            }
            Self::Io(error) => error.fmt(out),
            Self::Gap { offset, max_gap } => {
                write!(out, "no message in the {max_gap} octets after offset {offset}")
            }
        }
    }
}

impl core::error::Error for ReadError {}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}
