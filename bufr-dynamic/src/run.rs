//! Running a plan over Section 4.

use std::ops::Range;

use bufr_runtime::{Count, Descriptor, ErrorKind, Format, Message};

use crate::bitmaps::Bitmaps;
use crate::bits::Bits;
use crate::decoded::{Entry, Store};
use crate::plan::{Plan, Step, Storage};
use crate::{Error, Warning};

/// The width of NBINC, which gives the width of a column's increments.
const INCREMENT_WIDTH_BITS: u8 = 6;

type Outcome<T = ()> = Result<T, ErrorKind>;

/// How compressed data stores a new reference value. WMO's ruling is not known.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum References {
    /// As a column, like every other value.
    Column,
    /// With no width of increments after it, as ecCodes writes it.
    Bare,
}

/// Working memory that is kept between messages.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    bitmaps: Bitmaps,
    references: Vec<i64>,
}

/// Fills `store`, and returns how many bits of the data are left over.
pub(crate) fn run(
    plan: &Plan,
    message: &Message<'_>,
    form: References,
    store: &mut Store,
    scratch: &mut Scratch,
) -> Result<usize, Error> {
    let is_compressed = message.header().compressed;
    store.reset(message.subsets(), is_compressed);
    scratch.references.resize(plan.slots, 0);
    let lanes = if is_compressed { message.subsets().max(1) } else { 1 };
    let limit = message.max_values().min(Entry::MAX_SITES.saturating_sub(plan.sites.len()));
    let mut run = Run {
        plan,
        bits: Bits::new(message.data()),
        store,
        scratch,
        form,
        lanes,
        limit,
        max_entries: limit / lanes,
        idle: 0,
        listed: 0,
        at: None,
    };
    for subset in 0..message.subsets() / lanes {
        run.scratch.bitmaps.clear();
        run.listed = run.store.entries.len();
        if let Err(kind) = run.steps(&plan.steps) {
            let bit = 8 * message.data_offset() + run.bits.position();
            return Err(Error::in_data(kind, (!is_compressed).then_some(subset), run.at, bit));
        }
        run.store.ends.push(run.store.entries.len());
    }
    Ok(run.bits.left())
}

struct Run<'a> {
    plan: &'a Plan,
    bits: Bits<'a>,
    store: &'a mut Store,
    scratch: &'a mut Scratch,
    form: References,
    /// How many subsets each entry stands for.
    lanes: usize,
    limit: usize,
    max_entries: usize,
    /// Steps that yield no value. They get the same limit as values do.
    idle: usize,
    /// The first entry that bitmaps have not been told of.
    listed: usize,
    /// What is being read, for errors.
    at: Option<Descriptor>,
}

