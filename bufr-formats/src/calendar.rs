//! Arithmetic on times in UTC, without leap seconds.

use bufr_runtime::DateTime;
use jiff::{SignedDuration, civil};

const UNIX_EPOCH: civil::DateTime = civil::date(1970, 1, 1).at(0, 0, 0, 0);
pub(crate) const DAY: i64 = 86_400;

/// Seconds since 1970, or `None` if the calendar has no such time.
pub(crate) fn seconds(time: DateTime) -> Option<i64> {
    let DateTime { year, month, day, hour, minute, second } = time;
    let date =
        civil::Date::new(year.try_into().ok()?, month.cast_signed(), day.cast_signed()).ok()?;
    let midnight = date.at(0, 0, 0, 0).duration_since(UNIX_EPOCH).as_secs();
    (hour < 24 && minute < 60 && second <= 60).then(|| midnight + of_day(hour, minute, second))
}

pub(crate) fn of_day(hour: u8, minute: u8, second: u8) -> i64 {
    3600 * i64::from(hour) + 60 * i64::from(minute) + i64::from(second)
}

/// The inverse of [`seconds`].
pub(crate) fn time(seconds: i64) -> Option<DateTime> {
    let time = UNIX_EPOCH.checked_add(SignedDuration::from_secs(seconds)).ok()?;
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()]
            .map(i8::cast_unsigned);
    Some(DateTime::new(time.year().try_into().ok()?, month, day, hour, minute, second))
}

/// The time with these parts, if all are whole numbers that the calendar has.
pub(crate) fn from_parts(parts: [Option<f64>; 6]) -> Option<DateTime> {
    let [year, rest @ ..] =
        parts.map(|part| part.filter(|part| *part >= 0.0 && part.fract() == 0.0));
    // The casts saturate, and the calendar refuses what they then give.
    let [month, day, hour, minute, second] = rest.map(|part| part.map(|part| part as u8));
    let time = DateTime::new(year? as u16, month?, day?, hour?, minute?, second?);
    seconds(time).map(|_| time)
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
