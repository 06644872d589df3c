//! Compressed data, which stores each value once for all subsets.
//!
//! ```text
//! | base, as wide as the element | width, 6 bits | increment 1 | increment 2 | ...
//! ```
//!
//! A width of 0 means that there are no increments, and that every subset has the base.

use bufr_runtime::{ErrorKind, Format};

use super::{Interpreter, Outcome};
use crate::store::StoredValue;

/// The width of NBINC, which gives the width of a column's increments.
const INCREMENT_WIDTH_BITS: u8 = 6;

impl Interpreter<'_> {
    pub(super) fn number_column(&mut self, site: u32, format: Format) -> Outcome<StoredValue> {
        let base = self.bits.read(format.width_bits)?;
        let width_bits = self.bits.read(INCREMENT_WIDTH_BITS)? as u8;
        if width_bits == 0 {
            return Ok(StoredValue::single(site, base));
        }
        self.bits.require(self.lanes * usize::from(width_bits))?;
        let missing_increment = (1 << width_bits) - 1;
        let headroom = format.all_ones() - base;
        let start = self.store.columns.len();
        let bits = &mut self.bits;
        let mut largest = 0;
        self.store.columns.extend((0..self.lanes).map(|_| {
            let increment = bits.take(width_bits);
            let increment = if increment == missing_increment { headroom } else { increment };
            largest = largest.max(increment);
            base.wrapping_add(increment)
        }));
        if format.is_missing(base) {
            // Regulation 94.1.7: all values are missing, whatever the increments say.
            return Ok(StoredValue::single(site, base));
        }
        if largest > headroom {
            return Err(ErrorKind::IncrementOverflow { width_bits: format.width_bits });
        }
        if self.is_regular {
            self.is_regular = self.store.columns[start..].contains(&base);
        }
        Ok(StoredValue::column(site, start))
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
        let start = self.store.columns.len();
        for _ in 0..self.lanes {
            let handle = self.take_text(len_octets);
            self.store.columns.push(handle);
        }
        Ok(StoredValue::column(site, start))
    }
}
