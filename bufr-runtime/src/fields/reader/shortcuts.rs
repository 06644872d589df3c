//! Quick ways through ordinary compressed data.
//!
//! None of them reports a fault. If one declines, the reader has not moved, and the general path
//! reads the same field again and says what is wrong with it.

use super::{CHUNK, Chunk, FieldReader, NumberSink};
use crate::Encoding;
use crate::fields::TEXT_BLOCK;
use crate::kernels::{self, Increments, TEXT_SLACK};
use crate::packer::{MAX_RAWS, Packer};
use crate::shape::{Part, Shape};
use crate::values::TextValue;

/// The raw values of each field of an item.
type Chunks = [Chunk; MAX_RAWS];

/// With fewer rows, making the [`Chunks`] costs more than they save.
const MANY_ROWS: usize = 32;

fn empty_chunks() -> Chunks {
    [const { Chunk([0; CHUNK]) }; MAX_RAWS]
}

impl FieldReader<'_> {
    /// Whether the data is compressed, sound so far, and stored as the shape says.
    #[inline(always)]
    fn is_ordinary(&self) -> bool {
        self.reader.compressed && !self.state.is_active() && self.result.is_ok()
    }

    /// Gives `sink` the raw values of all `rows` at once, or declines.
    #[inline(always)]
    pub(super) fn ordinary_numbers(
        &mut self,
        part: &Part,
        rows: usize,
        sink: NumberSink<'_>,
    ) -> Option<()> {
        let format = part.number.as_ref().filter(|_| self.is_ordinary())?;
        let (base, width_bits, start) =
            self.reader.head_at(self.reader.position, format.width_bits)?;
        let column = Increments { base, width_bits, all_ones: format.all_ones() };
        self.all_at_once(start + self.first * width_bits as usize, column, format, rows, sink)?;
        self.reader.position = start + self.reader.subsets * width_bits as usize;
        Some(())
    }

    /// Unpacks all columns of an item first, and then fills each row's item in one go. Stores to
    /// one cache line are twice as fast as those that go from row to row.
    #[inline(never)]
    pub(super) fn whole_items<P: Packer, R>(
        &mut self,
        rows: &mut [R],
        chunks: &mut Option<Chunks>,
        at: impl Fn(&mut R) -> &mut P::Item,
    ) -> Option<()> {
        let chunks = self.unpack_record(P::SHAPE, rows.len(), chunks)?;
        for (index, row) in (0..CHUNK).zip(rows) {
            P::set_raws(at(row), |part| chunks[part].0[index].into());
        }
        Some(())
    }

    /// Declines unless each part is a sound column of numbers that fit 31 bits.
    fn unpack_record<'c>(
        &mut self,
        shape: &Shape,
        rows: usize,
        chunks: &'c mut Option<Chunks>,
    ) -> Option<&'c Chunks> {
        if !self.is_ordinary() || rows < MANY_ROWS {
            return None;
        }
        let chunks = chunks.get_or_insert_with(empty_chunks);
        let mut position = self.reader.position;
        for (index, part) in shape.parts.iter().enumerate() {
            let format = part.number.as_ref()?;
            let raws = chunks.get_mut(index)?.0.get_mut(..rows)?;
            let (base, width_bits, start) = self.reader.head_at(position, format.width_bits)?;
            let column = Increments { base, width_bits, all_ones: format.all_ones() };
            let first = start + self.first * width_bits as usize;
            if width_bits == 0 {
                kernels::repeat(base.try_into().ok()?, raws);
            } else if !kernels::unpack_narrow(self.reader.bytes, first, column, raws) {
                return None;
            }
            position = start + self.reader.subsets * width_bits as usize;
        }
        self.reader.position = position;
        Some(chunks)
    }

    /// Reads differing texts of `LEN` octets, or declines if one is missing or is not UTF-8.
    #[inline]
    pub(super) fn ordinary_texts<const LEN: usize, R, T: TextValue>(
        &mut self,
        rows: &mut [R],
        at: impl Fn(&mut R) -> &mut T,
    ) -> Option<()> {
        self.text_blocks(rows.len(), LEN, &mut move |start, mut block| {
            for row in rows.get_mut(start..)?.iter_mut().take(block.len() / LEN.max(1)) {
                let (text, rest) = block.split_at_checked(LEN)?;
                at(row).read_str(text).ok()?;
                block = rest;
            }
            Some(())
        })
    }

    /// Gives `sink` blocks of padded texts that lie end to end, each time with its first row.
    /// Checking a whole block for UTF-8 takes hardly longer than checking one text.
    fn text_blocks(
        &mut self,
        rows: usize,
        len: usize,
        sink: &mut dyn FnMut(usize, &str) -> Option<()>,
    ) -> Option<()> {
        if !self.is_ordinary() || rows == 1 || len > TEXT_BLOCK {
            return None;
        }
        let mut reader = self.reader;
        let packed = reader.packed(Encoding::Text { len_octets: len as u16 }).ok()?;
        let stored_len = packed.increment_bits / 8;
        if !(1..=len).contains(&stored_len) {
            return None;
        }
        let mut stored = [0; TEXT_BLOCK + TEXT_SLACK];
        let mut padded = [0; TEXT_BLOCK + TEXT_SLACK];
        let rows_in_block = TEXT_BLOCK / len;
        for start in (0..rows).step_by(rows_in_block) {
            let count = rows_in_block.min(rows - start);
            let position = packed.position(self.first + start);
            let from = &reader.bytes[position / 8..];
            kernels::shift_octets(from, position as u32 % 8, &mut stored[..count * stored_len]);
            let mut block = &stored;
            if stored_len < len {
                kernels::pad_texts(&stored, stored_len, count, &mut padded, len);
                block = &padded;
            }
            sink(start, str::from_utf8(&block[..count * len]).ok()?)?;
        }
        self.reader = reader;
        Some(())
    }

    /// How many of the next `items` of `P` have only constant columns, and can be read into one of
    /// the `rows` and copied to the others.
    #[inline]
    pub(super) fn constant_items<P: Packer>(&self, rows: usize, items: usize) -> usize {
        if const { P::COPY.is_none() } || rows == 1 {
            return 0;
        }
        self.constant_records(P::SHAPE, items)
    }

    fn constant_records(&self, shape: &Shape, at_most: usize) -> usize {
        if !self.is_ordinary() {
            return 0;
        }
        self.reader.clone().pass_constant_records(shape, at_most)
    }
}
