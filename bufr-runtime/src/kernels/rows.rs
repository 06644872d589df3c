//! Between rows that start at any bit, and columns of words.
//!
//! In uncompressed data a row is one subset, or one item of a replication. The same few fields of
//! every row are moved together, as a [`Pair`] of words:
//!
//! ```text
//! data     ...[ row 0: ..AAABBB|CCDD.. ][ row 1: ..AAABBB|CCDD.. ]...
//!                      gather  v        ^  scatter
//! first    [ AAABBB of row 0, AAABBB of row 1, ... ]
//! second   [ CCDD   of row 0, CCDD   of row 1, ... ]
//! ```
//!
//! Each field then lies at the same place in every word of a column, so constant shifts cut it.

use super::FRACTION_BITS;
use crate::bits::{WORD_BITS, bits_at};

/// The octets that hold any [`Pair`], wherever in the first of them it starts.
pub(crate) const PAIR_OCTETS: usize = 16;

/// Where some rows start, in bits.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only vectors gain from a period"))]
pub(crate) struct RowStarts<'a> {
    pub positions: &'a [usize],
    pub period: Option<Period>,
}

/// Every row lies this many whole octets before the one this many rows on. The two then start at
/// the same bit of their octets, and need the same shifts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    pub rows: usize,
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    pub octets: usize,
}

impl Period {
    /// The period of evenly spaced rows.
    pub const EVEN_ROWS: usize = 8;

    /// A period of so many `rows`, if `positions` have it and go through it often enough to gain.
    pub fn of(positions: &[usize], rows: usize) -> Option<Self> {
        if rows == 0 || !rows.is_multiple_of(Self::EVEN_ROWS) || positions.len() / 4 < rows {
            return None;
        }
        let later = &positions[rows..];
        let bits = positions[rows] - positions[0];
        let deviations = dispatch!({
            let mut deviations = bits % 8;
            for (early, late) in positions.iter().zip(later) {
                deviations |= (late - early) ^ bits;
            }
            deviations
        });
        (deviations == 0 && bits > 0).then_some(Self { rows, octets: bits / 8 })
    }
}

/// Two words that follow each other in every row, from `offset` bits past the row's position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub offset: usize,
    /// The second may be zero.
    pub widths: [u32; 2],
}

impl Pair {
    /// The most bits that a vector can gather as the second word, after a first of `first_bits`.
    pub fn room_after(first_bits: u32) -> u32 {
        FRACTION_BITS.min(WORD_BITS - first_bits % 8)
    }
}

/// Loads the words of each row into the low bits of `words`. The bits above them are arbitrary.
pub(crate) fn gather(bytes: &[u8], starts: RowStarts<'_>, pair: Pair, words: [&mut [u64]; 2]) {
    let [first, second] = words;
    let [first_bits, second_bits] = pair.widths;
    let positions = starts.positions;
    let done = match positions.len() {
        ..4 => 0,
        _ => {
            vector!(simd => super::vector::gather(simd, bytes, starts, pair, [first, second]), else 0)
        }
    };
    for ((position, first), second) in positions.iter().zip(first).zip(second).skip(done) {
        let position = position + pair.offset;
        *first = bits_at(bytes, position, first_bits);
        *second = bits_at(bytes, position + first_bits as usize, second_bits.max(1));
    }
}

/// The two words of many rows. They start at the most significant end, and have at most 56 bits.
#[derive(Clone, Copy)]
pub(crate) struct RowWords<'a> {
    /// The fields that differ, with an entry for each row.
    pub varying: [&'a [u64]; 2],
    /// The fields that every row shares.
    pub constants: [u64; 2],
}

/// Sets the bits of each row's words in `out`. No two rows start within `spacing` bits of each
/// other. `octets` is scratch space for as many rows.
pub(crate) fn scatter(
    out: &mut [u8],
    positions: &[usize],
    spacing: usize,
    pair: Pair,
    words: RowWords<'_>,
    octets: &mut [[u8; PAIR_OCTETS]],
) {
    let done = vector!(simd => super::vector::align(simd, positions, pair, words, octets), else 0);
    let RowWords { varying, constants } = words;
    let rows = positions.iter().zip(varying[0]).zip(varying[1]).zip(&mut *octets);
    for (((position, first), second), octets) in rows.skip(done) {
        *octets = aligned(*position, pair, [first | constants[0], second | constants[1]]);
    }
    // A load that overlaps a recent store waits for it, so neighbours go in separate rounds.
    // Going by a period instead, as reading does, measured no faster.
    let octets = &octets[..positions.len()];
    let rounds = (8 * PAIR_OCTETS + 7).div_ceil(spacing);
    for mut row in 0..rounds.min(positions.len()) {
        while row < positions.len() {
            set_bits(out, (positions[row] + pair.offset) / 8, &octets[row]);
            row += rounds;
        }
    }
}

/// Like [`scatter`], for one row.
#[inline]
pub(crate) fn scatter_one(out: &mut [u8], position: usize, pair: Pair, words: [u64; 2]) {
    set_bits(out, (position + pair.offset) / 8, &aligned(position, pair, words));
}

/// The words of one row as they lie in its octets, with zeros around them.
#[inline(always)]
fn aligned(position: usize, pair: Pair, words: [u64; 2]) -> [u8; PAIR_OCTETS] {
    let lead = ((position + pair.offset) % 8) as u32;
    // It is below 64 already. Saying so spares the shift a test.
    let second_start = (lead + pair.widths[0]) % 64;
    let first = u128::from(words[0] >> lead) << 64;
    let second = u128::from(words[1]) << 64 >> second_start;
    (first | second).to_be_bytes()
}

#[inline(always)]
fn set_bits(out: &mut [u8], at: usize, octets: &[u8; PAIR_OCTETS]) {
    match out.get_mut(at..at + PAIR_OCTETS).and_then(<[u8]>::first_chunk_mut::<PAIR_OCTETS>) {
        Some(window) => *window = core::array::from_fn(|index| window[index] | octets[index]),
        None => set_bits_near_end(out, at, *octets),
    }
}

#[cold]
fn set_bits_near_end(out: &mut [u8], at: usize, octets: [u8; PAIR_OCTETS]) {
    out.iter_mut().skip(at).zip(octets).for_each(|(target, octet)| *target |= octet);
}

/// Fills `out` from bit `shift` of `from` on, which must be longer by an octet.
pub(crate) fn shift_octets(from: &[u8], shift: u32, out: &mut [u8]) {
    let next = &from[1..=out.len()];
    let from = &from[..out.len()];
    if shift == 0 {
        return out.copy_from_slice(from);
    }
    // Processors have no shifts for octets, so this shifts words and masks what crosses over.
    let shift = shift % 8;
    let kept = u64::from_ne_bytes([0xff << shift; 8]);
    let (words, rest) = out.as_chunks_mut::<8>();
    let pairs = from.as_chunks::<8>().0.iter().zip(next.as_chunks::<8>().0);
    dispatch!(for (word, (high, low)) in words.iter_mut().zip(pairs) {
        let high = u64::from_ne_bytes(*high) << shift;
        let low = u64::from_ne_bytes(*low) >> (8 - shift);
        *word = (high & kept | low & !kept).to_ne_bytes();
    });
    let last_pairs = from.iter().rev().zip(next.iter().rev());
    for (octet, (high, low)) in rest.iter_mut().rev().zip(last_pairs) {
        *octet = high << shift | low >> (8 - shift);
    }
}
