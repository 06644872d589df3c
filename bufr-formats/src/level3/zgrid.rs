//! The layout of a `zgrid` file (Product Output Format, version 2.6).

use super::axes::{self, BANDS, LEVELS, Month, YEARS};
use super::file::{FLOAT_FILL, INTEGER_FILL, NewFile, Variable};
use super::gridder::Grid;
use super::labels::Labels;
use super::means::{Cell, ZonalMeans};
use super::quantity::Quantity;

/// The dimensions of every field.
pub(super) const FIELD: [&str; 4] = ["time", "alt", "lat", "lon"];
const NEEDS_MODEL: &str = "not computed: it needs model data";

pub(super) fn file(grid: &Grid, labels: &Labels) -> NewFile {
    let means = grid.means();
    let mission = Variable::texts("mission", &["C64"], 64, [labels.mission.to_string()]);
    let mut variables = vec![mission.with("long_name", "mission/satellite")];
    variables.extend(time(grid.month));
    variables.extend(space(&means));
    variables.extend(statistics(grid.quantity, &means.cells));
    variables.extend(a_priori_fraction(grid.quantity));
    let description = format!("Gridded {}", means.title);
    NewFile {
        record_dimension: Some("time"),
        dimensions: vec![("alt", LEVELS), ("lat", BANDS), ("lon", 1), ("nv", 2), ("C64", 64)],
        attributes: labels.attributes(grid.quantity, &description, Some("CF-1.6")),
        variables,
    }
}

fn time(month: Month) -> [Variable; 4] {
    let [start, end] = month.bounds();
    let [_, last_day] = Month { year: *YEARS.end(), month: 12 }.bounds();
    [
        Variable::integers("year", &["time"], [month.year.into()])
            .with("long_name", "calendar year")
            .with("units", "1")
            .with_range(*YEARS.start(), *YEARS.end()),
        Variable::integers("month", &["time"], [month.month.into()])
            .with("long_name", "calendar month")
            .with("units", "1")
            .with_range(1, 12),
        Variable::floats("time", &["time"], [(start + end) / 2.0])
            .with("long_name", "reference time for monthly mean")
            .with("units", "days since 1995-1-1 0:0:0")
            .with_range(0, last_day)
            // From 1995 to 2099 it has the same leap years as the Gregorian.
            .with("calendar", "julian")
            .with("bounds", "time_bnd"),
        Variable::floats("time_bnd", &["time", "nv"], [start, end]),
    ]
}

fn space(means: &ZonalMeans) -> [Variable; 5] {
    let edges = (0..BANDS).map(axes::latitudes).flat_map(|[south, _, north]| [south, north]);
    [
        Variable::floats("alt", &["alt"], means.heights.iter().copied())
            .with("long_name", &means.axis)
            .with("units", "m")
            .with_range(-1000, 150_000)
            .with("positive", "up"),
        Variable::floats("lat", &["lat"], means.latitudes.iter().copied())
            .with("long_name", "latitude")
            .with("units", "degrees_north")
            .with_range(-90, 90)
            .with("bounds", "lat_bnd"),
        Variable::floats("lat_bnd", &["lat", "nv"], edges),
        Variable::floats("lon", &["lon"], [180.0])
            .with("long_name", "longitude")
            .with("units", "degrees_east")
            .with_range(0, 360)
            .with("bounds", "lon_bnd"),
        Variable::floats("lon_bnd", &["lon", "nv"], [0.0, 360.0]),
    ]
}

fn statistics(quantity: Quantity, cells: &[Cell]) -> [Variable; 5] {
    let description = quantity.description();
    let name = |suffix: &str| format!("{}{suffix}", description.variable);
    let field = |suffix: &str, long_name: &str, value: fn(&Cell) -> Option<f64>| {
        Variable::floats(&name(suffix), &FIELD, cells.iter().map(value))
            .with("long_name", long_name)
            .with("units", description.unit)
    };
    let spread = description.max_spread;
    let counts = cells.iter().map(|cell| cell.count.try_into().unwrap_or(i32::MAX));
    [
        field("", &format!("monthly mean {quantity}"), |cell| cell.mean)
            .with_range(*description.plausible.start(), *description.plausible.end())
            .with("cell_methods", "time: area: mean")
            .with_fill(FLOAT_FILL),
        field("_stdev", &format!("monthly standard deviation of {quantity}"), |cell| {
            cell.deviation
        })
        .with_range(0, spread)
        .with("cell_methods", "time: area: standard_deviation")
        .with_fill(FLOAT_FILL),
        field("_obssig", "measurement uncertainty of the mean", |cell| cell.uncertainty)
            .with_range(0, spread)
            .with_fill(FLOAT_FILL)
            .with("comment", "from the errors that the profiles state, taken as independent"),
        field("_samperr", "sampling error of the mean", |_| None)
            .with_range(-spread, spread)
            .with_fill(FLOAT_FILL)
            .with("comment", NEEDS_MODEL),
        Variable::integers(&name("_num"), &FIELD, counts)
            .with("long_name", "monthly data number")
            .with("units", "1")
            .with_range(0, 999_999)
            .with_fill(INTEGER_FILL),
    ]
}

/// It has no value. Its name is known for only two quantities.
fn a_priori_fraction(quantity: Quantity) -> Option<Variable> {
    let (name, unit, whole) = match quantity {
        Quantity::Refractivity => ("Wref", "1", 1),
        Quantity::SpecificHumidity => ("WQ", "percent", 100),
        _ => return None,
    };
    let variable = Variable::floats(name, &FIELD, std::iter::repeat_n(None, LEVELS * BANDS))
        .with("long_name", &format!("{quantity} a priori fraction"))
        .with("units", unit)
        .with_range(0, whole)
        .with_fill(FLOAT_FILL)
        .with("comment", NEEDS_MODEL);
    Some(variable)
}
