//! Section 4 as bits.

mod column;
mod fault;
mod reader;
mod run;
mod writer;

pub(crate) use column::Packed;
use fault::Cause;
pub(crate) use fault::Fault;
pub use reader::Reader;
pub(crate) use reader::Scrutiny;
use run::Run;
pub use writer::{Merged, Writer};

/// A load of eight octets holds this many bits from any position in its first octet.
pub const WORD_BITS: u32 = 57;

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
    let (at, shift) = (position / 8, position % 8);
    let mut word = load(bytes, at) << shift;
    if width_bits > WORD_BITS {
        word |= u64::from(bytes.get(at + 8).copied().unwrap_or(0)) << shift >> 8;
    }
    word >> (64 - width_bits)
}

/// Fills `out` from bit `position` on.
#[inline]
pub(crate) fn octets_at(bytes: &[u8], position: usize, out: &mut [u8]) {
    let (chunks, rest) = out.as_chunks_mut::<4>();
    let mut position = position;
    for chunk in chunks {
        *chunk = (bits_at(bytes, position, 32) as u32).to_be_bytes();
        position += 32;
    }
    for octet in rest {
        *octet = bits_at(bytes, position, 8) as u8;
        position += 8;
    }
}
