//! Decimals as text.

use core::fmt::{self, Write};
use core::str::FromStr;

use super::Decimal;

impl Decimal {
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
    #[inline(always)]
    fn append_any(self, out: &mut alloc::vec::Vec<u8>) {
        if crate::digits::is_short(self.magnitude, self.scale) {
            return crate::digits::append_short(self.negative, self.magnitude, self.scale, out);
        }
        self.append_long(out);
    }

    #[cfg(feature = "alloc")]
    #[inline(never)]
    fn append_long(self, out: &mut alloc::vec::Vec<u8>) {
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
        let mut rest = self.magnitude;
        let mut scale = i32::from(self.scale);
        if rest == 0 {
            return emit(b"0");
        }
        while scale > 0 && rest.is_multiple_of(10) {
            rest /= 10;
            scale -= 1;
        }
        if self.negative {
            emit(b"-");
        }
        // The digits and the point are filled in from the right.
        let mut text = [0; 21];
        let mut start = text.len();
        let mut places = scale;
        while rest > 0 {
            start -= 1;
            text[start] = b'0' + (rest % 10) as u8;
            rest /= 10;
            places -= 1;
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
        let mut magnitude = 0u64;
        // Once the magnitude has no room, further zeros go into the scale.
        let mut is_full = false;
        for character in whole.chars().chain(fraction.chars()) {
            let digit = u64::from(character.to_digit(10).ok_or(ParseDecimalError)?);
            match magnitude.checked_mul(10).and_then(|tens| tens.checked_add(digit)) {
                Some(longer) if !is_full => magnitude = longer,
                _ if digit == 0 => {
                    scale -= 1;
                    is_full = true;
                }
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
pub(super) struct ShortText {
    bytes: [u8; 32],
    len: usize,
}

impl ShortText {
    pub fn as_str(&self) -> &str {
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
