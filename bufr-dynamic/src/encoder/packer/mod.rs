//! Running a plan to write Section 4.
//!
//! Uncompressed data takes one run for each subset. Compressed data takes one run in all, in which
//! each step writes a column. The subsets that a run writes are its lanes.

mod references;
mod values;

use std::collections::BTreeMap;
use std::ops::Range;

use bufr_runtime::{BitmapOperator, Count, DataWriter, ErrorKind};

use super::source::{Slot, Source, Tally};
use super::workspace::Policy;
use super::{EncodeError, EncodeErrorKind, EncodeWarning};
use crate::bitmaps::Bitmaps;
use crate::interpreter::difference_of;
use crate::plan::{Instruction, Plan, Site, Storage};
use references::{NewReference, Rebased};

type Outcome<T = ()> = Result<T, EncodeError>;

/// How the data is laid out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Uncompressed,
    Compressed,
    /// Compressed, with each new reference stored once and no width of increments after it.
    BareReferences,
    /// Compressed, and what other decoders would misread is an error.
    Portable,
}

/// Working memory that is kept between messages.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub data: DataWriter,
    /// By the index of their value: columns of texts that are to be stored subset by subset, with
    /// the number of octets that each text is to take.
    pub text_lengths: BTreeMap<usize, usize>,
    /// The raw values or the octets of one column.
    raws: Vec<u64>,
    octets: Vec<u8>,
    bitmaps: Bitmaps,
    /// The site of each value of this run. Bitmaps name values by their index in it.
    written: Vec<u32>,
    /// The new references of this run, one for each lane.
    references: Vec<i64>,
    /// The latest new reference of each of the plan's slots.
    latest_references: Vec<NewReference>,
    /// The values of this run that were written with a new reference, in order.
    rebased: Vec<Rebased>,
}

/// One writing of one message.
pub(super) struct Packer<'a, S> {
    plan: &'a Plan,
    form: Form,
    policy: Policy,
    source: &'a mut S,
    scratch: &'a mut Scratch,
    warnings: &'a mut Vec<EncodeWarning>,
    lanes: Range<usize>,
    /// The new references that this run has written for each lane.
    new_references: usize,
    /// The index of the first value that bitmaps have not been told of.
    unlisted: usize,
    /// What the limit still allows: values, and apart from those, steps that yield no value.
    values_left: usize,
    idle_steps_left: usize,
}

impl<'a, S: Source> Packer<'a, S> {
    pub fn new(
        plan: &'a Plan,
        form: Form,
        policy: Policy,
        source: &'a mut S,
        scratch: &'a mut Scratch,
        warnings: &'a mut Vec<EncodeWarning>,
    ) -> Self {
        scratch.data.clear();
        scratch.latest_references.resize(plan.slots, NewReference::default());
        // Bitmaps count values in 32 bits.
        let limit = policy.max_values.min(u32::MAX as usize);
        Self {
            plan,
            form,
            policy,
            source,
            scratch,
            warnings,
            lanes: 0..0,
            new_references: 0,
            unlisted: 0,
            values_left: limit,
            idle_steps_left: limit,
        }
    }

    /// Writes all subsets to the scratch's `data`.
    pub fn run(mut self, subsets: usize) -> Outcome {
        let lanes = if self.form == Form::Uncompressed { 1 } else { subsets.max(1) };
        for first in (0..subsets).step_by(lanes) {
            self.lanes = first..first + lanes;
            self.new_references = 0;
            self.unlisted = 0;
            self.scratch.bitmaps.clear();
            self.scratch.written.clear();
            self.scratch.references.clear();
            self.scratch.rebased.clear();
            self.execute(&self.plan.instructions)?;
            self.lanes.clone().try_for_each(|subset| self.check_all_taken(subset))?;
        }
        Ok(())
    }

    fn check_all_taken(&self, subset: usize) -> Outcome {
        let Some(Tally { values, new_references }) = self.source.tally(subset) else {
            return Ok(());
        };
        let kind = if values != self.index() {
            EncodeErrorKind::SpareValues { given: values, needed: self.index() }
        } else if new_references != self.new_references {
            EncodeErrorKind::SpareReferences { given: new_references, needed: self.new_references }
        } else {
            return Ok(());
        };
        Err(EncodeError::from(kind).in_subset(Some(subset)))
    }

    fn execute(&mut self, instructions: &[Instruction]) -> Outcome {
        for instruction in instructions {
            match *instruction {
                Instruction::Numbers { ref sites, .. } => self.numbers(sites.clone())?,
                Instruction::Text { site } => self.value(site, self.site(site).storage)?,
                Instruction::BitmapBit { site } => self.bitmap_bit(site)?,
                Instruction::TieQuality => {
                    // The value has its own format, so only the bitmap's progress matters here.
                    _ = self.scratch.bitmaps.next_qualified();
                }
                Instruction::Marker { site, difference } => self.marker(site, difference)?,
                Instruction::NewReference { descriptor, slot, width_bits } => {
                    let reference = self.new_reference(descriptor, width_bits)?;
                    self.scratch.latest_references[usize::from(slot)] = reference;
                }
                Instruction::Rebased { site, format, slot } => {
                    let reference = self.scratch.latest_references[usize::from(slot)];
                    self.rebased(site, format, reference)?;
                }
                Instruction::Operator(operator) => self.operator(operator)?,
                Instruction::Fixed { passes, ref body } => self.passes(passes.into(), body)?,
                Instruction::Delayed { site, count, ref body } => {
                    self.delayed(site, count, body)?;
                }
                Instruction::Idle { passes } => self.spend_idle(passes)?,
            }
        }
        Ok(())
    }

