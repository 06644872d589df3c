//! Columns to uncompressed data, breadth first.
//!
//! This is reading in reverse. It works out where every row of a record starts, rounds whole columns
//! into two columns of words, and sets the bits of those words in each row.

use alloc::vec::Vec;

use super::measure::boundaries;
use super::nested::Counts;
use super::node::{Node, found, is_given};
use super::rows::{Rows, push_items};
use super::scratch::{Scratch, front};
use super::{CHUNK, Column, TextColumn};
use crate::format::ones;
use crate::kernels::{self, Pair, Slot};
use crate::shape::{Part, Role, Shape};
use crate::{Count, Error, Format};

/// The most that a word can hold, and still fit 64 bits when it starts late in an octet.
const ROOM: u32 = 56;

/// Sets the data's bits among the zeros of `out`, from `start` on. The counts must be sound.
pub(super) fn write(
    columns: &dyn Node,
    shape: &'static Shape,
    rows: usize,
    (out, start): (&mut [u8], usize),
    scratch: &mut Scratch,
) -> Result<(), Error> {
    let starts = boundaries(shape, columns, (start, rows - 1), scratch)?;
    Walk::record(shape, columns, Rows::new(starts), out, scratch)
}

/// A word of every row, not yet written.
#[derive(Clone, Copy, Default)]
struct Word {
    width_bits: u32,
    /// The fields that all rows share.
    constant: u64,
    /// Whether there are others, in the scratch words.
    varies: bool,
}

struct Walk<'a> {
    out: &'a mut [u8],
    scratch: &'a mut Scratch,
    rows: Rows,
    /// The least size of a row.
    spacing: usize,
    words: [Word; 2],
}

impl<'a> Walk<'a> {
    fn record(
        shape: &'static Shape,
        node: &dyn Node,
        rows: Rows,
        out: &'a mut [u8],
        scratch: &'a mut Scratch,
    ) -> Result<(), Error> {
        let mut walk =
            Self { out, scratch, rows, spacing: shape.min_bits, words: Default::default() };
        walk.parts(shape.parts, Some(node))?;
        walk.flush();
        walk.scratch.positions.push(walk.rows.into_positions());
        Ok(())
    }

    #[inline(never)]
    fn flush(&mut self) {
        let (words, len) = (core::mem::take(&mut self.words), self.rows.len());
        let pair = Pair { offset: self.rows.offset, widths: words.map(|word| word.width_bits) };
        let constants = words.map(|word| word.constant);
        self.rows.offset += (pair.widths[0] + pair.widths[1]) as usize;
        if !words.iter().any(|word| word.varies) {
            match *self.rows.positions() {
                _ if constants == [0; 2] => return,
                [position] => return kernels::scatter_one(self.out, position, pair, constants),
                _ => {}
            }
        }
        let Scratch { words: columns, chunks, .. } = self.scratch;
        for (column, _) in columns.iter_mut().zip(words).filter(|(_, word)| !word.varies) {
            front(column, len).fill(0);
        }
        for (first, places) in self.rows.chunks() {
            let words = columns.each_ref().map(|words| &words[first..][..places.positions.len()]);
            kernels::scatter(
                self.out,
                (places.positions, self.spacing),
                pair,
                (words, constants),
                &mut chunks.pairs,
            );
        }
    }

    /// Makes room for a field. Returns the index of its word, and its place there.
    #[inline(always)]
    fn allot(&mut self, width_bits: u32) -> (usize, Slot) {
        if self.words[1].width_bits + width_bits > ROOM {
            self.flush();
        }
        let [first, second] = self.words;
        let index = usize::from(second.width_bits > 0 || first.width_bits + width_bits > ROOM);
        let word = &mut self.words[index];
        let slot = Slot { offset: word.width_bits, width_bits, is_first: !word.varies };
        word.width_bits += width_bits;
        (index, slot)
    }

    #[inline(always)]
    fn constant(&mut self, raw: u64, width_bits: u32) {
        if width_bits > ROOM {
            self.short_constant(raw >> 32, width_bits - 32);
            self.short_constant(raw & ones(32), 32);
        } else {
            self.short_constant(raw, width_bits);
        }
    }

    #[inline(always)]
    fn short_constant(&mut self, raw: u64, width_bits: u32) {
        let (index, slot) = self.allot(width_bits);
        self.words[index].constant |= raw << slot.shift();
    }

