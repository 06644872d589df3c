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
            (true, false) if cfg!(target_os = "none") => drop_digits(self.magnitude, places),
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
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

/// `magnitude` without its last `places` digits, rounded half up.
///
/// A microcontroller has no instruction that divides 64 bits, and the compiler's routine for it takes
/// 400 octets of flash. So this is long division by ten, in pieces of 16 bits.
const fn drop_digits(mut magnitude: u64, mut places: usize) -> u64 {
    let mut last_digit = 0;
    while places > 0 {
        last_digit = 0;
        let mut piece = 0;
        while piece < 4 {
            // The next piece leaves at the top, and its quotient enters at the bottom.
            let dividend = last_digit << 16 | (magnitude >> 48) as u32;
            magnitude = magnitude << 16 | (dividend / 10) as u64;
            last_digit = dividend % 10;
            piece += 1;
        }
        places -= 1;
    }
    magnitude + (last_digit >= 5) as u64
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_division_rounds_as_rescaling_does() {
        let mut rng = fastrand::Rng::with_seed(5);
        for _ in 0..5000 {
            let magnitude = rng.u64(..) >> rng.u32(..64);
            let places = rng.usize(1..20);
            let value = super::Decimal::from_wide(magnitude.into(), places as i16);
            let whole = value.rescale(0).map(super::Decimal::mantissa);
            assert_eq!(Some(super::drop_digits(magnitude, places).into()), whole);
        }
    }
}
