//! What earlier values of a subset decide about later ones: new references and bitmaps.

mod bitmap;
mod reference_form;

use alloc::vec::Vec;

use super::{Located, Packed, Reader, SubsetReferences, from_sign_and_magnitude};
use crate::shape::{Part, Role, Storage};
use crate::{BitmapOperator, Encoding, Error, ErrorKind, Format};
use bitmap::Bitmaps;
pub(super) use reference_form::has_bare_references;

/// The state of one subset, or of all compressed subsets. Reading and writing both keep one.
#[derive(Debug, Default)]
pub(crate) struct State {
    /// Most layouts need no state, and keep none.
    is_active: bool,
    /// The latest new reference of each slot.
    references: Vec<NewReference>,
    /// How each value that a bitmap can refer to was stored.
    items: Vec<Resolved>,
    bitmaps: Bitmaps,
    /// The references of the latest value, if it has one for each subset.
    latest_references: Option<SubsetReferences>,
}

#[derive(Clone, Copy, Debug)]
enum NewReference {
    Shared(i64),
    Each(SubsetReferences),
}

/// How a value is stored, now that the data has had its say.
#[derive(Clone, Copy, Debug)]
struct Resolved {
    encoding: Encoding,
    /// If present, these take the place of the reference in `encoding`.
    references: Option<SubsetReferences>,
}

impl From<Encoding> for Resolved {
    fn from(encoding: Encoding) -> Self {
        Self { encoding, references: None }
    }
}

impl State {
    pub fn new(is_active: bool) -> Result<Self, ErrorKind> {
        Ok(Self { is_active, ..Self::default() })
    }

    #[inline]
    pub fn is_active(&self) -> bool {
        self.is_active
    }

    /// The references of the latest value, if compressed subsets each have their own.
    #[inline]
    pub fn subset_references(&self) -> Option<SubsetReferences> {
        self.latest_references
    }

    pub fn operate(&mut self, operator: BitmapOperator) {
        if self.is_active {
            self.bitmaps.operate(operator, self.items.len());
        }
    }

    /// How the next value is stored, given what came before.
    pub fn resolve(&mut self, encoding: Encoding) -> Result<Encoding, ErrorKind> {
        let resolved = match encoding {
            Encoding::Rebased { width_bits, scale, slot } => {
                self.rebased(Format::new(width_bits, scale, 0), slot)?
            }
            Encoding::Marker { difference: false } => self.items[self.bitmaps.next_item()?],
            Encoding::Marker { difference: true } => {
                difference_of(self.items[self.bitmaps.next_item()?].encoding)?.into()
            }
            _ => encoding.into(),
        };
        // Items are what element descriptors describe (regulation 94.5.5.3).
        match encoding {
            Encoding::Number(_) | Encoding::Text { .. } | Encoding::Rebased { .. } => {
                self.items.push(resolved);
                self.bitmaps.pass_value();
            }
            Encoding::BitmapBit => self.items.push(Encoding::Number(encoding.format()).into()),
            Encoding::Marker { .. } | Encoding::Associated { .. } | Encoding::Inserted { .. } => {
                self.bitmaps.pass_value();
            }
            Encoding::NewReference { .. } => {}
        }
        self.latest_references = resolved.references;
        Ok(resolved.encoding)
    }

    fn rebased(&self, format: Format, slot: u16) -> Result<Resolved, ErrorKind> {
        Ok(match self.references.get(usize::from(slot)).copied() {
            Some(NewReference::Shared(reference)) => {
                Encoding::Number(format.rebased(reference)?).into()
            }
            Some(NewReference::Each(references)) => {
                Resolved { encoding: Encoding::Number(format), references: Some(references) }
            }
            None => Encoding::Number(format).into(),
        })
    }

    /// Takes note of the count of a replication, which is an item if it has a width.
    pub fn note_count(&mut self, width_bits: u8) {
        if self.is_active && width_bits > 0 {
            self.items.push(Encoding::Number(Format::counter(width_bits)).into());
            self.bitmaps.pass_count();
        }
    }

    /// Takes the stored bits of a bitmap bit or new reference. `None` says that the subsets differ.
    pub fn observe(&mut self, stored: Encoding, shared: Option<u64>) -> Result<(), ErrorKind> {
        match stored {
            Encoding::BitmapBit => self.bitmaps.push_bit(shared),
            Encoding::NewReference { slot, width_bits } => {
                let bits = shared.ok_or(ErrorKind::VariesBetweenSubsets)?;
                self.define(slot, NewReference::Shared(from_sign_and_magnitude(bits, width_bits)));
            }
            _ => {}
        }
        Ok(())
    }

    fn define(&mut self, slot: u16, reference: NewReference) {
        let slot = usize::from(slot);
        if slot >= self.references.len() {
            self.references.resize(slot + 1, NewReference::Shared(0));
        }
        self.references[slot] = reference;
    }

    /// Takes the next field from `reader`, and notes what it decides about later ones.
    pub fn locate(
        &mut self,
        reader: &mut Reader<'_>,
        encoding: Encoding,
    ) -> Result<Located, Error> {
        let position = reader.position;
        let here = |kind| Error::from(kind).at_bit(position);
        let stored = self.resolve(encoding).map_err(here)?;
        let packed = match stored {
            Encoding::NewReference { width_bits, .. } if reader.has_bare_references => {
                Packed::single(reader.take(width_bits.into())?)
            }
            _ => reader.packed(stored)?,
        };
        match stored {
            Encoding::NewReference { slot, width_bits } if !packed.is_constant() => {
                self.define(slot, NewReference::Each(SubsetReferences { packed, width_bits }));
            }
            Encoding::BitmapBit | Encoding::NewReference { .. } => {
                let shared = packed.shared(reader, stored.format()).ok();
                self.observe(stored, shared).map_err(here)?;
            }
            _ => {}
        }
        Ok(Located { stored, packed })
    }

    /// Passes over `parts`, and shows each field to `visit`.
    pub fn pass<S: Storage>(
        &mut self,
        reader: &mut Reader<'_>,
        parts: &[Part<S>],
        visit: &mut dyn FnMut(&Reader<'_>, Located),
    ) -> Result<(), Error> {
        for part in parts {
            match part.role {
                Role::Value { encoding, .. } => {
                    let located = self.locate(reader, encoding)?;
                    visit(reader, located);
                }
                Role::Group(ref body) => self.pass(reader, &body.parts, visit)?,
                Role::Replication { count, ref body } => {
                    self.note_count(count.width_bits());
                    let stated = reader.count(count, body, body.min_values)?;
                    for _ in 0..count.passes(stated) {
                        self.pass(reader, &body.parts, visit)?;
                    }
                }
                Role::Bitmap(operator) => self.operate(operator),
            }
        }
        Ok(())
    }
}

/// A difference (2 25 255) is one bit wider than its item, and centred on zero.
fn difference_of(item: Encoding) -> Result<Encoding, ErrorKind> {
    match item {
        Encoding::Number(Format { width_bits: width_bits @ ..64, scale, .. }) => {
            Ok(Encoding::Number(Format::new(width_bits + 1, scale, -1 << width_bits)))
        }
        Encoding::Number(format) => Err(ErrorKind::Unrepresentable { value: format.max() }),
        _ => Err(ErrorKind::WrongKind),
    }
}
