//! The values that an encoder is given, and their stored forms.

use std::borrow::Cow;

use bufr_runtime::{DataWriter, Decimal, ErrorKind, Format};

use super::EncodeErrorKind;
use crate::Datum;

/// One value to be written. Numbers, strings and `Option`s of them convert with `into`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Input<'a> {
    /// A missing number or text. Counts, bitmap bits and associated fields cannot be missing.
    #[default]
    Missing,
    /// An exact number, code or set of flags.
    Number(Decimal),
    /// A number that counts as the decimal that it prints as. NaN is missing.
    Float(f64),
    /// Text, which is padded with blanks. It is written as UTF-8, or as Latin-1 if only that fits.
    Text(Cow<'a, str>),
    /// Text that is already encoded. It is padded with blanks.
    Octets(Cow<'a, [u8]>),
}

/// One value of every subset, for [`Encoder::encode_columns`](super::Encoder::encode_columns).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column<'a> {
    /// The same value in every subset.
    Constant(Input<'a>),
    /// A number for each subset. NaN is missing.
    Floats(&'a [f64]),
    /// Any value for each subset.
    Values(&'a [Input<'a>]),
    /// The next new reference value (2 03) of every subset. It may stand anywhere in the list.
    NewReference(i64),
}

impl Input<'_> {
    /// The same value, with its own copy of any text.
    pub fn into_owned(self) -> Input<'static> {
        match self {
            Self::Missing => Input::Missing,
            Self::Number(number) => Input::Number(number),
            Self::Float(number) => Input::Float(number),
            Self::Text(text) => Input::Text(text.into_owned().into()),
            Self::Octets(octets) => Input::Octets(octets.into_owned().into()),
        }
    }

    /// The stored bits of a number.
    #[inline(always)]
    pub(super) fn to_raw(&self, format: Format) -> Result<u64, EncodeErrorKind> {
        let raw = match *self {
            Self::Missing => format.raw_missing(),
            Self::Number(number) => format.raw_from_decimal(number),
            Self::Float(number) => format.raw_from_f64(number),
            Self::Text(_) | Self::Octets(_) => return Err(EncodeErrorKind::NeedsNumber),
        };
        raw.map_err(|error| error.kind().into())
    }

    /// A count, bitmap bit or new reference. Rounding one would shift or change other values.
    pub(super) fn to_whole(&self) -> Result<Decimal, EncodeErrorKind> {
        let value = match *self {
            Self::Number(number) => number,
            Self::Float(number) if number.is_nan() => return Self::Missing.to_whole(),
            // Most are small, and this way needs no printing of the double.
            Self::Float(number) if number == f64::from(number as u32) => {
                Decimal::from(number as u64)
            }
            Self::Float(number) => Decimal::from_f64(number).ok_or(ErrorKind::Infinite)?,
            Self::Missing => return Err(ErrorKind::CannotBeMissing.into()),
            Self::Text(_) | Self::Octets(_) => return Err(EncodeErrorKind::NeedsNumber),
        };
        value.rescale(0).filter(|whole| *whole == value).ok_or(EncodeErrorKind::NotWhole { value })
    }

    /// Fills `out` with the stored octets of a text.
    pub(super) fn to_octets(&self, out: &mut [u8]) -> Result<(), EncodeErrorKind> {
        match self {
            Self::Missing => out.fill(0xff),
            Self::Float(number) if number.is_nan() => out.fill(0xff),
            Self::Number(_) | Self::Float(_) => return Err(EncodeErrorKind::NeedsText),
            Self::Octets(octets) => DataWriter::pad_octets(octets, out)?,
            Self::Text(text) => DataWriter::pad_text(text, out)?,
        }
        Ok(())
    }
}

impl<'a> From<Datum<'a>> for Input<'a> {
    fn from(datum: Datum<'a>) -> Self {
        match datum {
            Datum::Missing => Self::Missing,
            Datum::Number(number) => Self::Number(number),
            Datum::Text(octets) => Self::Octets(octets.into()),
        }
    }
}

impl From<Decimal> for Input<'_> {
    fn from(number: Decimal) -> Self {
        Self::Number(number)
    }
}

impl From<f64> for Input<'_> {
    fn from(number: f64) -> Self {
        Self::Float(number)
    }
}

macro_rules! from_integers {
    ($wide:ty: $($integer:ty),*) => {$(
        impl From<$integer> for Input<'_> {
            fn from(number: $integer) -> Self {
                Self::Number(<$wide>::from(number).into())
            }
        }
    )*};
}

from_integers!(i64: i8, i16, i32, i64);
from_integers!(u64: u8, u16, u32, u64);

impl<'a> From<&'a str> for Input<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Input<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<'a, T: Into<Input<'a>>> From<Option<T>> for Input<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}
