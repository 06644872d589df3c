//! NOAA's GPS-Met files.
//!
//! No real file was found. The names are those that NOAA's LAPS reads, and the usual units and marks
//! are those of the ARM archive's copies. A file's own attributes take precedence.

use super::records::Records;
use super::stations::{Schema, Table};
use super::variable::{self, Values, Variable};
use crate::Effect;
use crate::cost::{Block, Finding, NOWHERE, Quantity};
use crate::ground::draft;
use crate::ground::error::ReadError;
use crate::netcdf::File;
use crate::netcdf::units::{self, Unit};

pub(super) const DELAY: &str = "totalDelay";
const CENTRE: &str = "NOAA";
const MARKS: &[f64] = &[-9.9, -99.9];

const fn variable(name: &'static str, unit: Unit, usual_unit: &'static str) -> Variable {
    Variable { name, unit, usual_unit, marks: MARKS }
}

const SCHEMA: Schema = Schema {
    id: "staNam",
    latitude: Variable { marks: &[-99.9], ..variable("staLat", units::NORTH, "degrees") },
    longitude: Variable { marks: &[], ..variable("staLon", units::EAST, "degrees") },
    height: Variable { marks: &[-99.9], ..variable("staElev", units::METRES, "m") },
    measurements: &[
        (Quantity::Delay, variable(DELAY, units::MILLIMETRES, "m")),
        (Quantity::WetDelay, variable("wetDelay", units::MILLIMETRES, "m")),
        (Quantity::WaterVapour, variable("waterVapor", units::WATER_COLUMN, "cm")),
        (Quantity::Pressure, variable("pressure", units::HECTOPASCALS, "hPa")),
        (Quantity::Temperature, TEMPERATURE),
        (Quantity::RelativeHumidity, variable("relativeHumidity", units::PERCENT, "%")),
    ],
};
/// -9.9 °C is a real temperature.
const TEMPERATURE: Variable =
    Variable { marks: &[-99.9], ..variable("temperature", units::KELVIN, "degrees C") };

pub(super) fn read(file: &File) -> Result<Vec<Block>, ReadError> {
    let records = Records::new(file, DELAY)?;
    let mut table = Table::read(&records, &SCHEMA, times(&records)?)?;
    if let Some(sites) = records.texts("staLongNam")? {
        table.sites = sites;
    }
    let has_sensor = |flag| match flag {
        'o' => Some(true),
        'e' => Some(false),
        _ => None,
    };
    table.has_sensor = records.letters("sfcMesType")?.into_iter().map(has_sensor).collect();
    if file.variable("formalError").is_some() {
        let detail = "the quantity that it belongs to is not known";
        table.findings.push(Finding::new(NOWHERE, Effect::Note, "formalError left out", detail));
    }
    Ok(table.into_blocks(&draft::station("", CENTRE)))
}

fn times(records: &Records<'_>) -> Result<Values, ReadError> {
    const NAME: &str = "timeObs";
    let times = records.file.variable(NAME).ok_or(ReadError::Absent { name: NAME })?;
    if let Some(found) = variable::unit(times).filter(|unit| !is_seconds_since_1970(unit)) {
        return Err(ReadError::TimeUnit { variable: NAME, found, expected: "seconds since 1970" });
    }
    variable::unpacked(records, NAME, times, MARKS)
}

/// Takes `s` alone, and any spelling of the date, such as `1970-1-1 00:00:00.0` or `01-Jan-1970`.
fn is_seconds_since_1970(unit: &str) -> bool {
    let unit = unit.to_ascii_lowercase();
    let (step, origin) = unit.split_once("since").unwrap_or((&unit, "1970"));
    let numbers = origin.split(|it: char| !it.is_ascii_digit()).flat_map(str::parse::<u32>);
    let mut parts = Vec::from_iter(numbers);
    while parts.pop_if(|part| *part == 0).is_some() {}
    parts.sort_unstable();
    let is_seconds = units::SECONDS.conversion(step).is_some_and(|it| it.factor == 1.0);
    is_seconds && matches!(parts[..], [1970] | [1, 1970] | [1, 1, 1970])
}
