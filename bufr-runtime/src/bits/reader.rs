//! A checked position in Section 4.

use super::{Cause, Fault, INCREMENT_WIDTH_BITS, Packed, Run, Scrutiny, bits_at, octets_at};
use crate::omitted::HAS_COMPRESSION;
use crate::packer::{Packer, cost};
use crate::shape::{Part, Shape, Storage};
use crate::values::TextValue;
use crate::{Count, Encoding, Error, Items, Message};

/// Reads Section 4. Positions count bits from the start of the message.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Reader<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) position: usize,
    end: usize,
    /// The subsets that each column holds: 1 unless the data is compressed.
    pub(crate) subsets: usize,
    pub(crate) compressed: bool,
    /// Whether an earlier pass has shown that the subsets agree where they must. Showing that again
    /// for each of them would take quadratic time.
    pub(crate) is_checked: bool,
    /// Whether compressed new references have no width of increments, as ecCodes writes them.
    #[cfg(feature = "alloc")]
    pub(super) has_bare_references: bool,
    /// What remains of the limit on values.
    values_left: usize,
    max_values: usize,
}

impl<'a> Reader<'a> {
    /// Starts on a message, and refuses at once if its subsets cannot all be there.
    pub(crate) fn open<S: Storage>(
        message: &Message<'a>,
        shape: &Shape<S>,
        cost: usize,
    ) -> Result<Self, Fault> {
        let compressed = message.header().compressed;
        if !HAS_COMPRESSION && compressed {
            return Err(Fault {
                position: 8 * message.data_offset(),
                cause: Cause::CompressionLeftOut,
            });
        }
        let position = 8 * message.data_offset();
        let mut reader = Self {
            bytes: message.as_bytes(),
            position,
            end: position + 8 * message.data().len(),
            subsets: if compressed { message.subsets() } else { 1 },
            compressed,
            is_checked: false,
            #[cfg(feature = "alloc")]
            has_bare_references: false,
            values_left: message.max_values(),
            max_values: message.max_values(),
        };
        let rows = if compressed { message.subsets().min(1) } else { message.subsets() };
        reader.expect(shape.min_bits.saturating_mul(rows))?;
        reader.charge(cost.max(1).saturating_mul(rows))?;
        #[cfg(feature = "alloc")]
        if shape.is_stateful && compressed && rows > 0 {
            reader.has_bare_references = super::state::has_bare_references(reader, shape);
        }
        Ok(reader)
    }

    /// Starts anywhere in a message that has passed [`check`](Self::check), and so needs no limits.
    /// `compressed_subsets` is 0 for uncompressed data.
    #[inline]
    pub(crate) fn of_checked(bytes: &'a [u8], position: usize, compressed_subsets: usize) -> Self {
        Self {
            bytes,
            position,
            end: 8 * bytes.len(),
            subsets: compressed_subsets.max(1),
            compressed: compressed_subsets > 0,
            is_checked: true,
            #[cfg(feature = "alloc")]
            has_bare_references: false,
            values_left: usize::MAX,
            max_values: usize::MAX,
        }
    }

    /// A constant in a program without compression, so that the code for it falls away.
    #[inline(always)]
    pub(crate) fn is_compressed(&self) -> bool {
        HAS_COMPRESSION && self.compressed
    }

    #[inline(always)]
    pub(super) fn bits_left(&self) -> usize {
        self.end - self.position
    }

    /// Fails unless `bits` more are there.
    #[inline(always)]
    pub(crate) fn expect(&self, bits: usize) -> Result<(), Fault> {
        if bits > self.bits_left() {
            return Err(data_ended(self.position, self.end, bits));
        }
        Ok(())
    }

    /// Moves on by `bits`, and returns where they start.
    #[inline(always)]
    pub(crate) fn take(&mut self, bits: usize) -> Result<usize, Fault> {
        self.expect(bits)?;
        self.position += bits;
        Ok(self.position - bits)
    }

