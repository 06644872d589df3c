//! Where the rows of a record lie in uncompressed data.

use alloc::vec::Vec;

use crate::kernels;

/// The next part of each row is `offset` bits past its position.
pub(super) struct Rows {
    pub positions: Vec<usize>,
    pub offset: usize,
}

impl Rows {
    pub fn new(positions: Vec<usize>) -> Self {
        Self { positions, offset: 0 }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }
}

/// Notes `count` positions, `stride` bits apart.
pub(super) fn push_evenly(positions: &mut Vec<usize>, first: usize, stride: usize, count: usize) {
    kernels::with_best_instructions(
        #[inline(always)]
        || positions.extend((0..count).map(|index| first + index * stride)),
    );
}

/// Notes where the items start, when each of `rows` has `passes` of them from `offset` on.
pub(super) fn push_items(
    starts: &mut Vec<usize>,
    (rows, offset): (&[usize], usize),
    passes: usize,
    item_bits: usize,
) {
    // A loop that is both short and of unknown length costs more than its work.
    match passes {
        0 => {}
        1 => push_few::<1>(starts, rows, offset, item_bits),
        2 => push_few::<2>(starts, rows, offset, item_bits),
        3 => push_few::<3>(starts, rows, offset, item_bits),
        4 => push_few::<4>(starts, rows, offset, item_bits),
        _ => rows.iter().for_each(|row| push_evenly(starts, row + offset, item_bits, passes)),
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
