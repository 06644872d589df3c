//! One value on its way from a message to a column.

use std::borrow::Cow;

use bufr_runtime::Decimal;

/// Doubles hold every decimal of up to 15 digits.
pub(crate) const MAX_EXACT_MANTISSA: u64 = 999_999_999_999_999;

const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Null,
    /// The double nearest to a decimal of up to 15 digits. Never NaN.
    Number(f64),
    /// A number with more digits than that.
    Wide(Decimal),
    /// Milliseconds since 1970.
    Time(i64),
    Text(Cow<'a, str>),
}

impl Value<'_> {
    pub fn of_decimal(number: Decimal) -> Self {
        if is_narrow(number) { Self::Number(number.to_f64()) } else { Self::Wide(number) }
    }

    pub fn to_f64(&self) -> Option<f64> {
        match *self {
            Self::Number(number) => Some(number),
            Self::Wide(number) => Some(number.to_f64()),
            _ => None,
        }
    }

    /// The number, if it is whole and fits.
    pub fn to_i64(&self) -> Option<i64> {
        match *self {
            Self::Number(number) => {
                let whole = number as i64;
                let is_exact = whole as f64 == number && whole.unsigned_abs() <= 1 << 53;
                if is_exact { Some(whole) } else { whole_of(Decimal::from_f64(number)?) }
            }
            Self::Wide(number) => whole_of(number),
            _ => None,
        }
    }
}

/// Whether the nearest double still tells every digit.
pub(crate) fn is_narrow(number: Decimal) -> bool {
    number.mantissa().unsigned_abs() <= u128::from(MAX_EXACT_MANTISSA)
}

/// The least `i64` is left out, because it stands for null.
pub(crate) fn whole_of(number: Decimal) -> Option<i64> {
    let whole = number.rescale(0).filter(|&whole| whole == number)?;
    i64::try_from(whole.mantissa()).ok().filter(|&whole| whole != i64::MIN)
}

/// Turns doubles back into the decimals that they stand for.
///
/// The values of a column mostly have the same number of decimal places, so the last is tried first.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decimals {
    places: usize,
}

impl Decimals {
    /// `None` for what has more than 15 digits or decimal places.
    #[inline(always)]
    pub fn of(&mut self, number: f64) -> Option<Decimal> {
        with_places(number, self.places).or_else(|| self.search(number))
    }

    #[cold]
    fn search(&mut self, number: f64) -> Option<Decimal> {
        self.places = (0..POWERS_OF_TEN.len()).find(|&it| with_places(number, it).is_some())?;
        with_places(number, self.places)
    }

    /// Appends the shortest text that reads back as `number`, without an exponent.
    #[inline(always)]
    pub fn append(&mut self, number: f64, out: &mut Vec<u8>) {
        match self.of(number) {
            Some(decimal) => decimal.append_to(out),
            None => append_long(number, out),
        }
    }
}

#[cold]
fn append_long(number: f64, out: &mut Vec<u8>) {
    out.extend_from_slice(number.to_string().as_bytes());
}

#[inline]
fn with_places(number: f64, places: usize) -> Option<Decimal> {
    let power = POWERS_OF_TEN[places];
    let scaled = number * power;
    let mantissa = (scaled + 0.5_f64.copysign(scaled)) as i64;
    let fits = mantissa.unsigned_abs() <= MAX_EXACT_MANTISSA && mantissa as f64 / power == number;
    fits.then(|| Decimal::new(mantissa, places as i16))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_double_prints_as_the_decimal_that_it_came_from() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut decimals = Decimals::default();
        for _ in 0..20_000 {
            let limit = MAX_EXACT_MANTISSA as i64;
            let mantissa = random.i64(-limit..=limit) >> random.u32(..50);
            let number = Decimal::new(mantissa, random.i16(-8..22));
            let mut text = Vec::new();
            decimals.append(number.to_f64(), &mut text);
            assert_eq!(String::from_utf8(text).unwrap(), number.to_string());
        }
    }
}
