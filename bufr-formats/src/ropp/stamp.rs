//! Times as the file has them: calendar fields, and seconds since 2000 with leap seconds.

use bufr_runtime::DateTime;

use super::blocks::{BackgroundStamp, Stamp};
use super::pcd::with_summary;
use super::profile::{Background, Profile};
use crate::{Tally, calendar};

const YEAR_2000: i64 = 946_684_800;
/// How far GPS time was ahead of UTC then, in seconds.
const GPS_LESS_UTC_IN_2000: i64 = 13;
/// Files with and without leap seconds both exist, so small differences mean nothing.
const TOLERANCE_SECONDS: f64 = 30.0;

pub(super) const NO_SECOND: &str = "time without a valid second taken as the start of its minute";

/// Those since 2000.
fn leap_seconds(time: DateTime) -> i64 {
    (calendar::gps_less_utc(time) - GPS_LESS_UTC_IN_2000).max(0)
}

fn since_2000(time: DateTime, msec: u16) -> Option<f64> {
    let seconds = calendar::seconds(time)? - YEAR_2000 + leap_seconds(time);
    Some(seconds as f64 + f64::from(msec) / 1000.0)
}

fn from_since_2000(seconds: f64) -> Option<(DateTime, u16)> {
    let milliseconds = (seconds * 1000.0).round() as i64;
    let whole = milliseconds.div_euclid(1000) + YEAR_2000;
    // The leap seconds depend on the time that they are to give, so it takes two rounds.
    let estimate = calendar::time(whole)?;
    let estimate = calendar::time(whole - leap_seconds(estimate))?;
    Some((calendar::time(whole - leap_seconds(estimate))?, milliseconds.rem_euclid(1000) as u16))
}

fn parts(time: Option<DateTime>) -> [Option<f64>; 6] {
    let Some(DateTime { year, month, day, hour, minute, second }) = time else { return [None; 6] };
    [year, month.into(), day.into(), hour.into(), minute.into(), second.into()]
        .map(|part| Some(part.into()))
}

impl Stamp {
    pub fn of(profile: &Profile) -> Self {
        let [year, month, day, hour, minute, second] = parts(profile.start);
        let start = profile.start.and_then(|start| since_2000(start, profile.msec));
        Self {
            start_time: Some(start.unwrap_or(0.0)),
            year,
            month,
            day,
            hour,
            minute,
            second,
            msec: start.map(|_| profile.msec.into()),
            pcd: profile.pcd.map(|pcd| with_summary(pcd).into()),
            time: Some(
                start.map_or(0.0, |start| start + profile.reference.time_offset.unwrap_or(0.0)),
            ),
        }
    }

    /// The calendar fields have the authority; `start_time` serves if they are invalid.
    pub fn apply(&self, profile: &mut Profile, tally: &mut Tally) {
        let pcd = self.pcd.filter(|pcd| (0.0..32_768.0).contains(pcd));
        profile.pcd = pcd.map(|pcd| with_summary(pcd as u16));
        profile.start = self.with_second(self.second);
        profile.msec = self.msec.filter(|msec| (0.0..1000.0).contains(msec)).unwrap_or(0.0) as u16;

        let stated = self.start_time.filter(|&seconds| seconds != 0.0);
        if let Some(start) = profile.start {
            let both = stated.zip(since_2000(start, profile.msec));
            if both.is_some_and(|(stated, own)| (own - stated).abs() >= TOLERANCE_SECONDS) {
                tally.warn("start_time disagrees with year to msec, which were used");
            }
        } else if let Some((start, msec)) = stated.and_then(from_since_2000) {
            profile.start = Some(start);
            profile.msec = msec;
            tally.note("time taken from start_time, as year to second are invalid");
        } else if let Some(minute) = self.with_second(Some(0.0)) {
            profile.start = Some(minute);
            profile.msec = 0;
            tally.note(NO_SECOND);
        }
    }

    fn with_second(&self, second: Option<f64>) -> Option<DateTime> {
        calendar::from_parts([self.year, self.month, self.day, self.hour, self.minute, second])
    }
}

impl BackgroundStamp {
    pub fn of(background: &Background) -> Self {
        let [bg_year, bg_month, bg_day, bg_hour, bg_minute, _] = parts(background.time);
        Self {
            bg_year,
            bg_month,
            bg_day,
            bg_hour,
            bg_minute,
            bg_fcperiod: background.forecast_period,
        }
    }

    pub fn with_source(&self, source: String) -> Background {
        let parts =
            [self.bg_year, self.bg_month, self.bg_day, self.bg_hour, self.bg_minute, Some(0.0)];
        Background { source, time: calendar::from_parts(parts), forecast_period: self.bg_fcperiod }
    }
}
