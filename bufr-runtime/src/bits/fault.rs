//! What can go wrong while stepping through Section 4.

use crate::shape::{Named, Part};
use crate::{Error, ErrorKind};

/// A fifth of the size of an [`Error`], which keeps the innermost functions small and quick.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Fault {
    pub(crate) position: usize,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    DataEnded { needed: usize, available: usize },
    TooManyValues { limit: usize },
    Varies { subset: usize },
    Overflow { subset: usize, width_bits: u8 },
    TextTooLong { subset: usize, len: u8, max: u8 },
    CompressionLeftOut,
}

impl Fault {
    #[cold]
    pub(crate) fn of<'s, S: Named<'s>>(self, part: &'s Part<S>) -> Error {
        Error::from(self).in_field(S::name(part))
    }
}

impl From<Fault> for Error {
    #[cold]
    #[cfg_attr(not(bufr_without = "error_places"), inline(never))]
    fn from(Fault { position, cause }: Fault) -> Self {
        let (kind, subset) = match cause {
            Cause::DataEnded { needed, available } => {
                let needed_bits = needed as u64;
                let available_bits = available as u64;
                (ErrorKind::DataEnded { needed_bits, available_bits }, usize::MAX)
            }
            Cause::TooManyValues { limit } => (ErrorKind::TooManyValues { limit }, usize::MAX),
            Cause::Varies { subset } => (ErrorKind::VariesBetweenSubsets, subset),
            Cause::Overflow { subset, width_bits } => {
                (ErrorKind::IncrementOverflow { width_bits }, subset)
            }
            Cause::TextTooLong { subset, len, max } => {
                (ErrorKind::TextTooLong { len: len.into(), max: max.into() }, subset)
            }
            Cause::CompressionLeftOut => (ErrorKind::CompressionLeftOut, usize::MAX),
        };
        Self::from(kind).in_subset(subset).at_bit(position)
    }
}
