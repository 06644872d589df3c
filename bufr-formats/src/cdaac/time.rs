//! From GPS time, which has no leap seconds, to UTC.

use bufr_runtime::DateTime;

use crate::calendar;
use crate::ropp::Profile;

/// 1980-01-06, in seconds since 1970.
const GPS_EPOCH: i64 = 315_964_800;

/// The GPS seconds of a date and time that is itself in GPS time.
pub(super) fn gps_seconds(time: DateTime) -> Option<f64> {
    Some((calendar::seconds(time)? - GPS_EPOCH) as f64)
}

/// Sets the start of a profile, in UTC.
pub(super) fn set_start(profile: &mut Profile, gps_seconds: f64) {
    let milliseconds = (gps_seconds * 1000.0).round() as i64;
    profile.start = utc(milliseconds.div_euclid(1000) + GPS_EPOCH);
    profile.msec = milliseconds.rem_euclid(1000) as u16;
}

/// The leap seconds depend on the time that they are to give, so it takes two rounds.
fn utc(seconds: i64) -> Option<DateTime> {
    let estimate = calendar::time(seconds)?;
    let estimate = calendar::time(seconds - calendar::gps_less_utc(estimate))?;
    calendar::time(seconds - calendar::gps_less_utc(estimate))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utc_falls_behind_by_each_leap_second() {
        let cases = [
            (DateTime::new(1995, 10, 1, 0, 0, 10), DateTime::new(1995, 10, 1, 0, 0, 0)),
            (DateTime::new(2007, 10, 1, 3, 2, 40), DateTime::new(2007, 10, 1, 3, 2, 26)),
            (DateTime::new(2017, 1, 1, 0, 0, 16), DateTime::new(2016, 12, 31, 23, 59, 59)),
            (DateTime::new(2017, 1, 1, 0, 0, 18), DateTime::new(2017, 1, 1, 0, 0, 0)),
        ];
        for (gps, utc) in cases {
            let mut profile = Profile::default();
            set_start(&mut profile, gps_seconds(gps).unwrap() + 0.25);
            assert_eq!(profile.start, Some(utc));
            assert_eq!(profile.msec, 250);
        }
    }
}
