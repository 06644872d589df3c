//! Which earlier value each quality value and marker belongs to.
//!
//! ```text
//! items                 A B C D
//! 2 23 000, bitmap        0 1 0      N bits cover the last N items before the first operator
//! markers                 B   D      each 0 bit gets one value, in order
//! ```
//!
//! Items are the values of element descriptors, delayed counts among them (regulation 94.5.5.3).
//! A value is named by its position: the number of values before it.

use std::ops::Range;

use bufr_runtime::{BitmapOperator, ErrorKind};

/// A range of `Bitmaps::selected`, or why the bitmap cannot be used.
type Selection = Result<Range<usize>, ErrorKind>;

/// The bitmaps of one subset, or of all compressed subsets.
#[derive(Debug, Default)]
pub(crate) struct Bitmaps {
    /// The items that bitmaps count back over.
    items: Vec<u32>,
    /// Whether `items` is complete. The first operator makes it so, until 2 35 000.
    is_anchored: bool,
    /// The position at the latest operator.
    operator_position: usize,
    /// Whether the latest kind of values announced is quality information (2 22 000).
    is_quality: bool,

    /// Whether a bitmap has been opened and not yet used.
    is_collecting: bool,
    /// True selects an item.
    bits: Vec<bool>,
    /// Where the next bit must be to continue `bits`.
    next_bit_position: usize,
    /// Whether one of `bits` differs between compressed subsets.
    varies: bool,
    /// Whether 2 36 000 has asked to keep `bits`.
    keeps_bits: bool,

    /// The items that the finished bitmaps select, end to end.
    selected: Vec<u32>,
    /// The items that still await a value.
    current: Option<Selection>,
    kept: Option<Selection>,
}

impl Bitmaps {
    /// Starts a subset.
    pub fn clear(&mut self) {
        self.items.clear();
        self.cancel();
    }

    fn cancel(&mut self) {
        self.is_anchored = false;
        self.is_quality = false;
        self.is_collecting = false;
        self.keeps_bits = false;
        self.selected.clear();
        self.current = None;
        self.kept = None;
    }

    /// Takes an operator that follows `position` values. `add_items` appends the items that it has
    /// not given before.
    pub fn operator(
        &mut self,
        operator: BitmapOperator,
        position: usize,
        add_items: impl FnOnce(&mut Vec<u32>),
    ) {
        // Operators in a row, such as 2 22 000 and 2 36 000, open the same bitmap.
        if position != self.operator_position {
            self.finish();
        }
        self.operator_position = position;
        match operator {
            BitmapOperator::CancelBackReferences => self.cancel(),
            BitmapOperator::CancelReuse => self.kept = None,
            BitmapOperator::Reuse => {
                self.is_collecting = false;
                self.keeps_bits = false;
                self.current.clone_from(&self.kept);
            }
            BitmapOperator::Keep => {
                self.keeps_bits = true;
                self.open(add_items);
            }
            _ => {
                self.is_quality = operator == BitmapOperator::Quality;
                self.open(add_items);
            }
        }
    }

    fn open(&mut self, add_items: impl FnOnce(&mut Vec<u32>)) {
        if !self.is_anchored {
            add_items(&mut self.items);
            self.is_anchored = true;
        }
        self.is_collecting = true;
        self.bits.clear();
        self.varies = false;
        self.current = None;
    }

    /// Takes the bit at `position`. `None` stands for one that differs between compressed subsets.
    ///
    /// Any other value after the first bit ends the bitmap, except for a delayed count.
    pub fn push_bit(&mut self, bit: Option<u64>, position: usize) {
        let continues = self.bits.is_empty() || position == self.next_bit_position;
        if self.is_collecting && continues {
            self.bits.push(bit == Some(0));
            self.varies |= bit.is_none();
            self.next_bit_position = position + 1;
        }
    }

    /// Takes note of a delayed count at `position`.
    pub fn pass_count(&mut self, position: usize) {
        if position == self.next_bit_position {
            self.next_bit_position += 1;
        }
    }

    /// Turns the bits collected so far into the current selection.
    fn finish(&mut self) {
        if !std::mem::take(&mut self.is_collecting) {
            return;
        }
        let selection = self.select();
        if std::mem::take(&mut self.keeps_bits) {
            self.kept = Some(selection.clone());
        }
        self.current = Some(selection);
    }

    fn select(&mut self) -> Selection {
        if self.varies {
            return Err(ErrorKind::VariesBetweenSubsets);
        }
        let first = self.items.len().checked_sub(self.bits.len());
        let covered = &self.items[first.ok_or(ErrorKind::BitmapMismatch)?..];
        let start = self.selected.len();
        let selected = covered.iter().zip(&self.bits).filter(|(_, selects)| **selects);
        self.selected.extend(selected.map(|(item, _)| item));
        Ok(start..self.selected.len())
    }

    /// The item of the next marker.
    pub fn next_item(&mut self) -> Result<u32, ErrorKind> {
        self.finish();
        match &mut self.current {
            Some(Ok(awaiting)) => {
                let index = awaiting.next().ok_or(ErrorKind::BitmapMismatch)?;
                Ok(self.selected[index])
            }
            Some(Err(fault)) => Err(*fault),
            None => Err(ErrorKind::BitmapMismatch),
        }
    }

    /// The item of the next class 33 element. Once every item has its value, such elements stand
    /// for themselves again.
    pub fn next_qualified(&mut self) -> Result<Option<u32>, ErrorKind> {
        if !self.is_quality {
            return Ok(None);
        }
        self.finish();
        if matches!(&self.current, Some(Ok(awaiting)) if awaiting.is_empty()) {
            return Ok(None);
        }
        self.next_item().map(Some)
    }
}
