//! Exact decimal numbers.

use core::cmp::Ordering;
use core::fmt::{self, Write};
use core::str::FromStr;

/// The powers of ten that a double holds exactly.
pub(crate) const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];
const INTEGER_POWERS: &[u64; 20] = &{
    let (mut powers, mut places) = ([1; 20], 1);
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

    /// Appends the text that `Display` gives, without the formatting machinery.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub fn append_to(self, out: &mut alloc::vec::Vec<u8>) {
        // Codes, dates and percentages are much of every message.
        let is_natural = self.scale == 0 && !self.negative;
        match u8::try_from(self.magnitude) {
            Ok(digit @ ..10) if is_natural => out.push(b'0' + digit),
            Ok(two @ ..100) if is_natural => {
                out.extend_from_slice(&[b'0' + two / 10, b'0' + two % 10])
            }
            _ => self.append_any(out),
        }
    }

    #[cfg(feature = "alloc")]
    fn append_any(self, out: &mut alloc::vec::Vec<u8>) {
        if !crate::digits::can_append(self.magnitude, self.scale) {
            return self.spell(|piece| out.extend_from_slice(piece));
        }
        if self.negative {
            out.push(b'-');
        }
        crate::digits::append(self.magnitude, self.scale, out);
    }

    /// Plain notation, with no exponent and no zeros that end a fraction.
    #[inline]
    fn spell(self, mut emit: impl FnMut(&[u8])) {
        let (mut rest, mut scale) = (self.magnitude, i32::from(self.scale));
        if rest == 0 {
            return emit(b"0");
        }
        while scale > 0 && rest % 10 == 0 {
            (rest, scale) = (rest / 10, scale - 1);
        }
        if self.negative {
            emit(b"-");
        }
        let mut text = [0; 21];
        let (mut start, mut places) = (text.len(), scale);
        while rest > 0 {
            start -= 1;
            text[start] = b'0' + (rest % 10) as u8;
            (rest, places) = (rest / 10, places - 1);
            if places == 0 && rest > 0 {
                start -= 1;
                text[start] = b'.';
            }
        }
        if places >= 0 {
            emit(b"0.");
            (0..places).for_each(|_| emit(b"0"));
        }
        emit(&text[start..]);
        (scale..0).for_each(|_| emit(b"0"));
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

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut len = 0;
        self.spell(|piece| len += piece.len());
        let padding = out.width().unwrap_or(0).saturating_sub(len);
        let before = match out.align() {
            Some(fmt::Alignment::Left) => 0,
            Some(fmt::Alignment::Center) => padding / 2,
            _ => padding,
        };
        let fill = out.fill();
        let mut result = (0..before).try_for_each(|_| out.write_char(fill));
        self.spell(|piece| {
            result = result.and_then(|()| out.write_str(str::from_utf8(piece).unwrap_or_default()));
        });
        result.and_then(|()| (before..padding).try_for_each(|_| out.write_char(fill)))
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Reads plain and exponent notation.
impl FromStr for Decimal {
    type Err = ParseDecimalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent: i16 = exponent.parse().map_err(|_| ParseDecimalError)?;
        let unsigned = digits.strip_prefix(['+', '-']).unwrap_or(digits);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        if whole.is_empty() && fraction.is_empty() {
            return Err(ParseDecimalError);
        }
        let mut scale = fraction.len() as i64 - i64::from(exponent);
        let (mut magnitude, mut full) = (0u64, false);
        for character in whole.chars().chain(fraction.chars()) {
            let digit = u64::from(character.to_digit(10).ok_or(ParseDecimalError)?);
            match magnitude.checked_mul(10).and_then(|tens| tens.checked_add(digit)) {
                Some(longer) if !full => magnitude = longer,
                _ if digit == 0 => (scale, full) = (scale - 1, true),
                _ => return Err(ParseDecimalError),
            }
        }
        let scale = i16::try_from(scale).map_err(|_| ParseDecimalError)?;
        Ok(Self { magnitude, scale, negative: digits.starts_with('-') && magnitude != 0 })
    }
}

/// Text that is not a decimal number of up to 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseDecimalError;

impl fmt::Display for ParseDecimalError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("expected a decimal number with at most 19 significant digits")
    }
}

impl core::error::Error for ParseDecimalError {}

/// Room on the stack for one number in exponent notation.
#[derive(Default)]
struct ShortText {
    bytes: [u8; 32],
    len: usize,
}

impl ShortText {
    fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }
}

impl Write for ShortText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.len + text.len();
        self.bytes.get_mut(self.len..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        self.len = end;
        Ok(())
    }
}
