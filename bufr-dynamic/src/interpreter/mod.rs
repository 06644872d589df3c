//! Running a plan over Section 4.

mod columns;
mod references;

use std::ops::Range;

use bufr_runtime::{BitmapOperator, Count, Descriptor, ErrorKind, Format, Message};

use crate::bitmaps::Bitmaps;
use crate::bits::BitReader;
use crate::plan::{Instruction, Plan, Storage};
use crate::store::{NewReference, Store, StoredValue, Variant};
use crate::{Error, Warning};
use references::ReferenceForm;

/// Padding to an even number of octets leaves at most this many bits.
const MAX_PADDING_BITS: usize = 15;

type Outcome<T = ()> = Result<T, ErrorKind>;

/// Working memory that is kept between messages.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    bitmaps: Bitmaps,
    /// The latest new reference of each slot.
    references: Vec<NewReference>,
}

/// Fills `store` with the values of `message`.
pub(crate) fn read(
    plan: &Plan,
    message: &Message<'_>,
    store: &mut Store,
    scratch: &mut Scratch,
) -> Result<(), Error> {
    let mut read_as = |form| Interpreter::new(plan, message, form, store, scratch).run(message);
    let (form, ending) = if plan.slots > 0 && message.header().compressed {
        ReferenceForm::read_as_likeliest(read_as)?
    } else {
        (ReferenceForm::Column, read_as(ReferenceForm::Column)?)
    };
    let spare_bits = ending.spare_bits;
    if form == ReferenceForm::Bare {
        store.warn(Warning::BareReferences);
    }
    if spare_bits > MAX_PADDING_BITS && message.subsets() > 0 {
        store.warn(Warning::SpareData { len_octets: spare_bits / 8 });
    }
    Ok(())
}

/// How a reading of the data ended.
struct Ending {
    spare_bits: usize,
    /// Whether the base of every column is its least value, and the spare bits are zeros. It is
    /// worked out only where new references call for it.
    is_regular: bool,
}

/// One reading of one message.
struct Interpreter<'a> {
    plan: &'a Plan,
    bits: BitReader<'a>,
    store: &'a mut Store,
    scratch: &'a mut Scratch,
    form: ReferenceForm,
    /// How many subsets each stored value stands for.
    lanes: usize,
    /// The most values of all subsets together.
    limit: usize,
    max_stored: usize,
    /// Steps that yield no value. They get the same limit as values do.
    idle_steps: usize,
    /// The position of the first value that bitmaps have not been told of.
    unlisted: usize,
    /// See [`Ending::is_regular`].
    is_regular: bool,
    /// What is being read, for errors.
    current: Option<Descriptor>,
}

impl<'a> Interpreter<'a> {
    fn new(
        plan: &'a Plan,
        message: &Message<'a>,
        form: ReferenceForm,
        store: &'a mut Store,
        scratch: &'a mut Scratch,
    ) -> Self {
        let is_compressed = message.header().compressed;
        store.reset(message.subsets(), is_compressed);
        scratch.references.resize(plan.slots, NewReference::default());
        let lanes = if is_compressed { message.subsets().max(1) } else { 1 };
        let free_sites = StoredValue::MAX_SITES.saturating_sub(plan.sites.len());
        let limit = message.max_values().min(free_sites);
        Self {
            plan,
            bits: BitReader::new(message.data()),
            store,
            scratch,
            form,
            lanes,
            limit,
            max_stored: limit / lanes,
            idle_steps: 0,
            unlisted: 0,
            is_regular: plan.slots > 0,
            current: None,
        }
    }

    fn run(&mut self, message: &Message<'_>) -> Result<Ending, Error> {
        for subset in 0..message.subsets() / self.lanes {
            self.scratch.bitmaps.clear();
            self.unlisted = self.store.values.len();
            if let Err(kind) = self.execute(&self.plan.instructions) {
                let bit = 8 * message.data_offset() + self.bits.position();
                let subset = (!self.store.is_compressed).then_some(subset);
                return Err(Error::in_data(kind, subset, self.current, bit));
            }
            self.store.ends.push(self.store.values.len());
        }
        let spare_bits = self.bits.left();
        let is_regular = self.is_regular && self.bits.has_only_zeros_left();
        Ok(Ending { spare_bits, is_regular })
    }

    /// The rare instructions are kept out of line, which leaves the registers to the common ones.
    fn execute(&mut self, instructions: &[Instruction]) -> Outcome {
        for instruction in instructions {
            match *instruction {
                Instruction::Numbers { ref sites, width_bits } => {
                    self.numbers(sites.clone(), width_bits)?;
                }
                Instruction::Text { site } => self.value(site)?,
                Instruction::BitmapBit { site } => {
                    let position = self.store.values.len();
                    self.value(site)?;
                    self.scratch.bitmaps.push_bit(self.store.last_if_shared(), position);
                }
                Instruction::TieQuality => self.tie_quality(),
                Instruction::Marker { site, difference } => self.marker(site, difference)?,
                Instruction::NewReference { descriptor, slot, width_bits } => {
                    self.current = Some(descriptor);
                    let reference = self.new_reference(width_bits)?;
                    self.scratch.references[usize::from(slot)] = reference;
                    self.store.define(descriptor, reference);
                }
                Instruction::Rebased { site, format, slot } => self.rebased(site, format, slot)?,
                Instruction::Operator(operator) => self.operator(operator)?,
                Instruction::Fixed { passes, ref body } => self.passes(passes.into(), body)?,
                Instruction::Delayed { site, count, ref body } => {
                    self.delayed(site, count, body)?;
                }
                Instruction::Idle { passes } => self.spend(passes)?,
            }
        }
        Ok(())
    }

