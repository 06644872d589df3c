//! Writing one value of each lane.

use std::ops::Range;

use bufr_runtime::{ErrorKind, Format};

use super::{Form, Outcome, Packer};
use crate::encoder::source::{Slot, Source};
use crate::encoder::{Column, EncodeError, EncodeErrorKind, EncodeWarning, Input};
use crate::plan::Storage;

/// The width of NBINC, which in a column of texts gives the octets of each.
const INCREMENT_WIDTH_BITS: u8 = 6;

impl<S: Source> Packer<'_, S> {
    /// Writes numbers of fixed format. Most of the time is spent here.
    #[inline]
    pub(super) fn numbers(&mut self, sites: Range<u32>) -> Outcome {
        if self.form != Form::Uncompressed {
            return sites
                .into_iter()
                .try_for_each(|site| self.value(site, self.site(site).storage));
        }
        self.spend(sites.len())?;
        for (index, site) in (self.index()..).zip(sites.clone()) {
            let storage = &self.site(site).storage;
            let Storage::Number(format) = storage else { unreachable!("a run holds only numbers") };
            let raw = self.source.value(
                Slot { index, ..self.slot(site, *storage) },
                #[inline(always)]
                |input| input.to_raw(*format),
            );
            let raw = match raw {
                Ok(raw) => raw,
                Err(kind) => self.missing_instead(self.fault_in_run(site, index, kind), *format)?,
            };
            self.scratch.data.number(raw, format.width_bits)?;
        }
        self.scratch.written.extend(sites);
        Ok(())
    }

    /// Makes the slot again, since keeping a copy of it for a fault would slow every number.
    #[cold]
    #[inline(never)]
    fn fault_in_run(&self, site: u32, index: usize, kind: EncodeErrorKind) -> EncodeError {
        EncodeError::at(Slot { index, ..self.slot(site, self.site(site).storage) }, kind)
    }

    /// Writes a number or text that all lanes store alike.
    pub(super) fn value(&mut self, site: u32, storage: Storage) -> Outcome {
        let slot = self.slot(site, storage);
        self.spend(1)?;
        self.scratch.written.push(site);
        match storage {
            Storage::Number(format) => self.number(slot, format),
            Storage::Text { len_octets } => self.text(slot, len_octets.into()),
        }
    }

    fn number(&mut self, slot: Slot<'_>, format: Format) -> Outcome {
        if self.form != Form::Uncompressed && self.whole_column(slot.index, format) {
            return Ok(());
        }
        self.scratch.raws.clear();
        for subset in self.lanes.clone() {
            let raw = self.raw(Slot { subset, ..slot }, format)?;
            self.scratch.raws.push(raw);
        }
        self.write_raws(slot, format)
    }

    /// Writes a compressed column at one go, if the source holds it so and it has no fault.
    #[inline]
    fn whole_column(&mut self, index: usize, format: Format) -> bool {
        let data = &mut self.scratch.data;
        match self.source.column(index) {
            Some(Column::Floats(numbers)) => data.double_column(numbers, format).is_ok(),
            Some(Column::Constant(input)) => {
                input.to_raw(format).is_ok_and(|raw| data.number_column(&[raw], format).is_ok())
            }
            _ => false,
        }
    }

    /// The stored bits of one number.
    #[inline(always)]
    pub(super) fn raw(&mut self, slot: Slot<'_>, format: Format) -> Outcome<u64> {
        let raw = self.source.value(
            slot,
            #[inline(always)]
            |input| input.to_raw(format),
        );
        match raw {
            Ok(raw) => Ok(raw),
            Err(kind) => self.missing_instead(EncodeError::at(slot, kind), format),
        }
    }

    /// The missing value, if the caller has asked for that in place of `fault`.
    #[cold]
    fn missing_instead(&mut self, fault: EncodeError, format: Format) -> Outcome<u64> {
        let is_out_of_range = matches!(
            fault.kind(),
            EncodeErrorKind::Data(ErrorKind::OutOfRange { .. } | ErrorKind::Infinite)
        );
        if !(is_out_of_range && format.has_missing && self.policy.out_of_range_is_missing) {
            return Err(fault);
        }
        self.warnings.push(EncodeWarning::MadeMissing { cause: fault });
        Ok(format.all_ones())
    }

    /// Writes a count or a bitmap bit, and leaves it in the scratch's `raws`. Returns the first
    /// subset in which it differs from the first.
    pub(super) fn whole_numbers(&mut self, site: u32) -> Outcome<Option<usize>> {
        let slot = self.slot(site, self.site(site).storage);
        let format = slot.format().expect("counts and bitmap bits are numbers");
        self.spend(1)?;
        self.scratch.written.push(site);
        self.scratch.raws.clear();
        for subset in self.distinct_lanes(slot.index) {
            let slot = Slot { subset, ..slot };
            let raw =
                self.source.value(slot, |input| Input::Number(input.to_whole()?).to_raw(format));
            self.scratch.raws.push(raw.map_err(|kind| EncodeError::at(slot, kind))?);
        }
        self.write_raws(slot, format)?;
        let raws = &self.scratch.raws;
        Ok(raws.iter().position(|&raw| raw != raws[0]))
    }

    /// The lanes, or only the first if the source says that all have the same value at `index`.
    fn distinct_lanes(&self, index: usize) -> Range<usize> {
        let is_constant = match self.source.column(index) {
            Some(Column::Constant(_)) => true,
            Some(Column::Floats(numbers)) if self.form != Form::Uncompressed => {
                numbers.iter().all(|number| number.to_bits() == numbers[0].to_bits())
            }
            _ => false,
        };
        if is_constant { self.lanes.start..self.lanes.start + 1 } else { self.lanes.clone() }
    }

    /// Writes the scratch's `raws`.
    pub(super) fn write_raws(&mut self, slot: Slot<'_>, format: Format) -> Outcome {
        let data = &mut self.scratch.data;
        let written = match self.form {
            Form::Uncompressed => data.number(self.scratch.raws[0], format.width_bits),
            _ => data.number_column(&self.scratch.raws, format),
        };
        written.map_err(|error| EncodeError::at(slot, error.kind().into()).in_subset(None))
    }

    fn text(&mut self, slot: Slot<'_>, len_octets: usize) -> Outcome {
        let lanes = self.distinct_lanes(slot.index);
        let octets = &mut self.scratch.octets;
        octets.resize(lanes.len() * len_octets, 0);
        let mut is_ascii = true;
        for (subset, out) in lanes.zip(octets.chunks_exact_mut(len_octets)) {
            let slot = Slot { subset, ..slot };
            let filled = self.source.value(slot, |input| {
                is_ascii &= !matches!(input, Input::Text(text) if !text.is_ascii());
                input.to_octets(out)
            });
            filled.map_err(|kind| EncodeError::at(slot, kind))?;
        }
        if self.form == Form::Uncompressed {
            self.scratch.data.text(octets);
        } else if let Some(&kept) = self.scratch.text_lengths.get(&slot.index)
            && octets.chunks_exact(len_octets).all(|text| can_shorten(text, kept))
        {
            let data = &mut self.scratch.data;
            data.text(&vec![0; len_octets]);
            data.number(kept as u64, INCREMENT_WIDTH_BITS)?;
            octets.chunks_exact(len_octets).for_each(|text| data.text(&text[..kept]));
        } else if let Err(error) = self.scratch.data.text_column(octets, len_octets) {
            return Err(EncodeError::at(slot, error.kind().into()).in_subset(None));
        }
        if !is_ascii {
            self.warn_once(EncodeWarning::NotAscii { descriptor: slot.descriptor });
        }
        self.check_length()
    }

    /// Texts can be long, so the limit on values does not bound the memory that they take.
    fn check_length(&self) -> Outcome {
        const MAX_MESSAGE_LEN: usize = (1 << 24) - 1;
        match self.scratch.data.len_bits() / 8 {
            ..=MAX_MESSAGE_LEN => Ok(()),
            len => Err(bufr_runtime::Error::from(ErrorKind::MessageTooLong { len }).into()),
        }
    }
}

/// Whether the first `len` octets of `text` mean what all of it does.
fn can_shorten(text: &[u8], len: usize) -> bool {
    let Some((kept, rest)) = text.split_at_checked(len) else { return false };
    match kept.iter().all(|&octet| octet == 0xff) {
        true => rest.iter().all(|&octet| octet == 0xff),
        false => rest.iter().all(|&octet| octet == b' '),
    }
}
