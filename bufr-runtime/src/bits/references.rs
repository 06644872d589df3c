//! New reference values (2 03) as they are stored.

use super::{Fault, Packed, Reader};
use crate::Format;

/// A compressed column of new references, which gives each subset its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SubsetReferences {
    pub packed: Packed,
    pub width_bits: u8,
}

impl SubsetReferences {
    pub fn of(self, reader: &Reader<'_>, subset: usize) -> Result<i64, Fault> {
        let bits = self.packed.raw(reader, Format::counter(self.width_bits), subset)?;
        Ok(from_sign_and_magnitude(bits, self.width_bits))
    }
}

/// The value of a new reference: its first bit is the sign, and the rest the magnitude.
pub(crate) fn from_sign_and_magnitude(bits: u64, width_bits: u8) -> i64 {
    let sign = 1 << (width_bits - 1);
    let magnitude = (bits & !sign) as i64;
    if bits & sign == 0 { magnitude } else { -magnitude }
}

pub(crate) fn to_sign_and_magnitude(value: i64, width_bits: u8) -> u64 {
    u64::from(value < 0) << (width_bits - 1) | value.unsigned_abs()
}
