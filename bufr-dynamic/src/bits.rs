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

    /// Fills `out` with fields of 1 to 32 bits.
    ///
    /// Eight fields fill whole octets, so each block of eight has the same offsets and shifts, and
    /// the compiler makes vectors of them.
    #[inline(always)]
    pub fn take_many(&mut self, width_bits: u8, out: &mut [u32]) {
        let width = usize::from(width_bits);
        let mut done = 0;
        // Four octets hold 25 bits from any position in the first.
        if width <= 25 {
            let starts: [usize; 8] = std::array::from_fn(|lane| self.position % 8 + lane * width);
            // `% 32` changes nothing, and shows the compiler that each load is inside the window.
            let octets = starts.map(|start| start / 8 % 32);
            let skips = starts.map(|start| start as u32 % 8);
            let mut rest = &self.data[self.position / 8..];
            for block in out.as_chunks_mut::<8>().0 {
                let Some(window) = rest.first_chunk::<36>() else { break };
                // A store between the loads would keep the compiler from joining them.
                let mut words = [0; 8];
                for (word, octet) in words.iter_mut().zip(octets) {
                    *word = u32::from_be_bytes(*window[octet..].first_chunk().expect("it fits"));
                }
                for lane in 0..8 {
                    block[lane] = words[lane] << skips[lane] >> (32 - width);
                }
                rest = &rest[width..];
                done += 8;
            }
        }
        // The compiler keeps a local reader in registers.
        let mut rest = Self { data: self.data, position: self.position + done * width };
        for field in &mut out[done..] {
            *field = rest.take(width_bits) as u32;
        }
        *self = rest;
    }

    pub fn take_octets(&mut self, len: usize, out: &mut Vec<u8>) {
        let from = &self.data[self.position / 8..];
        match self.position % 8 {
            0 => out.extend_from_slice(&from[..len]),
            skip => {
                let pairs = from[..len].iter().zip(&from[1..=len]);
                out.extend(pairs.map(|(high, low)| high << skip | low >> (8 - skip)));
            }
        }
        self.position += 8 * len;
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

    #[test]
    fn many_fields_at_once_match_single_ones_up_to_the_end_of_the_data() {
        let mut random = fastrand::Rng::with_seed(2);
        let data: Vec<u8> = (0..150).map(|_| random.u8(..)).collect();
        for position in (0..16).chain([1199, 1200]) {
            let reader = || BitReader { data: &data, position };
            for width in 1..=32 {
                let (mut many, mut single) = (reader(), reader());
                let mut fields = vec![0; many.left() / usize::from(width)];
                many.take_many(width, &mut fields);
                assert!(fields.iter().all(|&field| single.take(width) == field.into()));
                assert_eq!(many.position, single.position);
            }
            let (mut many, mut single, mut octets) = (reader(), reader(), Vec::new());
            many.take_octets(many.left() / 8, &mut octets);
            assert!(octets.iter().all(|&octet| single.take(8) == octet.into()));
            assert_eq!((octets.len(), many.position), (reader().left() / 8, single.position));
        }
    }
}
