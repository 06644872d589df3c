//! Width, scale and reference: the mapping between raw bits and physical values.

use crate::decimal::{EXACT_POWERS, MAX_EXACT_INTEGER};
use crate::{Decimal, Error, ErrorKind};

/// How a number is stored: value = (raw + reference) / 10^scale.
///
/// ```
/// use bufr_runtime::Format;
///
/// let temperature = Format::new(12, 1, 0);
/// assert_eq!(temperature.raw_from_f64(288.15)?, 2882);
/// assert_eq!(temperature.to_f64(2882), Some(288.2));
/// assert_eq!(temperature.max().to_string(), "409.4");
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Format {
    /// From 1 to 64.
    pub width_bits: u8,
    /// The number of decimal places.
    pub scale: i16,
    /// The scaled value of raw 0.
    pub reference: i64,
    /// Whether all ones means missing. Counts, bitmap bits and associated fields have no such value.
    pub has_missing: bool,
}

/// The integer whose lowest `width_bits` are set.
#[inline(always)]
pub(crate) const fn ones(width_bits: u32) -> u64 {
    if width_bits >= 64 { u64::MAX } else { (1 << width_bits) - 1 }
}

impl Format {
    /// A format in which all ones means missing.
    #[inline(always)]
    pub const fn new(width_bits: u8, scale: i16, reference: i64) -> Self {
        Self { width_bits, scale, reference, has_missing: true }
    }

    /// An unsigned integer with no missing value.
    #[inline(always)]
    pub const fn counter(width_bits: u8) -> Self {
        Self { width_bits, scale: 0, reference: 0, has_missing: false }
    }

    /// The same format, with all ones as its greatest value.
    #[doc(hidden)]
    pub const fn never_missing(self) -> Self {
        Self { has_missing: false, ..self }
    }

    /// The same format with a new reference (2 03), if its values still fit 64 bits and a sign.
    pub(crate) fn rebased(self, reference: i64) -> Result<Self, ErrorKind> {
        match self.all_ones().checked_add_signed(reference.max(0)) {
            Some(_) => Ok(Self { reference, ..self }),
            None => Err(ErrorKind::Unrepresentable { value: reference.into() }),
        }
    }

    /// The raw value with every bit set.
    #[inline(always)]
    pub const fn all_ones(self) -> u64 {
        ones(self.width_bits as u32)
    }

    /// Whether `raw` stands for a missing value.
    #[inline(always)]
    pub const fn is_missing(self, raw: u64) -> bool {
        self.has_missing && raw == self.all_ones()
    }

    /// The largest raw value that is not missing.
    #[inline(always)]
    pub const fn max_raw(self) -> u64 {
        self.all_ones().saturating_sub(self.has_missing as u64)
    }

    /// The least value.
    pub const fn min(self) -> Decimal {
        self.value(0)
    }

    /// The greatest value.
    pub const fn max(self) -> Decimal {
        self.value(self.max_raw())
    }

    #[inline(always)]
    const fn value(self, raw: u64) -> Decimal {
        Decimal::from_wide(raw as i128 + self.reference as i128, self.scale)
    }

    /// The exact value of `raw`, or `None` if it is missing.
    #[inline(always)]
    pub const fn to_decimal(self, raw: u64) -> Option<Decimal> {
        if self.is_missing(raw) { None } else { Some(self.value(raw)) }
    }

    /// The double nearest to the value of `raw`, or `None` if it is missing.
    #[inline(always)]
    pub fn to_f64(self, raw: u64) -> Option<f64> {
        if self.is_missing(raw) {
            return None;
        }
        if !self.is_exact_in_f64() {
            return Some(self.value(raw).to_f64());
        }
        Some(self.unscale((raw as i64 + self.reference) as f64))
    }

    /// The raw form of a missing value.
    ///
    /// # Errors
    ///
    /// If the format has no missing value.
    #[inline(always)]
    pub fn raw_missing(self) -> Result<u64, Error> {
        if self.has_missing { Ok(self.all_ones()) } else { Err(ErrorKind::CannotBeMissing.into()) }
    }

    /// The raw form of `value`, rounded half away from zero. Uses no floating point.
    ///
    /// # Errors
    ///
    /// If the rounded value is out of range.
    #[cfg_attr(not(target_os = "none"), inline)]
    #[cfg_attr(target_os = "none", inline(always))]
    pub fn raw_from_decimal(self, value: Decimal) -> Result<u64, Error> {
        // The error is made here, where the compiler sees whether the caller drops it.
        match value.above(self.reference, self.scale) {
            Some(raw) if raw <= self.max_raw() => Ok(raw),
            _ => Err(ErrorKind::OutOfRange { value, format: self }.into()),
        }
    }

    /// The raw form of `value`, rounded half away from zero. NaN is missing.
    ///
    /// A double counts as the decimal that it prints as, so 288.15 and 1.005 are ties, although
    /// their doubles lie just below.
    ///
    /// # Errors
    ///
    /// If the rounded value is out of range.
    #[inline(always)]
    pub fn raw_from_f64(self, value: f64) -> Result<u64, Error> {
        match self.quick_raw(value) {
            Some(raw) => Ok(raw),
            None => self.raw_through_decimal(value),
        }
    }

    /// Like [`raw_from_f64`](Self::raw_from_f64), but it gives up on faults and on extreme formats.
    #[inline(always)]
    pub(crate) fn quick_raw(self, value: f64) -> Option<u64> {
        if value.is_nan() {
            return self.has_missing.then_some(self.all_ones());
        }
        if !self.is_exact_in_f64() {
            return None;
        }
        let size = value.abs();
        let scaled = if self.scale < 0 { size / self.power() } else { size * self.power() };
        if scaled >= MAX_EXACT_INTEGER as f64 {
            return None;
        }
        // The tie is taken back to the value's own scale, where it is the double that prints as it.
        let below = scaled as i64;
        let rounded = below + i64::from(size >= self.unscale(below as f64 + 0.5));
        let signed = if value < 0.0 { -rounded } else { rounded };
        // A value below the reference wraps around, and so fails the same test.
        let raw = (signed - self.reference) as u64;
        (raw <= self.max_raw()).then_some(raw)
    }

    #[cold]
    fn raw_through_decimal(self, value: f64) -> Result<u64, Error> {
        if value.is_nan() {
            return self.raw_missing();
        }
        self.raw_from_decimal(Decimal::from_f64(value).ok_or(ErrorKind::Infinite)?)
    }

    /// Whether one correctly rounded operation converts every value, and every tie between two.
    /// The bounds also keep the two-term reciprocal of the vector kernels exact.
    #[inline(always)]
    pub(crate) const fn is_exact_in_f64(self) -> bool {
        self.width_bits <= 44 && self.reference.unsigned_abs() < 1 << 44 && self.scale.abs() <= 20
    }

    #[inline(always)]
    pub(crate) const fn power(self) -> f64 {
        EXACT_POWERS[self.scale.unsigned_abs() as usize]
    }

    /// Divides, because 3 × 0.1 is not the double nearest to 0.3.
    #[inline(always)]
    pub(crate) fn unscale(self, scaled: f64) -> f64 {
        if self.scale > 0 { scaled / self.power() } else { scaled * self.power() }
    }
}
