//! Working memory that outlives one message.

use alloc::{boxed::Box, vec::Vec};

use super::CHUNK;
use crate::kernels::PAIR_OCTETS;

/// Aligned, because a vector that straddles cache lines takes twice as long to store.
#[repr(C, align(64))]
pub(super) struct Chunks {
    pub raws: [[u64; CHUNK]; 2],
    pub pairs: [[u8; PAIR_OCTETS]; CHUNK],
}

impl Default for Chunks {
    fn default() -> Self {
        Self { raws: [[0; CHUNK]; 2], pairs: [[0; PAIR_OCTETS]; CHUNK] }
    }
}

#[derive(Default)]
pub(super) struct Scratch {
    /// Spare lists of positions, one for each level of nesting.
    pub positions: Vec<Vec<usize>>,
    pub chunks: Box<Chunks>,
    /// One chunk, or more.
    pub values: Vec<f64>,
    pub octets: Vec<u8>,
    /// These only grow, which saves clearing them again.
    pub words: [Vec<u64>; 2],
    pub narrow: Vec<u32>,
    /// A guess at the octets of the next message whose size only writing tells.
    pub last_len: usize,
}

impl Scratch {
    /// An empty list. Push it back onto `positions` after use.
    pub fn take_positions(&mut self) -> Vec<usize> {
        let mut positions = self.positions.pop().unwrap_or_default();
        positions.clear();
        positions
    }

    fn new() -> Self {
        Self { values: alloc::vec![0.0; CHUNK], ..Self::default() }
    }
}

/// The first `len` of `buffer`, which grows if it must.
#[inline]
pub(super) fn at_least<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}

/// Lends this thread's working memory to `work`.
#[cfg(feature = "std")]
pub(super) fn with<T>(work: impl FnOnce(&mut Scratch) -> T) -> T {
    std::thread_local! {
        static SCRATCH: core::cell::Cell<Option<Box<Scratch>>> = const { core::cell::Cell::new(None) };
    }
    let kept = SCRATCH.try_with(core::cell::Cell::take).ok().flatten();
    let mut scratch = kept.unwrap_or_else(|| Box::new(Scratch::new()));
    let result = work(&mut scratch);
    _ = SCRATCH.try_with(|kept| kept.set(Some(scratch)));
    result
}

#[cfg(not(feature = "std"))]
pub(super) fn with<T>(work: impl FnOnce(&mut Scratch) -> T) -> T {
    work(&mut Scratch::new())
}
