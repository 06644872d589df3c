//! Why a bulletin cannot be read or written.

use core::fmt;

/// A fault in a heading or a bulletin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Error {
    /// TTAAii is not four capital letters and two digits.
    Designator,
    /// CCCC is not four capital letters or digits.
    Origin,
    /// YYGGgg is not a day, an hour and a minute.
    Time,
    /// BBB is not three capital letters.
    Group,
    /// The bulletin would have `len` octets, which is above [`MAX_LEN`](super::MAX_LEN).
    TooLong { len: usize },
    /// The bulletin at `offset` has a starting line but no heading.
    NoHeading { offset: usize },
    /// The bulletin at `offset` has no trailer.
    NoTrailer { offset: usize },
    /// The bulletin at `offset` has `len` octets, but its prefix states another number.
    Prefix { offset: usize, stated: usize, len: usize },
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Designator => {
                out.write_str("expected four capital letters and two digits as TTAAii, like IUTG14")
            }
            Self::Origin => out.write_str("expected an ICAO location indicator as CCCC, like EGRR"),
            Self::Time => out.write_str("expected day, hour and minute as YYGGgg, like 171200"),
            Self::Group => out.write_str("expected three capital letters as BBB, like RRA or CCA"),
            Self::TooLong { len } => {
                let max = super::MAX_LEN;
                write!(out, "the bulletin would have {len} octets, but the GTS takes at most {max}")
            }
            Self::NoHeading { offset } => {
                write!(out, "the bulletin at offset {offset} has no heading TTAAii CCCC YYGGgg")
            }
            Self::NoTrailer { offset } => {
                write!(out, "the bulletin at offset {offset} does not end with CR CR LF ETX")
            }
            Self::Prefix { offset, stated, len } => write!(
                out,
                "the bulletin at offset {offset} has {len} octets, but its prefix states {stated}"
            ),
        }
    }
}

impl core::error::Error for Error {}
