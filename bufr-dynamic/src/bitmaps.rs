//! Which earlier value each quality value and marker belongs to.

use std::ops::Range;

use bitvec::vec::BitVec;
use bufr_runtime::{BitmapOperator, ErrorKind};

/// A range of `Bitmaps::selected`, or why the bitmap cannot be used.
type Selection = Result<Range<usize>, ErrorKind>;

/// The bitmaps of one subset, or of all compressed subsets. Values are named by their entry.
#[derive(Debug, Default)]
pub(crate) struct Bitmaps {
    /// The entries that bitmaps count back over. They are fixed by the first operator, until 2 35.
    items: Vec<u32>,
    is_anchored: bool,
    bits: BitVec,
    is_collecting: bool,
    /// How many entries there were at the latest operator.
    position: usize,
    varies: bool,
    keeps_next: bool,
    is_quality: bool,
    selected: Vec<u32>,
    /// The items that still await a value.
    current: Option<Selection>,
    kept: Option<Selection>,
}

impl Bitmaps {
    pub fn clear(&mut self) {
        self.items.clear();
        self.cancel();
    }

    fn cancel(&mut self) {
        self.selected.clear();
        (self.current, self.kept) = (None, None);
        (self.is_anchored, self.is_collecting) = (false, false);
        (self.keeps_next, self.is_quality) = (false, false);
    }

    /// Takes an operator that follows `position` entries. `add_items` appends the items that it
    /// has not given before.
    pub fn operator(
        &mut self,
        operator: BitmapOperator,
        position: usize,
        add_items: impl FnOnce(&mut Vec<u32>),
    ) {
        // Operators in a row, such as 2 22 000 and 2 36 000, open the same bitmap.
        if std::mem::replace(&mut self.position, position) != position {
            self.finish();
        }
        match operator {
            BitmapOperator::CancelBackReferences => return self.cancel(),
            BitmapOperator::CancelReuse => return self.kept = None,
            BitmapOperator::Reuse => {
                self.is_collecting = false;
                return self.current.clone_from(&self.kept);
            }
            BitmapOperator::Keep => self.keeps_next = true,
            _ => self.is_quality = operator == BitmapOperator::Quality,
        }
        if !std::mem::replace(&mut self.is_anchored, true) {
            add_items(&mut self.items);
        }
        self.bits.clear();
        (self.current, self.is_collecting, self.varies) = (None, true, false);
    }

    /// `None` stands for a bit that differs between compressed subsets.
    pub fn push_bit(&mut self, bit: Option<u64>) {
        if self.is_collecting {
            self.bits.push(bit != Some(0));
            self.varies |= bit.is_none();
        }
    }

    fn finish(&mut self) {
        if !std::mem::take(&mut self.is_collecting) {
            return;
        }
        let selection = match self.items.len().checked_sub(self.bits.len()) {
            _ if self.varies => Err(ErrorKind::VariesBetweenSubsets),
            None => Err(ErrorKind::BitmapMismatch),
            Some(first) => {
                let start = self.selected.len();
                self.selected.extend(self.bits.iter_zeros().map(|at| self.items[first + at]));
                Ok(start..self.selected.len())
            }
        };
        if std::mem::take(&mut self.keeps_next) {
            self.kept = Some(selection.clone());
        }
        self.current = Some(selection);
    }

    /// The item of the next marker.
    pub fn next_item(&mut self) -> Result<u32, ErrorKind> {
        self.finish();
        match &mut self.current {
            Some(Ok(left)) => {
                left.next().map(|at| self.selected[at]).ok_or(ErrorKind::BitmapMismatch)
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
        if self.current.as_ref().is_some_and(|it| it.as_ref().is_ok_and(Range::is_empty)) {
            return Ok(None);
        }
        self.next_item().map(Some)
    }
}
