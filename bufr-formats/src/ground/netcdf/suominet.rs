//! UCAR's SuomiNet files, which have had one layout since 2002.

use super::records::Records;
use super::stations::{Schema, Table};
use super::variable::{self, Values, Variable};
use crate::cost::{Block, Finding, NOWHERE, Quantity, flags};
use crate::ground::draft;
use crate::ground::error::ReadError;
use crate::netcdf::File;
use crate::netcdf::units::{self, Unit};
use crate::{Effect, calendar, text};

pub(super) const DELAY: &str = "total_delay";
/// E-GVAP's name for UCAR's hourly processing.
const CENTRE: &str = "CONH";
/// 6 January 1980, in seconds since 1970.
const GPS_EPOCH: f64 = 315_964_800.0;
/// Where weather data is lacking, a value is one of these. No attribute says so.
const NO_WEATHER: &[f64] = &[-9.9, -99.9];

const fn variable(name: &'static str, unit: Unit, usual_unit: &'static str) -> Variable {
    Variable { name, unit, usual_unit, marks: NO_WEATHER }
}

const SCHEMA: Schema = Schema {
    id: "station",
    latitude: Variable { marks: &[], ..variable("lat", units::NORTH, "degrees") },
    longitude: Variable { marks: &[], ..variable("lon", units::EAST, "degrees") },
    height: Variable { marks: &[], ..variable("height", units::METRES, "m") },
    measurements: &[
        (Quantity::Delay, variable(DELAY, units::MILLIMETRES, "mm")),
        (Quantity::WetDelay, variable("wet_delay", units::MILLIMETRES, "mm")),
        (Quantity::WaterVapour, variable("pwv", units::WATER_COLUMN, "mm")),
        (Quantity::Pressure, variable("pres", units::HECTOPASCALS, "hPa")),
        (Quantity::Temperature, TEMPERATURE),
        (Quantity::RelativeHumidity, variable("rh", units::PERCENT, "%")),
    ],
};
/// -9.9 °C is a real temperature.
const TEMPERATURE: Variable =
    Variable { marks: &[-99.9], ..variable("temperature", units::KELVIN, "degrees C") };

pub(super) fn read(file: &File) -> Result<Vec<Block>, ReadError> {
    let records = Records::new(file, DELAY)?;
    let mut findings = Vec::new();
    let times = times(&records, &mut findings)?;
    let mut table = Table::read(&records, &SCHEMA, times)?;
    table.measurements.push((Quantity::DelayError, delay_errors(&records, &mut findings)?));
    table.intervals =
        variable("duration", units::MINUTES, "minutes").read(&records, &mut findings)?;
    let has_sensor = |flag| match flag {
        'A' => Some(true),
        'I' | 'U' => Some(false),
        _ => None,
    };
    table.has_sensor = records.letters("met_flag")?.into_iter().map(has_sensor).collect();
    table.findings.append(&mut findings);

    let mut common = draft::station("", CENTRE);
    common.software = draft::header_text(&attribute(file, "Processing_software"));
    common.flags = Some(flags::GPS | flags::TIMES_ARE_CENTRED);
    Ok(table.into_blocks(&common))
}

fn attribute(file: &File, name: &str) -> String {
    let value = file.attribute(name);
    let text = value.and_then(|it| it.as_string().or_else(|| Some(it.as_f64()?.to_string())));
    text.unwrap_or_default().trim_matches([' ', '\0']).into()
}

fn times(records: &Records<'_>, findings: &mut Vec<Finding>) -> Result<Values, ReadError> {
    const NAME: &str = "time_offset";
    let start = start(records.file, findings)?;
    let offsets = records.file.variable(NAME).ok_or(ReadError::Absent { name: NAME })?;
    let unit = variable::unit(offsets).unwrap_or_default();
    let Some(conversion) = units::SECONDS.conversion(&unit) else {
        return Err(ReadError::TimeUnit { variable: NAME, found: unit, expected: "seconds" });
    };
    let offsets = variable::unpacked(records, NAME, offsets, &[])?;
    Ok(offsets.into_iter().map(|offset| Some(start + conversion.apply(offset?))).collect())
}

/// In seconds since 1970. The file gives it twice, and neither form counts leap seconds.
fn start(file: &File, findings: &mut Vec<Finding>) -> Result<f64, ReadError> {
    let date = attribute(file, "start_date");
    let count = attribute(file, "start_time");
    let from_date = seconds_of_date(&date);
    let from_count = text::number(&count).map(|seconds| GPS_EPOCH + seconds);
    if from_date.zip(from_count).is_some_and(|(one, other)| (one - other).abs() >= 60.0) {
        let cause = "start_time contradicts start_date, which is used";
        let detail = format!("found {count} and {date}");
        findings.push(Finding::new(NOWHERE, Effect::Warning, cause, detail));
    }
    from_date.or(from_count).ok_or(ReadError::Absent { name: "start_date or start_time" })
}

/// Reads `YYYY.DDD.hh.mm.ss`.
fn seconds_of_date(date: &str) -> Option<f64> {
    let parts: Vec<u16> = date.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let [year, day, hour @ ..24, minute @ ..60, second @ ..60] = parts[..] else { return None };
    let of_day = 3600.0 * f64::from(hour) + f64::from(60 * minute + second);
    Some(calendar::seconds(draft::time_in_year(year, day, of_day)?)? as f64)
}

/// The file has no error of the delay. It has that of the water vapour, and `pifact`, by which the
/// wet delay was divided to give the vapour.
fn delay_errors(records: &Records<'_>, findings: &mut Vec<Finding>) -> Result<Values, ReadError> {
    const FACTOR: &str = "pifact";
    let Some(factors) = records.file.variable(FACTOR) else { return Ok(vec![None; records.len]) };
    // The factor is a plain number, although its attribute says millimeters.
    let factors = variable::unpacked(records, FACTOR, factors, NO_WEATHER)?;
    let errors = variable("pwv_err", units::WATER_COLUMN, "mm").read(records, findings)?;
    let products = errors.into_iter().zip(factors).map(|(error, factor)| Some(error? * factor?));
    Ok(products.map(|product| product.filter(|&error| error != 0.0)).collect())
}
