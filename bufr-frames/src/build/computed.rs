//! Fields that are put together from several elements.
//!
//! Each function asks for its parts by their index. A part is `None` if the row has no such element,
//! and null if it has one that is missing.

use bufr_runtime::DateTime;

use crate::value::Value;

/// Turns the parts of a time into milliseconds since 1970. Most times share their minute with the
/// one before, so that is kept.
#[derive(Debug, Default)]
pub(super) struct Calendar {
    latest_parts: [f64; 5],
    latest_minute: Option<i64>,
}

impl Calendar {
    /// `parts` are the year to the second, with NaN for missing. A missing second counts as 0.
    #[inline]
    pub fn time(&mut self, parts: [f64; 6]) -> Option<i64> {
        const MAX_SECOND: f64 = 86_400.0;
        let [to_minute @ .., second] = parts;
        if to_minute != self.latest_parts {
            self.latest_parts = to_minute;
            self.latest_minute = start_of_minute(to_minute);
        }
        let second = if second.is_nan() { 0.0 } else { second };
        let minute = self.latest_minute.filter(|_| second.abs() <= MAX_SECOND)?;
        Some(minute + (second * 1e3 + 0.5_f64.copysign(second)) as i64)
    }
}

fn start_of_minute([year, month, day, hour, minute]: [f64; 5]) -> Option<i64> {
    let whole = |part: f64| Some(part as u16).filter(|&whole| f64::from(whole) == part);
    let octet = |part: f64| u8::try_from(whole(part)?).ok();
    let time =
        DateTime::new(whole(year)?, octet(month)?, octet(day)?, octet(hour)?, octet(minute)?, 0);
    Some(time.to_timestamp()?.as_millisecond())
}

/// An absent hour, minute or second counts as 0. An absent month or day does too, and gives no time.
pub(super) fn time<'a>(part: impl Fn(usize) -> Option<Value<'a>>) -> Option<Value<'a>> {
    let number = |index| part(index).map_or(0.0, |value| value.to_f64().unwrap_or(f64::NAN));
    part(0)?;
    Calendar::default().time(std::array::from_fn(number)).map(Value::Time)
}

pub(super) fn wmo_identifier<'a>(part: impl Fn(usize) -> Option<Value<'a>>) -> Option<Value<'a>> {
    Some(Value::Number(1000.0 * part(0)?.to_f64()? + part(1)?.to_f64()?))
}

/// A missing part is written `*`. With no part at all there is no identifier.
pub(super) fn wigos_identifier<'a>(part: impl Fn(usize) -> Option<Value<'a>>) -> Option<Value<'a>> {
    let text = |index| match part(index)? {
        Value::Text(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        value => Some(value.to_i64()?.to_string()),
    };
    let parts = [0, 1, 2, 3].map(text);
    parts.iter().flatten().next()?;
    let parts = parts.each_ref().map(|part| part.as_deref().unwrap_or("*"));
    Some(Value::Text(parts.join("-").into()))
}

/// The EPSG name for a figure of code table 0 01 150. Without that element, WGS 84 is meant.
pub(super) fn reference_system<'a>(code: Option<Value<'_>>) -> Value<'a> {
    match code.map_or(Some(0), |code| code.to_i64()) {
        Some(0) => Value::Text("EPSG:4326".into()),
        Some(1) => Value::Text("EPSG:4258".into()),
        Some(2) => Value::Text("EPSG:4269".into()),
        Some(3) => Value::Text("EPSG:4314".into()),
        _ => Value::Null,
    }
}
