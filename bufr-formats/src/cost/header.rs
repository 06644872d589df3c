//! The nine lines that open a block.

use bufr_runtime::DateTime;

use super::cells::{self, unreadable, words};
use super::layout::{INTERVALS, MONTHS, POSITION, SIGNATURE, STATUSES, TEXT_WIDTH};
use super::{Finding, Station};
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
    /// The stated number of samples, and its line.
    pub count: (Option<usize>, usize),
    pub body: &'a [Line],
}

/// Reads the header from a block's lines, of which there is at least one.
pub(super) fn read<'a>(
    lines: &'a [Line],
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
            (lines[0].number, 1),
            Effect::Error,
            "the header is cut short",
            detail,
        ));
    };
    let version = version(title, findings)?;
    let id = words(&identity.text).next().map_or("", |(_, word)| word);
    if id.len() > 4 || !is_identifier(id) {
        return Err(unreadable(
            (identity.number, 1),
            "station identifier",
            "up to 4 characters",
            id,
        ));
    }
    let mut position = position.clone();
    if version == Version::Old && words(&position.text).count() == POSITION.len() - 1 {
        position.text += &format!(" {}", POSITION[4].missing);
    }
    let [latitude, longitude, heights @ ..] = cells::split(&position, &POSITION)?;
    let coordinate = |cell: cells::Cell<'_>, expected| {
        cell.value(&mut Vec::new())?.ok_or_else(|| cell.unreadable(expected))
    };
    let latitude = coordinate(latitude, "-90 to 90")?;
    let longitude = coordinate(longitude, "-180 to 360")?;
    let (start, processed) = times(dates);
    let start = start.ok_or_else(|| {
        unreadable(
            (dates.number, 1),
            "time of the first sample",
            "DD-MMM-YYYY hh:mm:ss",
            &dates.text,
        )
    })?;

    let mut station = Station::new(id, "", latitude, longitude, start);
    station.processed = processed;
    if processed.is_none() && dates.text.split_ascii_whitespace().count() > 2 {
        let finding = unreadable(
            (dates.number, 26),
            "time of processing",
            "DD-MMM-YYYY hh:mm:ss",
            &dates.text,
        );
        findings.push(Finding { effect: Effect::Missing, ..finding });
    }
    let [ellipsoid, geoid, marker] = heights.map(|cell| cell.value(findings));
    (station.ellipsoid_height, station.geoid_height, station.marker_height) =
        (ellipsoid?, geoid?, marker?);
    let [sample, update, batch] =
        cells::split(intervals, &INTERVALS)?.map(|cell| cell.value(findings));
    (station.sample_interval, station.update_interval, station.batch_length) =
        (sample?, update?, batch?);
    station.flags = cells::flags(flags.text.trim(), (flags.number, 1), "PCDH")?;

    let [named, site] = texts(identity, findings);
    (station.domes, station.site) =
        (named.strip_prefix(id).unwrap_or_default().trim().into(), site);
    if let [equipment] = equipment {
        [station.receiver, station.antenna] = texts(equipment, findings);
    }
    [station.centre, station.software, station.orbits, station.meteorology] =
        texts(processing, findings);
    if !is_identifier(station.centre_id()) {
        let found = station.centre_id();
        return Err(unreadable((processing.number, 1), "processing centre", "4 characters", found));
    }
    read_title(title, version, &mut station, findings);

    let stated = count.text.trim().parse::<i64>();
    let stated = stated.map_err(|_| {
        unreadable((count.number, 1), "number of samples", "a whole number", &count.text)
    })?;
    Ok(Header { station, version, count: (stated.try_into().ok(), count.number), body })
}

pub(super) fn is_identifier(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic())
}

fn version(title: &Line, findings: &mut Vec<Finding>) -> Result<Version, Finding> {
    let (column, word) = words(&title.text).nth(1).unwrap_or((SIGNATURE.len() + 2, ""));
    let place = (title.number, column);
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
        findings.push(Finding::new((title.number, column + 1), effect, "no status", detail));
    }
}

/// The text fields of a line; the last takes all that remains.
fn texts<const N: usize>(line: &Line, findings: &mut Vec<Finding>) -> [String; N] {
    let mut rest = line.text.as_str();
    std::array::from_fn(|index| {
        let end = rest.char_indices().nth(TEXT_WIDTH).filter(|_| index + 1 < N);
        let (text, after) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        if !(after.is_empty() || after.starts_with(' ') || text.ends_with(' ')) {
            let place = (line.number, TEXT_WIDTH * (index + 1));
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