    fn delayed(&mut self, site: u32, count: Count, body: &[Instruction]) -> Outcome {
        let slot = self.slot(site, self.site(site).storage);
        self.scratch.bitmaps.pass_count(slot.index);
        if let Some(subset) = self.whole_numbers(site)? {
            let kind = ErrorKind::VariesBetweenSubsets.into();
            return Err(EncodeError::at(Slot { subset, ..slot }, kind));
        }
        self.passes(count.passes(self.scratch.raws[0] as usize), body)
    }

    fn passes(&mut self, passes: usize, body: &[Instruction]) -> Outcome {
        match *body {
            [Instruction::Idle { passes: inner }] => self.spend_idle(passes.saturating_mul(inner)),
            _ => (0..passes).try_for_each(|_| self.execute(body)),
        }
    }

    fn bitmap_bit(&mut self, site: u32) -> Outcome {
        let slot = self.slot(site, self.site(site).storage);
        let shared = match self.whole_numbers(site)? {
            None => Some(self.scratch.raws[0]),
            Some(subset) if self.form == Form::Portable => {
                let kind = ErrorKind::VariesBetweenSubsets.into();
                return Err(EncodeError::at(Slot { subset, ..slot }, kind));
            }
            Some(_) => {
                self.warn_once(EncodeWarning::BitmapVaries);
                None
            }
        };
        self.scratch.bitmaps.push_bit(shared, slot.index);
        Ok(())
    }

    fn operator(&mut self, operator: BitmapOperator) -> Outcome {
        self.spend_idle(1)?;
        let Scratch { bitmaps, written, .. } = self.scratch;
        let is_item = |&index: &usize| self.plan.sites[written[index] as usize].is_item;
        bitmaps.operator(operator, written.len(), |items| {
            items.extend((self.unlisted..written.len()).filter(is_item).map(|index| index as u32));
            self.unlisted = written.len();
        });
        Ok(())
    }

    /// A marker is stored as its item was, operators included (note 2 to regulation 94.5.5.3).
    fn marker(&mut self, site: u32, difference: bool) -> Outcome {
        let slot = self.slot(site, self.site(site).storage);
        let fault = |kind: ErrorKind| EncodeError::at(slot, kind.into());
        let item = self.scratch.bitmaps.next_item().map_err(fault)? as usize;
        let storage = self.site(self.scratch.written[item]).storage;
        match (storage, self.reference_of(item)) {
            _ if difference => self.value(site, difference_of(storage).map_err(fault)?),
            (Storage::Number(format), Some(reference)) => self.rebased(site, format, reference),
            _ => self.value(site, storage),
        }
    }

    #[inline(always)]
    fn site(&self, site: u32) -> &'a Site {
        &self.plan.sites[site as usize]
    }

    /// The index in each lane of the next value.
    #[inline(always)]
    fn index(&self) -> usize {
        self.scratch.written.len()
    }

    /// The next value of the first lane.
    #[inline(always)]
    fn slot(&self, site: u32, storage: Storage) -> Slot<'a> {
        let Site { descriptor, element, .. } = self.site(site);
        Slot {
            subset: self.lanes.start,
            index: self.index(),
            descriptor: *descriptor,
            element: element.as_deref(),
            storage,
            is_new_reference: false,
        }
    }

    /// Counts `values` of each lane against the limit.
    #[inline]
    fn spend(&mut self, values: usize) -> Outcome {
        let left = self.values_left.checked_sub(values.saturating_mul(self.lanes.len()));
        self.values_left = left.ok_or_else(|| self.over_limit())?;
        Ok(())
    }

    fn spend_idle(&mut self, steps: usize) -> Outcome {
        let left = self.idle_steps_left.checked_sub(steps);
        self.idle_steps_left = left.ok_or_else(|| self.over_limit())?;
        Ok(())
    }

    #[cold]
    fn over_limit(&self) -> EncodeError {
        EncodeErrorKind::Data(ErrorKind::TooManyValues { limit: self.policy.max_values }).into()
    }

    fn warn_once(&mut self, warning: EncodeWarning) {
        // Those that are given once come first, so the search does not grow with the data.
        let is_given_once = |known: &_| !matches!(known, EncodeWarning::MadeMissing { .. });
        let end = self.warnings.partition_point(is_given_once);
        if !self.warnings[..end].contains(&warning) {
            self.warnings.insert(end, warning);
        }
    }
}
