//! The measurements of a sample by name, for the readers of other formats.

use std::ops::RangeInclusive;

use super::layout::{Field, POSITION, SAMPLE};
use super::station::Sample;

/// The heights that a station can have, in m.
pub(crate) const HEIGHTS: RangeInclusive<f64> = POSITION[3].min..=POSITION[3].max;

/// The fields of a sample's line that come before its measurements.
const LABELS: usize = 4;

/// A measurement of a [`Sample`]. They stand in the order of their columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Delay,
    DelayError,
    WetDelay,
    WaterVapour,
    Pressure,
    Temperature,
    RelativeHumidity,
    NorthGradient,
    EastGradient,
    NorthGradientError,
    EastGradientError,
}

impl Quantity {
    fn field(self) -> Field {
        SAMPLE[LABELS + self as usize]
    }

    pub fn name(self) -> &'static str {
        self.field().name
    }

    /// The values that quality control lets through.
    pub fn limits(self) -> RangeInclusive<f64> {
        self.field().min..=self.field().max
    }

    pub fn set(self, sample: &mut Sample, value: f64) {
        *sample.values_mut()[self as usize] = Some(value);
    }
}
