//! Which item each marker belongs to.
//!
//! ```text
//! items                 A B C D
//! 2 23 000, bitmap        0 1 0      N bits cover the last N items before the first operator
//! markers                 B   D      each 0 bit gets one marker, in order
//! ```
//!
//! A bitmap is the first unbroken series of bits after its operator. Delayed counts do not break it.

use alloc::vec::Vec;
use core::ops::Range;

use crate::{BitmapOperator, ErrorKind};

/// The bitmaps of one subset. Items are named by their number, from 0.
#[derive(Debug, Default)]
pub(super) struct Bitmaps {
    /// The number of items before the first operator, until 2 35 000.
    anchor: Option<usize>,
    /// The bits of all bitmaps, end to end. True selects an item.
    selects: Vec<bool>,
    current: Bitmap,
    kept: Bitmap,
    /// The index in `selects` at which the search for the next marker's item starts.
    next_bit: usize,
    /// Whether `current` can still grow.
    is_collecting: bool,
    /// Whether 2 36 000 has asked to keep `current`.
    keeps_current: bool,
    /// Whether a value has followed the latest operator.
    has_value: bool,
}

#[derive(Clone, Debug, Default)]
struct Bitmap {
    /// A range of `Bitmaps::selects`.
    bits: Range<usize>,
    /// Whether a bit differs between compressed subsets.
    varies: bool,
}

impl Bitmaps {
    /// Takes an operator that follows `items` items.
    pub fn operate(&mut self, operator: BitmapOperator, items: usize) {
        // Operators in a row, such as 2 22 000 and 2 36 000, open the same bitmap.
        if core::mem::take(&mut self.has_value) {
            self.finish();
        }
        match operator {
            BitmapOperator::CancelBackReferences => *self = Self::default(),
            BitmapOperator::CancelReuse => self.kept = Bitmap::default(),
            BitmapOperator::Reuse => {
                self.is_collecting = false;
                self.keeps_current = false;
                self.current = self.kept.clone();
                self.next_bit = self.current.bits.start;
            }
            _ => {
                self.anchor.get_or_insert(items);
                self.is_collecting = true;
                self.keeps_current |= operator == BitmapOperator::Keep;
                self.next_bit = self.selects.len();
                self.current = Bitmap { bits: self.next_bit..self.next_bit, varies: false };
            }
        }
    }

    /// `None` stands for a bit that differs between compressed subsets.
    pub fn push_bit(&mut self, bit: Option<u64>) {
        self.has_value = true;
        if self.is_collecting {
            self.selects.push(bit == Some(0));
            self.current.bits.end += 1;
            self.current.varies |= bit.is_none();
        }
    }

    pub fn pass_count(&mut self) {
        self.has_value = true;
    }

    /// Takes note of a value that is neither a bit nor a count.
    pub fn pass_value(&mut self) {
        self.has_value = true;
        if !self.current.bits.is_empty() {
            self.finish();
        }
    }

    fn finish(&mut self) {
        self.is_collecting = false;
        if core::mem::take(&mut self.keeps_current) {
            self.kept = self.current.clone();
        }
    }

    /// The item of the next marker.
    pub fn next_item(&mut self) -> Result<usize, ErrorKind> {
        let Bitmap { ref bits, varies } = self.current;
        if varies {
            return Err(ErrorKind::VariesBetweenSubsets);
        }
        let first_item = self.anchor.and_then(|anchor| anchor.checked_sub(bits.len()));
        let selecting = (self.next_bit..bits.end).find(|&index| self.selects[index]);
        let (Some(first_item), Some(index)) = (first_item, selecting) else {
            return Err(ErrorKind::BitmapMismatch);
        };
        self.next_bit = index + 1;
        Ok(first_item + index - bits.start)
    }
}
