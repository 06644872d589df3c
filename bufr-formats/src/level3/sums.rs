//! The running sums of one level in one half of a band, and the statistics that two halves give.
//!
//! A value in half `s` has the weight `(A_s / A) (n / n_s)`, where `A` is area and `n` counts the
//! values. All values of a half have the same weight, so it can be applied at the end.

use super::interpolation::Sample;
use super::means::Cell;

/// Welford's form, which does not lose a small deviation in a large mean.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    count: f64,
    mean: f64,
    /// The sum of the squared departures from `mean`.
    squares: f64,
    /// The sum of the squared errors. It is NaN once a value has come without one.
    error_squares: f64,
}

impl Sums {
    pub fn add(&mut self, sample: Sample) {
        self.count += 1.0;
        let departure = sample.value - self.mean;
        self.mean += departure / self.count;
        self.squares += departure * (sample.value - self.mean);
        self.error_squares += sample.error * sample.error;
    }
}

/// The statistics of a band, from the sums of its halves and their shares of its area.
pub(super) fn combine(halves: [Sums; 2], area_shares: [f64; 2]) -> Cell {
    let count = halves[0].count + halves[1].count;
    if count == 0.0 {
        return Cell::default();
    }
    let total = |term: &dyn Fn(&Sums, f64) -> f64| -> f64 {
        let filled = halves.iter().zip(area_shares).filter(|(half, _)| half.count > 0.0);
        filled.map(|(half, share)| term(half, share * count / half.count)).sum()
    };
    let weights = total(&|half, weight| weight * half.count);
    let mean = total(&|half, weight| weight * half.count * half.mean) / weights;
    let squares =
        total(&|half, weight| weight * (half.squares + half.count * (half.mean - mean).powi(2)));
    let error_squares = total(&|half, weight| weight * weight * half.error_squares);
    Cell {
        count: count as u32,
        mean: Some(mean),
        deviation: (count > 1.0).then(|| (squares / ((count - 1.0) / count * weights)).sqrt()),
        uncertainty: (!error_squares.is_nan()).then(|| error_squares.sqrt() / weights),
    }
}
