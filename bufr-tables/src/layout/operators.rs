//! The operators of Table C that last until they are cancelled, and what they do to an element.

use std::collections::BTreeSet;
use std::rc::Rc;

use bufr_runtime::{Descriptor, Encoding, Format};

use super::{Irregularity, LayoutErrorKind};
use crate::{Element, ElementKind};

pub(super) const ASSOCIATED_MEANING: Descriptor = Descriptor::new(0, 31, 21);

/// The operators in force.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Operators {
    /// 2 01.
    extra_bits: i16,
    /// 2 02.
    extra_scale: i16,
    /// 2 03: the width of new reference values, while they are being defined.
    defining_bits: Option<u8>,
    /// 2 03: the elements that have one. Shared, since every replication copies the operators.
    rebased: Rc<BTreeSet<Descriptor>>,
    /// 2 04, innermost last.
    associated_bits: Vec<u8>,
    /// 2 07.
    extra_digits: u8,
    /// 2 08.
    text_octets: Option<u8>,
}

/// The fields that one element descriptor stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ElementStorage {
    /// Zero if there is no associated field.
    pub associated_bits: u8,
    /// The slot of a new reference value is left at 0.
    pub encoding: Encoding,
}

impl Operators {
    /// Applies 2 01 to 2 04, 2 07 or 2 08.
    pub fn apply(&mut self, operator: Descriptor) -> Result<Option<Irregularity>, LayoutErrorKind> {
        let y = operator.y();
        let change = if y == 0 { 0 } else { i16::from(y) - 128 };
        let mut had_effect = true;
        match (operator.x(), y) {
            (1, _) => self.extra_bits = change,
            (2, _) => self.extra_scale = change,
            (3, 0) => {
                self.defining_bits = None;
                self.rebased = Rc::default();
            }
            (3, 255) => had_effect = self.defining_bits.take().is_some(),
            (3, _) => self.defining_bits = Some(number_width(operator, y.into())?),
            (4, 0) => had_effect = self.associated_bits.pop().is_some(),
            (4, _) => {
                number_width(operator, i32::from(self.associated_bits()) + i32::from(y))?;
                self.associated_bits.push(y);
            }
            (7, _) => self.extra_digits = y,
            (8, _) => self.text_octets = (y > 0).then_some(y),
            _ => return Err(LayoutErrorKind::UnknownOperator { operator }),
        }
        if !had_effect {
            return Ok(Some(Irregularity::NothingToEnd));
        }
        let rebasing = self.defining_bits.is_some() || !self.rebased.is_empty();
        let reformatting = self.extra_bits != 0 || self.extra_scale != 0 || rebasing;
        Ok((self.extra_digits > 0 && reformatting).then_some(Irregularity::NestedPrecision))
    }

    fn associated_bits(&self) -> u8 {
        self.associated_bits.iter().sum()
    }

    /// How `element` is stored here. Between 2 03 YYY and 2 03 255 this also rebases it.
    pub fn store(&mut self, element: &Element) -> Result<ElementStorage, LayoutErrorKind> {
        let descriptor = element.descriptor;
        // No operator applies to class 31.
        if descriptor.x() == 31 {
            return Ok(ElementStorage { associated_bits: 0, encoding: unmodified(element)? });
        }
        let Some(width_bits) = self.defining_bits else {
            return Ok(self.with_associated(descriptor, self.encoding(element)?));
        };
        if element.kind == ElementKind::Text {
            return Err(LayoutErrorKind::ReferenceForText { descriptor });
        }
        if !self.rebased.contains(&descriptor) {
            Rc::make_mut(&mut self.rebased).insert(descriptor);
        }
        Ok(ElementStorage {
            associated_bits: 0,
            encoding: Encoding::NewReference { slot: 0, width_bits },
        })
    }

