//! From physical values to raw integers.

use core::ops::RangeInclusive;

use super::to_doubles::{FEW, MAGIC};
use crate::Format;
use crate::fields::RowFault;
use crate::format::ones;

/// What [`round_narrow`] gives for a missing value.
pub(crate) const NARROW_MISSING: u32 = u32::MAX;

/// Rounds `values` to raw integers exactly as [`Format::raw_from_f64`] does.
pub(crate) fn quantise(values: &[f64], format: &Format, raws: &mut [u64]) -> Result<(), RowFault> {
    if values.len() >= FEW
        && format.is_exact_in_f64()
        && dispatch!(quantise_plain(values, format, raws))
    {
        return Ok(());
    }
    for (row, (raw, &value)) in raws.iter_mut().zip(values).enumerate() {
        *raw = format.raw_from_f64(value).map_err(|error| (row, error.kind()))?;
    }
    Ok(())
}

/// False if any value is out of range, or so near a tie that it needs the exact rule.
///
/// Adding [`MAGIC`] rounds to the nearest integer. That is the right one if the scaled value lies
/// further from a tie than the error of scaling it. The loop has no branch, so that it vectorises.
#[inline(always)]
fn quantise_plain(values: &[f64], format: &Format, raws: &mut [u64]) -> bool {
    let factor = if format.scale < 0 { 1.0 / format.power() } else { format.power() };
    let largest = format.all_ones() as f64 + (format.reference as f64).abs();
    let safe_distance = 0.5 - largest * 4.0 * f64::EPSILON;
    let bias = MAGIC.to_bits().wrapping_add_signed(format.reference);
    let all_ones = format.all_ones();
    // Adding this carries out of the width if a value lands on the missing one.
    let spare = u64::from(format.has_missing);
    let when_nan = if format.has_missing { 0 } else { u64::MAX };
    // Any bit above the width marks trouble.
    let mut union = 0;
    for (raw, &value) in raws.iter_mut().zip(values) {
        let scaled = value * factor;
        let shifted = scaled + MAGIC;
        let rounded = shifted.to_bits().wrapping_sub(bias);
        let distance = (scaled - (shifted - MAGIC)).abs();
        let unsure = if distance < safe_distance { 0 } else { u64::MAX };
        let checked = rounded | rounded.wrapping_add(spare) | unsure;
        union |= if value.is_nan() { when_nan } else { checked };
        *raw = if value.is_nan() { all_ones } else { rounded };
    }
    union <= all_ones
}

/// Like [`quantise`], in 32 bits. Returns the least and the greatest that are not missing, or
/// nothing if it cannot vouch for the result.
#[cfg_attr(not(feature = "std"), expect(unused_variables))]
pub(crate) fn round_narrow(
    values: &[f64],
    format: &Format,
    raws: &mut [u32],
) -> Option<RangeInclusive<u32>> {
    vector!(simd => super::vector::round_narrow(simd, values, format, raws), else None)
}

/// The place of a field in a word, counted from the most significant end.
///
/// ```text
/// | offset | width_bits | shift() |
/// 63                              0
/// ```
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordSlot {
    pub offset: u32,
    pub width_bits: u32,
    /// Whether the words hold nothing yet that must be kept.
    pub is_first: bool,
}

impl WordSlot {
    #[inline(always)]
    pub fn shift(self) -> u32 {
        u64::BITS - self.offset - self.width_bits
    }
}

/// Rounds `values` into their slot of `words`. Where it cannot, `raws` serves as scratch space.
pub(crate) fn round_into(
    values: &[f64],
    format: &Format,
    slot: WordSlot,
    words: &mut [u64],
    raws: &mut [u64],
) -> Result<(), RowFault> {
    let is_done =
        vector!(simd => super::vector::round_into(simd, values, format, slot, words), else false);
    if !is_done {
        quantise(values, format, raws)?;
        merge(raws, slot, words);
    }
    Ok(())
}

/// Puts `raws` in their slot of `words`, in place of whatever is there.
pub(crate) fn merge(raws: &[u64], slot: WordSlot, words: &mut [u64]) {
    let others = if slot.is_first { 0 } else { !(ones(slot.width_bits) << slot.shift()) };
    dispatch!(for (word, raw) in words.iter_mut().zip(raws) {
        *word = *word & others | raw << slot.shift();
    })
}

/// Whether all values have the bits of the first. It takes the instruction set of its caller.
#[inline(always)]
pub(crate) fn all_equal(values: &[f64]) -> bool {
    let Some(first) = values.first().map(|value| value.to_bits()) else { return true };
    if values.get(1).is_none_or(|second| second.to_bits() != first) {
        return values.len() == 1;
    }
    let (blocks, rest) = values.as_chunks::<64>();
    for block in blocks {
        if differences(block, first) != 0 {
            return false;
        }
    }
    differences(rest, first) == 0
}

#[inline(always)]
fn differences(values: &[f64], bits: u64) -> u64 {
    let mut all = 0;
    for value in values {
        all |= value.to_bits() ^ bits;
    }
    all
}
