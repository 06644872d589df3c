//! Numbers that carry their format in their type.

use core::{fmt, hash::Hash};

use super::Exact;
use crate::format::ones;
use crate::{Decimal, Error, Format};

/// Names a width, so that [`Width`] can choose the integer that stores it.
#[derive(Debug)]
#[doc(hidden)]
pub struct Bits<const WIDTH: u8>;

#[diagnostic::on_unimplemented(message = "a number has 1 to 64 bits")]
#[doc(hidden)]
pub trait Width {
    type Raw: Copy + Eq + Hash + Into<u64> + Send + Sync + 'static;
    const ONES: Self::Raw;

    fn narrow(bits: u64) -> Self::Raw;
}

macro_rules! widths {
    ($($raw:ty: $($width:literal)*;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl Width for Bits<$width> {
            type Raw = $raw;
            const ONES: $raw = ones($width) as $raw;

            #[inline(always)]
            fn narrow(bits: u64) -> $raw {
                bits as $raw
            }
        }
    )*)*};
}

widths! {
    u8: 1 2 3 4 5 6 7 8;
    u16: 9 10 11 12 13 14 15 16;
    u32: 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32;
    u64: 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64;
}

/// A value exactly as BUFR stores it: (raw + `REFERENCE`) / 10^`SCALE` in `WIDTH` bits, or missing.
///
/// It is no larger than its raw integer. Only `new`, `new_or_missing` and `get` use floating point.
///
/// ```
/// use bufr_runtime::Number;
///
/// type PathDelay = Number<15, 4, 10000>;
///
/// let delay = PathDelay::new(2.34567)?;
/// assert_eq!(delay.get(), Some(2.3457));
/// assert_eq!(delay.scaled(3), Some(2346)); // millimetres
/// assert_eq!(PathDelay::from_scaled(2346, 3)?.to_string(), "2.346");
/// assert_eq!(
///     PathDelay::new(5.0).unwrap_err().to_string(),
///     "5 is outside the range 1 to 4.2766"
/// );
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Number<const WIDTH: u8, const SCALE: i16 = 0, const REFERENCE: i64 = 0>(
    <Bits<WIDTH> as Width>::Raw,
)
where
    Bits<WIDTH>: Width;

impl<const WIDTH: u8, const SCALE: i16, const REFERENCE: i64> Number<WIDTH, SCALE, REFERENCE>
where
    Bits<WIDTH>: Width,
{
    /// The width, scale and reference.
    pub const FORMAT: Format = Format::new(WIDTH, SCALE, REFERENCE);

    /// The missing value, which is also the default.
    pub const MISSING: Self = Self(Bits::<WIDTH>::ONES);

    /// `value` rounded half away from zero. NaN is missing.
    ///
    /// # Errors
    ///
    /// If the rounded value is out of range.
    #[inline]
    pub fn new(value: f64) -> Result<Self, Error> {
        Self::FORMAT.raw_from_f64(value).map(Self::from_bits)
    }

    /// Like [`new`](Self::new), but a value out of range becomes missing.
    #[inline]
    pub fn new_or_missing(value: f64) -> Self {
        Self::new(value).unwrap_or(Self::MISSING)
    }

    /// `value` rounded half away from zero.
    ///
    /// # Errors
    ///
    /// If the rounded value is out of range.
    #[inline]
    pub fn from_decimal(value: Decimal) -> Result<Self, Error> {
        Self::FORMAT.raw_from_decimal(value).map(Self::from_bits)
    }

    /// `value` / 10^`places`, rounded half away from zero: 3 places turn millimetres into metres.
    ///
    /// # Errors
    ///
    /// If the rounded value is out of range.
    #[inline]
    pub fn from_scaled(value: i64, places: i16) -> Result<Self, Error> {
        Self::from_decimal(Decimal::new(value, places))
    }

    /// The number with these stored bits, or `None` if they exceed the width.
    #[inline]
    pub fn from_raw(raw: u64) -> Option<Self> {
        (raw <= Self::FORMAT.all_ones()).then(|| Self::from_bits(raw))
    }

    /// The nearest double, or `None` if the value is missing.
    #[inline]
    pub fn get(self) -> Option<f64> {
        Self::FORMAT.to_f64(self.raw())
    }

    /// The exact value, or `None` if it is missing.
    #[inline]
    pub fn decimal(self) -> Option<Decimal> {
        Self::FORMAT.to_decimal(self.raw())
    }

    /// The value times 10^`places`, rounded half away from zero. `None` if it is missing, or if
    /// that product is beyond `i64`.
    #[inline]
    pub fn scaled(self, places: i16) -> Option<i64> {
        self.decimal()?.rescale(places)?.mantissa().try_into().ok()
    }

    /// The stored bits.
    #[inline(always)]
    pub fn raw(self) -> u64 {
        self.0.into()
    }

    /// Whether the value is missing.
    #[inline]
    pub fn is_missing(self) -> bool {
        self == Self::MISSING
    }
}

