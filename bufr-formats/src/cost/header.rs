//! The nine lines that open a block.

use bufr_runtime::DateTime;

use super::cells::{self, unreadable, words};
use super::finding::{Finding, at};
use super::layout::{INTERVALS, MONTHS, POSITION, SIGNATURE, STATUSES, TEXT_WIDTH, is_identifier};
use super::station::Station;
use crate::text::Line;
use crate::{Effect, calendar};

/// The versions differ in what the last column of a sample means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    /// V1.0 and V2.0.
    Old,
    /// V2.1, of which we have no description.
    Undescribed,
    /// V2.2 and V2.2a.
    Current,
}

pub(super) struct Header<'a> {
    pub station: Station,
    pub version: Version,
    /// `None` if the header says to read on to the end of the block.
    pub stated_samples: Option<usize>,
    /// The number of the line that states it.
    pub count_line: usize,
    pub body: &'a [Line],
}

/// Reads the header from a block's lines, of which there is at least one.
pub(super) fn read<'a>(
    lines: &'a [Line],
    needs_position: bool,
    findings: &mut Vec<Finding>,
) -> Result<Header<'a>, Finding> {
    // Blank lines are gone by now, and the third may have been one.
    let has_equipment = lines.get(3).is_none_or(|line| times(line).0.is_none());
    let parts = lines.split_at_checked(2 + usize::from(has_equipment));
    let Some((
        [title, identity, equipment @ ..],
        [position, dates, processing, intervals, flags, count, body @ ..],
    )) = parts
    else {
        let detail = format!("expected 9 lines, found {}", lines.len());
        return Err(Finding::new(
            at(lines[0].number, 1),
            Effect::Error,
            "the header is cut short",
            detail,
        ));
    };
    let version = version(title, findings)?;
    let mut station = Station::new(station_id(identity)?, "", 0.0, 0.0, DateTime::default());
    read_position(position, version, needs_position, &mut station, findings)?;
    read_times(dates, &mut station, findings)?;
    let [sample, update, batch] = cells::split(intervals, &INTERVALS)?;
    station.sample_interval = sample.value(findings)?;
    station.update_interval = update.value(findings)?;
    station.batch_length = batch.value(findings)?;
    station.flags = cells::flags(flags.text.trim(), at(flags.number, 1), "PCDH")?;

    let [id_and_domes, site] = texts(identity, findings);
    station.domes = id_and_domes.strip_prefix(&station.id).unwrap_or_default().trim().into();
    station.site = site;
    if let [equipment] = equipment {
        [station.receiver, station.antenna] = texts(equipment, findings);
    }
    read_processing(processing, &mut station, findings)?;
    read_title(title, version, &mut station, findings);

    let stated: i64 = count.text.trim().parse().map_err(|_| {
        unreadable(at(count.number, 1), "number of samples", "a whole number", &count.text)
    })?;
    let stated_samples = stated.try_into().ok();
    Ok(Header { station, version, stated_samples, count_line: count.number, body })
}

fn station_id(line: &Line) -> Result<&str, Finding> {
    let id = words(&line.text).next().map_or("", |(_, word)| word);
    if !is_identifier(id) {
        return Err(unreadable(at(line.number, 1), "station identifier", "up to 9 characters", id));
    }
    Ok(id)
}

fn read_position(
    line: &Line,
    version: Version,
    needs_position: bool,
    station: &mut Station,
    findings: &mut Vec<Finding>,
) -> Result<(), Finding> {
    let mut line = line.clone();
    // The old versions have no height above the marker.
    if version == Version::Old && words(&line.text).count() == POSITION.len() - 1 {
        line.text += &format!(" {}", POSITION[4].missing);
    }
    let [latitude, longitude, ellipsoid, geoid, marker] = cells::split(&line, &POSITION)?;
    let mut required = |cell: cells::Cell<'_>, expected| {
        if needs_position {
            cell.value(&mut Vec::new())?.ok_or_else(|| cell.unreadable(expected))
        } else {
            Ok(cell.value(findings)?.unwrap_or(f64::NAN))
        }
    };
    station.latitude = required(latitude, "-90 to 90")?;
    station.longitude = required(longitude, "-180 to 360")?;
    station.ellipsoid_height = ellipsoid.value(findings)?;
    station.geoid_height = geoid.value(findings)?;
    station.marker_height = marker.value(findings)?;
    Ok(())
}

