//! New reference values (2 03), and the numbers that use them.

use bufr_runtime::{Descriptor, ErrorKind, Format};

use super::{Form, Outcome, Packer};
use crate::encoder::source::{Slot, Source};
use crate::encoder::{EncodeError, EncodeErrorKind, EncodeWarning};
use crate::plan::Storage;

/// Where a new reference lies in the scratch's `references`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NewReference {
    /// That of the first lane. The other lanes' follow it.
    start: usize,
}

/// The value at `index` was written with `reference`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rebased {
    index: usize,
    reference: NewReference,
}

impl<S: Source> Packer<'_, S> {
    /// Writes a new reference for the element `descriptor`, as a sign bit and a magnitude.
    pub(super) fn new_reference(
        &mut self,
        descriptor: Descriptor,
        width_bits: u8,
    ) -> Outcome<NewReference> {
        let sign = 1 << (width_bits - 1);
        // This format has the range of a sign and a magnitude, which errors then state.
        let range = Format::new(width_bits, 0, -((sign - 1) as i64));
        let element = self.plan.tables.element(descriptor);
        let slot = Slot {
            subset: self.lanes.start,
            index: self.new_references,
            descriptor,
            element: element.as_deref(),
            storage: Storage::Number(range),
            is_new_reference: true,
        };
        self.new_references += 1;
        self.spend_idle(self.lanes.len())?;

        let start = self.scratch.references.len();
        self.scratch.raws.clear();
        for subset in self.lanes.clone() {
            let slot = Slot { subset, ..slot };
            let fault = |kind| EncodeError::at(slot, kind);
            let value = self.source.new_reference(slot).and_then(|input| input.to_whole());
            let value = value.map_err(fault)?;
            range.raw_from_decimal(value).map_err(|error| fault(error.kind().into()))?;
            let reference = value.mantissa() as i64;
            self.scratch.references.push(reference);
            self.scratch.raws.push(reference.unsigned_abs() | if reference < 0 { sign } else { 0 });
        }
        let raws = &self.scratch.raws;
        let deviant = raws.iter().position(|&raw| raw != raws[0]);
        match (self.form, deviant) {
            (Form::Portable, _) => {
                let kind = EncodeErrorKind::CompressedReference;
                return Err(EncodeError::at(slot, kind).in_subset(None));
            }
            (Form::BareReferences, Some(subset)) => {
                let kind = ErrorKind::VariesBetweenSubsets.into();
                return Err(EncodeError::at(Slot { subset, ..slot }, kind));
            }
            (Form::Uncompressed | Form::BareReferences, _) => {
                self.scratch.data.number(self.scratch.raws[0], width_bits)?;
            }
            (Form::Compressed, _) => {
                self.warn_once(EncodeWarning::CompressedReferences);
                self.write_raws(slot, Format::counter(width_bits))?;
            }
        }
        Ok(NewReference { start })
    }

    /// Writes a number with the width and scale of `format`, and with `reference`.
    pub(super) fn rebased(
        &mut self,
        site: u32,
        mut format: Format,
        reference: NewReference,
    ) -> Outcome {
        let first = self.slot(site, Storage::Number(format));
        self.spend(1)?;
        self.scratch.rebased.push(Rebased { index: first.index, reference });
        self.scratch.written.push(site);
        self.scratch.raws.clear();
        for (lane, subset) in self.lanes.clone().enumerate() {
            format.reference = self.scratch.references[reference.start + lane];
            let slot = Slot { subset, storage: Storage::Number(format), ..first };
            if format.all_ones().checked_add_signed(format.reference.max(0)).is_none() {
                let kind = ErrorKind::Unrepresentable { value: format.reference.into() };
                return Err(EncodeError::at(slot, kind.into()));
            }
            let raw = self.raw(slot, format)?;
            self.scratch.raws.push(raw);
        }
        self.write_raws(first, format)
    }

    /// The new reference that the value at `index` was written with, if it had one.
    pub(super) fn reference_of(&self, index: usize) -> Option<NewReference> {
        let rebased = &self.scratch.rebased;
        let found = rebased.binary_search_by_key(&index, |rebased| rebased.index).ok()?;
        Some(rebased[found].reference)
    }
}
