//! Chooses subsets by time, area, satellite and station.

use std::str::FromStr;

use bufr_runtime::Decimal;
use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use crate::compiled::{Landmarks, Record};
use crate::escape;

/// Degrees are compared as integers, so that a station on the boundary is always inside.
const DEGREE_SCALE: i16 = 7;
const DEGREE: i64 = 10_i64.pow(DEGREE_SCALE as u32);

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Filters (a subset must pass all that are given)")]
pub struct Filter {
    /// Keep subsets from this time on, such as 2024-01-31 or 2024-01-31T12:00 (UTC)
    #[arg(long, value_name = "TIME", value_parser = milliseconds)]
    from: Option<i64>,

    /// Keep subsets earlier than this time
    #[arg(long, value_name = "TIME", value_parser = milliseconds)]
    before: Option<i64>,

    /// Keep subsets in this box, in degrees; it may cross the date line
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", allow_hyphen_values = true)]
    area: Option<Area>,

    /// Keep these satellites, by their numbers in Common Code Table C-5
    #[arg(long, value_name = "NUMBER,...", value_delimiter = ',')]
    satellite: Vec<u16>,

    /// Keep these stations: a name (ZIMM-KNMI), its part before the hyphen (ZIMM), or a WMO number
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    station: Vec<String>,
}

impl Filter {
    pub fn is_empty_range(&self) -> bool {
        self.from.zip(self.before).is_some_and(|(from, before)| from >= before)
    }

    /// What the filter asks for and the template does not have.
    pub fn lacking(&self, landmarks: &Landmarks) -> Option<&'static str> {
        if !self.satellite.is_empty() && !landmarks.has_satellite() {
            return Some("satellite");
        }
        (self.asks_for_station() && !landmarks.has_station()).then_some("station")
    }

    pub fn is_set(&self) -> bool {
        self.from.or(self.before).is_some()
            || self.area.is_some()
            || !self.satellite.is_empty()
            || self.asks_for_station()
    }

    pub fn asks_for_station(&self) -> bool {
        !self.station.is_empty()
    }

    pub fn accepts(&self, landmarks: &Landmarks, record: &Record) -> bool {
        let is_in_time = || {
            let range = self.from.unwrap_or(i64::MIN)..self.before.unwrap_or(i64::MAX);
            landmarks.instant(record).is_some_and(|instant| range.contains(&instant))
        };
        let is_satellite = |wanted: &u16| landmarks.satellite(record) == Some((*wanted).into());
        let is_station = || {
            let name = record.text(landmarks.station_name(record));
            let number = landmarks.station_number(record);
            name.is_some_and(|name| self.accepts_name(name.as_bytes()))
                || number.is_some_and(|number| self.station.iter().any(|s| s.parse() == Ok(number)))
        };
        let is_in_area =
            |area: Area| match landmarks.position(record).map(|c| c.scaled(DEGREE_SCALE)) {
                [Some(latitude), Some(longitude)] => area.contains(latitude, longitude),
                _ => false,
            };
        (self.from.or(self.before).is_none() || is_in_time())
            && self.area.is_none_or(is_in_area)
            && (self.satellite.is_empty() || self.satellite.iter().any(is_satellite))
            && (self.station.is_empty() || is_station())
    }

    /// `name` is as a message stores it, perhaps in Latin-1, but without its padding.
    #[inline(always)]
    pub fn accepts_stored_name(&self, name: &[u8]) -> bool {
        // Most names of a feed already differ in their first letter.
        let differs = |wanted: &String| match (name.first(), wanted.as_bytes().first()) {
            (Some(found), Some(wanted)) => wanted.is_ascii() && !found.eq_ignore_ascii_case(wanted),
            _ => false,
        };
        !self.station.iter().all(differs) && self.accepts_name(escape::text(name).as_bytes())
    }

    fn accepts_name(&self, name: &[u8]) -> bool {
        self.station.iter().any(|wanted| {
            name.split_at_checked(wanted.len()).is_some_and(|(start, rest)| {
                start.eq_ignore_ascii_case(wanted.as_bytes())
                    && (rest.starts_with(b"-") || rest.is_empty())
            })
        })
    }
}

fn milliseconds(text: &str) -> Result<i64, &'static str> {
    let in_utc = |_| Offset::UTC.to_timestamp(text.parse::<civil::DateTime>()?);
    let time = text.parse::<Timestamp>().or_else(in_utc);
    time.map(Timestamp::as_millisecond)
        .map_err(|_| "expected a date or time such as 2024-01-31 or 2024-01-31T12:00:00Z")
}

#[derive(Clone, Copy)]
struct Area {
    west: i64,
    south: i64,
    east: i64,
    north: i64,
}

impl Area {
    fn contains(self, latitude: i64, longitude: i64) -> bool {
        let eastward = |longitude: i64| (longitude - self.west).rem_euclid(360 * DEGREE);
        (self.south..=self.north).contains(&latitude)
            && (self.east - self.west >= 360 * DEGREE || eastward(longitude) <= eastward(self.east))
    }
}

impl FromStr for Area {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let degrees = |part: &str| {
            part.trim().parse::<Decimal>().ok()?.rescale(DEGREE_SCALE)?.mantissa().try_into().ok()
        };
        let parts: Option<Vec<i64>> = text.split(',').map(degrees).collect();
        let Some(&[west, south, east, north]) = parts.as_deref() else {
            return Err("expected four numbers, such as -10,35,30,60");
        };
        if !(-90 * DEGREE <= south && south <= north && north <= 90 * DEGREE) {
            return Err("SOUTH and NORTH must lie between -90 and 90, in that order");
        }
        if ![west, east].iter().all(|side| (-180 * DEGREE..=360 * DEGREE).contains(side)) {
            return Err("WEST and EAST must lie between -180 and 360");
        }
        Ok(Self { west, south, east, north })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_area_includes_its_edges_and_may_cross_the_date_line() {
        let inside = |area: &str, longitude: i64| {
            area.parse::<Area>().unwrap().contains(10 * DEGREE, longitude * DEGREE)
        };
        let longitudes = [-180, -170, -10, 0, 170, 180, 350];
        let found = |area| longitudes.map(|longitude| u8::from(inside(area, longitude)));
        assert_eq!(found("-10,0,0,10"), [0, 0, 1, 1, 0, 0, 1]);
        assert_eq!(found("170,10,-170,20"), [1, 1, 0, 0, 1, 1, 0]);
        assert_eq!(found("-180,-90,180,90"), [1; 7]);
        assert_eq!(found("0,0,360,9.9999"), [0; 7]);
    }

    #[test]
    fn a_time_is_in_utc_unless_it_says_otherwise() {
        for text in ["1970-01-02", "19700102", "1970-01-02 00:00", "1970-01-02T01:00+01:00"] {
            assert_eq!(milliseconds(text), Ok(86_400_000), "{text}");
        }
        assert!(milliseconds("2023-02-29").is_err());
    }
}