impl Run<'_> {
    fn steps(&mut self, steps: &[Step]) -> Outcome {
        for step in steps {
            match *step {
                Step::Numbers { ref sites, width_bits } => {
                    self.numbers(sites.clone(), width_bits)?
                }
                Step::Text { site } => self.value(site)?,
                Step::BitmapBit { site } => {
                    self.value(site)?;
                    self.scratch.bitmaps.push_bit(self.store.last_if_constant());
                }
                Step::Quality { site } => self.quality(site)?,
                Step::Marker { site, difference } => self.marker(site, difference)?,
                Step::NewReference { descriptor, slot, width_bits } => {
                    self.at = Some(descriptor);
                    self.scratch.references[usize::from(slot)] = self.new_reference(width_bits)?;
                }
                Step::Rebased { site, mut format, slot } => {
                    self.at = Some(self.plan.sites[site as usize].descriptor);
                    format.reference = self.scratch.references[usize::from(slot)];
                    if format.all_ones().checked_add_signed(format.reference.max(0)).is_none() {
                        return Err(ErrorKind::Unrepresentable { value: format.reference.into() });
                    }
                    self.variant(site, Storage::Number(format))?;
                }
                Step::Operator(operator) => {
                    self.spend(1)?;
                    let (plan, store, listed) = (self.plan, &*self.store, &mut self.listed);
                    self.scratch.bitmaps.operator(operator, store.entries.len(), |items| {
                        let unlisted = std::mem::replace(listed, store.entries.len())..*listed;
                        let is_item = |&at: &usize| store.site(plan, store.entries[at]).0.is_item;
                        items.extend(unlisted.filter(is_item).map(|at| at as u32));
                    });
                }
                Step::Fixed { passes, ref body } => self.passes(passes.into(), body)?,
                Step::Delayed { site, count, ref body } => self.delayed(site, count, body)?,
                Step::Idle { passes } => self.spend(passes)?,
            }
        }
        Ok(())
    }

    fn delayed(&mut self, site: u32, count: Count, body: &[Step]) -> Outcome {
        self.value(site)?;
        let stated = self.store.last_if_constant().ok_or(ErrorKind::VariesBetweenSubsets)?;
        self.passes(count.passes(stated as usize), body)
    }

    fn passes(&mut self, passes: usize, body: &[Step]) -> Outcome {
        match *body {
            [Step::Idle { passes: inner }] => self.spend(passes.saturating_mul(inner)),
            _ => (0..passes).try_for_each(|_| self.steps(body)),
        }
    }

    fn spend(&mut self, steps: usize) -> Outcome {
        self.idle = self.idle.saturating_add(steps);
        if self.idle > self.limit {
            self.at = None;
            return Err(ErrorKind::TooManyValues { limit: self.limit });
        }
        Ok(())
    }

    #[inline]
    fn numbers(&mut self, sites: Range<u32>, width_bits: usize) -> Outcome {
        let fits = self.store.entries.len() + sites.len() <= self.max_entries;
        if self.store.is_compressed || !fits || width_bits > self.bits.left() {
            return sites.into_iter().try_for_each(|site| self.value(site));
        }
        let bits = &mut self.bits;
        let run = self.plan.sites[sites.start as usize..sites.end as usize].iter().zip(sites);
        self.store.entries.extend(run.map(|(site, index)| match site.storage {
            Storage::Number(format) => Entry::single(index, bits.take(format.width_bits)),
            Storage::Text { .. } => unreachable!("a run holds only numbers"),
        }));
        Ok(())
    }

    fn value(&mut self, index: u32) -> Outcome {
        let site = &self.plan.sites[index as usize];
        self.at = Some(site.descriptor);
        self.entry(index, site.storage)
    }

    /// A value whose storage depends on earlier data.
    fn variant(&mut self, site: u32, storage: Storage) -> Outcome {
        let index = self.store.variant(self.plan, site, storage);
        self.entry(index, storage)
    }

    fn entry(&mut self, site: u32, storage: Storage) -> Outcome {
        if self.store.entries.len() >= self.max_entries {
            return Err(ErrorKind::TooManyValues { limit: self.limit });
        }
        let entry = match (storage, self.store.is_compressed) {
            (Storage::Number(format), false) => {
                Entry::single(site, self.bits.read(format.width_bits)?)
            }
            (Storage::Number(format), true) => self.number_column(site, format)?,
            (Storage::Text { len_octets }, false) => {
                self.bits.need(8 * usize::from(len_octets))?;
                Entry::single(site, self.text(len_octets))
            }
            (Storage::Text { len_octets }, true) => self.text_column(site, len_octets)?,
        };
        self.store.entries.push(entry);
        Ok(())
    }

    fn text(&mut self, len_octets: u16) -> u64 {
        let start = self.store.text.len();
        self.bits.take_octets(len_octets.into(), &mut self.store.text);
        Store::text_handle(start, len_octets)
    }

    fn number_column(&mut self, site: u32, format: Format) -> Outcome<Entry> {
        let base = self.bits.read(format.width_bits)?;
        let width_bits = self.bits.read(INCREMENT_WIDTH_BITS)? as u8;
        if width_bits == 0 {
            return Ok(Entry::single(site, base));
        }
        self.bits.need(self.lanes * usize::from(width_bits))?;
        let (all_ones, missing) = (format.all_ones(), (1 << width_bits) - 1);
        let entry = Entry::column(site, self.store.columns.len());
        let (bits, mut largest) = (&mut self.bits, 0);
        self.store.columns.extend((0..self.lanes).map(|_| {
            let increment = bits.take(width_bits);
            let increment = if increment == missing { all_ones - base } else { increment };
            largest = largest.max(increment);
            base.wrapping_add(increment)
        }));
        if largest > all_ones - base {
            return Err(ErrorKind::IncrementOverflow { width_bits: format.width_bits });
        }
        Ok(entry)
    }

    /// Differing texts are stored whole, so their base means nothing.
    fn text_column(&mut self, site: u32, len_octets: u16) -> Outcome<Entry> {
        self.bits.need(8 * usize::from(len_octets))?;
        let base = self.text(len_octets);
        let len_octets = self.bits.read(INCREMENT_WIDTH_BITS)? as u16;
        if len_octets == 0 {
            return Ok(Entry::single(site, base));
        }
        self.bits.need(self.lanes * 8 * usize::from(len_octets))?;
        let entry = Entry::column(site, self.store.columns.len());
        for _ in 0..self.lanes {
            let text = self.text(len_octets);
            self.store.columns.push(text);
        }
        Ok(entry)
    }

    /// Sign and magnitude.
    fn new_reference(&mut self, width_bits: u8) -> Outcome<i64> {
        self.spend(1)?;
        let raw = if self.store.is_compressed && self.form == References::Column {
            let entry = self.number_column(0, Format::counter(width_bits))?;
            self.store.constant(entry).ok_or(ErrorKind::VariesBetweenSubsets)?
        } else {
            self.bits.read(width_bits)?
        };
        let sign = 1 << (width_bits - 1);
        let magnitude = (raw & !sign) as i64;
        Ok(if raw & sign == 0 { magnitude } else { -magnitude })
    }

    /// A faulty bitmap leaves quality values readable, since they have their own formats.
    fn quality(&mut self, site: u32) -> Outcome {
        match self.scratch.bitmaps.next_qualified() {
            Ok(Some(item)) => self.store.tie_next_to(item),
            Ok(None) => {}
            Err(_) => self.store.warn(Warning::UntiedQuality),
        }
        self.value(site)
    }

    fn marker(&mut self, site: u32, difference: bool) -> Outcome {
        self.at = Some(self.plan.sites[site as usize].descriptor);
        let item = self.scratch.bitmaps.next_item()?;
        let storage = match self.store.site(self.plan, self.store.entries[item as usize]).1 {
            storage if !difference => storage,
            Storage::Number(Format { width_bits: width_bits @ ..64, scale, .. }) => {
                Storage::Number(Format::new(width_bits + 1, scale, -1 << width_bits))
            }
            Storage::Number(format) => {
                return Err(ErrorKind::Unrepresentable { value: format.max() });
            }
            Storage::Text { .. } => return Err(ErrorKind::WrongKind),
        };
        self.store.tie_next_to(item);
        self.variant(site, storage)
    }
}
