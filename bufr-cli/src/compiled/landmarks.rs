//! When, where and by what a subset was observed, whatever its template calls those fields.

use bufr_runtime::DateTime;
use bufr_runtime::schema::{Member, Schema};

use super::record::{Cell, Record};

/// The position of a field outside all replications.
#[derive(Clone)]
struct Position {
    /// The values before each replication that comes earlier.
    runs: Vec<usize>,
    /// The values after the last of those.
    ahead: usize,
}

/// Where a template has its first time, position, satellite and station.
pub struct Landmarks {
    /// Year to second.
    time: [Option<Position>; 6],
    latitude: Option<Position>,
    longitude: Option<Position>,
    satellite: Option<Position>,
    station_name: Option<Position>,
    wmo_block: Option<Position>,
    wmo_station: Option<Position>,
}

impl Landmarks {
    pub fn new(schema: &Schema) -> Self {
        let (mut fields, mut next) = (Vec::new(), Position { runs: Vec::new(), ahead: 0 });
        for member in schema.members {
            match member {
                Member::Field(field) => {
                    fields.push((field.descriptor, next.clone()));
                    next.ahead += 1;
                }
                Member::Replication(_) => next.runs.push(std::mem::take(&mut next.ahead)),
            }
        }
        let first = |class: u8, entries: &[u8]| {
            let mut fields = fields.iter();
            let found =
                fields.find(|(found, _)| found.x() == class && entries.contains(&found.y()));
            found.map(|(_, position)| position.clone())
        };
        Self {
            time: [1, 2, 3, 4, 5, 6].map(|entry| first(4, &[entry])),
            latitude: first(5, &[1, 2]),
            longitude: first(6, &[1, 2]),
            satellite: first(1, &[7]),
            station_name: first(1, &[15, 18, 19]),
            wmo_block: first(1, &[1]),
            wmo_station: first(1, &[2]),
        }
    }

    pub fn has_satellite(&self) -> bool {
        self.satellite.is_some()
    }

    pub fn has_station(&self) -> bool {
        self.station_name.is_some() || self.wmo_station.is_some()
    }

    /// With whole seconds, as in Section 1.
    pub fn time(&self, record: &Record) -> Option<DateTime> {
        let part = |index: usize| cell(&self.time[index], record).integer();
        let [month, day, hour, minute] = [1, 2, 3, 4].map(|index| u8::try_from(part(index)?).ok());
        let second = u8::try_from(self.milliseconds_of_minute(record) / 1000).ok();
        Some(DateTime::new(part(0)?.try_into().ok()?, month?, day?, hour?, minute?, second?))
    }

    /// Milliseconds since 1970, unless a part is missing or not in the calendar.
    pub fn instant(&self, record: &Record) -> Option<i64> {
        let minute = DateTime { second: 0, ..self.time(record)? }.to_timestamp()?;
        Some(minute.as_millisecond() + self.milliseconds_of_minute(record))
    }

    /// Latitude and longitude.
    pub fn position(&self, record: &Record) -> [Cell; 2] {
        [cell(&self.latitude, record), cell(&self.longitude, record)]
    }

    pub fn satellite(&self, record: &Record) -> Option<i64> {
        cell(&self.satellite, record).integer()
    }

    pub fn station_name(&self, record: &Record) -> Cell {
        cell(&self.station_name, record)
    }

    /// The five-digit WMO index.
    pub fn station_number(&self, record: &Record) -> Option<i64> {
        let block = cell(&self.wmo_block, record).integer()?;
        Some(1000 * block + cell(&self.wmo_station, record).integer()?)
    }

    fn milliseconds_of_minute(&self, record: &Record) -> i64 {
        cell(&self.time[5], record).scaled(3).unwrap_or(0)
    }
}

fn cell(position: &Option<Position>, record: &Record) -> Cell {
    let Some(Position { runs, ahead }) = position else { return Cell::Missing };
    let start = runs.iter().fold(0, |at, run| at + run + 1 + record.cells[at + run].list().1);
    record.cells[start + ahead]
}
