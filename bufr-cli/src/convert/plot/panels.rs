//! Choosing what to draw, and arranging it in panels.

use bufr_formats::cost::Station;
use bufr_formats::level3::ZonalMeans;
use bufr_formats::ropp::Profile;
use bufr_runtime::DateTime;

use super::chart::{Axis, Line, Panel, Row};
use super::zonal;
use crate::convert::account::counted;

/// The line of one station.
struct Delays {
    name: String,
    /// Seconds since 1970, each with the zenith delay in mm.
    points: Vec<(f64, Option<f64>)>,
}

/// The first occultations, stations and grids whose names are wanted.
pub struct Selection {
    wanted: Vec<String>,
    max: usize,
    profiles: Vec<Profile>,
    stations: Vec<Delays>,
    pub grids: Vec<ZonalMeans>,
    has_more: bool,
}

impl Selection {
    pub fn new(wanted: &[String], max: usize) -> Self {
        let wanted = wanted.iter().map(|text| text.to_uppercase()).collect();
        Self {
            wanted,
            max,
            profiles: Vec::new(),
            stations: Vec::new(),
            grids: Vec::new(),
            has_more: false,
        }
    }

    pub fn add_profile(&mut self, profile: Profile) {
        let has_values = profile_lines(&profile).iter().flatten().any(Option::is_some);
        if has_values && self.admits(&profile.occ_id(), self.profiles.len()) {
            self.profiles.push(profile);
        }
    }

    pub fn add_station(&mut self, station: &Station) {
        let name = format!("{}-{}", station.id, station.centre_id());
        let points =
            station.samples.iter().filter_map(|sample| Some((seconds(sample.time)?, sample.delay)));
        if let Some(known) = self.stations.iter_mut().find(|known| known.name == name) {
            known.points.extend(points);
        } else if points.clone().any(|(_, delay)| delay.is_some())
            && self.admits(&name, self.stations.len())
        {
            self.stations.push(Delays { name, points: points.collect() });
        }
    }

    pub fn add_grid(&mut self, grid: ZonalMeans) {
        if self.admits(&zonal::title(&grid), self.grids.len()) {
            self.grids.push(grid);
        }
    }

    fn admits(&mut self, name: &str, count: usize) -> bool {
        let name = name.to_uppercase();
        let is_wanted =
            self.wanted.is_empty() || self.wanted.iter().any(|text| name.contains(text));
        self.has_more |= is_wanted && count == self.max;
        is_wanted && count < self.max
    }

    pub fn summary(&self) -> String {
        let profiles = counted(self.profiles.len(), "occultation");
        let stations = counted(self.stations.len(), "station");
        let more = if self.has_more {
            "; there are more, so choose with --only or --max-lines"
        } else {
            ""
        };
        let grids = counted(self.grids.len(), "grid");
        if self.grids.is_empty() {
            format!("drew {profiles} and {stations}{more}")
        } else if self.profiles.is_empty() && self.stations.is_empty() {
            format!("drew {grids}{more}")
        } else {
            format!("drew {grids}, {profiles} and {stations}{more}")
        }
    }

    pub fn rows(&self) -> Vec<Row> {
        [self.occultations(), self.delays()]
            .into_iter()
            .filter(|row| !row.names.is_empty())
            .collect()
    }

    fn occultations(&self) -> Row {
        let panel = |x, y| Panel { x, y: Axis::Linear(y), lines: Vec::new() };
        let mut panels = [
            panel(Axis::Logarithmic("Bending angle (mrad)"), "Impact height (km)"),
            panel(Axis::Logarithmic("Refractivity (N-units)"), "Height (km)"),
            panel(Axis::Linear("Temperature (K)"), "Geopotential height (km)"),
        ];
        for profile in &self.profiles {
            for (panel, line) in panels.iter_mut().zip(profile_lines(profile)) {
                panel.lines.push(line);
            }
        }
        if self.profiles.iter().any(shows_dry_temperature) {
            panels[2].x = Axis::Linear("Temperature, or else dry temperature (K)");
        }
        let names = self.profiles.iter().map(Profile::occ_id).collect();
        Row { title: "Radio occultation", names, panels: panels.into() }
    }

    fn delays(&self) -> Row {
        let line = |station: &Delays| {
            let mut points = station.points.clone();
            points.sort_by(|one, other| one.0.total_cmp(&other.0));
            points.into_iter().map(|(time, delay)| Some((time, delay?))).collect()
        };
        let lines = self.stations.iter().map(line).collect();
        let names = self.stations.iter().map(|station| station.name.clone()).collect();
        let panel = Panel { x: Axis::Time, y: Axis::Linear("Zenith total delay (mm)"), lines };
        Row { title: "Ground GNSS", names, panels: vec![panel] }
    }
}

/// Bending angle, refractivity and temperature, each against its height in km.
fn profile_lines(profile: &Profile) -> [Line; 3] {
    const MEAN_RADIUS: f64 = 6_371_000.0;
    let point = |value: Option<f64>, metres: Option<f64>| Some((value?, metres? / 1000.0));
    let radius = profile.reference.roc.unwrap_or(MEAN_RADIUS);
    let bending = profile.level1b.iter().map(|level| {
        point(
            level.bangle.map(|radians| 1000.0 * radians),
            level.impact.map(|impact| impact - radius),
        )
    });
    let refractivity = profile.level2a.iter().map(|level| point(level.refrac, level.alt_refrac));
    let temperature = if shows_dry_temperature(profile) {
        profile.level2a.iter().map(|level| point(level.dry_temp, level.geop_refrac)).collect()
    } else {
        profile.level2b.iter().map(|level| point(level.temp, level.geop)).collect()
    };
    [bending.collect(), refractivity.collect(), temperature]
}

fn shows_dry_temperature(profile: &Profile) -> bool {
    profile.level2b.iter().all(|level| level.temp.is_none())
        && profile.level2a.iter().any(|level| level.dry_temp.is_some())
}

fn seconds(time: DateTime) -> Option<f64> {
    Some(time.to_timestamp()?.as_second() as f64)
}
