//! Reading bits. This shares nothing with the runtime's packers, which are tested against it.

use bufr_runtime::ErrorKind;

/// A position in Section 4, counted in bits.
pub(crate) struct BitReader<'a> {
    data: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        Self { data, position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn left(&self) -> usize {
        8 * self.data.len() - self.position
    }

    pub fn has_only_zeros_left(&self) -> bool {
        let Some((first, rest)) = self.data[self.position / 8..].split_first() else { return true };
        first << (self.position % 8) == 0 && rest.iter().all(|&octet| octet == 0)
    }

    /// Must succeed before `bits` are taken.
    #[inline]
    pub fn require(&self, bits: usize) -> Result<(), ErrorKind> {
        if bits <= self.left() {
            return Ok(());
        }
        Err(ErrorKind::DataEnded { needed_bits: bits as u64, available_bits: self.left() as u64 })
    }

    #[inline]
    pub fn read(&mut self, width_bits: u8) -> Result<u64, ErrorKind> {
        self.require(width_bits.into())?;
        Ok(self.take(width_bits))
    }

    /// The next 1 to 64 bits.
    #[inline(always)]
    pub fn take(&mut self, width_bits: u8) -> u64 {
        let octet = self.position / 8;
        let skip = self.position % 8;
        self.position += usize::from(width_bits);
        // Eight octets hold 57 bits from any position in the first.
        let word = match self.data.get(octet..).and_then(<[u8]>::first_chunk) {
            Some(&word) if width_bits <= 57 => u64::from_be_bytes(word) << skip,
            _ => padded_word(&self.data[octet..], skip),
        };
        word >> (64 - width_bits)
    }

    pub fn take_octets(&mut self, len: usize, out: &mut Vec<u8>) {
        out.extend((0..len).map(|_| self.take(8) as u8));
    }
}

/// For wide fields, which can touch nine octets, and for the end of the data.
#[cold]
fn padded_word(data: &[u8], skip: usize) -> u64 {
    let mut octets = [0; 16];
    let len = data.len().min(9);
    octets[..len].copy_from_slice(&data[..len]);
    (u128::from_be_bytes(octets) << skip >> 64) as u64
}

#[cfg(test)]
mod tests {
    use bitvec::prelude::*;

    use super::*;

    #[test]
    fn every_width_at_every_position_matches_single_bits() {
        let mut random = fastrand::Rng::with_seed(1);
        let data: Vec<u8> = (0..20).map(|_| random.u8(..)).collect();
        for width in 1..=64 {
            for (start, window) in data.view_bits::<Msb0>().windows(width.into()).enumerate() {
                let mut bits = BitReader { data: &data, position: start };
                let expected = window.iter().fold(0, |value, bit| value << 1 | u64::from(*bit));
                assert_eq!(bits.read(width), Ok(expected));
            }
        }
    }
}
