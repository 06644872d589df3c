//! What a template declares may stand before it.

use super::{Leading, raw_of, store_raw};
use crate::signature::fxy;
use crate::values::{Value, is_missing_text, pad, trim};
use crate::{Decimal, Descriptor, Encoding, Error, ErrorKind};

/// A descriptor that may stand before a template: an element, or a sequence of elements.
///
/// A template lists them in [`Encode::LEADING`](crate::Encode::LEADING).
#[derive(Debug, PartialEq, Eq)]
pub struct LeadingGroup {
    descriptor: Descriptor,
    /// The oldest master table version from which on every version defines it.
    pub(crate) since_version: u8,
    elements: &'static [LeadingElement],
}

impl LeadingGroup {
    #[doc(hidden)]
    pub const fn new(digits: u32, since_version: u8, elements: &'static [LeadingElement]) -> Self {
        Self { descriptor: fxy(digits), since_version, elements }
    }

    /// What Section 3 lists.
    pub const fn descriptor(&self) -> Descriptor {
        self.descriptor
    }

    /// Its values, in wire order.
    pub const fn elements(&self) -> &'static [LeadingElement] {
        self.elements
    }
}

/// One value of a [`LeadingGroup`].
#[derive(Debug, PartialEq, Eq)]
pub struct LeadingElement {
    descriptor: Descriptor,
    name: &'static str,
    title: &'static str,
    unit: &'static str,
    encoding: Encoding,
}

impl LeadingElement {
    #[doc(hidden)]
    pub const fn new(
        digits: u32,
        name: &'static str,
        title: &'static str,
        unit: &'static str,
        encoding: Encoding,
    ) -> Self {
        Self { descriptor: fxy(digits), name, title, unit, encoding }
    }

    /// The element of Table B.
    pub const fn descriptor(&self) -> Descriptor {
        self.descriptor
    }

    /// The name that a generated field would have, such as `satellite_sub_identifier`.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The name in Table B.
    pub const fn title(&self) -> &'static str {
        self.title
    }

    /// The unit in Table B.
    pub const fn unit(&self) -> &'static str {
        self.unit
    }

    /// How it is stored: as a number or as text.
    pub const fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The room that it takes in a [`Leading`].
    pub(super) fn len_octets(&self) -> usize {
        Leading::len_octets(self.encoding)
    }

    pub(super) fn value<'a>(&self, stored: &'a [u8]) -> LeadingValue<'a> {
        if !self.encoding.is_text() {
            let number = self.encoding.format().to_decimal(raw_of(stored));
            return number.map_or(LeadingValue::Missing, LeadingValue::Number);
        }
        if is_missing_text(stored) {
            LeadingValue::Missing
        } else {
            LeadingValue::Text(trim(stored))
        }
    }

    pub(super) fn store(
        &self,
        value: LeadingValue<'_>,
        stored: &mut [u8],
    ) -> Result<(), ErrorKind> {
        match (value, self.encoding.is_text()) {
            (LeadingValue::Missing, true) => stored.fill(0xff),
            (LeadingValue::Text(text), true) => pad(text, stored)?,
            (LeadingValue::Number(_), true) | (LeadingValue::Text(_), false) => {
                return Err(ErrorKind::WrongKind);
            }
            (_, false) => store_raw(value.number().to_raw(self.encoding.format())?, stored),
        }
        Ok(())
    }

    pub(super) fn fault(&'static self, kind: ErrorKind) -> Error {
        Error::from(kind).in_field(&self.name)
    }
}

/// The value of a [`LeadingElement`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeadingValue<'a> {
    /// The value is missing.
    Missing,
    /// A number, code or set of flags.
    Number(Decimal),
    /// Characters, without their padding.
    Text(&'a [u8]),
}

impl LeadingValue<'_> {
    /// The number, unless the value is text or missing.
    pub fn number(self) -> Option<Decimal> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }
}
