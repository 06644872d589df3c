//! Reading one cell: as missing, as a number, or for one of its parts.

use bufr_runtime::Decimal;
use jiff::Timestamp;
use jiff::tz::Offset;

use super::FaultKind;
use crate::Cell;

/// What programs write for no value. Case counts, because Nan is a town with a weather station.
const MISSING_TEXTS: [&str; 6] = ["", "NA", "NaN", "NAN", "nan", "None"];

/// What else stands for no number, in any case.
const MISSING_NUMBERS: [&str; 12] =
    ["na", "nan", "-nan", "none", "null", "n/a", "#n/a", "<na>", "nat", "missing", "\\n", "-"];

pub(super) fn is_missing_text(text: &str) -> bool {
    MISSING_TEXTS.contains(&text)
}

pub(super) fn is_missing_number(text: &str) -> bool {
    // WMO's character codes write a solidus for each missing digit.
    text.bytes().all(|octet| octet == b'/')
        || MISSING_NUMBERS.iter().any(|spelling| spelling.eq_ignore_ascii_case(text))
}

/// What stands before the decimals in a table's numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum DecimalMark {
    #[default]
    Unknown,
    Point,
    Comma,
}

impl DecimalMark {
    /// The mark that `text` proves, if it is a number whose mark cannot be one for thousands.
    pub fn shown_by(text: &str) -> Option<Self> {
        let mark = match text.bytes().find(|octet| matches!(octet, b'.' | b','))? {
            b'.' => Self::Point,
            _ => Self::Comma,
        };
        (!may_have_thousands(text) && parse_number(text, mark).is_ok()).then_some(mark)
    }
}

/// Whether `text` is like `1,234` or `-12.345`.
fn may_have_thousands(text: &str) -> bool {
    let Some((whole, rest)) = text.trim_start_matches(['+', '-']).split_once(['.', ',']) else {
        return false;
    };
    let are_digits = |part: &str| part.bytes().all(|octet| octet.is_ascii_digit());
    let has_groups = (1..=3).contains(&whole.len()) && rest.len() == 3;
    has_groups && !whole.starts_with('0') && are_digits(whole) && are_digits(rest)
}

/// Reads a number exactly. It may have the other mark than its table, unless that leaves a doubt.
pub(super) fn parse_number(text: &str, mark: DecimalMark) -> Result<Decimal, FaultKind> {
    if let Ok(number) = text.parse() {
        if mark == DecimalMark::Comma && may_have_thousands(text) {
            return Err(FaultKind::AmbiguousNumber);
        }
        return Ok(number);
    }
    if mark != DecimalMark::Comma && may_have_thousands(text) {
        return Err(FaultKind::AmbiguousNumber);
    }
    let plain = text.replace(',', ".").replace('\u{2212}', "-");
    // A double takes the digits beyond the 19 of a decimal.
    let through_double = || Decimal::from_f64(plain.parse().ok()?);
    plain.parse().ok().or_else(through_double).ok_or(FaultKind::NotNumber)
}

/// The decimal that `number` prints as.
pub(super) fn decimal_of(number: f64) -> Option<Decimal> {
    // Most measurements have few digits, and this finds those without printing them.
    const PLACES: i16 = 6;
    const POWER: f64 = 1e6;
    const MAX_EXACT: f64 = 1e15;
    let scaled = (number * POWER).round();
    if scaled.abs() < MAX_EXACT && scaled / POWER == number {
        return Some(Decimal::new(scaled as i64, PLACES));
    }
    Decimal::from_f64(number)
}

/// One part of a cell that holds several values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    /// One of the four parts of a WIGOS identifier.
    Wigos(usize),
    WmoBlock,
    WmoStation,
    /// One of the six parts of a time, from the year to the whole second.
    Time(usize),
    /// The second with its fraction.
    ExactSecond,
}

impl Part {
    pub const WIGOS: [Self; 4] = [Self::Wigos(0), Self::Wigos(1), Self::Wigos(2), Self::Wigos(3)];
    pub const SECOND: Self = Self::Time(5);
    pub const TIME: [Self; 6] =
        [Self::Time(0), Self::Time(1), Self::Time(2), Self::Time(3), Self::Time(4), Self::SECOND];

    pub fn of(self, cell: Cell<'_>) -> Result<Cell<'_>, FaultKind> {
        match self {
            Self::Wigos(index) => Ok(Cell::Text(wigos_parts(cell)?[index])),
            Self::WmoBlock => Ok(Cell::Integer(wmo_number(cell)? / 1000)),
            Self::WmoStation => Ok(Cell::Integer(wmo_number(cell)? % 1000)),
            Self::Time(index) => {
                let time = civil_time(cell)?;
                let [month, day, hour, minute, second] =
                    [time.month(), time.day(), time.hour(), time.minute(), time.second()]
                        .map(i16::from);
                Ok(Cell::Integer([time.year(), month, day, hour, minute, second][index].into()))
            }
            Self::ExactSecond => {
                let time = civil_time(cell)?;
                let milliseconds = f64::from(time.second()) * 1e3 + f64::from(time.millisecond());
                Ok(Cell::Float(milliseconds / 1e3))
            }
        }
    }
}

/// The local identifier comes last, and may itself have hyphens.
fn wigos_parts(cell: Cell<'_>) -> Result<[&str; 4], FaultKind> {
    if let Cell::Text(text) = cell {
        let mut parts = text.splitn(4, '-');
        let parts: [&str; 4] = std::array::from_fn(|_| parts.next().unwrap_or_default());
        if !parts.contains(&"") {
            return Ok(parts);
        }
    }
    Err(FaultKind::Malformed { expected: "a WIGOS identifier such as 0-20000-0-10393" })
}

fn wmo_number(cell: Cell<'_>) -> Result<i64, FaultKind> {
    let number = match cell {
        Cell::Integer(number) => Some(number),
        Cell::Float(number) if number.fract() == 0.0 => Some(number as i64),
        Cell::Text(text) => text.parse().ok(),
        _ => None,
    };
    let expected = "a WMO station number of five digits";
    number.filter(|it| (0..100_000).contains(it)).ok_or(FaultKind::Malformed { expected })
}

fn civil_time(cell: Cell<'_>) -> Result<jiff::civil::DateTime, FaultKind> {
    let milliseconds = match cell {
        Cell::Time(milliseconds) => Some(milliseconds),
        Cell::Text(text) => crate::parse_time(text).ok(),
        _ => None,
    };
    let timestamp = milliseconds.and_then(|it| Timestamp::from_millisecond(it).ok());
    let expected = "a time such as 2026-01-15T06:00:00Z";
    timestamp.map(|it| Offset::UTC.to_datetime(it)).ok_or(FaultKind::Malformed { expected })
}
