//! A delayed replication of many rows.

use alloc::vec::Vec;
use core::ops::Range;

use super::Node;
use super::rows::push_evenly;
use crate::{Count, Error, ErrorKind, kernels};

/// The items of all rows end to end, and the offsets that say which belong to which row.
///
/// ```
/// use bufr_runtime::columns::{Column, Nested};
///
/// let mut heights = Nested::<Column>::default();
/// heights.items.extend_from_slice(&[100.0, 200.0, 150.0]);
/// heights.push(2);
/// heights.push(1);
/// assert_eq!(heights.offsets(), [0, 2, 3]);
/// assert_eq!(heights.range(1), Some(2..3));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Nested<T> {
    /// The columns of the items.
    pub items: T,
    counts: Counts,
}

impl<T> Nested<T> {
    pub(super) fn of(items: T) -> Self {
        Self { items, counts: Counts::default() }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.counts.rows()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where each row's items start, and last where they all end, as in Apache Arrow.
    pub fn offsets(&self) -> &[usize] {
        self.counts.offsets()
    }

    /// The items of `row`.
    pub fn range(&self, row: usize) -> Option<Range<usize>> {
        Some(*self.offsets().get(row)?..*self.offsets().get(row + 1)?)
    }

    /// The count that the message states for `row`. It differs from the number of items only in a
    /// delayed repetition, whose one item stands for that many copies.
    pub fn count(&self, row: usize) -> Option<usize> {
        (row < self.len()).then(|| self.counts.count(row))
    }

    /// Appends a row that owns the next `count` items.
    pub fn push(&mut self, count: usize) {
        self.counts.push(Count::Delayed { width_bits: 16 }, count, 1);
    }

    /// Appends a row of a delayed repetition. It owns the next item, unless `count` is zero.
    pub fn push_repetition(&mut self, count: usize) {
        self.counts.push(Count::Repetition { width_bits: 16 }, count, 1);
    }
}

#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Counts {
    /// Empty, or starts with 0.
    offsets: Vec<usize>,
    /// The rows and counts of the repetitions of more than one copy.
    repeats: Vec<(usize, usize)>,
}

impl Counts {
    pub(super) fn rows(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    pub fn offsets(&self) -> &[usize] {
        if self.offsets.is_empty() { &[0] } else { &self.offsets }
    }

    pub(super) fn items(&self) -> usize {
        self.offsets.last().copied().unwrap_or(0)
    }

    #[inline]
    pub fn count(&self, row: usize) -> usize {
        match self.repeats.binary_search_by_key(&row, |&(row, _)| row) {
            Ok(found) => self.repeats[found].1,
            Err(_) => self.offsets[row + 1] - self.offsets[row],
        }
    }

    /// The count of `row`, if the replication can state it and it matches the row's items.
    #[inline]
    pub(super) fn checked_count(&self, kind: Count, row: usize) -> Result<usize, Error> {
        let count = self.count(row);
        let items = self.offsets[row + 1] - self.offsets[row];
        kind.check(count)?;
        if kind.passes(count) != items {
            return Err(ErrorKind::WrongCount { count: items, expected: kind.passes(count) }.into());
        }
        Ok(count)
    }

    /// The number of items that every row has, if they also state that as their count.
    pub(super) fn shared(&self) -> Option<usize> {
        let starts = self.offsets();
        let ends = self.offsets.get(1..)?;
        let count = *ends.first().filter(|_| self.repeats.is_empty())?;
        let deviations = kernels::with_best_instructions(
            #[inline(always)]
            || starts.iter().zip(ends).fold(0, |all, (start, end)| all | ((end - start) ^ count)),
        );
        (deviations == 0).then_some(count)
    }

    /// Proves that the replication can state the count of every row.
    pub(super) fn check(&self, kind: Count) -> Result<(), Error> {
        let rows_to_check = if self.shared().is_some() { 1 } else { self.rows() };
        (0..rows_to_check).try_for_each(|row| {
            self.checked_count(kind, row).map(drop).map_err(|error| error.in_item(row))
        })
    }

    /// Appends `rows` rows with one count.
    #[inline]
    pub(super) fn push(&mut self, kind: Count, count: usize, rows: usize) {
        if self.offsets.is_empty() {
            self.offsets.push(0);
        }
        let first = self.rows();
        let end = self.items();
        let passes = kind.passes(count);
        if passes != count {
            self.repeats.extend((first..first + rows).map(|row| (row, count)));
        }
        match rows {
            1 => self.offsets.push(end + passes),
            _ => push_evenly(&mut self.offsets, end + passes, passes, rows),
        }
    }
}

impl<T: Node> Node for Nested<T> {
    fn new() -> Self {
        Self { items: T::new(), counts: Counts::default() }
    }

    fn rows(&self) -> usize {
        self.len()
    }

    fn keep(&mut self, rows: usize) {
        self.counts.offsets.truncate(rows + 1);
        self.counts.repeats.retain(|&(row, _)| row < rows);
        self.items.keep(self.counts.items());
    }

    fn expand_runs(&mut self) {
        self.items.expand_runs();
    }

    fn child(&self, _: usize) -> Option<&dyn Node> {
        Some(&self.items)
    }

    fn child_mut(&mut self, _: usize) -> Option<&mut dyn Node> {
        Some(&mut self.items)
    }

    fn counts(&self) -> Option<&Counts> {
        Some(&self.counts)
    }

    fn counts_mut(&mut self) -> Option<&mut Counts> {
        Some(&mut self.counts)
    }
}
