//! A station as a file gives it, and the steps that make blocks of COST from it.

use bufr_runtime::DateTime;

use crate::cost::{Block, Finding, NOWHERE, Sample, Station};
use crate::{Effect, calendar};

/// The most that the header of a COST block can count.
const MAX_SAMPLES: usize = 9999;
/// The width of a text in the header of a COST block.
const TEXT_LEN: usize = 20;
/// From the first GPS satellites to long after any file. Other years are faults.
const YEARS: std::ops::RangeInclusive<u16> = 1980..=2200;

/// A station with no samples and no position yet.
pub(super) fn station(id: &str, centre: &str) -> Station {
    Station::new(id, centre, f64::NAN, f64::NAN, DateTime::default())
}

/// As much of a text as a COST header holds. A row of hyphens stands for an unknown text.
pub(super) fn header_text(text: &str) -> String {
    if text.trim_matches(['-', ' ']).is_empty() {
        return String::new();
    }
    text.trim().chars().take(TEXT_LEN).collect::<String>().trim_end().into()
}

/// The time that lies these seconds after 1970, if a sample can have it.
pub(super) fn time(seconds: f64) -> Option<DateTime> {
    calendar::time(seconds.round() as i64).filter(|time| YEARS.contains(&time.year))
}

/// The time that lies these seconds into a day of the year. The first day is 1.
pub(super) fn time_in_year(year: u16, day: u16, seconds: f64) -> Option<DateTime> {
    let new_year = calendar::seconds(DateTime::new(year, 1, 1, 0, 0, 0))?;
    let midnight = (new_year + (i64::from(day) - 1) * calendar::DAY) as f64;
    let exists = time(midnight)?.year == year && (0.0..=calendar::DAY as f64).contains(&seconds);
    time(midnight + seconds).filter(|_| exists)
}

/// The interval between samples, if COST and BUFR can hold it.
pub(super) fn interval(minutes: f64, findings: &mut Vec<Finding>) -> Option<f64> {
    let fits = (1.0..=1440.0).contains(&minutes) && minutes.fract() == 0.0;
    if !fits {
        let cause = "sample interval is not 1 to 1440 whole minutes";
        findings.push(Finding::new(NOWHERE, Effect::Missing, cause, format!("found {minutes}")));
    }
    fits.then_some(minutes)
}

/// Puts the samples in order, without empty and repeated ones. A station with none is left out.
pub(super) fn tidy(mut station: Station, mut findings: Vec<Finding>) -> Block {
    let mut report = |effect, cause: &str, sample: &Sample| {
        let detail = format!("station {} at {}", station.id, sample.time);
        findings.push(Finding::new(NOWHERE, effect, cause, detail));
    };
    station.samples.retain(|sample| {
        if !sample.has_measurement() {
            report(Effect::Note, "time without a measurement left out", sample);
        }
        sample.has_measurement()
    });
    station.samples.sort_by_key(|sample| sample.time);
    station.samples.dedup_by(|later, earlier| {
        if later == earlier {
            report(Effect::Note, "repeated sample left out", later);
        } else if later.time == earlier.time {
            report(Effect::Skipped, "sample with the time of an earlier one", later);
        }
        later.time == earlier.time
    });
    let start = station.samples.first().map(|sample| sample.time);
    Block { station: start.map(|start| Station { start, ..station }), findings }
}

/// Cuts a station where COST could not date or count its samples, which state only their time of day.
pub(super) fn split(mut station: Station) -> Vec<Station> {
    let samples = std::mem::take(&mut station.samples);
    let seconds = |sample: &Sample| calendar::seconds(sample.time).unwrap_or_default();
    let runs = samples.chunk_by(|one, next| seconds(next) - seconds(one) < calendar::DAY / 2);
    let with_samples =
        |run: &[Sample]| Station { start: run[0].time, samples: run.to_vec(), ..station.clone() };
    runs.flat_map(|run| run.chunks(MAX_SAMPLES)).map(with_samples).collect()
}
