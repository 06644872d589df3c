//! Compressed data, which stores each value once for all subsets.
//!
//! ```text
//! | base, as wide as the element | width, 6 bits | increment 1 | increment 2 | ...
//! ```
//!
//! A width of 0 means that there are no increments, and that every subset has the base.

use bufr_runtime::vectors::with_best_instructions;
use bufr_runtime::{ErrorKind, Format};

use super::{Interpreter, Outcome};
use crate::store::{Store, StoredValue};

/// The width of NBINC, which gives the width of a column's increments.
const INCREMENT_WIDTH_BITS: u8 = 6;

impl Interpreter<'_> {
    #[inline(always)]
    pub(super) fn number_column(&mut self, site: u32, format: Format) -> Outcome<StoredValue> {
        let base = self.bits.read(format.width_bits)?;
        match self.bits.read(INCREMENT_WIDTH_BITS)? as u8 {
            0 => Ok(StoredValue::single(site, base)),
            width_bits => self.varying_column(site, format, base, width_bits),
        }
    }

    #[inline(never)]
    fn varying_column(
        &mut self,
        site: u32,
        format: Format,
        base: u64,
        width_bits: u8,
    ) -> Outcome<StoredValue> {
        self.bits.require(self.lanes * usize::from(width_bits))?;
        let headroom = format.all_ones() - base;
        let missing = (1 << width_bits) - 1;
        let bits = &mut self.bits;
        let (column, largest) = if format.width_bits <= 32 && width_bits <= 32 {
            let (start, raws) = self.store.add_narrow(self.lanes);
            let largest = with_best_instructions(
                #[inline(always)]
                || {
                    bits.take_many(width_bits, raws);
                    add_base(raws, base as u32, missing as u32, headroom as u32)
                },
            );
            (StoredValue::narrow_column(site, start), largest.into())
        } else {
            let start = self.store.wide.len();
            let mut largest = 0;
            self.store.wide.extend((0..self.lanes).map(|_| {
                let increment = bits.take(width_bits);
                let increment = if increment == missing { headroom } else { increment };
                largest = largest.max(increment);
                base.wrapping_add(increment)
            }));
            (StoredValue::wide_column(site, start), largest)
        };
        if format.is_missing(base) {
            // Regulation 94.1.7: all values are missing, whatever the increments say.
            return Ok(StoredValue::single(site, base));
        }
        if largest > headroom {
            return Err(ErrorKind::IncrementOverflow { width_bits: format.width_bits });
        }
        if self.is_regular {
            self.is_regular = (0..self.lanes).any(|subset| self.store.raw(column, subset) == base);
        }
        Ok(column)
    }

    /// The width counts octets. Differing texts are stored whole, so their base means nothing.
    pub(super) fn text_column(&mut self, site: u32, base_octets: u16) -> Outcome<StoredValue> {
        self.bits.require(8 * usize::from(base_octets))?;
        let base = self.take_text(base_octets);
        let len_octets = self.bits.read(INCREMENT_WIDTH_BITS)? as u16;
        if len_octets == 0 {
            return Ok(StoredValue::single(site, base));
        }
        self.bits.require(self.lanes * 8 * usize::from(len_octets))?;
        let (start, first, len) =
            (self.store.wide.len(), self.store.text.len(), usize::from(len_octets));
        self.bits.take_octets(self.lanes * len, &mut self.store.text);
        let handle = |subset| Store::text_handle(first + subset * len, len_octets);
        self.store.wide.extend((0..self.lanes).map(handle));
        Ok(StoredValue::wide_column(site, start))
    }
}

/// Turns increments into raw values, and returns the largest. `missing` counts as `headroom`.
#[inline(always)]
fn add_base(increments: &mut [u32], base: u32, missing: u32, headroom: u32) -> u32 {
    let mut largest = 0;
    for slot in increments {
        let increment = if *slot == missing { headroom } else { *slot };
        largest = largest.max(increment);
        *slot = base.wrapping_add(increment);
    }
    largest
}
