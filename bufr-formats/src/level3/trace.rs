//! The layout of a `trace` file (Product Output Format, version 2.6).

use std::sync::Arc;

use bufr_runtime::DateTime;

use super::axes::YEARS;
use super::file::{FLOAT_FILL, INTEGER_FILL, NewFile, Variable};
use super::gridder::Grid;
use super::labels::Labels;
use crate::romsaf::Summary;
use crate::ropp::pcd;

const RISING_FILL: i32 = -9;

pub(super) fn file(grid: &Grid, labels: &Labels) -> NewFile {
    let occultations = &grid.occultations;
    let mut variables = vec![
        Variable::texts("mission", &["C64"], 64, [labels.mission.to_string()])
            .with("long_name", "Mission/satellite"),
        Variable::integers("year", &[], [grid.month.year.into()])
            .with("long_name", "Calendar year")
            .with_range(*YEARS.start(), *YEARS.end())
            .with_fill(INTEGER_FILL),
        Variable::integers("month", &[], [grid.month.month.into()])
            .with("long_name", "Calendar month")
            .with_range(1, 12)
            .with_fill(INTEGER_FILL),
    ];
    variables.extend(identifiers(occultations));
    variables.extend(times(occultations));
    variables.extend(geometry(occultations));
    let description =
        format!("Traceability information for gridded monthly mean {}", grid.quantity);
    NewFile {
        record_dimension: None,
        dimensions: vec![("occ", occultations.len()), ("C04", 4), ("C40", 40), ("C64", 64)],
        attributes: labels.attributes(grid.quantity, &description, None),
        variables,
    }
}

fn identifiers(occultations: &[Arc<Summary>]) -> [Variable; 3] {
    [
        Variable::texts("occ_id", &["occ", "C40"], 40, occultations.iter().map(|it| &it.occ_id))
            .with("long_name", "Occultation ID"),
        Variable::texts("leo_id", &["occ", "C04"], 4, occultations.iter().map(|it| &it.leo_id))
            .with("long_name", "LEO satellite ID"),
        Variable::texts("gns_id", &["occ", "C04"], 4, occultations.iter().map(|it| &it.gns_id))
            .with("long_name", "GNSS satellite ID"),
    ]
}

fn times(occultations: &[Arc<Summary>]) -> [Variable; 4] {
    let part = |name, long_name, part: fn(DateTime) -> u8| {
        let parts =
            occultations.iter().map(|it| it.start.map(part).map_or(INTEGER_FILL, i32::from));
        Variable::integers(name, &["occ"], parts).with("long_name", long_name)
    };
    [
        part("day", "Day", |time| time.day).with_range(1, 31),
        part("hour", "Hour", |time| time.hour).with_range(0, 23),
        part("mnt", "Minute", |time| time.minute).with_range(0, 59),
        // The range has no place for a leap second.
        part("sec", "Second", |time| time.second.min(59)).with_range(0, 59),
    ]
    .map(|variable| variable.with_fill(INTEGER_FILL))
}

fn geometry(occultations: &[Arc<Summary>]) -> [Variable; 4] {
    let angle = |name, long_name, unit, angle: fn(&Summary) -> Option<f64>| {
        Variable::floats(name, &["occ"], occultations.iter().map(|it| angle(it)))
            .with("long_name", long_name)
            .with("units", unit)
    };
    let is_rising = |flags: u16| i32::from(flags & pcd::RISING != 0);
    let risings = occultations.iter().map(|it| it.pcd.map_or(RISING_FILL, is_rising));
    [
        angle("lon", "Nominal longitude", "degrees_east", |it| {
            Some(it.longitude?.rem_euclid(360.0))
        })
        .with_range(0, 360)
        .with_fill(FLOAT_FILL),
        angle("lat", "Nominal latitude", "degrees_north", |it| it.latitude)
            .with_range(-90, 90)
            .with_fill(FLOAT_FILL),
        angle("az", "Nominal azimuth", "degrees_east", |it| it.azimuth)
            .with_range(0, 360)
            .with_fill(FLOAT_FILL),
        Variable::integers("rising", &["occ"], risings)
            .with("long_name", "Setting/rising (0/1)")
            .with_range(0, 1)
            .with_fill(RISING_FILL),
    ]
}
