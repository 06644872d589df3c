//! Quick ways to write ordinary compressed columns.
//!
//! They write the same bits as the general path. If one declines, it has written nothing, and the
//! general path takes the same field again and says what is wrong with it.

use super::{FieldWriter, NumberSource};
use crate::bits::{INCREMENT_WIDTH_BITS, WORD_BITS, Writer, bits_at};
use crate::fields::{CHUNK, TEXT_BLOCK};
use crate::kernels::{self, NARROW_BITS};
use crate::packer::Packer;
use crate::shape::{Part, Shape};
use crate::{Encoding, Error, Format};

/// Aligned, because a vector that straddles cache lines takes twice as long to store.
#[derive(Debug)]
#[repr(align(32))]
pub(super) struct Narrow([u32; CHUNK]);

impl Narrow {
    fn zeros() -> Self {
        Self([0; CHUNK])
    }
}

/// The largest item that is written as a whole.
const RECORD_OCTETS: usize = 56;

/// Whether a record is small, and one store writes the head of each of its columns.
const fn is_few_numbers(shape: &Shape) -> bool {
    let mut parts = shape.parts;
    while let [Part { number: Some(format), .. }, rest @ ..] = parts
        && format.width_bits as u32 + INCREMENT_WIDTH_BITS <= WORD_BITS
    {
        parts = rest;
    }
    parts.is_empty() && !shape.is_stateful && shape.min_bits <= 8 * RECORD_OCTETS
}

impl FieldWriter<'_, '_> {
    /// Whether the data is compressed, sound so far, and stored as the shape says.
    #[inline(always)]
    fn is_ordinary(&self) -> bool {
        self.compressed && !self.state.is_active() && self.result.is_ok()
    }

    /// Writes a column whose raw values fit one chunk and 32-bit lanes, or declines.
    #[inline(always)]
    pub(super) fn ordinary_numbers(
        &mut self,
        part: &Part,
        rows: usize,
        source: NumberSource<'_>,
    ) -> Option<()> {
        let format = part.number.as_ref().filter(|format| format.width_bits <= NARROW_BITS)?;
        if !self.is_ordinary() {
            return None;
        }
        let raws = self.chunk.get_mut(..rows)?;
        source(0, raws, *format).ok()?;
        let &first = raws.first()?;
        if rows > 1 && !kernels::all_are(first, raws) {
            return self.varying_numbers(format, rows);
        }
        let head_bits = u32::from(format.width_bits) + INCREMENT_WIDTH_BITS;
        self.writer.put(first << INCREMENT_WIDTH_BITS, head_bits);
        Some(())
    }

    /// Writes the first `rows` raw values of the chunk, which must differ.
    #[inline(never)]
    fn varying_numbers(&mut self, format: &Format, rows: usize) -> Option<()> {
        let narrow = &mut self.narrow.get_or_insert_with(Narrow::zeros).0[..rows];
        let (least, greatest) = kernels::narrow(&self.chunk[..rows], format, narrow).into_inner();
        let stored = Encoding::Number(*format);
        let width_bits = self.open_column(stored, least.into(), greatest.into()).ok()?;
        kernels::pack_narrow(&mut self.narrow.as_mut()?.0[..rows], least, width_bits, self.writer);
        Some(())
    }

    /// Writes an item that all rows share, or declines unless it is a few plain numbers.
    ///
    /// Its packer writes it uncompressed, which takes a few stores and no call for each field.
    #[inline]
    pub(super) fn constant_item<P: Packer>(&mut self, item: &P::Item) -> Option<()> {
        if const { P::COPY.is_none() || !is_few_numbers(P::WRITTEN) } || !self.is_ordinary() {
            return None;
        }
        let mut record = [0; RECORD_OCTETS + 8];
        P::write(item, &mut Writer::new(&mut record)).ok()?;
        self.constant_columns(P::WRITTEN.parts, &record);
        Some(())
    }

    /// Writes each number of an uncompressed `record` as a column without increments.
    fn constant_columns(&mut self, parts: &[Part], record: &[u8; RECORD_OCTETS + 8]) {
        self.writer.locally(|writer| {
            let mut position = 0;
            for format in parts.iter().flat_map(|part| &part.number) {
                let width_bits = u32::from(format.width_bits);
                let base = bits_at(record, position, width_bits);
                writer.put(base << INCREMENT_WIDTH_BITS, width_bits + INCREMENT_WIDTH_BITS);
                position += width_bits as usize;
            }
        });
    }

    /// Writes the differing texts of all `rows`, which have 1 to 63 octets, a block at a time.
    pub(super) fn text_blocks(
        &mut self,
        rows: usize,
        len: usize,
        mut fetch: impl FnMut(usize, &mut [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut buffer = [0; TEXT_BLOCK];
        let rows_in_block = TEXT_BLOCK / len;
        for start in (0..rows).step_by(rows_in_block) {
            let block = &mut buffer[..len * rows_in_block.min(rows - start)];
            for (row, text) in (start..).zip(block.chunks_exact_mut(len)) {
                fetch(row, text)?;
            }
            self.writer.many_octets(block);
        }
        Ok(())
    }
}
