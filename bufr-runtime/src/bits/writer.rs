//! Appending bits to a buffer.
//!
//! Each field is written with one store of eight octets, from the octet that is partly filled. The
//! bits that this octet already holds come from a register, so the buffer is never read:
//!
//! ```text
//! latest     .....................ppp          3 bits pend in the last octet
//! with field .............pppffffffff
//! stored     |pppfffff|fff00000|00000000| ...  at octet position / 8
//! ```
//!
//! Invariants: the low `position % 8` bits of `latest` are those of the partly filled octet, and a
//! value has no bit set above its width.

use super::{BY_OCTET, WORD_BITS, by_octet};
use crate::format::ones;
use crate::packer::Packer;
use crate::shape::{Part, Role};
use crate::values::{Exact, TextValue, Value};
use crate::{Count, Error, ErrorKind, Items, Stream};

/// Writes into a slice. Past its end it only counts, so that the caller learns the size it needs.
#[derive(Debug)]
#[doc(hidden)]
pub struct Writer<'a> {
    pub(crate) out: &'a mut [u8],
    pub(crate) position: usize,
    /// The latest bits written, at the least significant end.
    latest: u64,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(out: &'a mut [u8]) -> Self {
        Self { out, position: 0, latest: 0 }
    }

    /// Goes on where an earlier writer of `out` stopped. `latest` is what [`Self::latest`] gave.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn continuing(out: &'a mut [u8], position: usize, latest: u64) -> Self {
        Self { out, position, latest }
    }

    /// The latest bits written, at the least significant end.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn latest(&self) -> u64 {
        self.latest
    }

    /// Lends a copy to `work`. The compiler keeps a local writer in registers, but not a borrowed one.
    #[inline(always)]
    pub(crate) fn locally<T>(&mut self, work: impl FnOnce(&mut Writer<'_>) -> T) -> T {
        let mut local = Writer { out: self.out, position: self.position, latest: self.latest };
        let result = work(&mut local);
        self.position = local.position;
        self.latest = local.latest;
        result
    }

    /// Appends 1 to 57 bits. Each store ends in zeros, so there is nothing to flush.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    #[cfg_attr(target_os = "none", inline(never))]
    pub(crate) fn put(&mut self, bits: u64, width_bits: u32) {
        if BY_OCTET {
            by_octet::store(self.out, self.position, bits, width_bits);
            self.position += width_bits as usize;
            return;
        }
        let at = self.position / 8;
        let pending = self.position as u32 % 8;
        self.latest = self.latest << width_bits | bits;
        self.position += width_bits as usize;
        let word = self.latest << (64 - pending - width_bits);
        match self.out.get_mut(at..at + 8) {
            Some(target) => target.copy_from_slice(&word.to_be_bytes()),
            None => store_near_end(self.out, at, word),
        }
    }

    /// Appends 1 to 64 bits.
    #[inline(always)]
    pub(crate) fn put_wide(&mut self, bits: u64, width_bits: u32) {
        if !BY_OCTET && width_bits > WORD_BITS {
            self.put(bits >> 32, width_bits - 32);
            self.put(bits & ones(32), 32);
        } else {
            self.put(bits, width_bits);
        }
    }

    #[inline]
    pub(crate) fn octets(&mut self, octets: &[u8]) {
        if cfg!(target_os = "none") {
            return octets.iter().for_each(|&octet| self.put(octet.into(), 8));
        }
        let mut rest = octets;
        // Seven octets are the most that one `put` takes.
        while let Some(&eight) = rest.first_chunk() {
            self.put(u64::from_be_bytes(eight) >> 8, 56);
            rest = &rest[7..];
        }
        for piece in rest.chunks(7) {
            let word = piece.iter().fold(0, |word, &octet| word << 8 | u64::from(octet));
            self.put(word, 8 * piece.len() as u32);
        }
    }

    /// Like [`octets`](Self::octets), but faster for long slices.
    #[cfg(feature = "alloc")]
    pub(crate) fn many_octets(&mut self, octets: &[u8]) {
        let [first, .., last] = *octets else { return self.octets(octets) };
        self.put(first.into(), 8);
        let at = self.position / 8;
        let lead = self.position as u32 % 8;
        let len = octets.len() - 1;
        match self.out.get_mut(at..at + len) {
            Some(target) if lead == 0 => target.copy_from_slice(&octets[1..]),
            Some(target) => crate::kernels::shift_octets(octets, 8 - lead, target),
            None => {}
        }
        self.resume(8 * len, last.into());
    }

    /// Goes on after `bits` whose whole octets were stored directly, and which end in `latest`.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn resume(&mut self, bits: usize, latest: u64) {
        self.position += bits;
        self.latest = latest;
        if let Some(octet) = self.out.get_mut(self.position / 8) {
            *octet = (latest << (8 - self.position % 8)) as u8;
        }
    }

    /// Passes over `bits` from a whole octet on, where the buffer must hold zeros. If they fit,
    /// `set` gets the buffer and their position, and may set any of them.
    #[cfg(feature = "alloc")]
    pub(crate) fn reserve(
        &mut self,
        bits: usize,
        set: impl FnOnce(&mut [u8], usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let start = self.position;
        self.position += bits.min(usize::MAX / 4);
        if let Some(zeros) = self.out.get(start / 8..=self.position / 8) {
            debug_assert!(zeros.iter().all(|&octet| octet == 0));
            set(self.out, start)?;
            self.latest = u64::from(self.out[self.position / 8]) >> (8 - self.position % 8);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn word(&mut self, word: Merged) {
        self.put_wide(word.bits, word.width_bits);
    }

    #[inline]
    pub fn text<const LEN: usize>(
        &mut self,
        field: &impl TextValue,
        part: &'static Part,
    ) -> Result<(), Error> {
        let mut octets = [0; LEN];
        field.write(&mut octets).map_err(|kind| Error::of(kind, part))?;
        self.octets(&octets);
        Ok(())
    }

    /// Writes the defaults of `parts`, with no items in delayed replications.
    pub fn fill(&mut self, parts: &[Part]) {
        for part in parts {
            match part.role {
                Role::Value { encoding, .. } if encoding.is_text() => {
                    (0..encoding.width_bits() / 8).for_each(|_| self.put(0xff, 8));
                }
                Role::Value { encoding, default } => {
                    self.put_wide(default, encoding.width_bits() as u32);
                }
                Role::Group(body) => self.fill(body.parts),
                Role::Replication { count: Count::Fixed(count), body } => {
                    (0..count).for_each(|_| self.fill(body.parts));
                }
                Role::Replication { count, .. } => self.put(0, count.width_bits().into()),
                Role::Bitmap(_) => {}
            }
        }
    }

    #[inline(always)]
    pub fn group<P: Packer>(&mut self, field: &P::Item, part: &'static Part) -> Result<(), Error> {
        P::write(field, self).map_err(|error| error.in_field(&part.name))
    }

    /// Writes the items of a replication whose count is already written.
    #[inline(always)]
    pub fn items<P: Packer>(
        &mut self,
        field: &impl Items<Item = P::Item>,
        part: &'static Part,
    ) -> Result<(), Error> {
        for (index, item) in field.items().iter().enumerate() {
            if let Err(error) = P::write(item, self) {
                return Err(error.in_item(index).in_field(&part.name));
            }
        }
        Ok(())
    }

    /// Like [`items`](Self::items), from an iterator.
    #[inline]
    pub fn stream<P: Packer>(
        &mut self,
        items: impl ExactSizeIterator<Item: Stream<P>>,
        part: &'static Part,
    ) -> Result<(), Error> {
        let expected = items.len();
        let mut count = 0;
        for item in items {
            item.write(self).map_err(|error| error.in_item(count).in_field(&part.name))?;
            count += 1;
        }
        if count != expected {
            return Err(Error::of(ErrorKind::WrongCount { count, expected }, part));
        }
        Ok(())
    }
}

#[cold]
fn store_near_end(out: &mut [u8], at: usize, word: u64) {
    for (target, octet) in out.iter_mut().skip(at).zip(word.to_be_bytes()) {
        *target = octet;
    }
}

/// Fields joined into one word, the last at the least significant end.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Merged {
    bits: u64,
    width_bits: u32,
}

impl Merged {
    pub const EMPTY: Self = Self { bits: 0, width_bits: 0 };

    #[inline(always)]
    pub fn raw(self, bits: u64, width_bits: u32) -> Self {
        let bits = self.bits.unbounded_shl(width_bits) | bits;
        Self { bits, width_bits: self.width_bits + width_bits }
    }

    #[inline(always)]
    pub fn and<T: Exact>(self, field: T) -> Self {
        self.raw(field.to_bits(), T::FORMAT.width_bits as u32)
    }

    #[inline(always)]
    pub fn convert(self, field: &impl Value, part: &'static Part) -> Result<Self, Error> {
        let format = part.encoding().format();
        match field.to_raw(format) {
            Ok(raw) => Ok(self.raw(raw, format.width_bits as u32)),
            Err(kind) => Err(Error::of(kind, part)),
        }
    }

    /// Checks a count, and adds it unless the descriptor fixes it.
    #[inline(always)]
    pub fn count(self, count: usize, part: &'static Part) -> Result<Self, Error> {
        match part.count().check(count) {
            Err(kind) => Err(Error::of(kind, part)),
            Ok(()) if matches!(part.count(), Count::Fixed(_)) => Ok(self),
            Ok(()) => Ok(self.raw(count as u64, part.count().width_bits().into())),
        }
    }
}
