//! Doubles that start on a cache line.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

const LINE_OCTETS: usize = 64;
const LINE: usize = LINE_OCTETS / size_of::<f64>();

/// A list that aligns itself whenever it grows, because vectors that straddle cache lines are slow.
#[derive(Clone, Default)]
pub(super) struct Aligned {
    all: Vec<f64>,
    /// How many at the front are only padding.
    padding: usize,
}

impl Aligned {
    /// Grows to at least `len`.
    #[cold]
    pub fn grow_to(&mut self, len: usize) {
        if self.padding + len > self.all.capacity() {
            let kept = self.padding..self.all.len();
            self.all.reserve(len + LINE - self.all.len());
            self.padding = self.all.as_ptr().align_offset(LINE_OCTETS) % LINE;
            self.all.resize(self.all.len().max(self.padding + len), f64::NAN);
            self.all.copy_within(kept, self.padding);
        }
        // One line more spares the next few rows this call.
        let end = self.all.capacity().min(self.padding + len + LINE);
        self.all.resize(end, f64::NAN);
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.all[self.padding..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.all[self.padding..]
    }
}

impl From<Vec<f64>> for Aligned {
    fn from(all: Vec<f64>) -> Self {
        Self { all, padding: 0 }
    }
}

impl From<Aligned> for Vec<f64> {
    fn from(Aligned { mut all, padding }: Aligned) -> Self {
        all.drain(..padding);
        all
    }
}

#[cfg(test)]
#[test]
fn growing_keeps_the_values_and_aligns_them() {
    let mut rng = fastrand::Rng::with_seed(3);
    for given in 0..40 {
        let mut expected: Vec<_> = (0..given).map(f64::from).collect();
        let mut list = Aligned::from(expected.clone());
        for _ in 0..30 {
            let before = expected.len();
            let len = list.len() + rng.usize(1..50);
            list.grow_to(len);
            expected.extend((before..len).map(|index| index as f64));
            list[before..len].copy_from_slice(&expected[before..]);
            assert_eq!((&list[..len], list.as_ptr().addr() % LINE_OCTETS), (&expected[..], 0));
        }
        assert_eq!(Vec::from(list)[..expected.len()], expected);
    }
}
