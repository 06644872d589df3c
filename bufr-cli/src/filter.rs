//! The flags that choose subsets by time, area, satellite and station.

use bufr_frames::{Area, parse_time};

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Filters (a subset must pass all that are given)")]
pub struct Filter {
    /// Keep subsets from this time on, such as 2024-01-31 or 2024-01-31T12:00 (UTC)
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    from: Option<i64>,

    /// Keep subsets earlier than this time
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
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

    pub fn is_set(&self) -> bool {
        self.for_frames() != bufr_frames::Filter::default()
    }

    pub fn asks_for_satellite(&self) -> bool {
        !self.satellite.is_empty()
    }

    pub fn asks_for_station(&self) -> bool {
        !self.station.is_empty()
    }

    pub fn for_frames(&self) -> bufr_frames::Filter {
        let mut filter = bufr_frames::Filter::default()
            .of_satellites(self.satellite.iter().copied())
            .of_stations(&self.station);
        if let Some(from) = self.from {
            filter = filter.since(from);
        }
        if let Some(before) = self.before {
            filter = filter.before(before);
        }
        if let Some(area) = self.area {
            filter = filter.within(area);
        }
        filter
    }
}
