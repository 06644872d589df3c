//! Cutting fields from a stretch of fixed width.
//!
//! A run is checked once, as a window of whole octets with a margin on both sides:
//!
//! ```text
//! | LEAD: 8 octets | the run: bits / 8 octets, and up to 2 more | rest of SLACK |
//!                    ^ start
//! ```
//!
//! The window's length does not depend on `start % 8`, so it is a constant. A load that would pass
//! its end starts earlier, in the lead if need be, and is shifted further. Every load is thus inside
//! the window, and the window is inside the message.

use super::load;
use crate::Error;
use crate::shape::Part;
use crate::values::{Exact, Value};

/// The octets before a run that its window includes. Sections 0 to 3 guarantee them.
const LEAD: usize = 8;
/// The octets after a run that its window includes. `7777` guarantees them.
const SLACK: usize = 4;

/// Bits that are known to be there. Every length is a constant in generated code, so the compiler
/// drops the bounds checks.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Run<'a> {
    window: &'a [u8],
    start: usize,
}

impl<'a> Run<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8], start: usize, bits: usize) -> Option<Self> {
        let from = (start / 8).wrapping_sub(LEAD);
        let window = bytes.get(from..)?.get(..LEAD + bits / 8 + SLACK)?;
        Some(Self { window, start })
    }

    /// The bits from `offset` on: 57 less `offset % 8` of them, or all that the run has left.
    #[inline(always)]
    pub fn word(self, offset: usize) -> Word {
        // The last load of a run starts early, so that it ends inside the message.
        let at = (LEAD + offset / 8).min(self.window.len() - 8);
        let shift = 8 * LEAD + offset - 8 * at + self.start % 8;
        Word { bits: load(self.window, at) << shift, position: self.start + offset }
    }

    /// All 64 bits from `offset` on, for a field that one load cannot hold.
    #[inline(always)]
    pub fn wide_word(self, offset: usize) -> Word {
        let high = self.word(offset);
        let low = self.word(offset + 32);
        Word { bits: high.bits >> 32 << 32 | low.bits >> 32, ..high }
    }
}

/// Several fields, the first at the most significant end.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Word {
    bits: u64,
    position: usize,
}

impl Word {
    #[inline(always)]
    pub fn raw(self, offset: u32, width_bits: u32) -> u64 {
        self.bits << offset >> (64 - width_bits)
    }

    #[inline(always)]
    pub fn cut<T: Exact>(self, offset: u32) -> T {
        T::from_bits(self.raw(offset, T::FORMAT.width_bits as u32))
    }

    #[inline(always)]
    pub fn convert<T: Value>(self, offset: u32, part: &'static Part) -> Result<T, Error> {
        let format = part.encoding().format();
        match T::from_raw(self.raw(offset, format.width_bits as u32), format) {
            Ok(value) => Ok(value),
            Err(kind) => Err(Error::of(kind, part).at_bit(self.position + offset as usize)),
        }
    }
}
