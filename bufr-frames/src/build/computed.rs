//! Fields that are put together from several elements.
//!
//! Each function asks for its parts by their index. A part is `None` if the row has no such element,
//! and null if it has one that is missing.

use bufr_runtime::DateTime;

use crate::value::Value;

/// An absent hour, minute or second counts as 0, and so does a missing second.
#[inline]
pub(super) fn time<'a>(part: impl Fn(usize) -> Option<Value<'a>>) -> Option<Value<'a>> {
    const MAX_SECOND: f64 = 86_400.0;
    let of_date = |index| u8::try_from(part(index)?.to_i64()?).ok();
    let of_day = |index| part(index).map_or(Some(0), |value| u8::try_from(value.to_i64()?).ok());
    let year = u16::try_from(part(0)?.to_i64()?).ok()?;
    let minute = DateTime::new(year, of_date(1)?, of_date(2)?, of_day(3)?, of_day(4)?, 0);
    let second = part(5).and_then(|value| value.to_f64()).unwrap_or(0.0);
    let milliseconds =
        (second.abs() <= MAX_SECOND).then(|| (second * 1e3 + 0.5_f64.copysign(second)) as i64)?;
    Some(Value::Time(minute.to_timestamp()?.as_millisecond() + milliseconds))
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
