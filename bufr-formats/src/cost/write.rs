//! Writing version 2.2a.

use std::io::Write;

use bufr_runtime::{DateTime, Format};

use super::layout::{
    Clock, Field, INTERVALS, MONTHS, POSITION, SAMPLE, SIGNATURE, SLANT, TEXT_WIDTH, is_identifier,
    status_name,
};
use super::station::{Sample, Station};
use crate::{Error, calendar};

/// The width of a text field; five blanks follow it.
const TEXT_LEN: usize = 20;

/// What keeps a station out of a file.
#[derive(Debug, thiserror::Error)]
enum Unwritable {
    #[error("the station's identifier needs 1 to 9 ASCII characters, and the centre's 1 to 4")]
    Identifier,
    #[error("the sample at {0} needs a block of its own")]
    DistantSample(DateTime),
    #[error("satellite number {0} has more than 3 digits")]
    SatelliteNumber(u16),
    #[error("the calendar has no {0}")]
    Time(DateTime),
    #[error("{0:?} is longer than {TEXT_LEN} characters")]
    LongText(String),
    #[error("{name} {value} does not fit {width} columns")]
    WideNumber { name: &'static str, value: f64, width: usize },
}

/// Writes one station's block in version 2.2a. The [module](super) has an example.
///
/// # Errors
///
/// If writing fails, or if the format cannot hold the station: a value or text is too wide, or the
/// samples lie so far apart that their dates would be misread. Then nothing of it is written.
pub fn write(station: &Station, mut output: impl Write) -> Result<(), Error> {
    let text = block(station)
        .map_err(|fault| Error::Invalid(format!("station {:?}: {fault}", station.id)))?;
    Ok(output.write_all(text.as_bytes())?)
}

fn block(station: &Station) -> Result<String, Unwritable> {
    if !is_identifier(&station.id) || !is_identifier(station.centre_id()) {
        return Err(Unwritable::Identifier);
    }
    let status = station.status.map_or("", status_name);
    let processed = station.processed.map(time).transpose()?.unwrap_or_default();
    let position = [
        Some(station.latitude),
        Some(station.longitude),
        station.ellipsoid_height,
        station.geoid_height,
        station.marker_height,
    ];
    let mut lines = vec![
        texts(&[&format!("{SIGNATURE} V2.2a"), &station.project, status])?,
        texts(&[&format!("{:4} {}", station.id, station.domes), &station.site])?,
        texts(&[&station.receiver, &station.antenna])?,
        numbers(&POSITION, &position)?,
        texts(&[&time(station.start)?, &processed])?,
        texts(&[&station.centre, &station.software, &station.orbits, &station.meteorology])?,
        numbers(
            &INTERVALS,
            &[station.sample_interval, station.update_interval, station.batch_length],
        )?,
        flags(station.flags),
        // A negative number tells readers to go on to the hyphens.
        if station.samples.len() > 9999 {
            "  -1".into()
        } else {
            format!("{:4}", station.samples.len())
        },
    ];
    let mut clock = Clock::new(calendar::seconds(station.start).unwrap_or_default());
    for sample in &station.samples {
        let DateTime { hour, minute, second, .. } = sample.time;
        if calendar::time(clock.date(calendar::of_day(hour, minute, second))) != Some(sample.time) {
            return Err(Unwritable::DistantSample(sample.time));
        }
        push_sample(sample, &mut lines)?;
    }
    lines.push(format!("{:-<100}\n", ""));
    Ok(lines.join("\n"))
}

fn push_sample(sample: &Sample, lines: &mut Vec<String>) -> Result<(), Unwritable> {
    let DateTime { hour, minute, second, .. } = sample.time;
    let values = numbers(&SAMPLE[4..], &sample.values())?;
    lines.push(format!("{hour:3}{minute:3}{second:3} {}{values}", flags(sample.flags)));
    lines.push(format!("{:4}", sample.slants.len()));
    for slant in &sample.slants {
        let letter = slant.constellation.filter(char::is_ascii_alphabetic).unwrap_or('U');
        let prn = slant.prn.unwrap_or(999);
        if prn > 999 {
            return Err(Unwritable::SatelliteNumber(prn));
        }
        lines.push(format!("{letter}{prn:03}{}", numbers(&SLANT[1..], &slant.values())?));
    }
    Ok(())
}

fn flags(flags: Option<u32>) -> String {
    format!("{:08X}", flags.unwrap_or(u32::MAX))
}

fn time(time: DateTime) -> Result<String, Unwritable> {
    let DateTime { year, month, day, hour, minute, second } = time;
    calendar::seconds(time).ok_or(Unwritable::Time(time))?;
    let month = MONTHS[usize::from(month) - 1];
    Ok(format!("{day:02}-{month}-{year:04} {hour:02}:{minute:02}:{second:02}"))
}

fn texts(fields: &[&str]) -> Result<String, Unwritable> {
    let mut line = String::new();
    for (index, text) in fields.iter().enumerate() {
        let width = if index + 1 < fields.len() { TEXT_WIDTH } else { TEXT_LEN };
        if width == TEXT_WIDTH && text.chars().count() > width {
            return Err(Unwritable::LongText((*text).into()));
        }
        line += &format!("{:width$}", text.replace(char::is_control, "?"));
    }
    Ok(line)
}

fn numbers(fields: &[Field], values: &[Option<f64>]) -> Result<String, Unwritable> {
    let mut line = String::new();
    for (&Field { name, width, decimals, missing, .. }, value) in fields.iter().zip(values) {
        let value = value.filter(|value| !value.is_nan()).unwrap_or(missing);
        let text = fixed_point(value, decimals).filter(|text| text.len() <= width);
        let text = text.ok_or(Unwritable::WideNumber { name, value, width })?;
        line.extend(std::iter::repeat_n(' ', width - text.len()).chain(text.chars()));
    }
    Ok(line)
}

/// Rounds as BUFR does, half away from zero. `{:.1}` would round ties to even, and is far slower.
fn fixed_point(value: f64, decimals: usize) -> Option<String> {
    let format = Format::new(48, decimals as i16, -(1 << 47));
    let steps = format.raw_from_f64(value).ok()?.cast_signed() + format.reference;
    let mut text = format!("{steps:0digits$}", digits = decimals + 1 + usize::from(steps < 0));
    if decimals > 0 {
        text.insert(text.len() - decimals, '.');
    }
    Some(text)
}
