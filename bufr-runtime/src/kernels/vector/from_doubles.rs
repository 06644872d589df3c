//! From physical values to raw integers, by rounding in fixed point.
//!
//! One fused multiplication leaves a raw value in bits 16 to 47 of a double, above 16 bits of
//! fraction. The result counts only if no value is out of range, or so near a tie that the error of
//! that could matter.
//!
//! ```text
//! value x factor + (ORIGIN - reference + 0.5 + MARGIN)
//!
//! | sign, exponent | 1000 | raw value, 32 bits | fraction, 16 bits |
//! 63                 51     47                   15                0
//! ```
//!
//! With the half added, dropping the fraction rounds. A tie leaves a fraction of `MARGIN`, so
//! anything up to twice that is too near to tell. The loop has no branch: it keeps the extremes of
//! values and fractions, and `Rounding::range` judges them once at the end.

use core::ops::RangeInclusive;

use fearless_simd::{f64x4, prelude::*, u16x16, u64x4};

use super::each_block;
use super::ops::{greater, lesser};
use crate::Format;
use crate::format::ones;
use crate::kernels::{NARROW_MISSING, WordSlot};

const POINT: u32 = 16;
/// The double that stands for a raw value of zero.
const ORIGIN: f64 = (3u64 << (51 - POINT)) as f64;
/// All errors together, in units of the last place.
const MARGIN: u16 = 2;

/// The constants for one format, and the extremes seen so far.
struct Rounding<S: Simd> {
    factor: f64x4<S>,
    offset: f64x4<S>,
    least: f64x4<S>,
    /// One for each half of a block, so that neither waits for the other.
    greatest: [f64x4<S>; 2],
    least_fraction: u16x16<S>,
}

impl<S: Simd> Rounding<S> {
    #[inline(always)]
    fn new(simd: S, format: &Format, len: usize) -> Option<Self> {
        let is_narrow = format.width_bits < 32 && format.reference.unsigned_abs() <= 1 << 32;
        if len < 8 || !is_narrow || !format.has_missing || !format.is_exact_in_f64() {
            return None;
        }
        let factor = if format.scale < 0 { 1.0 / format.power() } else { format.power() };
        let half = 0.5 + f64::from(MARGIN) / f64::from(1 << POINT);
        Some(Self {
            factor: f64x4::splat(simd, factor),
            offset: f64x4::splat(simd, ORIGIN - format.reference as f64 + half),
            least: f64x4::splat(simd, f64::INFINITY),
            greatest: [f64x4::splat(simd, ORIGIN); 2],
            least_fraction: u16x16::splat(simd, u16::MAX),
        })
    }

    /// The fixed-point numbers. A missing one has all ones for its raw value.
    #[inline(always)]
    fn round(&mut self, values: &[f64; 8]) -> [u64x4<S>; 2] {
        let simd = self.factor.simd;
        let missing = f64x4::splat(simd, ORIGIN + f64::from(NARROW_MISSING) + 0.5);
        let early = f64x4::from_slice(simd, &values[..4]).mul_add_precise(self.factor, self.offset);
        let late = f64x4::from_slice(simd, &values[4..]).mul_add_precise(self.factor, self.offset);
        // NaN leaves the greatest as it is, and then turns into `missing`.
        self.greatest = [greater(early, self.greatest[0]), greater(late, self.greatest[1])];
        let early = lesser(early, missing);
        let late = lesser(late, missing);
        self.least = lesser(lesser(early, late), self.least);
        let fractions = early.bitcast::<u16x16<S>>().min(late.bitcast::<u16x16<S>>());
        self.least_fraction = self.least_fraction.min(fractions);
        [early.bitcast(), late.bitcast()]
    }

    /// The least raw value and the greatest that is not missing, if all that it gave is right.
    #[inline(always)]
    fn range(self, format: &Format) -> Option<RangeInclusive<u32>> {
        let fractions = self.least_fraction.bitcast::<u64x4<S>>() & ones(POINT);
        let is_clear = fractions.simd_gt(u64::from(2 * MARGIN)).all_true();
        let least = self.least.reduce_min() - ORIGIN;
        let greatest = greater(self.greatest[0], self.greatest[1]).reduce_max() - ORIGIN;
        (is_clear && least >= 0.0 && greatest < format.all_ones() as f64)
            .then_some(least as u32..=greatest as u32)
    }
}

/// Returns the least and the greatest that are not missing, if `raws` now holds the right values.
#[inline(always)]
pub fn round_narrow<S: Simd>(
    simd: S,
    values: &[f64],
    format: &Format,
    raws: &mut [u32],
) -> Option<RangeInclusive<u32>> {
    let mut rounding = Rounding::new(simd, format, values.len())?;
    each_block(
        values,
        raws,
        #[inline(always)]
        |values, raws| {
            let [early, late] = rounding.round(values);
            (early >> POINT).narrow(late >> POINT).store_array(raws);
        },
    );
    rounding.range(format).filter(|range| *range.start() != NARROW_MISSING)
}

/// False if the slot now holds anything but the raw values.
#[inline(always)]
pub fn round_into<S: Simd>(
    simd: S,
    values: &[f64],
    format: &Format,
    slot: WordSlot,
    words: &mut [u64],
) -> bool {
    let Some(mut rounding) = Rounding::new(simd, format, values.len()) else { return false };
    let splat = |value: u64| u64x4::splat(simd, value);
    let to_top = splat((u64::BITS - POINT - slot.width_bits).into());
    let to_slot = splat(slot.offset.into());
    let mask = splat(ones(slot.width_bits) << slot.shift());
    each_block(
        values,
        words,
        #[inline(always)]
        |values, words| {
            let halves = rounding.round(values);
            for (fixed, words) in halves.into_iter().zip(words.as_chunks_mut::<4>().0) {
                let field = (fixed << to_top >> to_slot) & mask;
                let others =
                    if slot.is_first { splat(0) } else { u64x4::load_array_ref(simd, words) };
                (others | field).store_array(words);
            }
        },
    );
    rounding.range(format).is_some()
}