impl<const WIDTH: u8, const SCALE: i16, const REFERENCE: i64> Exact
    for Number<WIDTH, SCALE, REFERENCE>
where
    Bits<WIDTH>: Width,
{
    const FORMAT: Format = Self::FORMAT;

    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        Self(Bits::<WIDTH>::narrow(bits))
    }

    #[inline(always)]
    fn to_bits(self) -> u64 {
        self.0.into()
    }
}

impl<const WIDTH: u8, const SCALE: i16, const REFERENCE: i64> Default
    for Number<WIDTH, SCALE, REFERENCE>
where
    Bits<WIDTH>: Width,
{
    fn default() -> Self {
        Self::MISSING
    }
}

impl<const WIDTH: u8, const SCALE: i16, const REFERENCE: i64> fmt::Display
    for Number<WIDTH, SCALE, REFERENCE>
where
    Bits<WIDTH>: Width,
{
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.decimal() {
            Some(value) => value.fmt(out),
            None => out.pad("MISSING"),
        }
    }
}

impl<const WIDTH: u8, const SCALE: i16, const REFERENCE: i64> fmt::Debug
    for Number<WIDTH, SCALE, REFERENCE>
where
    Bits<WIDTH>: Width,
{
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// An integer of `WIDTH` bits that cannot be missing: an associated field, a bitmap bit, or
/// another element of class 31. The default has every bit set.
///
/// ```
/// let quality = bufr_runtime::Unsigned::<2>::new(3)?;
/// assert_eq!(quality.get(), 3);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Unsigned<const WIDTH: u8>(<Bits<WIDTH> as Width>::Raw)
where
    Bits<WIDTH>: Width;

impl<const WIDTH: u8> Unsigned<WIDTH>
where
    Bits<WIDTH>: Width,
{
    /// The integer `value`.
    ///
    /// # Errors
    ///
    /// If it exceeds the width.
    #[inline]
    pub fn new(value: u64) -> Result<Self, Error> {
        Self::FORMAT.raw_from_decimal(value.into()).map(Self::from_bits)
    }

    /// The integer.
    #[inline]
    pub fn get(self) -> u64 {
        self.0.into()
    }
}

impl<const WIDTH: u8> Exact for Unsigned<WIDTH>
where
    Bits<WIDTH>: Width,
{
    const FORMAT: Format = Format::counter(WIDTH);

    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        Self(Bits::<WIDTH>::narrow(bits))
    }

    #[inline(always)]
    fn to_bits(self) -> u64 {
        self.0.into()
    }
}

impl<const WIDTH: u8> Default for Unsigned<WIDTH>
where
    Bits<WIDTH>: Width,
{
    fn default() -> Self {
        Self(Bits::<WIDTH>::ONES)
    }
}

impl<const WIDTH: u8> fmt::Debug for Unsigned<WIDTH>
where
    Bits<WIDTH>: Width,
{
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(out)
    }
}
