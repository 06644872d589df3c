//! Quality control of single values, and of whole columns, whose unit or name may be wrong.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::Effect;
use crate::cost::{Finding, Place, Quantity, Sample, flags};

/// Stores a value in a sample if it is within its limits. `origin` says where it comes from.
pub(super) fn store(
    sample: &mut Sample,
    quantity: Quantity,
    value: f64,
    place: Place,
    origin: impl Display,
) -> Result<(), Finding> {
    let limits = quantity.limits();
    if limits.contains(&value) {
        quantity.set(sample, value);
        return Ok(());
    }
    // Once its huge error is missing, nothing else would tell that the delay is worth little.
    if quantity == Quantity::DelayError && value > *limits.end() {
        sample.flags = Some(sample.flags.unwrap_or(flags::SATELLITES) | flags::POOR_IN_SAMPLE);
    }
    Err(outside(quantity.name(), &limits, place, format!("{origin} gives {}", value as f32)))
}

/// The finding for a value that becomes missing, in the words of the COST reader.
pub(super) fn outside(
    name: &str,
    limits: &RangeInclusive<f64>,
    place: Place,
    detail: String,
) -> Finding {
    let cause = format!("{name} is outside {} to {}", limits.start(), limits.end());
    Finding::new(place, Effect::Missing, cause, detail)
}

/// The median size of the values. Zeros are left out, since they are the same in every unit.
pub(super) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut sizes = Vec::from_iter(values.map(f64::abs).filter(|&size| size > 0.0));
    let middle = sizes.len().checked_sub(1)? / 2;
    Some(*sizes.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Where the [`median`] of a column lies in any climate, in the units of COST.
///
/// These ranges have a lower end, which the limits of single values mostly lack. A column in
/// metres that is taken for millimetres falls below it.
pub(super) fn usual_medians(quantity: Quantity) -> RangeInclusive<f64> {
    match quantity {
        Quantity::Delay | Quantity::Pressure | Quantity::Temperature => quantity.limits(),
        // A filter that has just started has errors of several hundred millimetres.
        Quantity::DelayError => 0.03..=1000.0,
        Quantity::WetDelay => 0.5..=1000.0,
        Quantity::WaterVapour => 0.05..=100.0,
        Quantity::RelativeHumidity => 1.5..=110.0,
        Quantity::NorthGradient | Quantity::EastGradient => 0.003..=100.0,
        Quantity::NorthGradientError | Quantity::EastGradientError => 0.003..=1000.0,
    }
}

/// Whether the medians of wet delay and water vapour can both be right. A kilogram of vapour over
/// a square metre delays a signal by about 6.5 mm, so a factor of ten in either shows.
pub(super) fn vapour_explains_delay(wet_delay: f64, water_vapour: f64) -> bool {
    (2.0..=20.0).contains(&(wet_delay / water_vapour))
}

/// The finding for where [`vapour_explains_delay`] fails. Nothing shows which of the two is wrong.
pub(super) fn vapour_contradiction(place: Place) -> Finding {
    let cause = "wet delay and water vapour left out: their units contradict each other";
    Finding::new(place, Effect::Warning, cause, "expected about 6.5 mm of delay for each kg/m²")
}
