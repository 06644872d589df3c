//! Columns of raw values, on their way from structs to compressed data.

use core::ops::RangeInclusive;

use super::NARROW_MISSING;
use crate::Format;

/// The widest element whose raw values and increments are all positive as `i32`.
pub(crate) const NARROW_BITS: u8 = 30;

/// Whether all of `raws`, which must not be empty, are `value`.
#[inline]
pub(crate) fn all_are(value: u64, raws: &[u64]) -> bool {
    // One look settles most columns that vary.
    raws[raws.len() / 2] == value
        && dispatch!(raws.iter().fold(0, |differences, raw| differences | (raw ^ value))) == 0
}

/// Turns raw values of at most [`NARROW_BITS`] into what [`pack_narrow`](super::pack_narrow) takes.
/// Returns the least and the greatest that are not missing, of which there must be one.
pub(crate) fn narrow(raws: &[u64], format: &Format, out: &mut [u32]) -> RangeInclusive<u32> {
    let missing = if format.has_missing { format.all_ones() as u32 } else { NARROW_MISSING };
    dispatch!({
        // A missing value is the greatest without a sign, and -1 with one, so both pass it over.
        let mut least = u32::MAX;
        let mut greatest = 0;
        for (narrow, &raw) in out.iter_mut().zip(raws) {
            *narrow = if raw as u32 == missing { NARROW_MISSING } else { raw as u32 };
            least = least.min(*narrow);
            greatest = greatest.max(*narrow as i32);
        }
        least..=greatest as u32
    })
}
