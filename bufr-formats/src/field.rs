//! Between plain numbers and the fields of templates, whatever their width and scale.

use bufr_runtime::{Format, Number};
use bufr_templates::{gnss, ro};

use crate::Tally;

/// The powers of ten of the files' units: mm for m, g/kg for kg/kg, and hPa for Pa.
pub(crate) const MILLI: i16 = -3;
pub(crate) const HECTO: i16 = 2;

/// A number, a code or a set of flags, seen as the integer that BUFR stores.
pub(crate) trait Field: Copy {
    fn format() -> Format;
    fn stored(self) -> u64;
    /// Missing if `stored` is too wide.
    fn from_stored(stored: u64) -> Self;
}

macro_rules! numbers_of_widths {
    ($($width:literal)+) => {$(
        impl<const SCALE: i16, const REFERENCE: i64> Field for Number<$width, SCALE, REFERENCE> {
            fn format() -> Format {
                Self::FORMAT
            }

            fn stored(self) -> u64 {
                self.raw()
            }

            fn from_stored(stored: u64) -> Self {
                Self::from_raw(stored).unwrap_or_default()
            }
        }
    )+};
}

macro_rules! codes_of_widths {
    ($($code:ty: $width:literal,)+) => {$(
        impl Field for $code {
            fn format() -> Format {
                Format::new($width, 0, 0)
            }

            fn stored(self) -> u64 {
                self.get().map_or(Self::format().all_ones(), u64::from)
            }

            fn from_stored(stored: u64) -> Self {
                let code = u32::try_from(stored).ok().and_then(|code| Self::new(code).ok());
                code.unwrap_or_default()
            }
        }
    )+};
}

numbers_of_widths!(4 5 6 7 9 10 12 13 14 15 16 17 18 19 20 22 23 25 26 31);
codes_of_widths! {
    gnss::Constellation: 9,
    gnss::Quality: 10,
    ro::Centre: 8,
    ro::Constellation: 9,
    ro::Instrument: 11,
    ro::ProductType: 8,
    ro::Quality: 16,
    ro::Satellite: 10,
    ro::Statistic: 6,
    ro::TimeSignificance: 5,
    ro::VerticalSignificance: 6,
}

/// The field's format for values in a unit of 10^`exponent` of BUFR's. Changing the scale, and not
/// the value, keeps the conversion exact.
fn format_in<F: Field>(exponent: i16) -> Format {
    let format = F::format();
    Format::new(format.width_bits, format.scale + exponent, format.reference)
}

/// The value of a field.
pub(crate) fn get<F: Field>(field: F) -> Option<f64> {
    get_in(0, field)
}

/// The value of a field in a unit of 10^`exponent` of BUFR's.
pub(crate) fn get_in<F: Field>(exponent: i16, field: F) -> Option<f64> {
    format_in::<F>(exponent).to_f64(field.stored())
}

/// The value of a field that holds a code, flags or a count.
pub(crate) fn code<F: Field, T: TryFrom<u64>>(field: F) -> Option<T> {
    (get(field)? as u64).try_into().ok()
}

/// The field with this value, or a missing one with a count in `tally` if BUFR cannot hold it.
pub(crate) fn put<F: Field>(name: &str, value: Option<impl Into<f64>>, tally: &mut Tally) -> F {
    put_in(0, name, value.map(Into::into), tally)
}

/// As [`put`], for a value in a unit of 10^`exponent` of BUFR's.
pub(crate) fn put_in<F: Field>(
    exponent: i16,
    name: &str,
    value: Option<f64>,
    tally: &mut Tally,
) -> F {
    let format = format_in::<F>(exponent);
    let stored = value.and_then(|value| format.raw_from_f64(value).ok());
    if value.is_some() && stored.is_none() {
        tally.missing(format_args!(
            "{name} is outside {} to {}, which BUFR can hold",
            format.min(),
            format.max()
        ));
    }
    F::from_stored(stored.unwrap_or(format.all_ones()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stated_widths_are_those_of_the_templates() {
        macro_rules! check {
            ($($code:ty),+) => {$(
                let missing = <$code>::format().all_ones() as u32;
                assert!(<$code>::new(missing - 1).is_ok(), stringify!($code));
                assert!(<$code>::new(missing).is_err(), stringify!($code));
            )+};
        }
        check!(gnss::Constellation, gnss::Quality, ro::Centre, ro::Constellation, ro::Instrument);
        check!(ro::ProductType, ro::Quality, ro::Satellite, ro::Statistic, ro::TimeSignificance);
        check!(ro::VerticalSignificance);
    }
}
