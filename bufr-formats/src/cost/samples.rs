//! The samples and slants of a block.

use super::cells::{self, Cell};
use super::finding::{Finding, at};
use super::header::{Header, Version};
use super::layout::{Clock, OLD_SAMPLE, SAMPLE, SLANT};
use super::station::{Sample, Slant, Station};
use crate::text::Line;
use crate::{Effect, calendar};

/// No line of a slant is this long, and no whole line of a sample this short.
const MAX_SLANT_LINE_LEN: usize = 45;
/// Some writers mark a missing gradient with this, which is also a possible value.
const AMBIGUOUS_GRADIENT: f64 = -9.99;

pub(super) fn read(header: Header<'_>, findings: &mut Vec<Finding>) -> Station {
    let Header { mut station, version, stated_samples, count_line, mut body } = header;
    let mut clock = Clock::new(calendar::seconds(station.start).unwrap_or_default());
    let mut found = 0;
    while let [line, rest @ ..] = body {
        let stated_slants = rest.first().and_then(slant_count);
        let rest = &rest[usize::from(stated_slants.is_some())..];
        let (slants, later) = rest.split_at(rest.iter().take_while(|line| is_slant(line)).count());
        body = later;
        found += 1;
        let mut sample = match sample(line, version, &mut clock, findings) {
            Ok(sample) => sample,
            Err(finding) => {
                findings.push(finding.losing("sample"));
                continue;
            }
        };
        check_order(&station, &sample, line, findings);
        if stated_slants != Some(slants.len()) {
            let stated = stated_slants.map_or("no number".into(), |count| count.to_string());
            let detail = format!("{stated} stated, {} found", slants.len());
            let place = at(line.number + 1, 1);
            findings.push(Finding::new(place, Effect::Warning, "wrong number of slants", detail));
        }
        for line in slants {
            // Without their count, the slants may belong to a sample whose line is lost.
            let read = match stated_slants {
                Some(_) => slant(line, findings),
                None => Err(uncounted_slant(line)),
            };
            match read {
                Ok(slant) => sample.slants.push(slant),
                Err(finding) => findings.push(finding.losing("slant")),
            }
        }
        station.samples.push(sample);
    }
    if let Some(stated) = stated_samples.filter(|&stated| stated != found) {
        let detail = format!("{stated} stated, {found} found");
        findings.push(Finding::new(
            at(count_line, 1),
            Effect::Warning,
            "wrong number of samples",
            detail,
        ));
    }
    station
}

fn uncounted_slant(line: &Line) -> Finding {
    cells::unreadable(at(line.number, 1), "number of slants", "it before this line", &line.text)
}

fn slant_count(line: &Line) -> Option<usize> {
    line.text.trim().parse().ok()
}

fn is_slant(line: &Line) -> bool {
    let second_word = line.text.split_ascii_whitespace().nth(1);
    let starts_with_letter =
        line.text.trim_start().starts_with(|first: char| first.is_ascii_alphabetic());
    line.text.trim().len() <= MAX_SLANT_LINE_LEN
        && (starts_with_letter || second_word.is_some_and(|word| word.contains('.')))
}

fn sample(
    line: &Line,
    version: Version,
    clock: &mut Clock,
    findings: &mut Vec<Finding>,
) -> Result<Sample, Finding> {
    let fields = if version == Version::Old { &OLD_SAMPLE } else { &SAMPLE };
    let [hour, minute, second, flags, values @ ..] = cells::split(line, fields)?;
    let time_of_day = calendar::of_day(hour.count(24)?, minute.count(59)?, second.count(59)?);
    if time_of_day > calendar::DAY {
        return Err(hour.unreadable("0 to 23"));
    }
    let mut sample =
        Sample { flags: cells::flags(flags.text, flags.place, "PCDD")?, ..Sample::default() };
    fill(sample.values_mut(), values, findings)?;
    for (gradient, error) in [
        (&mut sample.north_gradient, sample.north_gradient_error),
        (&mut sample.east_gradient, sample.east_gradient_error),
    ] {
        gradient.take_if(|gradient| *gradient == AMBIGUOUS_GRADIENT && error.is_none());
    }
    sample.electron_content = match version {
        Version::Old => sample.electron_content.map(|logarithm| 10f64.powf(logarithm - 16.0)),
        Version::Undescribed => None,
        Version::Current => sample.electron_content,
    };
    sample.time = calendar::time(clock.date(time_of_day))
        .ok_or_else(|| hour.unreadable("a time before the year 10000"))?;
    Ok(sample)
}

fn slant(line: &Line, findings: &mut Vec<Finding>) -> Result<Slant, Finding> {
    let [satellite, values @ ..] = cells::split(line, &SLANT)?;
    let letter = satellite.text.chars().next().filter(char::is_ascii_alphabetic);
    let digits = satellite.text[usize::from(letter.is_some())..].trim();
    let prn = digits.parse().ok().filter(|&prn| prn < 1000);
    let prn = prn.ok_or_else(|| satellite.unreadable("a letter and a number, like G005"))?;
    let mut slant = Slant {
        // A bare number dates from when there was only GPS.
        constellation: Some(letter.unwrap_or('G').to_ascii_uppercase())
            .filter(|&letter| letter != 'U'),
        prn: Some(prn).filter(|&prn| prn != 999),
        ..Slant::default()
    };
    fill(slant.values_mut(), values, findings)?;
    Ok(slant)
}

fn fill<const N: usize>(
    slots: [&mut Option<f64>; N],
    cells: [Cell<'_>; N],
    findings: &mut Vec<Finding>,
) -> Result<(), Finding> {
    for (slot, cell) in slots.into_iter().zip(cells) {
        *slot = cell.value(findings)?;
    }
    Ok(())
}

fn check_order(station: &Station, sample: &Sample, line: &Line, findings: &mut Vec<Finding>) {
    let (cause, other) = match station.samples.last() {
        Some(previous) if sample.time <= previous.time => {
            ("a sample is not after the one before", previous.time)
        }
        None if sample.time < station.start => {
            ("a sample is before the header's first time", station.start)
        }
        _ => return,
    };
    let detail = format!("{} follows {other}", sample.time);
    findings.push(Finding::new(at(line.number, 1), Effect::Warning, cause, detail));
}
