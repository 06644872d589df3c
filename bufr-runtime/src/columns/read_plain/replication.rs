//! Reading a replication from every row.
//!
//! The items of all rows become the rows of the body, and are then read like any others.
//!
//! ```text
//!         position + offset
//!         v
//! row 0   | count 2 | item | item | rest        \  one stretch of rows
//! row 1   | count 2 | item | item | rest        /  with the same count
//! row 2   | count 1 | item | rest
//!                   ^      ^ where row 2 goes on
//!                   where its item starts
//! ```
//!
//! Neighbouring rows mostly have the same count, so the work is done once for each stretch of them.

use alloc::vec::Vec;
use core::ops::Range;

use super::PlainReader;
use crate::bits::bits_at;
use crate::columns::locate::{count_equal, locate};
use crate::columns::node::{Node, require};
use crate::columns::rows::{ItemLayout, Rows, push_items};
use crate::shape::{Named, Shape};
use crate::{Count, Error};

/// Neighbouring rows that state the same count.
struct Stretch {
    rows: Range<usize>,
    count: usize,
    /// How many items the data holds in each.
    passes: usize,
}

impl PlainReader<'_, '_> {
    /// Reads a delayed replication, or a fixed one of a shape that keeps no arrays.
    pub(super) fn replication<'s, S: Named<'s>>(
        &mut self,
        kind: Count,
        body: &'s Shape<S>,
        nested: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        let counts = require(nested.counts_mut())?;
        let mut item_starts = self.scratch.take_positions();
        // Each row is moved past its own items below, and the old offset goes into that move.
        let count_offset = core::mem::take(&mut rows.offset);
        let items_offset = count_offset + usize::from(kind.width_bits());
        let mut next_row = 0;
        let mut last_passes = 0;
        let mut items_are_alike = false;
        while next_row < rows.len() {
            let stretch = self.stretch_from(next_row, rows, kind, count_offset);
            next_row = stretch.rows.end;
            last_passes = stretch.passes;

            // Nothing is sized by the count before this. The last row has the least data after it.
            self.reader.seek(rows.positions()[next_row - 1] + items_offset)?;
            let cost = body.min_values.max(1).saturating_mul(stretch.rows.len());
            self.reader.admit(kind, stretch.count, body, cost)?;
            counts.push(kind, stretch.count, stretch.rows.len());

            if body.is_fixed {
                let items = ItemLayout {
                    offset: items_offset,
                    passes: stretch.passes,
                    bits: body.min_bits,
                };
                step_over_even_items(rows, stretch.rows, items, &mut item_starts);
            } else {
                let are_alike =
                    self.scan_uneven_items(rows, stretch, items_offset, body, &mut item_starts)?;
                // Each row's items were compared only among themselves.
                items_are_alike = are_alike && rows.len() == 1;
            }
        }
        let mut items = Rows::of_items(item_starts, rows, last_passes);
        items.are_alike = items_are_alike;
        self.records(&body.parts, require(nested.child_mut(0))?, items)
    }

    /// The longest stretch that starts with row `first`.
    #[inline(always)]
    fn stretch_from(&self, first: usize, rows: &Rows, kind: Count, count_offset: usize) -> Stretch {
        if let Count::Fixed(count) = kind {
            return Stretch { rows: first..rows.len(), count: count.into(), passes: count.into() };
        }
        let bytes = self.reader.bytes;
        let width_bits = kind.width_bits();
        debug_assert!((1..=32).contains(&width_bits), "a count fits a `usize` and one load");
        let count = bits_at(bytes, rows.positions()[first] + count_offset, width_bits.into());
        let mut end = rows.len();
        if !rows.are_alike {
            let later = rows.positions()[first + 1..].iter().map(|start| start + count_offset);
            end = first + 1 + count_equal(bytes, later, width_bits, count);
        }
        Stretch { rows: first..end, count: count as usize, passes: kind.passes(count as usize) }
    }

    /// Finds items whose sizes depend on their own counts, and moves the rows past them. Returns
    /// whether the items of the last row all have the same counts.
    #[inline(always)]
    fn scan_uneven_items<'s, S: Named<'s>>(
        &self,
        rows: &mut Rows,
        stretch: Stretch,
        items_offset: usize,
        body: &'s Shape<S>,
        item_starts: &mut Vec<usize>,
    ) -> Result<bool, Error> {
        debug_assert!(rows.offset == 0, "the positions take the whole move");
        let mut are_alike = false;
        for position in &mut rows.positions_mut()[stretch.rows] {
            // The items are charged when they are read, so this scan works on a copy.
            let mut scan = self.reader;
            scan.seek(*position + items_offset)?;
            are_alike = locate(&mut scan, body, stretch.passes, item_starts)?;
            *position = scan.position;
        }
        Ok(are_alike)
    }
}

/// Notes where items of one size start, and moves the rows of a stretch past them.
#[inline(always)]
fn step_over_even_items(
    rows: &mut Rows,
    stretch: Range<usize>,
    items: ItemLayout,
    item_starts: &mut Vec<usize>,
) {
    debug_assert!(rows.offset == 0, "no earlier stretch has covered all rows");
    push_items(item_starts, &rows.positions()[stretch.clone()], items);
    if stretch.len() == rows.len() {
        // All rows move alike, so their positions stay as they are and keep their period.
        rows.offset = items.end();
        return;
    }
    for position in &mut rows.positions_mut()[stretch] {
        *position += items.end();
    }
}