    /// Adds a field that fits a word. From some row on, `fill` puts it in a chunk of words, with
    /// chunks of raw values and doubles to spare.
    fn varying(
        &mut self,
        width_bits: u32,
        mut fill: impl FnMut(usize, Slot, &mut [u64], &mut [u64], &mut [f64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (index, slot) = self.allot(width_bits);
        self.words[index].varies = true;
        let Scratch { words, chunks, values, .. } = self.scratch;
        for (chunk, words) in
            front(&mut words[index], self.rows.len()).chunks_mut(CHUNK).enumerate()
        {
            fill(
                chunk * CHUNK,
                slot,
                words,
                &mut chunks.raws[0][..words.len()],
                &mut values[..words.len()],
            )?;
        }
        Ok(())
    }

    /// Adds a field that fits a word, from the raw value of each row.
    fn row_by_row(
        &mut self,
        width_bits: u32,
        raw_of: impl Fn(usize) -> Result<u64, Error>,
    ) -> Result<(), Error> {
        self.varying(width_bits, |first, slot, words, raws, _| {
            for (row, raw) in (first..).zip(&mut *raws) {
                *raw = raw_of(row).map_err(|error| error.in_item(row))?;
            }
            kernels::merge(raws, slot, words);
            Ok(())
        })
    }

    /// Without a `node`, the parts take their defaults.
    fn parts(&mut self, parts: &'static [Part], node: Option<&dyn Node>) -> Result<(), Error> {
        kernels::with_best_instructions(
            #[inline(always)]
            || {
                for (index, part) in parts.iter().enumerate() {
                    let node = node.filter(|_| !part.name.is_empty());
                    let named = |error: Error| error.in_field(&part.name);
                    if let Some(format) = &part.number
                        && let Some(column) = node.and_then(|node| node.column(index))
                        && column.len() == self.rows.len()
                    {
                        if let Some(value) = column.only_value()
                            && let Some(raw) = format.quick_raw(value)
                        {
                            self.constant(raw, format.width_bits.into());
                        } else {
                            self.numbers(column, format).map_err(named)?;
                        }
                    } else {
                        self.part(part, node.and_then(|node| node.child(index))).map_err(named)?;
                    }
                }
                Ok(())
            },
        )
    }

    /// Anything but a full column of numbers.
    #[inline(never)]
    fn part(&mut self, part: &Part, node: Option<&dyn Node>) -> Result<(), Error> {
        match part.role {
            Role::Value { encoding, default } => match node {
                Some(node) if is_given(node.rows(), self.rows.len())? => {
                    self.texts(found(node.texts())?, encoding.width_bits() / 8)?;
                }
                _ if encoding.is_text() => {
                    (0..encoding.width_bits() / 8).for_each(|_| self.constant(0xff, 8));
                }
                _ => self.constant(default, encoding.width_bits() as u32),
            },
            Role::Group(body) => self.parts(body.parts, node)?,
            Role::Replication { count: Count::Fixed(count), body } => {
                for pass in 0..usize::from(count) {
                    let item = node.and_then(|array| array.child(pass));
                    self.parts(body.parts, item).map_err(|error| error.in_item(pass))?;
                }
            }
            Role::Replication { count, body } => match node {
                Some(nested) if nested.rows() > 0 => self.delayed(count, body, nested)?,
                _ => self.constant(0, count.width_bits().into()),
            },
            Role::Bitmap(_) => {}
        }
        Ok(())
    }

    #[inline(never)]
    fn numbers(&mut self, column: &Column, format: &Format) -> Result<(), Error> {
        let width_bits = u32::from(format.width_bits);
        if width_bits > ROOM {
            self.row_by_row(width_bits - 32, |row| Ok(format.raw_from_f64(column.at(row))? >> 32))?;
            return self.row_by_row(32, |row| Ok(format.raw_from_f64(column.at(row))? & ones(32)));
        }
        self.varying(width_bits, |first, slot, words, raws, spare| {
            kernels::round_into(column.select(first, 1, spare), format, slot, words, raws)
                .map_err(|(row, kind)| Error::from(kind).in_item(first + row))
        })
    }

    fn texts(&mut self, column: &TextColumn, len: usize) -> Result<(), Error> {
        let mut octets = core::mem::take(&mut self.scratch.octets);
        octets.resize(self.rows.len() * len, 0);
        for (row, text) in octets.chunks_mut(len.max(1)).enumerate() {
            column.write(row, text).map_err(|kind| Error::from(kind).in_item(row))?;
        }
        for from in (0..len).step_by(7) {
            let piece = 7.min(len - from);
            self.row_by_row(8 * piece as u32, |row| {
                let piece = &octets[row * len + from..][..piece];
                Ok(piece.iter().fold(0, |word, &octet| word << 8 | u64::from(octet)))
            })?;
        }
        self.scratch.octets = octets;
        Ok(())
    }

    fn delayed(
        &mut self,
        kind: Count,
        body: &'static Shape,
        nested: &dyn Node,
    ) -> Result<(), Error> {
        let (counts, items) = (found(nested.counts())?, found(nested.child(0))?);
        let (shared, width_bits) = (counts.shared(), kind.width_bits().into());
        match shared {
            Some(count) => self.constant(count as u64, width_bits),
            None => self.row_by_row(width_bits, |row| Ok(counts.count(row) as u64))?,
        }
        self.flush();
        let starts = match shared {
            _ if body.min_bits == 0 => return Ok(()),
            Some(count) if body.is_fixed => {
                let (mut starts, rows) = (self.scratch.take_positions(), &mut self.rows);
                push_items(&mut starts, (rows.positions(), rows.offset), count, body.min_bits);
                rows.offset += count * body.min_bits;
                starts
            }
            _ => {
                let mut starts = boundaries(body, items, (0, counts.items()), self.scratch)?;
                spread(&mut starts, counts, &mut self.rows);
                starts
            }
        };
        Walk::record(body, items, Rows::new(starts), self.out, self.scratch)
    }
}

/// Moves the `boundaries` of items that lie end to end into their rows, and the rows past them.
fn spread(boundaries: &mut Vec<usize>, counts: &Counts, rows: &mut Rows) {
    let offset = core::mem::take(&mut rows.offset);
    for (position, items) in rows.positions_mut().iter_mut().zip(counts.offsets().windows(2)) {
        let gap = *position + offset - boundaries[items[0]];
        *position = gap + boundaries[items[1]];
        boundaries[items[0]..items[1]].iter_mut().for_each(|start| *start += gap);
    }
    boundaries.pop();
}
