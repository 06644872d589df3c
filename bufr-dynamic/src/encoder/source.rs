//! Where the packer gets its values: a draft, columns, or a closure.

use bufr_runtime::{Descriptor, Format};
use bufr_tables::Element;

use super::{Column, DraftSubset, EncodeError, EncodeErrorKind, Input};
use crate::plan::Storage;

type Outcome<T> = Result<T, EncodeErrorKind>;

/// The place of a value that [`Encoder::encode_with`](super::Encoder::encode_with) asks for.
#[derive(Clone, Copy, Debug)]
pub struct Slot<'a> {
    pub(super) subset: usize,
    pub(super) index: usize,
    pub(super) descriptor: Descriptor,
    pub(super) element: Option<&'a Element>,
    pub(super) storage: Storage,
    pub(super) is_new_reference: bool,
}

impl<'a> Slot<'a> {
    /// The subset, counted from 0.
    pub fn subset(self) -> usize {
        self.subset
    }

    /// The place in the subset, counted from 0. New references are counted apart from values.
    pub fn index(self) -> usize {
        self.index
    }

    /// The element, or the operator that has data of its own: 2 04 YYY, 2 05 YYY or a marker.
    pub fn descriptor(self) -> Descriptor {
        self.descriptor
    }

    /// The Table B entry, unless the value is an operator's or 2 06 lets it pass unread.
    pub fn element(self) -> Option<&'a Element> {
        self.element
    }

    /// The width, scale and reference in force, unless the value is text.
    pub fn format(self) -> Option<Format> {
        match self.storage {
            Storage::Number(format) => Some(format),
            Storage::Text { .. } => None,
        }
    }

    /// Whether a new reference (2 03) for the element is asked for, and not a value of it.
    pub fn is_new_reference(self) -> bool {
        self.is_new_reference
    }
}

/// How many values and new references one subset has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Tally {
    pub values: usize,
    pub new_references: usize,
}

pub(super) trait Source {
    /// Lends the value of `slot` to `convert`.
    fn value<T>(
        &mut self,
        slot: Slot<'_>,
        convert: impl FnOnce(&Input<'_>) -> Outcome<T>,
    ) -> Outcome<T>;

    /// The new reference of `slot`.
    fn new_reference(&mut self, slot: Slot<'_>) -> Outcome<Input<'_>>;

    /// What `subset` holds, if the source has an end.
    fn tally(&self, subset: usize) -> Option<Tally>;

    /// The values at `index` of all subsets, if the source holds them together.
    #[inline(always)]
    fn column(&self, _index: usize) -> Option<&Column<'_>> {
        None
    }
}

impl Source for &[DraftSubset] {
    #[inline(always)]
    fn value<T>(
        &mut self,
        slot: Slot<'_>,
        convert: impl FnOnce(&Input<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        let DraftSubset { values, descriptors, .. } = &self[slot.subset];
        match (values.get(slot.index), descriptors.get(slot.index)) {
            (None, _) => Err(EncodeErrorKind::TooFewValues { given: values.len() }),
            (_, Some(&given)) if given != slot.descriptor => {
                Err(EncodeErrorKind::OtherDescriptor { given })
            }
            (Some(value), _) => convert(value),
        }
    }

    fn new_reference(&mut self, slot: Slot<'_>) -> Outcome<Input<'_>> {
        nth_reference(&self[slot.subset].new_references, slot.index)
    }

    fn tally(&self, subset: usize) -> Option<Tally> {
        let DraftSubset { values, new_references, .. } = &self[subset];
        Some(Tally { values: values.len(), new_references: new_references.len() })
    }
}

fn nth_reference(references: &[i64], index: usize) -> Outcome<Input<'static>> {
    match references.get(index) {
        Some(&reference) => Ok(reference.into()),
        None => Err(EncodeErrorKind::TooFewReferences { given: references.len() }),
    }
}

/// Columns whose lengths have been checked, with the new references set apart.
pub(super) struct Columns<'a> {
    values: Vec<&'a Column<'a>>,
    new_references: Vec<i64>,
}

impl<'a> Columns<'a> {
    pub fn new(columns: &'a [Column<'a>], subsets: usize) -> Result<Self, EncodeError> {
        let mut values = Vec::with_capacity(columns.len());
        let mut new_references = Vec::new();
        for (position, column) in columns.iter().enumerate() {
            let len = match column {
                Column::Constant(_) => subsets,
                Column::Floats(numbers) => numbers.len(),
                Column::Values(inputs) => inputs.len(),
                Column::NewReference(reference) => {
                    new_references.push(*reference);
                    continue;
                }
            };
            if len != subsets {
                return Err(EncodeErrorKind::ColumnLength { column: position, len, subsets }.into());
            }
            values.push(column);
        }
        Ok(Self { values, new_references })
    }
}

impl Source for Columns<'_> {
    #[inline(always)]
    fn value<T>(
        &mut self,
        slot: Slot<'_>,
        convert: impl FnOnce(&Input<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        match self.values.get(slot.index) {
            Some(Column::Constant(input)) => convert(input),
            Some(Column::Floats(numbers)) => convert(&Input::Float(numbers[slot.subset])),
            Some(Column::Values(inputs)) => convert(&inputs[slot.subset]),
            Some(Column::NewReference(_)) | None => {
                Err(EncodeErrorKind::TooFewValues { given: self.values.len() })
            }
        }
    }

    fn new_reference(&mut self, slot: Slot<'_>) -> Outcome<Input<'_>> {
        nth_reference(&self.new_references, slot.index)
    }

    fn tally(&self, _: usize) -> Option<Tally> {
        Some(Tally { values: self.values.len(), new_references: self.new_references.len() })
    }

    #[inline(always)]
    fn column(&self, index: usize) -> Option<&Column<'_>> {
        self.values.get(index).copied()
    }
}

/// A closure that is asked for each value.
pub(super) struct Asking<'f, 'v>(&'f mut dyn FnMut(Slot<'_>) -> Input<'v>);

impl<'f, 'v> Asking<'f, 'v> {
    pub fn new(ask: &'f mut dyn FnMut(Slot<'_>) -> Input<'v>) -> Self {
        Self(ask)
    }
}

impl Source for Asking<'_, '_> {
    #[inline(always)]
    fn value<T>(
        &mut self,
        slot: Slot<'_>,
        convert: impl FnOnce(&Input<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        convert(&self.0(slot))
    }

    fn new_reference(&mut self, slot: Slot<'_>) -> Outcome<Input<'_>> {
        Ok(self.0(slot))
    }

    fn tally(&self, _: usize) -> Option<Tally> {
        None
    }
}
