//! Template 5.0: integers of one width, back to back.

use super::scaling::Scaling;
use crate::grib::error::Error;
use crate::grib::section::Section;

/// A value and up to seven bits before it must fit in 64 bits.
const MAX_BITS: u8 = 57;

pub(super) fn unpack(
    data: Section<'_>,
    bits: u8,
    packed: usize,
    scaling: Scaling,
) -> Result<Vec<f64>, Error> {
    if bits > MAX_BITS {
        return Err(Error::TooManyBits { bits, max: MAX_BITS });
    }
    let len_octets = (packed as u64 * u64::from(bits)).div_ceil(8);
    let octets = data.require(5 + len_octets)?.rest(6);
    Ok(integers(octets, bits, packed).map(|integer| scaling.value(integer as f64)).collect())
}

/// The first `count` integers of `octets`, each 1 to 57 bits wide. `octets` must hold them all.
pub(super) fn integers(octets: &[u8], bits: u8, count: usize) -> impl Iterator<Item = i64> {
    (0..count as u64).map(move |index| {
        let start_bit = index * u64::from(bits);
        let word = leading_word(&octets[(start_bit / 8) as usize..]);
        // A signed integer becomes a double in one instruction, and an unsigned one does not.
        (word << (start_bit % 8) >> (64 - bits)) as i64
    })
}

/// The first eight octets as one number, with zeros for those beyond the end.
#[inline(always)]
fn leading_word(octets: &[u8]) -> u64 {
    if let Some(&word) = octets.first_chunk() {
        return u64::from_be_bytes(word);
    }
    let mut word = [0; 8];
    word[..octets.len()].copy_from_slice(octets);
    u64::from_be_bytes(word)
}
