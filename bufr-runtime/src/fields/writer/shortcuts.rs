//! Quick ways to write ordinary compressed columns.
//!
//! They write the same bits as the general path. If one declines, it has written nothing, and the
//! general path takes the same field again and says what is wrong with it.

use super::{FieldWriter, NumberSource};
use crate::bits::INCREMENT_WIDTH_BITS;
use crate::fields::{CHUNK, TEXT_BLOCK};
use crate::kernels::{self, NARROW_BITS};
use crate::shape::Part;
use crate::{Encoding, Error, Format};

/// Aligned, because a vector that straddles cache lines takes twice as long to store.
#[repr(align(32))]
struct Narrow([u32; CHUNK]);

impl FieldWriter<'_, '_> {
    /// Writes a column whose raw values fit one chunk and 32-bit lanes, or declines.
    #[inline(always)]
    pub(super) fn ordinary_numbers(
        &mut self,
        part: &Part,
        rows: usize,
        source: NumberSource<'_>,
    ) -> Option<()> {
        let format = part.number.as_ref().filter(|format| format.width_bits <= NARROW_BITS)?;
        if !self.compressed || self.state.is_active() || self.result.is_err() {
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

    /// Writes the first `rows` raw values of the chunk.
    #[inline(never)]
    fn varying_numbers(&mut self, format: &Format, rows: usize) -> Option<()> {
        let narrow = &mut Narrow([0; CHUNK]).0[..rows];
        let present = kernels::narrow(&self.chunk[..rows], format, narrow);
        self.narrow_numbers(Encoding::Number(*format), narrow, present).ok()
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
