//! From a profile's own heights to those of the grid.

use super::axes;
use super::quantity::Description;

/// Missing values are bridged only if the values around them are at most this many metres apart.
const MAX_GAP_METRES: f64 = 1000.0;

/// A value and its standard error. NaN stands for a missing one, so that it spreads to whatever is
/// computed from it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub value: f64,
    pub error: f64,
}

impl Sample {
    const MISSING: Self = Self { value: f64::NAN, error: f64::NAN };

    pub fn is_missing(&self) -> bool {
        self.value.is_nan()
    }
}

/// One of a profile's own levels. Its height is finite.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub height: f64,
    pub sample: Sample,
}

/// A sample for each level of the grid up to the highest value, or nothing if no level gets one.
/// The points may come in any order.
pub(super) fn to_grid(mut points: Vec<Point>, quantity: &Description) -> Vec<Sample> {
    if !points.is_sorted_by(|lower, upper| lower.height < upper.height) {
        points.sort_by(|one, other| one.height.total_cmp(&other.height));
        points = points.chunk_by(|one, other| one.height == other.height).map(average).collect();
    }
    let mut samples = Vec::with_capacity(quantity.levels);
    let mut below: Option<Point> = None;
    let mut is_after_gap = false;
    for above in points {
        if above.sample.is_missing() {
            is_after_gap = true;
            continue;
        }
        if is_after_gap {
            below = below.filter(|below| above.height - below.height <= MAX_GAP_METRES);
        }
        let heights = (samples.len()..quantity.levels).map(axes::height);
        for height in heights.take_while(|&height| height <= above.height) {
            samples.push(match below {
                _ if height == above.height => above.sample,
                Some(below) => between(below, above, height, quantity),
                None => Sample::MISSING,
            });
        }
        below = Some(above);
        is_after_gap = false;
    }
    if samples.iter().all(Sample::is_missing) { Vec::new() } else { samples }
}

/// One point for several of the same height. BUFR's steps of 10 Pa give these above some 35 km.
fn average(points: &[Point]) -> Point {
    let present = || points.iter().map(|point| point.sample).filter(|sample| !sample.is_missing());
    let count = present().count() as f64;
    let value = present().map(|sample| sample.value).sum::<f64>() / count;
    let error = present().map(|sample| sample.error).sum::<f64>() / count;
    Point { height: points[0].height, sample: Sample { value, error } }
}

fn between(below: Point, above: Point, height: f64, quantity: &Description) -> Sample {
    let fraction = (height - below.height) / (above.height - below.height);
    let linear = |low: f64, high: f64| low + fraction * (high - low);
    let low = below.sample.value;
    let high = above.sample.value;
    // Noise makes bending angles negative high up. Leaving those out would bias the mean.
    let value = if quantity.is_exponential && low > 0.0 && high > 0.0 {
        low * (high / low).powf(fraction)
    } else {
        linear(low, high)
    };
    Sample { value, error: linear(below.sample.error, above.sample.error) }
}