    /// Nothing is sized by the count: the passes end with the data or at the limit.
    fn delayed(&mut self, site: u32, count: Count, body: &[Instruction]) -> Outcome {
        self.scratch.bitmaps.pass_count(self.store.values.len());
        self.value(site)?;
        let stated = self.store.last_if_shared().ok_or(ErrorKind::VariesBetweenSubsets)?;
        self.passes(count.passes(stated as usize), body)
    }

    fn passes(&mut self, passes: usize, body: &[Instruction]) -> Outcome {
        match *body {
            [Instruction::Idle { passes: inner }] => self.spend(passes.saturating_mul(inner)),
            _ => (0..passes).try_for_each(|_| self.execute(body)),
        }
    }

    /// Counts work that yields no value against the limit.
    fn spend(&mut self, steps: usize) -> Outcome {
        self.idle_steps = self.idle_steps.saturating_add(steps);
        if self.idle_steps > self.limit {
            self.current = None;
            return Err(ErrorKind::TooManyValues { limit: self.limit });
        }
        Ok(())
    }

    /// Uncompressed numbers in a row need one check for all.
    #[inline]
    fn numbers(&mut self, indices: Range<u32>, width_bits: usize) -> Outcome {
        let is_within_limit = self.store.values.len() + indices.len() <= self.max_stored;
        if self.store.is_compressed || !is_within_limit || width_bits > self.bits.left() {
            return indices.into_iter().try_for_each(|site| self.value(site));
        }
        let bits = &mut self.bits;
        let sites = &self.plan.sites[indices.start as usize..indices.end as usize];
        self.store.values.extend(sites.iter().zip(indices).map(|(site, index)| {
            let Storage::Number(format) = site.storage else {
                unreachable!("a run holds only numbers")
            };
            StoredValue::single(index, bits.take(format.width_bits))
        }));
        Ok(())
    }

    /// Reads a value that is stored as the plan says.
    fn value(&mut self, index: u32) -> Outcome {
        let site = &self.plan.sites[index as usize];
        self.current = Some(site.descriptor);
        self.read_value(index, site.storage)
    }

    /// Reads a value whose storage depends on earlier data.
    fn variant(&mut self, variant: Variant) -> Outcome {
        let index = self.store.intern(self.plan, variant);
        self.read_value(index, variant.storage)
    }

    fn read_value(&mut self, site: u32, storage: Storage) -> Outcome {
        if self.store.values.len() >= self.max_stored {
            return Err(ErrorKind::TooManyValues { limit: self.limit });
        }
        let value = match (storage, self.store.is_compressed) {
            (Storage::Number(format), false) => {
                StoredValue::single(site, self.bits.read(format.width_bits)?)
            }
            (Storage::Number(format), true) => {
                let value = self.number_column(site, format)?;
                self.store.note_format(value, format);
                value
            }
            (Storage::Text { len_octets }, false) => {
                self.bits.require(8 * usize::from(len_octets))?;
                StoredValue::single(site, self.take_text(len_octets))
            }
            (Storage::Text { len_octets }, true) => self.text_column(site, len_octets)?,
        };
        self.store.values.push(value);
        Ok(())
    }

    /// Copies a text that is known to be there, and returns its handle.
    fn take_text(&mut self, len_octets: u16) -> u64 {
        let start = self.store.text.len();
        self.bits.take_octets(len_octets.into(), &mut self.store.text);
        Store::text_handle(start, len_octets)
    }

    #[inline(never)]
    fn operator(&mut self, operator: BitmapOperator) -> Outcome {
        self.spend(1)?;
        let store = &*self.store;
        let end = store.values.len();
        let is_item =
            |&position: &usize| store.site(self.plan, store.values[position], 0).0.is_item;
        self.scratch.bitmaps.operator(operator, end, |items| {
            items.extend((self.unlisted..end).filter(is_item).map(|position| position as u32));
            self.unlisted = end;
        });
        Ok(())
    }

    /// A faulty bitmap leaves quality values readable, since they have their own formats.
    fn tie_quality(&mut self) {
        match self.scratch.bitmaps.next_qualified() {
            Ok(Some(item)) => self.store.tie_next_to(item),
            Ok(None) => {}
            Err(_) => self.store.warn(Warning::UntiedQuality),
        }
    }

    /// A marker is stored as its item was, operators included (note 2 to regulation 94.5.5.3).
    #[inline(never)]
    fn marker(&mut self, site: u32, difference: bool) -> Outcome {
        self.current = Some(self.plan.sites[site as usize].descriptor);
        let item = self.scratch.bitmaps.next_item()?;
        let of_item = self.store.variant_of(self.plan, self.store.values[item as usize]);
        let variant = if difference {
            Variant { site, storage: difference_of(of_item.storage)?, references: None }
        } else {
            Variant { site, ..of_item }
        };
        self.store.tie_next_to(item);
        self.variant(variant)
    }
}

/// A difference (2 25 255) is one bit wider than its item, and centred on zero.
pub(crate) fn difference_of(item: Storage) -> Outcome<Storage> {
    match item {
        Storage::Number(Format { width_bits: width_bits @ ..64, scale, .. }) => {
            Ok(Storage::Number(Format::new(width_bits + 1, scale, -1 << width_bits)))
        }
        Storage::Number(format) => Err(ErrorKind::Unrepresentable { value: format.max() }),
        Storage::Text { .. } => Err(ErrorKind::WrongKind),
    }
}
