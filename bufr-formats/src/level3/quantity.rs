//! The quantities that are gridded, and how the files describe each.

use std::fmt;
use std::ops::RangeInclusive;

use super::axes::LEVELS;

/// What a grid holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// The corrected angle in radians, against impact altitude.
    BendingAngle,
    /// In N-units, against altitude.
    Refractivity,
    /// In K, against altitude. A dry temperature does not count.
    Temperature,
    /// In g/kg, against altitude up to 12 km.
    SpecificHumidity,
    /// In metres, against pressure height.
    GeopotentialHeight,
}

pub(super) struct Description {
    /// Stands for the quantity in the name of a file.
    pub letter: char,
    pub variable: &'static str,
    pub name: &'static str,
    pub unit: &'static str,
    /// The name of the vertical axis.
    pub axis: &'static str,
    /// How many levels get values, from the lowest.
    pub levels: usize,
    /// Whether it falls exponentially with height, and so is interpolated in the logarithm.
    pub is_exponential: bool,
    /// ROPP's limits on a value, which are also the valid range of the mean.
    pub plausible: RangeInclusive<f64>,
    /// The end of the valid range of the deviation and of the errors.
    pub max_spread: f64,
}

const ALTITUDE: &str = "MSL altitude";

const BENDING_ANGLE: Description = Description {
    letter: 'b',
    variable: "BEN",
    name: "bending angle",
    unit: "rad",
    axis: "impact altitude",
    levels: LEVELS,
    is_exponential: true,
    plausible: -0.001..=0.1,
    max_spread: 0.1,
};

const REFRACTIVITY: Description = Description {
    letter: 'r',
    variable: "REF",
    name: "refractivity",
    unit: "N-units",
    axis: ALTITUDE,
    levels: LEVELS,
    is_exponential: true,
    plausible: 0.0..=500.0,
    max_spread: 100.0,
};

const TEMPERATURE: Description = Description {
    letter: 't',
    variable: "T",
    name: "temperature",
    unit: "K",
    axis: ALTITUDE,
    levels: LEVELS,
    is_exponential: false,
    plausible: 150.0..=350.0,
    max_spread: 200.0,
};

const SPECIFIC_HUMIDITY: Description = Description {
    letter: 'h',
    variable: "Q",
    name: "specific humidity",
    unit: "g/kg",
    axis: ALTITUDE,
    // Up to 12 km, as in the ROM SAF's files.
    levels: 61,
    is_exponential: false,
    plausible: 0.0..=50.0,
    max_spread: 50.0,
};

const GEOPOTENTIAL_HEIGHT: Description = Description {
    letter: 'z',
    variable: "GPH",
    name: "geopotential height",
    unit: "m",
    axis: "pressure height",
    levels: LEVELS,
    is_exponential: false,
    plausible: -1000.0..=100_000.0,
    max_spread: 100_000.0,
};

impl Quantity {
    pub(super) const ALL: [Self; 5] = [
        Self::BendingAngle,
        Self::Refractivity,
        Self::Temperature,
        Self::SpecificHumidity,
        Self::GeopotentialHeight,
    ];

    pub(super) fn description(self) -> &'static Description {
        match self {
            Self::BendingAngle => &BENDING_ANGLE,
            Self::Refractivity => &REFRACTIVITY,
            Self::Temperature => &TEMPERATURE,
            Self::SpecificHumidity => &SPECIFIC_HUMIDITY,
            Self::GeopotentialHeight => &GEOPOTENTIAL_HEIGHT,
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.description().name)
    }
}
