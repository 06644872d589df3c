//! New reference values (2 03), and the numbers that use them.

use bufr_runtime::{ErrorKind, Format};

use super::{Ending, Interpreter, MAX_PADDING_BITS, Outcome};
use crate::Error;
use crate::plan::Storage;
use crate::store::{NewReference, Variant};

/// How compressed data stores a new reference value. Encoders disagree, and a message does not say.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ReferenceForm {
    /// As a column, like every other value. NCEP's library writes this.
    Column,
    /// Once for all subsets, with no width of increments after it. ecCodes writes this.
    Bare,
}

/// How well a form explains the data, from worst to best.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Plausibility {
    /// The reading fails, or leaves more than padding.
    Unfit,
    /// It ends where the data does.
    Complete,
    /// It also finds nothing that an encoder would not write.
    Regular,
}

impl Plausibility {
    fn of(reading: &Result<Ending, Error>) -> Self {
        match reading {
            Ok(Ending { spare_bits: ..=MAX_PADDING_BITS, is_regular: true }) => Self::Regular,
            Ok(Ending { spare_bits: ..=MAX_PADDING_BITS, is_regular: false }) => Self::Complete,
            _ => Self::Unfit,
        }
    }
}

impl ReferenceForm {
    /// The bare form is believed only if it explains the data better than the column does. The
    /// last call of `read_as` is with the form that is returned.
    pub fn read_as_likeliest(
        mut read_as: impl FnMut(Self) -> Result<Ending, Error>,
    ) -> Result<(Self, Ending), Error> {
        let column = read_as(Self::Column);
        let plausibility = Plausibility::of(&column);
        if plausibility == Plausibility::Regular {
            return Ok((Self::Column, column?));
        }
        let bare = read_as(Self::Bare);
        if Plausibility::of(&bare) > plausibility {
            return Ok((Self::Bare, bare?));
        }
        Ok((Self::Column, read_as(Self::Column)?))
    }
}

impl Interpreter<'_> {
    #[inline(never)]
    pub(super) fn new_reference(&mut self, width_bits: u8) -> Outcome<NewReference> {
        // The limit bounds the memory that they take, and keeps their start within 32 bits.
        self.spend(self.lanes)?;
        let shared = |raw| NewReference { greatest: signed(raw, width_bits), each: None };
        if !self.store.is_compressed || self.form == ReferenceForm::Bare {
            return self.bits.read(width_bits).map(shared);
        }
        let column = self.number_column(0, Format::counter(width_bits))?;
        if let Some(raw) = self.store.shared(column) {
            return Ok(shared(raw));
        }
        let each = Some(self.store.references.len() as u32);
        let mut greatest = i64::MIN;
        for subset in 0..self.lanes {
            let reference = signed(self.store.raw(column, subset), width_bits);
            greatest = greatest.max(reference);
            self.store.references.push(reference);
        }
        Ok(NewReference { greatest, each })
    }

    #[inline(never)]
    pub(super) fn rebased(&mut self, site: u32, mut format: Format, slot: u16) -> Outcome {
        self.current = Some(self.plan.sites[site as usize].descriptor);
        let NewReference { greatest, each } = self.scratch.references[usize::from(slot)];
        if format.all_ones().checked_add_signed(greatest.max(0)).is_none() {
            return Err(ErrorKind::Unrepresentable { value: greatest.into() });
        }
        let mut references = None;
        if let Some(start) = each {
            references = Some(self.store.rebased.len() as u32);
            for &reference in &self.store.references[start as usize..][..self.lanes] {
                format.reference = reference;
                self.store.rebased.push(Storage::Number(format));
            }
        }
        format.reference = greatest;
        self.variant(Variant { site, storage: Storage::Number(format), references })
    }
}

/// The first bit is the sign, and the rest the magnitude.
fn signed(raw: u64, width_bits: u8) -> i64 {
    let sign = 1 << (width_bits - 1);
    let magnitude = (raw & !sign) as i64;
    if raw & sign == 0 { magnitude } else { -magnitude }
}
