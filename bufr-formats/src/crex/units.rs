//! Exact conversion between CREX's units and BUFR's.
//!
//! Doubles will not do here: Celsius with one decimal always falls on a tie in kelvin.

use bufr_runtime::Decimal;
use bufr_tables::{Element, ElementKind, select};

/// A unit is `numerator / denominator` of its quantity's `base`.
struct Unit {
    /// As Table B or Common Code Table C-6 spells it.
    symbol: &'static str,
    base: &'static str,
    numerator: i128,
    denominator: i128,
}

const fn unit(
    symbol: &'static str,
    base: &'static str,
    numerator: i128,
    denominator: i128,
) -> Unit {
    Unit { symbol, base, numerator, denominator }
}

pub(super) const CELSIUS: &str = "C";

/// 0 degrees Celsius in hundredths of a kelvin.
const ICE_POINT: i128 = 27_315;

/// A millimetre of water weighs a kilogram for each square metre, so the two rates share a base.
const UNITS: &[Unit] = &[
    unit("K", "K", 1, 1),
    unit(CELSIUS, "K", 1, 1),
    unit("m", "m", 1, 1),
    unit("mm", "m", 1, 1000),
    unit("cm", "m", 1, 100),
    unit("dm", "m", 1, 10),
    unit("km", "m", 1000, 1),
    unit("in", "m", 254, 10_000),
    unit("ft", "m", 3048, 10_000),
    unit("nautical mile", "m", 1852, 1),
    unit("m/s", "m/s", 1, 1),
    unit("cm/s", "m/s", 1, 100),
    unit("km/h", "m/s", 1000, 3600),
    unit("km/d", "m/s", 1000, 86_400),
    unit("kt", "m/s", 1852, 3600),
    unit("mm/s", "m/s", 1, 1000),
    unit("mm/h", "m/s", 1, 3_600_000),
    unit("cm/h", "m/s", 1, 360_000),
    unit("kg m-2 s-1", "m/s", 1, 1000),
    unit("kg m-2 h-1", "m/s", 1, 3_600_000),
    unit("Pa", "Pa", 1, 1),
    unit("nbar", "Pa", 1, 10_000),
    unit("daPa", "Pa", 10, 1),
    unit("hPa", "Pa", 100, 1),
    unit("kPa", "Pa", 1000, 1),
    unit("s", "s", 1, 1),
    unit("min", "s", 60, 1),
    unit("h", "s", 3600, 1),
    unit("d", "s", 86_400, 1),
    unit("kg/kg", "kg/kg", 1, 1),
    unit("g/kg", "kg/kg", 1, 1000),
    unit("%", "%", 1, 1),
    unit("0/00", "%", 1, 10),
];

/// An element in kelvin whose name has one of these is a difference of temperatures. Such a value
/// is the same in Celsius.
const WORDS_OF_DIFFERENCE: [&str; 13] = [
    "accuracy",
    "bias",
    "buoyancy",
    "change",
    "delta",
    "deviation",
    "difference",
    "error",
    "imaginary",
    "index",
    "nedt",
    "precision",
    "uncertainty",
];

/// Turns a value into `value * multiplier / divisor + offset_hundredths / 100`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conversion {
    multiplier: i128,
    divisor: i128,
    offset_hundredths: i128,
}

impl Conversion {
    pub const IDENTITY: Self = Self { multiplier: 1, divisor: 1, offset_hundredths: 0 };

    /// From `unit` to the one that BUFR has for `element`.
    pub fn to_bufr(unit: &str, element: &Element) -> Option<Self> {
        if is_same_unit(unit, &element.unit) {
            return Some(Self::IDENTITY);
        }
        let known = |spelling| UNITS.iter().find(|unit| is_same_unit(spelling, unit.symbol));
        let from = known(unit)?;
        let to = known(&element.unit)?;
        let name = element.name.to_ascii_lowercase();
        let is_difference = WORDS_OF_DIFFERENCE.iter().any(|word| name.contains(word));
        let zero =
            |unit: &Unit| if unit.symbol == CELSIUS && !is_difference { ICE_POINT } else { 0 };
        (from.base == to.base).then(|| Self {
            multiplier: from.numerator * to.denominator,
            divisor: from.denominator * to.numerator,
            offset_hundredths: zero(from) - zero(to),
        })
    }

    /// Only temperatures have an offset, and their factor is 1.
    pub fn inverse(self) -> Self {
        Self {
            multiplier: self.divisor,
            divisor: self.multiplier,
            offset_hundredths: -self.offset_hundredths,
        }
    }

    /// The converted value with `scale` decimal places, unless that needs more than 64 bits.
    ///
    /// A tie goes down on the way to Celsius, and up otherwise. So 0.0 C and 273.2 K stand for each
    /// other, and no temperature drifts by going there and back.
    pub fn apply(self, value: Decimal, scale: i16) -> Option<Decimal> {
        if self.multiplier == self.divisor && self.offset_hundredths == 0 {
            return value.rescale(scale);
        }
        let finest = value.scale().max(scale).max(2);
        let power = |places: i16| 10_i128.checked_pow(finest.abs_diff(places).into());
        let scaled = value.mantissa().checked_mul(power(value.scale())?)?;
        let offset = (self.offset_hundredths * self.divisor).checked_mul(power(2)?)?;
        let numerator = scaled.checked_mul(self.multiplier)?.checked_add(offset)?;
        let denominator = self.divisor.checked_mul(power(scale)?)?;

        let below = numerator.rem_euclid(denominator);
        let above = denominator - below;
        let rounds_up = above < below || (above == below && self.offset_hundredths >= 0);
        decimal(numerator.div_euclid(denominator) + i128::from(rounds_up), scale)
    }

    /// Like [`apply`](Self::apply), but only if converting back gives `value` again.
    pub fn apply_losslessly(self, value: Decimal, scale: i16) -> Option<Decimal> {
        let converted = self.apply(value, scale)?;
        (self.inverse().apply(converted, value.scale())? == value).then_some(converted)
    }
}

/// `mantissa` / 10^`scale`, if the mantissa has at most 64 bits and a sign.
pub(super) fn decimal(mantissa: i128, scale: i16) -> Option<Decimal> {
    if let Ok(mantissa) = i64::try_from(mantissa) {
        return Some(Decimal::new(mantissa, scale));
    }
    // Only parsing makes a decimal that has all 64 bits.
    u64::try_from(mantissa.unsigned_abs()).ok()?;
    format!("{mantissa}e{}", -scale).parse::<Decimal>().ok()?.rescale(scale)
}

fn is_same_unit(first: &str, second: &str) -> bool {
    first == second || select::Conversion::between(first, second).is_some_and(|it| it.is_identity())
}

/// Whether a value means the same under both entries. A flag's number depends on the width.
pub(super) fn mean_the_same(first: &Element, second: &Element) -> bool {
    first.kind == second.kind
        && match first.kind {
            ElementKind::Number => is_same_unit(&first.unit, &second.unit),
            ElementKind::Flags => first.width_bits == second.width_bits,
            ElementKind::Code | ElementKind::Text => true,
        }
}
