//! Where the rows of a record lie in uncompressed data.

use alloc::vec::Vec;

use super::CHUNK;
use crate::kernels::{self, Period, RowStarts};

/// The rows of one record, in the order of the data. The next part of each row is
/// `offset` bits past its position.
pub(super) struct Rows {
    positions: Vec<usize>,
    pub offset: usize,
    /// Whether all rows are known to have the same counts.
    pub are_alike: bool,
    /// How the positions repeat, if they are known to.
    period: Option<Period>,
}

impl Rows {
    pub fn new(positions: Vec<usize>) -> Self {
        Self { positions, offset: 0, are_alike: false, period: None }
    }

    /// Rows that may be evenly spaced.
    pub fn of_subsets(positions: Vec<usize>) -> Self {
        Self { period: Period::of(&positions, Period::EVEN_ROWS), ..Self::new(positions) }
    }

    /// The items of a replication that may have `passes` of them in each of `parents`.
    pub fn of_items(positions: Vec<usize>, parents: &Self, passes: usize) -> Self {
        let rows = parents.period.map_or(Period::EVEN_ROWS, |period| period.rows * passes);
        Self { period: Period::of(&positions, rows), ..Self::new(positions) }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    #[inline]
    pub fn positions(&self) -> &[usize] {
        &self.positions
    }

    /// The positions, to be moved by differing amounts.
    pub fn positions_mut(&mut self) -> &mut [usize] {
        self.period = None;
        &mut self.positions
    }

    pub fn into_positions(self) -> Vec<usize> {
        self.positions
    }

    /// The rows that go through the kernels together, each time with the index of the first.
    #[inline]
    pub fn chunks(&self) -> impl Iterator<Item = (usize, RowStarts<'_>)> {
        let starts = |positions| RowStarts { positions, period: self.period };
        (0..).step_by(CHUNK).zip(self.positions.chunks(CHUNK).map(starts))
    }
}

/// Notes `count` positions, `stride` bits apart.
pub(super) fn push_evenly(positions: &mut Vec<usize>, first: usize, stride: usize, count: usize) {
    let mut next = first;
    let step = move |_| {
        next += stride;
        next - stride
    };
    kernels::with_best_instructions(
        #[inline(always)]
        || positions.extend((0..count).map(step)),
    );
}

/// How the items of a replication lie in a row, when they have one size.
#[derive(Clone, Copy)]
pub(super) struct ItemLayout {
    /// The bits from the row's position to its first item.
    pub offset: usize,
    pub passes: usize,
    /// The size of one item.
    pub bits: usize,
}

impl ItemLayout {
    /// The bits from the row's position to the end of its last item.
    pub fn end(self) -> usize {
        self.offset + self.passes * self.bits
    }
}

/// Notes where the items of each of `rows` start.
pub(super) fn push_items(starts: &mut Vec<usize>, rows: &[usize], items: ItemLayout) {
    let ItemLayout { offset, passes, bits } = items;
    // A loop that is both short and of unknown length costs more than its work.
    match passes {
        0 => {}
        1 => push_few::<1>(starts, rows, offset, bits),
        2 => push_few::<2>(starts, rows, offset, bits),
        3 => push_few::<3>(starts, rows, offset, bits),
        4 => push_few::<4>(starts, rows, offset, bits),
        _ => rows.iter().for_each(|row| push_evenly(starts, row + offset, bits, passes)),
    }
}

fn push_few<const N: usize>(starts: &mut Vec<usize>, rows: &[usize], offset: usize, bits: usize) {
    let offsets: [usize; N] = core::array::from_fn(|pass| offset + pass * bits);
    let first = starts.len();
    starts.resize(first + N * rows.len(), 0);
    let items = starts[first..].as_chunks_mut::<N>().0;
    kernels::with_best_instructions(
        #[inline(always)]
        || {
            for (items, row) in items.iter_mut().zip(rows) {
                *items = offsets.map(|offset| row + offset);
            }
        },
    );
}
