//! The heights, latitudes and months of the grid.

use std::ops::RangeInclusive;

use bufr_runtime::DateTime;

use crate::calendar;

pub(super) const LEVELS: usize = 251;
pub(super) const BANDS: usize = 36;
/// The years that the files' time axis covers.
pub(super) const YEARS: RangeInclusive<u16> = 1995..=2099;

const LEVEL_STEP_METRES: f64 = 200.0;
const BAND_DEGREES: f64 = 5.0;

/// In metres.
pub(super) fn height(level: usize) -> f64 {
    LEVEL_STEP_METRES * level as f64
}

/// The southern edge, the middle and the northern edge of a band, in degrees.
pub(super) fn latitudes(band: usize) -> [f64; 3] {
    [0.0, 0.5, 1.0].map(|part| BAND_DEGREES * (band as f64 + part) - 90.0)
}

/// The shares that the southern and the northern half have of a band's area.
pub(super) fn area_shares(band: usize) -> [f64; 2] {
    let [south, middle, north] = latitudes(band).map(|degrees| degrees.to_radians().sin());
    [middle - south, north - middle].map(|area| area / (north - south))
}

/// The half of a band in which a latitude lies, counted from the south pole. An edge belongs to
/// the half north of it.
pub(super) fn half_band(latitude: f64) -> usize {
    let from_equator = (latitude / (BAND_DEGREES / 2.0)).floor();
    ((from_equator + BANDS as f64) as usize).min(2 * BANDS - 1)
}

/// A calendar month within [`YEARS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Month {
    pub year: u16,
    pub month: u8,
}

impl Month {
    pub fn of(time: DateTime) -> Option<Self> {
        let is_valid = YEARS.contains(&time.year) && calendar::seconds(time).is_some();
        is_valid.then_some(Self { year: time.year, month: time.month })
    }

    /// Its start and its end, in days since the first of [`YEARS`] began.
    pub fn bounds(self) -> [f64; 2] {
        let next =
            Self { year: self.year + u16::from(self.month / 12), month: self.month % 12 + 1 };
        let epoch = Self { year: *YEARS.start(), month: 1 };
        [self, next].map(|month| (month.first_day() - epoch.first_day()) as f64)
    }

    fn first_day(self) -> i64 {
        let start = calendar::seconds(DateTime::new(self.year, self.month, 1, 0, 0, 0));
        start.expect("the calendar has every month") / calendar::DAY
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_belongs_to_the_north_and_the_pole_to_the_last_band() {
        let latitudes = [-90.0, -87.5, -1e-20, -0.0, 0.0, 62.499_99, 62.5, 90.0];
        assert_eq!(latitudes.map(half_band), [0, 1, 35, 36, 36, 60, 61, 71]);
    }

    #[test]
    fn months_are_counted_in_days_from_1995() {
        assert_eq!(Month { year: 2014, month: 4 }.bounds(), [7030.0, 7060.0]);
        assert_eq!(Month { year: 2099, month: 12 }.bounds(), [38_320.0, 38_351.0]);
    }
}
