//! Section 4 as bits.
//!
//! Fields follow each other with no alignment, most significant bit first. To read one, eight octets
//! are loaded as a big-endian word. A left shift drops the bits before the field, and a right shift
//! those after it:
//!
//! ```text
//! octets     |........|...fffff|ffffffff|fff.....|........| ...
//!                     ^ position / 8
//! loaded     ...ffffffffffffffff.....        position % 8 = 3, width = 16
//! << 3       ffffffffffffffff........
//! >> 48      00000000ffffffffffffffff
//! ```
//!
//! At most seven bits are dropped on the left, so one load always gives [`WORD_BITS`]. A load may
//! reach past the data into `7777`; the right shift drops those bits.

mod by_octet;
mod column;
mod fault;
mod passing;
mod reader;
mod references;
mod run;
#[cfg(feature = "alloc")]
mod state;
#[cfg(not(feature = "alloc"))]
mod stateless;
mod writer;

pub(crate) use column::{Located, Packed};
use fault::Cause;
pub(crate) use fault::Fault;
pub(crate) use passing::Scrutiny;
pub use reader::Reader;
pub(crate) use references::{SubsetReferences, from_sign_and_magnitude, to_sign_and_magnitude};
use run::Run;
#[cfg(feature = "alloc")]
pub(crate) use state::State;
#[cfg(not(feature = "alloc"))]
pub(crate) use stateless::State;
pub use writer::{Merged, Writer};

/// A load of eight octets holds this many bits from any position in its first octet.
pub const WORD_BITS: u32 = 57;

/// Whether fields are loaded and stored an octet at a time. Columns rely on whole words.
const BY_OCTET: bool = cfg!(all(target_os = "none", not(feature = "alloc")));

/// The width of the count that follows the base of a compressed column (NBINC).
pub(crate) const INCREMENT_WIDTH_BITS: u32 = 6;

/// The 64 bits from octet `at` on, with zeros beyond the end.
#[inline(always)]
pub(crate) fn load(bytes: &[u8], at: usize) -> u64 {
    match bytes.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
        Some(&octets) => u64::from_be_bytes(octets),
        None => load_near_end(bytes, at),
    }
}

#[cold]
fn load_near_end(bytes: &[u8], at: usize) -> u64 {
    (at..at + 8).fold(0, |word, at| word << 8 | u64::from(bytes.get(at).copied().unwrap_or(0)))
}

/// The integer of 1 to 64 bits at bit `position`.
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(crate) fn bits_at(bytes: &[u8], position: usize, width_bits: u32) -> u64 {
    if BY_OCTET {
        return by_octet::load(bytes, position, width_bits);
    }
    let at = position / 8;
    let shift = position % 8;
    let mut word = load(bytes, at) << shift;
    if width_bits > WORD_BITS {
        // The ninth octet fills the gap that the shift has left.
        word |= u64::from(bytes.get(at + 8).copied().unwrap_or(0)) << shift >> 8;
    }
    word >> (64 - width_bits)
}

/// Fills `out` from bit `position` on.
#[inline]
pub(crate) fn octets_at(bytes: &[u8], position: usize, out: &mut [u8]) {
    // On a microcontroller the second loop does all the work, which saves flash.
    let (eights, rest) =
        if cfg!(target_os = "none") { (&mut [][..], out) } else { out.as_chunks_mut::<8>() };
    let mut from = bytes.get(position / 8..).unwrap_or_default();
    let shift = position % 8;
    // In a message, `7777` follows the data, so every octet has a next one.
    for eight in eights {
        let Some(&[ref word @ .., next]) = from.first_chunk::<9>() else { return };
        let carried = u64::from(next) << shift >> 8;
        *eight = (u64::from_be_bytes(*word) << shift | carried).to_be_bytes();
        from = &from[8..];
    }
    for (octet, pair) in rest.iter_mut().zip(from.windows(2)) {
        *octet = (u16::from_be_bytes([pair[0], pair[1]]) << shift >> 8) as u8;
    }
}