    /// Goes to a position that was worked out elsewhere.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn seek(&mut self, position: usize) -> Result<(), Fault> {
        if position > self.end {
            return Err(data_ended(self.end, self.end, position - self.end));
        }
        self.position = position;
        Ok(())
    }

    /// Takes `values` for each subset from the limit.
    #[inline(always)]
    pub(crate) fn charge(&mut self, values: usize) -> Result<(), Fault> {
        let subsets = if HAS_COMPRESSION { self.subsets } else { 1 };
        match self.values_left.checked_sub(values.saturating_mul(subsets)) {
            Some(left) => self.values_left = left,
            None => {
                let cause = Cause::TooManyValues { limit: self.max_values };
                return Err(Fault { position: self.position, cause });
            }
        }
        Ok(())
    }

    /// Checks a count from the data before anything is sized by it.
    #[inline(always)]
    pub(crate) fn admit<S: Storage>(
        &mut self,
        kind: Count,
        count: usize,
        body: &Shape<S>,
        cost: usize,
    ) -> Result<(), Fault> {
        if let Count::Fixed(_) = kind {
            return Ok(());
        }
        self.expect(body.min_bits.saturating_mul(kind.passes(count)))?;
        self.charge(cost.max(1).saturating_mul(count))
    }

    /// Takes one field of every subset: a compressed column, or a single value.
    #[cfg_attr(not(target_os = "none"), inline)]
    pub(crate) fn packed(&mut self, encoding: Encoding) -> Result<Packed, Fault> {
        let base = self.take(encoding.width_bits())?;
        if !self.is_compressed() {
            return Ok(Packed::single(base));
        }
        let at = self.take(INCREMENT_WIDTH_BITS as usize)?;
        let stated = bits_at(self.bytes, at, INCREMENT_WIDTH_BITS) as usize;
        let increment_bits = if encoding.is_text() { 8 * stated } else { stated };
        Ok(Packed { base, increments: self.take(increment_bits * self.subsets)?, increment_bits })
    }

    /// The base and the increments' width of the compressed column at `position`, and where its
    /// increments start, if one load gives them and the column is all there.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn head_at(&self, position: usize, width_bits: u8) -> Option<(u64, u32, usize)> {
        let bits = u32::from(width_bits) + INCREMENT_WIDTH_BITS;
        let word = (bits <= super::WORD_BITS).then(|| bits_at(self.bytes, position, bits))?;
        let start = position + bits as usize;
        let increment_bits = word as u32 % (1 << INCREMENT_WIDTH_BITS);
        let is_there = start + increment_bits as usize * self.subsets <= self.end;
        is_there.then_some((word >> INCREMENT_WIDTH_BITS, increment_bits, start))
    }

    /// Reads and admits the count of a replication.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn count<S: Storage>(
        &mut self,
        kind: Count,
        body: &Shape<S>,
        cost: usize,
    ) -> Result<usize, Fault> {
        let count = match kind {
            Count::Fixed(count) => usize::from(count),
            _ if cfg!(not(target_os = "none")) && !self.is_compressed() => {
                let start = self.take(kind.width_bits().into())?;
                bits_at(self.bytes, start, kind.width_bits().into()) as usize
            }
            _ => {
                let encoding = Encoding::Associated { width_bits: kind.width_bits() };
                self.packed(encoding)?.shared(self, encoding.format())? as usize
            }
        };
        self.admit(kind, count, body, cost)?;
        Ok(count)
    }

    /// Takes the next `bits`, so that fields can be cut from them with no further check.
    ///
    /// With an [`Error`] in the result, the compiler cannot tell that a failed run is never used.
    /// It then forgets the window's length, and checks every load.
    #[inline(always)]
    pub fn run(&mut self, bits: usize) -> Result<Run<'a>, Fault> {
        let start = self.take(bits)?;
        Run::new(self.bytes, start, bits).ok_or_else(|| data_ended(start, self.end, bits))
    }

    pub fn skip(&mut self, parts: &'static [Part]) -> Result<(), Error> {
        self.pass(parts, Scrutiny::Lengths)
    }

    #[inline]
    pub fn text<const LEN: usize>(
        &mut self,
        field: &mut impl TextValue,
        part: &'static Part,
    ) -> Result<(), Error> {
        let mut octets = [0; LEN];
        let start = self.take(8 * LEN)?;
        octets_at(self.bytes, start, &mut octets);
        field.read(&octets).map_err(|kind| Error::of(kind, part).at_bit(start))
    }

    #[inline(always)]
    pub fn group<P: Packer>(
        &mut self,
        field: &mut P::Item,
        part: &'static Part,
    ) -> Result<(), Error> {
        P::read(field, self).map_err(|error| error.in_field(&part.name))
    }

    #[inline(always)]
    pub fn items<P: Packer>(
        &mut self,
        field: &mut impl Items<Item = P::Item>,
        count: u64,
        part: &'static Part,
    ) -> Result<(), Error> {
        let count = count as usize;
        if let Err(error) = self.admit(part.count(), count, P::SHAPE, const { cost::<P>() }) {
            return Err(error.of(part));
        }
        if let Err(kind) = field.set_count(count, P::blank) {
            return Err(Error::of(kind, part).at_bit(self.position));
        }
        for (index, item) in field.items_mut().iter_mut().enumerate() {
            if let Err(error) = P::read(item, self) {
                return Err(error.in_item(index).in_field(&part.name));
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn data_ended(position: usize, end: usize, needed: usize) -> Fault {
    Fault { position, cause: Cause::DataEnded { needed, available: end - position } }
}
