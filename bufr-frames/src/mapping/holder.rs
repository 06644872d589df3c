//! The places that a mapping fills, and the numbers that fit them.

use bufr_dynamic::Input;
use bufr_runtime::{Decimal, Format};

use super::FaultKind;

/// What a value must fit.
#[derive(Clone, Debug)]
pub(super) enum Holder {
    /// A measurement.
    Quantity {
        format: Format,
        unit: String,
    },
    /// A code or a set of flags. Their tables list the number that means missing.
    Code(Format),
    Text {
        len_octets: usize,
    },
    /// A count or a bitmap bit, which all rows share.
    Fixed(Decimal),
    /// A number of the header.
    Whole {
        min: u16,
        max: u16,
    },
}

impl Holder {
    /// What is written if no value is given.
    pub fn blank(&self) -> Input<'static> {
        match *self {
            // An associated field has no missing value. It gets all ones, as from ecCodes.
            Self::Quantity { format, .. } | Self::Code(format) if !format.has_missing => {
                format.max().into()
            }
            Self::Fixed(number) => number.into(),
            _ => Input::Missing,
        }
    }

    /// The value to write for `value`, which the table has as `given`.
    pub fn accept(&self, value: Decimal, given: Decimal) -> Result<Input<'static>, FaultKind> {
        let out_of_range = |min, max, unit: &str| {
            let scaled = (value != given).then_some(value);
            FaultKind::OutOfRange { scaled, min, max, unit: unit.into() }
        };
        let (format, unit) = match *self {
            Self::Quantity { format, ref unit } => (format, unit.as_str()),
            Self::Code(format) => (format, ""),
            Self::Fixed(fixed) if value == fixed => return Ok(fixed.into()),
            Self::Fixed(fixed) => return Err(FaultKind::OtherCount { fixed }),
            Self::Whole { min, max } => {
                let [min, max] = [min, max].map(|limit| Decimal::from(u64::from(limit)));
                return match value.rescale(0) {
                    _ if !(min..=max).contains(&value) => Err(out_of_range(min, max, "")),
                    Some(whole) if whole == value => Ok(whole.into()),
                    _ => Err(FaultKind::Malformed { expected: "a whole number" }),
                };
            }
            Self::Text { .. } => return Err(FaultKind::Malformed { expected: "text" }),
        };
        let beyond = || out_of_range(format.min(), format.max(), unit);
        let rounded = round(value, format.scale).ok_or_else(beyond)?;
        match u64::try_from(rounded.mantissa() - i128::from(format.reference)) {
            Ok(raw) if raw <= format.max_raw() => Ok(rounded.into()),
            Ok(raw) if raw == format.all_ones() => match self {
                Self::Code(_) => Ok(Input::Missing),
                _ => Err(FaultKind::MeansMissing { min: format.min(), max: format.max() }),
            },
            _ => Err(beyond()),
        }
    }
}

/// Rounds to `scale` places as csv2bufr does, so that both write the same values: a half goes away
/// from zero, but to the even number in an element of whole numbers.
fn round(value: Decimal, scale: i16) -> Option<Decimal> {
    let rounded = value.rescale(scale)?;
    let whole = rounded.mantissa();
    if scale == 0 && value.scale() > 0 && whole % 2 != 0 {
        let half = i64::try_from(whole * 10 - whole.signum() * 5);
        if half.is_ok_and(|tenths| Decimal::new(tenths, 1) == value) {
            return Some(Decimal::new((whole - whole.signum()) as i64, 0));
        }
    }
    Some(rounded)
}