fn read_times(
    line: &Line,
    station: &mut Station,
    findings: &mut Vec<Finding>,
) -> Result<(), Finding> {
    let fault = |column, name| {
        unreadable(at(line.number, column), name, "DD-MMM-YYYY hh:mm:ss", &line.text)
    };
    let (start, processed) = times(line);
    station.start = start.ok_or_else(|| fault(1, "time of the first sample"))?;
    station.processed = processed;
    if processed.is_none() && line.text.split_ascii_whitespace().count() > 2 {
        let finding = fault(TEXT_WIDTH + 1, "time of processing");
        findings.push(Finding { effect: Effect::Missing, ..finding });
    }
    Ok(())
}

fn read_processing(
    line: &Line,
    station: &mut Station,
    findings: &mut Vec<Finding>,
) -> Result<(), Finding> {
    [station.centre, station.software, station.orbits, station.meteorology] = texts(line, findings);
    let id = station.centre_id();
    if !is_identifier(id) {
        return Err(unreadable(at(line.number, 1), "processing centre", "4 characters", id));
    }
    Ok(())
}

fn version(title: &Line, findings: &mut Vec<Finding>) -> Result<Version, Finding> {
    let (column, word) = words(&title.text).nth(1).unwrap_or((SIGNATURE.len() + 2, ""));
    let place = at(title.number, column);
    match word.to_ascii_uppercase().as_str() {
        "V1.0" | "V2.0" => Ok(Version::Old),
        "V2.2" | "V2.2A" => Ok(Version::Current),
        "V2.1" => {
            let cause = "version 2.1 is read as 2.2, but without electron content";
            findings.push(Finding::new(place, Effect::Warning, cause, "its unit is not known"));
            Ok(Version::Undescribed)
        }
        _ => Err(unreadable(place, "version", "V1.0, V2.0, V2.2 or V2.2a", word)),
    }
}

fn read_title(title: &Line, version: Version, station: &mut Station, findings: &mut Vec<Finding>) {
    let mut rest: Vec<_> = title.text.split_ascii_whitespace().skip(2).collect();
    let named = |word: &&str| STATUSES.iter().find(|(_, name)| name.eq_ignore_ascii_case(word));
    station.status = rest.last().and_then(named).map(|&(status, _)| status);
    rest.truncate(rest.len() - usize::from(station.status.is_some()));
    station.project = rest.join(" ");
    if station.status.is_none() && version == Version::Current {
        let column = 2 * TEXT_WIDTH;
        let found: String = title.text.chars().skip(column).collect();
        let effect = if found.is_empty() { Effect::Note } else { Effect::Warning };
        let detail = format!("expected OPER, DEMO or TEST, found {found:?}");
        findings.push(Finding::new(at(title.number, column + 1), effect, "no status", detail));
    }
}

/// The text fields of a line; the last takes all that remains.
fn texts<const N: usize>(line: &Line, findings: &mut Vec<Finding>) -> [String; N] {
    let mut rest = line.text.as_str();
    std::array::from_fn(|index| {
        let end = rest.char_indices().nth(TEXT_WIDTH).filter(|_| index + 1 < N);
        let (text, after) = rest.split_at(end.map_or(rest.len(), |(offset, _)| offset));
        if !(after.is_empty() || after.starts_with(' ') || text.ends_with(' ')) {
            let place = at(line.number, TEXT_WIDTH * (index + 1));
            let detail = format!("{:?} runs into the next field", text.trim());
            findings.push(Finding::new(place, Effect::Note, "text outside its columns", detail));
        }
        rest = after;
        text.trim().to_owned()
    })
}

/// The times of the first sample and of processing.
fn times(line: &Line) -> (Option<DateTime>, Option<DateTime>) {
    let mut words = line.text.split_ascii_whitespace();
    let mut time = || {
        let parts: Vec<_> = words.next()?.split('-').chain(words.next()?.split(':')).collect();
        let [day, month, year, hour, minute, second] = parts[..] else { return None };
        let month = (1..).zip(MONTHS).find(|(_, name)| name.eq_ignore_ascii_case(month))?.0;
        let mut parts = [year, "", day, hour, minute, second].map(|part| part.parse().ok());
        parts[1] = Some(f64::from(month));
        calendar::from_parts(parts).filter(|_| year.len() == 4)
    };
    (time(), time())
}
