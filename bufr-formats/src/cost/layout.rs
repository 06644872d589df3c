//! The columns of the format and the limits of quality control, for reader and writer alike.

use bufr_runtime::gts::Status;

use super::station::{Sample, Slant};
use crate::calendar::DAY;

pub(super) const SIGNATURE: &str = "COST-716";
pub(super) const STATUSES: [(Status, &str); 3] =
    [(Status::Operational, "OPER"), (Status::Demonstration, "DEMO"), (Status::Test, "TEST")];
pub(super) const MONTHS: [&str; 12] =
    ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
/// Marks a PCDH or PCDD as missing.
pub(super) const INVALID_FLAGS: u32 = 1 << 31;
/// The format has 4 characters for a station, and IGS's long names, such as `ZIMM00CHE`, have 9.
pub(super) const MAX_ID_LEN: usize = 9;
/// From the start of one text field of the header to the next.
pub(super) const TEXT_WIDTH: usize = 25;

/// A right-justified number, with its mark for a missing value and its limits.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub name: &'static str,
    pub width: usize,
    pub decimals: usize,
    pub missing: f64,
    pub min: f64,
    pub max: f64,
}

const fn field(
    name: &'static str,
    width: usize,
    decimals: usize,
    missing: f64,
    min: f64,
    max: f64,
) -> Field {
    Field { name, width, decimals, missing, min, max }
}

/// A field that is not a measurement.
const fn label(name: &'static str, width: usize) -> Field {
    field(name, width, 0, 0.0, 0.0, 0.0)
}

pub(super) const POSITION: [Field; 5] = [
    field("latitude", 12, 6, -999.999, -90.0, 90.0),
    field("longitude", 12, 6, -999.999, -180.0, 360.0),
    field("height above the ellipsoid", 12, 3, -999.999, -600.0, 9000.0),
    field("height above the geoid", 12, 3, -999.999, -600.0, 9000.0),
    field("height above the marker", 12, 3, -999.999, -600.0, 9000.0),
];

pub(super) const INTERVALS: [Field; 3] = [
    field("sample interval", 5, 0, -99.0, 0.0, 1440.0),
    field("update interval", 5, 0, -99.0, 0.0, 99_999.0),
    field("batch length", 5, 0, -99.0, 0.0, 99_999.0),
];

/// Time and flags, then the fields of [`Sample::values`].
pub(super) const SAMPLE: [Field; 16] = [
    label("hour", 3),
    label("minute", 3),
    label("second", 3),
    label("PCDD", 9),
    field("zenith total delay", 7, 1, -9.9, 1000.0, 4200.0),
    field("zenith delay error", 7, 1, -9.9, 0.0, 100.0),
    field("zenith wet delay", 7, 1, -9.9, 0.0, 1000.0),
    field("water vapour", 7, 1, -9.9, 0.0, 100.0),
    field("pressure", 7, 1, -9.9, 300.0, 1200.0),
    field("temperature", 7, 1, -9.9, 150.0, 350.0),
    field("relative humidity", 7, 1, -9.9, 0.0, 110.0),
    field("north gradient", 7, 2, 999.99, -100.0, 100.0),
    field("east gradient", 7, 2, 999.99, -100.0, 100.0),
    field("north gradient error", 7, 2, -9.99, 0.0, 100.0),
    field("east gradient error", 7, 2, -9.99, 0.0, 100.0),
    field("electron content", 8, 3, -99.999, 0.0, 9999.999),
];

/// As [`SAMPLE`], before version 2.2.
pub(super) const OLD_SAMPLE: [Field; 16] = {
    let mut fields = SAMPLE;
    fields[15] = field("log10 of electron content", 7, 3, -9.999, 14.0, 19.999);
    fields
};

/// The satellite, then the fields of [`Slant::values`].
pub(super) const SLANT: [Field; 5] = [
    label("satellite", 4),
    field("slant delay", 7, 1, -9.9, 1000.0, 99_999.9),
    field("slant delay error", 7, 1, -9.9, 0.0, 9999.9),
    field("azimuth", 7, 1, -9.9, -180.0, 360.0),
    field("elevation", 7, 1, -9.9, -5.0, 90.0),
];

/// Gives a struct's measurements as arrays, in the order of their columns.
macro_rules! columns {
    ($owner:ty, $count:literal: $($field:ident),+) => {
        impl $owner {
            pub(super) fn values(&self) -> [Option<f64>; $count] {
                [$(self.$field),+]
            }

            pub(super) fn values_mut(&mut self) -> [&mut Option<f64>; $count] {
                [$(&mut self.$field),+]
            }
        }
    };
}

columns!(Slant, 4: delay, delay_error, azimuth, elevation);
columns!(
    Sample, 12: delay, delay_error, wet_delay, water_vapour, pressure, temperature, relative_humidity,
    north_gradient, east_gradient, north_gradient_error, east_gradient_error, electron_content
);

/// Dates the samples of a block, which state only their time of day. All is in seconds.
pub(super) struct Clock {
    start: i64,
    latest: i64,
}

impl Clock {
    pub fn new(start: i64) -> Self {
        Self { start, latest: start }
    }

    /// A step back of half a day or more is a step over midnight; a smaller one is disorder.
    pub fn date(&mut self, time_of_day: i64) -> i64 {
        let mut time = self.latest - self.latest.rem_euclid(DAY) + time_of_day % DAY;
        if time <= self.latest - DAY / 2 {
            time += DAY;
        } else if time > self.latest + DAY / 2 && time - DAY >= self.start {
            time -= DAY;
        }
        self.latest = self.latest.max(time);
        time
    }
}

/// Whether `text` can stand in a file as the identifier of a station or a centre.
pub(super) fn is_identifier(text: &str) -> bool {
    (1..=MAX_ID_LEN).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_graphic())
}

/// The word for a status in a header.
pub(super) fn status_name(status: Status) -> &'static str {
    STATUSES.into_iter().find(|&(other, _)| other == status).map_or("", |(_, name)| name)
}
