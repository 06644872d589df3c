//! The quantities that the files hold, each with its unit and the values that it can have.

use std::ops::RangeInclusive;

use crate::netcdf::units::{
    Conversion, DEGREES, HECTOPASCALS, HUMIDITY, KELVIN, METRES, N_UNITS, RADIANS, SECONDS, Unit,
    plain,
};

/// The files' own `valid_range` is not used. That of the bending angle starts at 0, although noise
/// makes true values negative high up.
pub(super) struct Quantity {
    /// Ours.
    pub unit: Unit,
    /// In our unit.
    pub plausible: RangeInclusive<f64>,
}

pub(super) const LATITUDE: Quantity = Quantity { unit: DEGREES, plausible: -90.0..=90.0 };
/// A longitude or an azimuth.
pub(super) const DIRECTION: Quantity = Quantity { unit: DEGREES, plausible: -180.0..=360.0 };
pub(super) const DURATION: Quantity = Quantity { unit: SECONDS, plausible: -10.0..=7200.0 };
pub(super) const RADIUS: Quantity = Quantity { unit: METRES, plausible: 6.2e6..=6.6e6 };
pub(super) const CENTRE: Quantity = Quantity { unit: METRES, plausible: -1e5..=1e5 };
pub(super) const UNDULATION: Quantity = Quantity { unit: METRES, plausible: -150.0..=150.0 };
pub(super) const HEIGHT: Quantity = Quantity { unit: METRES, plausible: -1000.0..=2e5 };
pub(super) const BENDING: Quantity = Quantity { unit: RADIANS, plausible: -0.001..=0.1 };
pub(super) const BENDING_ERROR: Quantity = Quantity { unit: RADIANS, plausible: 0.0..=0.1 };
pub(super) const REFRACTIVITY: Quantity = Quantity { unit: N_UNITS, plausible: 0.0..=500.0 };
pub(super) const TEMPERATURE: Quantity = Quantity { unit: KELVIN, plausible: 100.0..=400.0 };
pub(super) const PRESSURE: Quantity = Quantity { unit: HECTOPASCALS, plausible: 0.0..=1100.0 };
pub(super) const VAPOUR_PRESSURE: Quantity =
    Quantity { unit: HECTOPASCALS, plausible: 0.0..=100.0 };
pub(super) const SPECIFIC_HUMIDITY: Quantity = Quantity { unit: HUMIDITY, plausible: 0.0..=50.0 };
pub(super) const GEOPOTENTIAL: Quantity = Quantity { unit: plain("J/kg"), plausible: -1e4..=2e6 };
pub(super) const FREQUENCY: Quantity = Quantity { unit: plain("Hz"), plausible: 1e9..=2e9 };
pub(super) const FLAG: Quantity = Quantity { unit: plain("none"), plausible: 0.0..=1.0 };
/// From 1990 to 2100.
pub(super) const GPS_TIME: Quantity =
    Quantity { unit: plain("GPS seconds"), plausible: 3.15e8..=3.79e9 };

impl Quantity {
    /// How a value in `unit` becomes one in ours. This knows the spellings that only these files have.
    pub fn conversion(&self, unit: &str) -> Option<Conversion> {
        self.unit.conversion(match unit {
            "de" => "deg",
            "Celsius_degree" => "C",
            "m2/s2" | "m^2/s^2" | "m2 s-2" | "J kg-1" => "J/kg",
            _ if unit.starts_with("seconds since 1980-01-06") => "GPS seconds",
            _ => unit,
        })
    }
}
