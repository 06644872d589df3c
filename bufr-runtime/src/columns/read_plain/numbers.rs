//! Reading neighbouring numbers from every row.

use core::ops::Range;

use super::PlainReader;
use crate::Error;
use crate::bits::bits_at;
use crate::columns::node::{Node, require};
use crate::columns::rows::Rows;
use crate::kernels::{self, FRACTION_BITS, Pair};
use crate::shape::{Named, Part};

/// Neighbouring numbers that are loaded as one word.
struct WordOfParts {
    parts: Range<usize>,
    width_bits: u32,
}

impl WordOfParts {
    /// The numbers from part `first` on that fit in `room` bits.
    fn starting_at<'s, S: Named<'s>>(parts: &'s [Part<S>], first: usize, room: u32) -> Self {
        let mut end = first;
        let mut width_bits = 0;
        while let Some(Part { number: Some(format), .. }) = parts.get(end)
            && width_bits + u32::from(format.width_bits) <= room
        {
            end += 1;
            width_bits += u32::from(format.width_bits);
        }
        Self { parts: first..end, width_bits }
    }

    /// Cuts each wanted number from `words`, and appends it to its column.
    #[inline(always)]
    fn cut<'s, S: Named<'s>>(
        &self,
        words: &[u64],
        parts: &'s [Part<S>],
        node: &mut dyn Node,
    ) -> Result<(), Error> {
        let mut bits_after = self.width_bits;
        for (index, part) in self.parts.clone().zip(&parts[self.parts.clone()]) {
            let format = require(part.number.as_ref())?;
            bits_after -= u32::from(format.width_bits);
            if !part.is_skipped() {
                let column = require(node.column_mut(index))?;
                kernels::cut(words, bits_after, format, column.grow(words.len()));
            }
        }
        Ok(())
    }
}

impl PlainReader<'_, '_> {
    /// Reads one or more numbers from part `first` on, and returns the next part.
    #[inline(always)]
    pub(super) fn numbers<'s, S: Named<'s>>(
        &mut self,
        parts: &'s [Part<S>],
        first: usize,
        node: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<usize, Error> {
        match rows.len() {
            1 => self.numbers_of_one_row(parts, first, node, rows),
            _ => self.two_words(parts, first, node, rows),
        }
    }

    /// For one row, setting up the kernels would cost more than they save.
    fn numbers_of_one_row<'s, S: Named<'s>>(
        &self,
        parts: &'s [Part<S>],
        first: usize,
        node: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<usize, Error> {
        let row_start = rows.positions()[0];
        let mut position = row_start + rows.offset;
        let mut index = first;
        while let Some(part @ Part { number: Some(format), .. }) = parts.get(index) {
            if !part.is_skipped() {
                let raw = bits_at(self.reader.bytes, position, format.width_bits.into());
                require(node.column_mut(index))?.push(format.to_f64(raw).unwrap_or(f64::NAN));
            }
            index += 1;
            position += usize::from(format.width_bits);
        }
        rows.offset = position - row_start;
        Ok(index)
    }

    /// Reads the numbers that lie in the next two words of every row.
    fn two_words<'s, S: Named<'s>>(
        &mut self,
        parts: &'s [Part<S>],
        first: usize,
        node: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<usize, Error> {
        // A number that is wider than a double's fraction has the first word to itself.
        let own_bits = parts[first].number.map_or(0, |format| format.width_bits.into());
        let early = WordOfParts::starting_at(parts, first, FRACTION_BITS.max(own_bits));
        let room = Pair::room_after(early.width_bits);
        let late = WordOfParts::starting_at(parts, early.parts.end, room);
        debug_assert!(!early.parts.is_empty(), "part `first` is a number");

        let pair = Pair { offset: rows.offset, widths: [early.width_bits, late.width_bits] };
        for (_, starts) in rows.chunks() {
            let len = starts.positions.len();
            let [early_words, late_words] = &mut self.scratch.chunks.raws;
            let early_words = &mut early_words[..len];
            let late_words = &mut late_words[..len];
            kernels::gather(self.reader.bytes, starts, pair, [early_words, late_words]);
            early.cut(early_words, parts, node)?;
            late.cut(late_words, parts, node)?;
        }
        rows.offset += (early.width_bits + late.width_bits) as usize;
        Ok(late.parts.end)
    }
}