    /// Adds the associated field in force, which every element outside class 31 has.
    pub fn with_associated(&self, descriptor: Descriptor, encoding: Encoding) -> ElementStorage {
        let associated_bits = if descriptor.x() == 31 { 0 } else { self.associated_bits() };
        ElementStorage { associated_bits, encoding }
    }

    fn encoding(&self, element: &Element) -> Result<Encoding, LayoutErrorKind> {
        let descriptor = element.descriptor;
        let mut width_bits = i32::from(element.width_bits);
        let mut scale = Some(element.scale);
        let mut reference = Some(element.reference);
        match element.kind {
            ElementKind::Text => {
                let width_bits = self.text_octets.map_or(element.width_bits, |y| 8 * u16::from(y));
                return text(descriptor, width_bits);
            }
            ElementKind::Code | ElementKind::Flags => {}
            ElementKind::Number => {
                let digits = self.extra_digits;
                width_bits += i32::from(self.extra_bits) + (10 * i32::from(digits) + 2) / 3;
                scale = element.scale.checked_add(self.extra_scale + i16::from(digits));
                reference = (0..digits).try_fold(element.reference, |it, _| it.checked_mul(10));
            }
        }
        let width_bits = number_width(descriptor, width_bits)?;
        // The margin keeps negation and differences of scales from overflowing.
        let scale = scale.filter(|scale| scale.unsigned_abs() < 1 << 12);
        let (Some(scale), Some(reference)) = (scale, reference) else {
            return Err(LayoutErrorKind::Range { descriptor });
        };
        if self.rebased.contains(&descriptor) {
            return Ok(Encoding::Rebased { width_bits, scale, slot: 0 });
        }
        let format = Format::new(width_bits, scale, reference);
        if reference > 0 && format.all_ones().checked_add_signed(reference).is_none() {
            return Err(LayoutErrorKind::Range { descriptor });
        }
        Ok(Encoding::Number(format))
    }
}

/// How `element` is stored where no operator applies to it.
pub(super) fn unmodified(element: &Element) -> Result<Encoding, LayoutErrorKind> {
    let descriptor = element.descriptor;
    let mut encoding = Operators::default().encoding(element)?;
    if descriptor.x() != 31 {
        return Ok(encoding);
    }
    // ECMWF used 0 31 192 before WMO defined 0 31 031.
    if matches!(descriptor.y(), 31 | 192) && element.width_bits == 1 {
        return Ok(Encoding::BitmapBit);
    }
    if let Encoding::Number(format) = &mut encoding {
        // Regulation 94.1.5 exempts class 31, yet code table 0 31 021 calls 63 missing.
        format.has_missing = descriptor == ASSOCIATED_MEANING;
    }
    Ok(encoding)
}

/// The bits of an element that 2 06 lets pass: an integer, or octets if that would be too wide.
pub(super) fn opaque(descriptor: Descriptor, width_bits: u8) -> Result<Encoding, LayoutErrorKind> {
    if width_bits > 64 {
        return text(descriptor, width_bits.into());
    }
    let mut format = Format::new(number_width(descriptor, width_bits.into())?, 0, 0);
    // A lone bit of unknown meaning would say nothing if one of its two values were missing, and
    // regulation 94.1.5 gives class 31 no missing value.
    format.has_missing = width_bits > 1 && descriptor.x() != 31;
    Ok(Encoding::Number(format))
}

fn text(descriptor: Descriptor, width_bits: u16) -> Result<Encoding, LayoutErrorKind> {
    if width_bits == 0 || !width_bits.is_multiple_of(8) {
        return Err(LayoutErrorKind::Width { descriptor, width_bits: width_bits.into() });
    }
    Ok(Encoding::Text { len_octets: width_bits / 8 })
}

fn number_width(descriptor: Descriptor, width_bits: i32) -> Result<u8, LayoutErrorKind> {
    match u8::try_from(width_bits) {
        Ok(width_bits @ 1..=64) => Ok(width_bits),
        _ => Err(LayoutErrorKind::Width { descriptor, width_bits }),
    }
}
