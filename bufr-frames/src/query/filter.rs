//! Choosing subsets by time, area, satellite and station, whatever their layouts call those.

use std::str::FromStr;

use bufr_runtime::Decimal;
use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use crate::Error;

/// Degrees are compared as integers, so that a station on the boundary is always inside.
const DEGREE_SCALE: i16 = 7;
const DEGREE: i64 = 10_i64.pow(DEGREE_SCALE as u32);

/// Chooses subsets by when, where and by what they were observed. They must pass all that is set.
///
/// It tests the subset's own time and position, so a profile is kept or dropped whole. Where only the
/// items of a replication have those, it tests each row's. It has no say in what a row is.
///
/// ```
/// use bufr_frames::{Filter, parse_time};
///
/// let filter = Filter::default().since(parse_time("2024-01-31")?).within("-10,35,30,60".parse()?);
/// # Ok::<(), bufr_frames::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    pub(crate) since: Option<i64>,
    pub(crate) before: Option<i64>,
    pub(crate) area: Option<Area>,
    pub(crate) satellites: Vec<u16>,
    pub(crate) stations: Vec<String>,
}

impl Filter {
    /// Keeps what is from this time on, in milliseconds since 1970.
    #[must_use]
    pub fn since(self, milliseconds: i64) -> Self {
        Self { since: Some(milliseconds), ..self }
    }

    /// Keeps what is earlier than this time, in milliseconds since 1970.
    #[must_use]
    pub fn before(self, milliseconds: i64) -> Self {
        Self { before: Some(milliseconds), ..self }
    }

    /// Keeps what is in `area`.
    #[must_use]
    pub fn within(self, area: Area) -> Self {
        Self { area: Some(area), ..self }
    }

    /// Keeps these satellites, by their numbers in Common Code Table C-5. An empty list keeps all.
    #[must_use]
    pub fn of_satellites(self, satellites: impl IntoIterator<Item = u16>) -> Self {
        Self { satellites: satellites.into_iter().collect(), ..self }
    }

    /// Keeps these stations. An empty list keeps all.
    ///
    /// Each is a WMO number, a WIGOS identifier, or the name of a station, ship or aircraft in any
    /// case. The part of a name before a hyphen will do, as `ZIMM` does for `ZIMM-KNMI`.
    #[must_use]
    pub fn of_stations(self, stations: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { stations: stations.into_iter().map(Into::into).collect(), ..self }
    }
}

/// A date or time in ISO 8601, as milliseconds since 1970. It is in UTC unless it says otherwise.
///
/// # Errors
///
/// If `text` is no such date or time.
pub fn parse_time(text: &str) -> Result<i64, Error> {
    let in_utc = |_| Offset::UTC.to_timestamp(text.parse::<civil::DateTime>()?);
    let time = text.parse::<Timestamp>().or_else(in_utc);
    let expected = "a date or time such as 2024-01-31 or 2024-01-31T12:00:00Z";
    time.map(Timestamp::as_millisecond).map_err(|_| Error::syntax(text, expected))
}

/// A box, parsed from `WEST,SOUTH,EAST,NORTH` in degrees. It includes its edges, and may cross the
/// date line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    west: i64,
    south: i64,
    east: i64,
    north: i64,
}

impl Area {
    /// Whether a position in degrees is inside.
    pub fn contains(self, latitude: f64, longitude: f64) -> bool {
        self.has_latitude(latitude) && self.has_longitude(longitude)
    }

    pub(crate) fn has_latitude(self, degrees: f64) -> bool {
        scaled(degrees).is_some_and(|latitude| (self.south..=self.north).contains(&latitude))
    }

    pub(crate) fn has_longitude(self, degrees: f64) -> bool {
        let eastward = |longitude: i64| (longitude - self.west).rem_euclid(360 * DEGREE);
        let is_whole_circle = self.east - self.west >= 360 * DEGREE;
        scaled(degrees).is_some_and(|it| is_whole_circle || eastward(it) <= eastward(self.east))
    }
}

fn scaled(degrees: f64) -> Option<i64> {
    (degrees.abs() < 1e9).then(|| (degrees * DEGREE as f64).round() as i64)
}

impl FromStr for Area {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let degrees = |part: &str| {
            part.trim().parse::<Decimal>().ok()?.rescale(DEGREE_SCALE)?.mantissa().try_into().ok()
        };
        let parts: Option<Vec<i64>> = text.split(',').map(degrees).collect();
        let Some(&[west, south, east, north]) = parts.as_deref() else {
            return Err(Error::syntax(text, "four numbers, such as -10,35,30,60"));
        };
        if !(-90 * DEGREE <= south && south <= north && north <= 90 * DEGREE) {
            return Err(Error::syntax(text, "SOUTH and NORTH between -90 and 90, in that order"));
        }
        if ![west, east].iter().all(|side| (-180 * DEGREE..=360 * DEGREE).contains(side)) {
            return Err(Error::syntax(text, "WEST and EAST between -180 and 360"));
        }
        Ok(Self { west, south, east, north })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_area_includes_its_edges_and_may_cross_the_date_line() {
        let found = |area: &str| {
            let area: Area = area.parse().unwrap();
            [-180, -170, -10, 0, 170, 180, 350].map(|it| u8::from(area.contains(10.0, it.into())))
        };
        assert_eq!(found("-10,0,0,10"), [0, 0, 1, 1, 0, 0, 1]);
        assert_eq!(found("170,10,-170,20"), [1, 1, 0, 0, 1, 1, 0]);
        assert_eq!(found("-180,-90,180,90"), [1; 7]);
        assert_eq!(found("0,0,360,9.9999"), [0; 7]);
    }

    #[test]
    fn a_time_is_in_utc_unless_it_says_otherwise() {
        for text in ["1970-01-02", "19700102", "1970-01-02 00:00", "1970-01-02T01:00+01:00"] {
            assert_eq!(parse_time(text).unwrap(), 86_400_000, "{text}");
        }
        assert!(parse_time("2023-02-29").is_err());
    }
}
