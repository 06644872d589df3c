//! What a program has left out with `--cfg bufr_without="..."`, to save flash.
//!
//! These are not Cargo features, because a feature that one dependency turned on would take
//! something away from all the others.

use crate::{ErrorKind, Header};

pub(crate) const HAS_COMPRESSION: bool = !cfg!(bufr_without = "compression");
pub(crate) const HAS_EXPANSIONS: bool = !cfg!(bufr_without = "expanded_sequences");
pub(crate) const HAS_ERROR_PLACES: bool = !cfg!(bufr_without = "error_places");

/// Refuses a compressed message if the code for it is left out.
#[inline(always)]
pub(crate) fn check_compression(header: &Header<'_>) -> Result<(), ErrorKind> {
    if !HAS_COMPRESSION && header.compressed { Err(ErrorKind::CompressionLeftOut) } else { Ok(()) }
}
