//! Between plain numbers and the fields of templates, whatever their width and scale.

use bufr_runtime::__private::Exact;
use bufr_runtime::Format;

use crate::{Effect, Tally};

/// The exponents of the files' units: mm for m, g/kg for kg/kg, and hPa for Pa.
pub(crate) const MILLI: i16 = -3;
pub(crate) const HECTO: i16 = 2;

/// The field's format for values in a unit of 10^`exponent` of BUFR's. Changing the scale, and not
/// the value, keeps the conversion exact.
fn format<F: Exact>(exponent: i16) -> Format {
    Format::new(F::FORMAT.width_bits, F::FORMAT.scale + exponent, F::FORMAT.reference)
}

/// The value of a field.
pub(crate) fn get<F: Exact>(field: F) -> Option<f64> {
    get_in(0, field)
}

/// The value of a field in a unit of 10^`exponent` of BUFR's.
pub(crate) fn get_in<F: Exact>(exponent: i16, field: F) -> Option<f64> {
    format::<F>(exponent).to_f64(field.to_bits())
}

/// The value of a field that holds a code, flags or a count.
pub(crate) fn code<F: Exact, T: TryFrom<u64>>(field: F) -> Option<T> {
    (get(field)? as u64).try_into().ok()
}

/// The field with this value, or a missing one with a count in `tally` if BUFR cannot hold it.
pub(crate) fn put<F: Exact>(name: &str, value: Option<impl Into<f64>>, tally: &mut Tally) -> F {
    put_in(0, name, value.map(Into::into), tally)
}

/// As [`put`], for a value in a unit of 10^`exponent` of BUFR's.
pub(crate) fn put_in<F: Exact>(
    exponent: i16,
    name: &str,
    value: Option<f64>,
    tally: &mut Tally,
) -> F {
    let format = format::<F>(exponent);
    let raw = value.and_then(|value| format.raw_from_f64(value).ok());
    if value.is_some() && raw.is_none() {
        let (min, max) = (format.min(), format.max());
        tally.add(
            Effect::Missing,
            1,
            format_args!("{name} is outside {min} to {max}, which BUFR can hold"),
        );
    }
    F::from_bits(raw.unwrap_or(format.all_ones()))
}
