//! Smoothing and interpolating one variable.

use super::scheme::{Scheme, Smoothing};

/// Narrower brackets and input steps than these, in metres, are taken for noise.
const MIN_BRACKET: f64 = 0.001;
const MIN_INPUT_STEP: f64 = 0.1;

/// How a variable may be treated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A position or a quality: never smoothed, and linear.
    Label,
    /// Degrees, which wrap around. The result is not brought back into a range.
    Angle,
    Linear,
    /// It falls off exponentially with height.
    Exponential,
    /// The error of a measurement, which smoothing reduces.
    Error,
    ExponentialError,
}

/// The values at `targets`, which ascend, of the series of (coordinate, value).
pub(super) fn resample(
    points: impl Iterator<Item = (Option<f64>, Option<f64>)>,
    kind: Kind,
    scheme: Scheme,
    targets: &[f64],
) -> Vec<Option<f64>> {
    let known = points.filter_map(|(coordinate, value)| coordinate.zip(value));
    resample_known(known.collect(), kind, scheme, targets)
}

/// Not generic, so that it is compiled once and not for each variable.
fn resample_known(
    mut points: Vec<(f64, f64)>,
    kind: Kind,
    scheme: Scheme,
    targets: &[f64],
) -> Vec<Option<f64>> {
    points.sort_by(|one, other| one.0.total_cmp(&other.0));
    let smoothing =
        if matches!(kind, Kind::Label | Kind::Angle) { Smoothing::None } else { scheme.smoothing };
    let half_window = match smoothing {
        Smoothing::None => 0,
        Smoothing::ThreePoints => 1,
        Smoothing::Adaptive => adaptive_half_window(&points, targets),
    };
    let is_error = matches!(kind, Kind::Error | Kind::ExponentialError);
    let series = Series {
        points,
        half_window,
        kind,
        logarithmic: scheme.logarithmic
            && matches!(kind, Kind::Exponential | Kind::ExponentialError),
    };
    let reduction = if is_error && smoothing == Smoothing::Adaptive {
        (2.0 * half_window as f64 + 1.0).sqrt()
    } else {
        1.0
    };
    let value = |(index, &target): (usize, &f64)| {
        // The step to the next target; for the last one, the step from the one before.
        let pair = targets
            .get(index.min(targets.len().saturating_sub(2))..)
            .and_then(<[f64]>::first_chunk);
        let step = pair.map_or(f64::INFINITY, |[below, above]| above - below);
        Some(series.at(target, step)? / reduction)
    };
    targets.iter().enumerate().map(value).collect()
}

/// Half the smallest step between targets, over the largest step between points, and at least 1.
fn adaptive_half_window(points: &[(f64, f64)], targets: &[f64]) -> usize {
    let smallest_target_step = targets.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min);
    let largest_input_step =
        points.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(MIN_INPUT_STEP, f64::max);
    ((smallest_target_step.unwrap_or(0.0) / (2.0 * largest_input_step)) as usize).max(1)
}

struct Series {
    /// In ascending order.
    points: Vec<(f64, f64)>,
    /// 0 for no smoothing.
    half_window: usize,
    kind: Kind,
    logarithmic: bool,
}

impl Series {
    /// Missing outside the data, and in a gap wider than `max_bracket`.
    fn at(&self, target: f64, max_bracket: f64) -> Option<f64> {
        let above = self.points.partition_point(|point| point.0 < target);
        let top = self.points.get(above)?.0;
        if top == target {
            return self.smoothed(above);
        }
        let below = above.checked_sub(1)?;
        let bottom = self.points[below].0;
        // Coordinates near 6,400 km carry rounding noise, which must not make equal steps unequal.
        if !(MIN_BRACKET..=max_bracket + 1e-6).contains(&(top - bottom)) {
            return None;
        }
        let low = self.smoothed(below)?;
        let high = self.smoothed(above)?;
        let fraction = (target - bottom) / (top - bottom);
        Some(if self.logarithmic && low > 0.0 && high > 0.0 {
            low * (high / low).powf(fraction)
        } else if self.kind == Kind::Angle {
            low + fraction * ((high - low + 180.0).rem_euclid(360.0) - 180.0)
        } else {
            low + fraction * (high - low)
        })
    }

    /// The Savitzky-Golay filter: of first order over three points, and of second order over more.
    fn smoothed(&self, index: usize) -> Option<f64> {
        if self.half_window == 0 {
            return Some(self.points[index].1);
        }
        if index <= self.half_window || index + self.half_window + 1 >= self.points.len() {
            return None;
        }
        // These are the closed-form weights of a least-squares parabola through 2k + 1 points.
        let k = self.half_window as f64;
        let weight = |offset: f64| match self.half_window {
            1 => 1.0 / 3.0,
            _ => {
                3.0 * (3.0 * k * k + 3.0 * k - 1.0 - 5.0 * offset * offset)
                    / ((2.0 * k + 3.0) * (4.0 * k * k - 1.0))
            }
        };
        let window = &self.points[index - self.half_window..=index + self.half_window];
        Some(window.iter().enumerate().map(|(at, point)| weight(at as f64 - k) * point.1).sum())
    }
}
