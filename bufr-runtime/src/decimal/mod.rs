//! Exact decimal numbers.

mod text;

use core::cmp::Ordering;
use core::fmt::{self, Write};

pub use text::ParseDecimalError;
use text::ShortText;

/// The powers of ten that a double holds exactly.
pub(crate) const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];
const INTEGER_POWERS: &[u64; 20] = &{
    let mut powers = [1; 20];
    let mut places = 1;
    while places < powers.len() {
        powers[places] = 10 * powers[places - 1];
        places += 1;
    }
    powers
};
pub(crate) const MAX_EXACT_INTEGER: u64 = 1 << 53;

/// The number mantissa / 10^scale. Comparison is by value, so 1.50 equals 1.5.
///
/// ```
/// use bufr_runtime::Decimal;
///
/// let delay = Decimal::new(23_456, 4);
/// assert_eq!(delay.to_string(), "2.3456");
/// assert_eq!(delay.rescale(3), Some(Decimal::new(2346, 3)));
/// assert_eq!("2.34560".parse(), Ok(delay));
/// ```
#[derive(Clone, Copy, Default)]
pub struct Decimal {
    magnitude: u64,
    scale: i16,
    negative: bool,
}

impl Decimal {
    /// `mantissa` / 10^`scale`.
    #[inline]
    pub const fn new(mantissa: i64, scale: i16) -> Self {
        Self { magnitude: mantissa.unsigned_abs(), scale, negative: mantissa < 0 }
    }

    /// Layouts refuse formats whose values need more than 64 bits and a sign.
    #[inline(always)]
    pub(crate) const fn from_wide(mantissa: i128, scale: i16) -> Self {
        Self { magnitude: mantissa.unsigned_abs() as u64, scale, negative: mantissa < 0 }
    }

    /// The shortest decimal that reads back as `value`, or `None` unless that is finite.
    pub fn from_f64(value: f64) -> Option<Self> {
        Self::from_float(value)
    }

    pub(crate) fn from_float(value: impl fmt::LowerExp) -> Option<Self> {
        let mut text = ShortText::default();
        write!(text, "{value:e}").ok()?;
        text.as_str().parse().ok()
    }

    /// The digits as an integer.
    #[inline]
    pub const fn mantissa(self) -> i128 {
        if self.negative { -(self.magnitude as i128) } else { self.magnitude as i128 }
    }

    /// The number of decimal places.
    #[inline]
    pub const fn scale(self) -> i16 {
        self.scale
    }

    /// The value with `scale` places, rounded half away from zero; `None` beyond 64 bits.
    #[cfg_attr(not(target_os = "none"), inline)]
    pub const fn rescale(self, scale: i16) -> Option<Self> {
        if cfg!(target_os = "none") {
            return self.rescale_by_digit(scale);
        }
        if scale == self.scale || self.magnitude == 0 {
            return Some(Self { scale, ..self });
        }
        let places = scale.abs_diff(self.scale) as usize;
        let magnitude = match (places < INTEGER_POWERS.len(), scale > self.scale) {
            (false, true) => return None,
            (false, false) => 0,
            (true, true) => match self.magnitude.checked_mul(INTEGER_POWERS[places]) {
                Some(magnitude) => magnitude,
                None => return None,
            },
            (true, false) => {
                let power = INTEGER_POWERS[places];
                match self.magnitude.checked_div(power) {
                    Some(whole) => whole + (self.magnitude - whole * power >= power / 2) as u64,
                    None => 0,
                }
            }
        };
        Some(Self { magnitude, scale, negative: self.negative && magnitude != 0 })
    }

    /// Like [`rescale`](Self::rescale), with no table of powers and no division of 64 bits. A
    /// microcontroller has no instruction for that, and the compiler's routine takes 400 octets.
    const fn rescale_by_digit(mut self, scale: i16) -> Option<Self> {
        let mut dropped = 0;
        while self.scale != scale && (self.magnitude != 0 || dropped != 0) {
            if self.scale > scale {
                (self.magnitude, dropped) = divide_by_ten(self.magnitude);
                self.scale -= 1;
            } else if self.magnitude <= u64::MAX / 10 {
                self.magnitude *= 10;
                self.scale += 1;
            } else {
                return None;
            }
        }
        let magnitude = self.magnitude + (dropped >= 5) as u64;
        Some(Self { magnitude, scale, negative: self.negative && magnitude != 0 })
    }

    /// How far the digits with `scale` places lie above `reference`, if 64 bits hold that.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn above(self, reference: i64, scale: i16) -> Option<u64> {
        (self.rescale(scale)?.mantissa() - i128::from(reference)).try_into().ok()
    }

    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        let size = match EXACT_POWERS.get(usize::from(self.scale.unsigned_abs())) {
            Some(power) if self.magnitude <= MAX_EXACT_INTEGER && self.scale > 0 => {
                self.magnitude as f64 / power
            }
            Some(power) if self.magnitude <= MAX_EXACT_INTEGER => self.magnitude as f64 * power,
            _ => {
                let mut text = ShortText::default();
                let written = write!(text, "{}e{}", self.magnitude, -i32::from(self.scale));
                written.ok().and_then(|()| text.as_str().parse().ok()).unwrap_or(f64::NAN)
            }
        };
        if self.negative { -size } else { size }
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self::new(value, 0)
    }
}

impl From<u64> for Decimal {
    fn from(magnitude: u64) -> Self {
        Self { magnitude, scale: 0, negative: false }
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let scale = self.scale.max(other.scale);
        // Only one side is multiplied; if that overflows, it lies further from zero.
        let widened = |value: &Self| match value.rescale(scale) {
            Some(value) => value.mantissa(),
            None => value.mantissa().signum() * i128::MAX,
        };
        widened(self).cmp(&widened(other))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        let (coarse, fine) = if self.scale < other.scale { (self, other) } else { (other, self) };
        coarse.rescale(fine.scale).is_some_and(|it| {
            it.magnitude == fine.magnitude && (it.negative == fine.negative || it.magnitude == 0)
        })
    }
}

impl Eq for Decimal {}

/// The quotient and the remainder, by long division in pieces of 16 bits.
const fn divide_by_ten(mut magnitude: u64) -> (u64, u32) {
    let mut remainder = 0;
    let mut piece = 0;
    while piece < 4 {
        // The next piece leaves at the top, and its quotient enters at the bottom.
        let dividend = remainder << 16 | (magnitude >> 48) as u32;
        magnitude = magnitude << 16 | (dividend / 10) as u64;
        remainder = dividend % 10;
        piece += 1;
    }
    (magnitude, remainder)
}

#[cfg(test)]
mod tests {
    use super::Decimal;

    #[test]
    fn rescaling_by_digit_agrees_with_rescaling_by_powers() {
        let mut rng = fastrand::Rng::with_seed(5);
        let parts = |value: Decimal| (value.mantissa(), value.scale());
        for _ in 0..20_000 {
            let magnitude = rng.u64(..) >> rng.u32(..64);
            let value = Decimal { magnitude, scale: rng.i16(-12..12), negative: rng.bool() };
            let scale = rng.i16(-12..12);
            let rescaled = value.rescale(scale);
            assert_eq!(value.rescale_by_digit(scale).map(parts), rescaled.map(parts));
            let other = Decimal { negative: rng.bool(), ..rescaled.unwrap_or_default() };
            assert_eq!(value == other, value.cmp(&other).is_eq());
        }
    }
}
