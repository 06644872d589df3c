//! How CREX writes one value.

use bufr_dynamic::Datum;
use bufr_runtime::{Decimal, Format};
use bufr_tables::{Element, ElementKind};

use super::units::Conversion;

/// A delayed count always has four digits (regulation 95.3.3.5).
const COUNT_WIDTH: usize = 4;

/// The width, scale and unit of a value, operators included.
#[derive(Clone, Debug)]
pub(super) struct Form {
    pub kind: ElementKind,
    /// In characters, not counting a minus sign.
    pub width: usize,
    pub scale: i16,
    /// Empty where there is no element.
    pub unit: String,
    /// Into BUFR's unit. `C07` may name a unit that has no such conversion.
    pub to_bufr: Option<Conversion>,
    /// BUFR's format for the element, where no operator applies. Regulation 95.4.2 then allows only
    /// values that it holds.
    pub limits: Option<Format>,
}

impl Form {
    pub fn count() -> Self {
        Self { kind: ElementKind::Code, ..Self::text(COUNT_WIDTH) }
    }

    pub fn text(width: usize) -> Self {
        Self {
            kind: ElementKind::Text,
            width,
            scale: 0,
            unit: String::new(),
            to_bufr: Some(Conversion::IDENTITY),
            limits: None,
        }
    }

    /// Flags are written in octal (regulation 95.3.4.4).
    pub fn radix(&self) -> u32 {
        if self.kind == ElementKind::Flags { 8 } else { 10 }
    }

    /// A number in BUFR's unit, in this form's unit and scale, if nothing of it is lost.
    pub fn number_from_bufr(&self, value: Decimal) -> Option<Decimal> {
        let converted = self.to_bufr?.inverse().apply_losslessly(value, self.scale)?;
        (self.kind == ElementKind::Number || converted.mantissa() >= 0).then_some(converted)
    }

    /// The width that a value of BUFR needs at this scale, unless no width would hold it.
    pub fn width_for(&self, datum: Datum<'_>) -> Option<usize> {
        match datum {
            Datum::Missing => Some(1),
            // Only the blank after it tells a text of slashes from a missing one.
            Datum::Text(text) => Some(text.len() + usize::from(is_all_slashes(text))),
            Datum::Number(value) => {
                let magnitude = self.number_from_bufr(value)?.mantissa().unsigned_abs();
                Some(magnitude.checked_ilog(self.radix().into()).unwrap_or(0) as usize + 1)
            }
        }
    }

    /// Whether it holds a value of BUFR with no loss.
    pub fn holds(&self, datum: Datum<'_>) -> bool {
        let is_allowed = match (datum, self.limits) {
            (Datum::Number(value), Some(limits)) => limits.raw_from_decimal(value).is_ok(),
            _ => true,
        };
        is_allowed && self.width_for(datum).is_some_and(|width| width <= self.width)
    }
}

/// Slashes over the whole width mean that a value is missing.
pub(super) fn is_all_slashes(group: &[u8]) -> bool {
    group.iter().all(|&octet| octet == b'/')
}

/// How BUFR stores `element` where no operator applies, unless it is text.
pub(super) fn table_format(element: &Element) -> Option<Format> {
    let width_bits =
        u8::try_from(element.width_bits).ok().filter(|bits| (1..=64).contains(bits))?;
    (element.kind != ElementKind::Text)
        .then(|| Format::new(width_bits, element.scale, element.reference))
}
