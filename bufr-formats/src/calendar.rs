//! Arithmetic on times in UTC, without leap seconds.

use bufr_runtime::DateTime;
use jiff::Timestamp;

pub(crate) const DAY: i64 = 86_400;

/// The year and month that began just after each leap second since GPS time began, in 1980.
#[rustfmt::skip]
const LEAP_SECONDS: [(u16, u8); 18] = [
    (1981, 7), (1982, 7), (1983, 7), (1985, 7), (1988, 1), (1990, 1), (1991, 1), (1992, 7),
    (1993, 7), (1994, 7), (1996, 1), (1997, 7), (1999, 1), (2006, 1), (2009, 1), (2012, 7),
    (2015, 7), (2017, 1),
];

/// By how many seconds GPS time is ahead of UTC at `time`.
pub(crate) fn gps_less_utc(time: DateTime) -> i64 {
    LEAP_SECONDS.iter().filter(|&&month| month <= (time.year, time.month)).count() as i64
}

/// Seconds since 1970, or `None` if the calendar has no such time. A leap second comes one second
/// after second 59.
pub(crate) fn seconds(time: DateTime) -> Option<i64> {
    Some(time.to_timestamp()?.as_second() + i64::from(time.second == 60))
}

/// Seconds since midnight.
pub(crate) fn of_day(hour: u8, minute: u8, second: u8) -> i64 {
    3600 * i64::from(hour) + 60 * i64::from(minute) + i64::from(second)
}

/// The inverse of [`seconds`].
pub(crate) fn time(seconds: i64) -> Option<DateTime> {
    DateTime::from_timestamp(Timestamp::from_second(seconds).ok()?)
}

/// The time with these parts, from year to second, if all are whole numbers that the calendar has.
pub(crate) fn from_parts(parts: [Option<f64>; 6]) -> Option<DateTime> {
    let is_whole = |part: &f64| *part >= 0.0 && part.fract() == 0.0;
    let [year, month, day, hour, minute, second] = parts.map(|part| part.filter(is_whole));
    // The casts saturate, and the calendar refuses what they then give.
    let time = DateTime {
        year: year? as u16,
        month: month? as u8,
        day: day? as u8,
        hour: hour? as u8,
        minute: minute? as u8,
        second: second? as u8,
    };
    time.to_timestamp().map(|_| time)
}

/// Reads `YYYYMMDDhhmm` or `YYYYMMDDhhmmss`.
pub(crate) fn from_digits(digits: &str) -> Option<DateTime> {
    if !matches!(digits.len(), 12 | 14) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let part = |range| digits.get(range).unwrap_or("0").parse().ok();
    from_parts([0..4, 4..6, 6..8, 8..10, 10..12, 12..14].map(part))
}

/// Writes `YYYYMMDDhhmmss`.
pub(crate) fn digits(time: DateTime) -> String {
    time.to_string().replace(|character: char| !character.is_ascii_digit(), "")
}
