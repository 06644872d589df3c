//! Columns to uncompressed data, breadth first.
//!
//! This is reading in reverse. It works out where every row of a record starts, rounds whole columns
//! into two columns of words, and sets the bits of those words in each row.
//!
//! ```text
//! fields    A (varies)   B (constant)   C (varies)   D (varies)
//! pending   [ A | B | . ]               [ C | D | ... ]            flushed when a field has no room
//! ```
//!
//! Invariant: the pending words start `rows.offset` bits past each row's position. The output starts
//! as zeros and bits are only ever set, so rows and items can be written in any order.

use super::measure::{boundaries, spread};
use super::node::{Node, is_given, require};
use super::rows::{ItemLayout, Rows, push_items};
use super::scratch::{Scratch, at_least};
use super::{CHUNK, Column, TextColumn};
use crate::format::ones;
use crate::kernels::{self, Pair, RowWords, WordSlot};
use crate::shape::{Part, Role, Shape};
use crate::{Count, Error, Format};

/// The most that a word can hold, and still fit 64 bits when it starts late in an octet.
const ROOM: u32 = 56;

/// Sets the data's bits among the zeros of `out`, from `start` on. The counts must be sound.
pub(super) fn write(
    columns: &dyn Node,
    shape: &'static Shape,
    rows: usize,
    out: &mut [u8],
    start: usize,
    scratch: &mut Scratch,
) -> Result<(), Error> {
    let starts = boundaries(shape, columns, start, rows - 1, scratch)?;
    PlainWriter::record(shape, columns, Rows::new(starts), out, scratch)
}

/// A word of every row, not yet written.
#[derive(Clone, Copy, Default)]
struct PendingWord {
    width_bits: u32,
    /// The fields that all rows share.
    constant: u64,
    /// Whether there are others, in the scratch words.
    varies: bool,
}

/// The words of some rows, the place of one field in them, and room to work in.
struct Chunk<'a> {
    first_row: usize,
    slot: WordSlot,
    words: &'a mut [u64],
    raws: &'a mut [u64],
    doubles: &'a mut [f64],
}

/// Writes every row of one record.
struct PlainWriter<'a> {
    out: &'a mut [u8],
    scratch: &'a mut Scratch,
    rows: Rows,
    /// The least size of a row.
    spacing: usize,
    words: [PendingWord; 2],
}

impl<'a> PlainWriter<'a> {
    fn record(
        shape: &'static Shape,
        node: &dyn Node,
        rows: Rows,
        out: &'a mut [u8],
        scratch: &'a mut Scratch,
    ) -> Result<(), Error> {
        let mut writer =
            Self { out, scratch, rows, spacing: shape.min_bits, words: Default::default() };
        writer.parts(shape.parts, Some(node))?;
        writer.flush();
        writer.scratch.positions.push(writer.rows.into_positions());
        Ok(())
    }

    /// Sets the pending words in every row.
    #[inline(never)]
    fn flush(&mut self) {
        let words = core::mem::take(&mut self.words);
        let len = self.rows.len();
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
            at_least(column, len).fill(0);
        }
        for (first, starts) in self.rows.chunks() {
            let positions = starts.positions;
            let varying = columns.each_ref().map(|words| &words[first..][..positions.len()]);
            let words = RowWords { varying, constants };
            kernels::scatter(self.out, positions, self.spacing, pair, words, &mut chunks.pairs);
        }
    }

    /// Makes room for a field. Returns the index of its word, and its place there.
    #[inline(always)]
    fn allot(&mut self, width_bits: u32) -> (usize, WordSlot) {
        if self.words[1].width_bits + width_bits > ROOM {
            self.flush();
        }
        let [first, second] = self.words;
        let is_first_closed = second.width_bits > 0 || first.width_bits + width_bits > ROOM;
        let index = usize::from(is_first_closed);
        let word = &mut self.words[index];
        let slot = WordSlot { offset: word.width_bits, width_bits, is_first: !word.varies };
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

    /// Adds a field that fits a word. `fill` puts it in each chunk of words.
    fn varying(
        &mut self,
        width_bits: u32,
        mut fill: impl FnMut(Chunk<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (index, slot) = self.allot(width_bits);
        self.words[index].varies = true;
        let Scratch { words, chunks, values, .. } = self.scratch;
        let all_words = at_least(&mut words[index], self.rows.len());
        for (number, words) in all_words.chunks_mut(CHUNK).enumerate() {
            let raws = &mut chunks.raws[0][..words.len()];
            let doubles = &mut values[..words.len()];
            fill(Chunk { first_row: number * CHUNK, slot, words, raws, doubles })?;
        }
        Ok(())
    }

    /// Adds a field that fits a word, from the raw value of each row.
    fn row_by_row(
        &mut self,
        width_bits: u32,
        raw_of: impl Fn(usize) -> Result<u64, Error>,
    ) -> Result<(), Error> {
        self.varying(width_bits, |Chunk { first_row, slot, words, raws, .. }| {
            for (row, raw) in (first_row..).zip(&mut *raws) {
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
                    let node = node.filter(|_| !part.is_skipped());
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
                    self.texts(require(node.texts())?, encoding.width_bits() / 8)?;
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
        self.varying(width_bits, |Chunk { first_row, slot, words, raws, doubles }| {
            let values = column.select(first_row, 1, doubles);
            kernels::round_into(values, format, slot, words, raws)
                .map_err(|(row, kind)| Error::from(kind).in_item(first_row + row))
        })
    }

    fn texts(&mut self, column: &TextColumn, len: usize) -> Result<(), Error> {
        let mut octets = core::mem::take(&mut self.scratch.octets);
        octets.resize(self.rows.len() * len, 0);
        for (row, text) in octets.chunks_mut(len.max(1)).enumerate() {
            column.write(row, text).map_err(|kind| Error::from(kind).in_item(row))?;
        }
        const WORD_OCTETS: usize = ROOM as usize / 8;
        for from in (0..len).step_by(WORD_OCTETS) {
            let piece = WORD_OCTETS.min(len - from);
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
        let counts = require(nested.counts())?;
        let items = require(nested.child(0))?;
        let shared = counts.shared();
        let width_bits = kind.width_bits().into();
        match shared {
            Some(count) => self.constant(count as u64, width_bits),
            None => self.row_by_row(width_bits, |row| Ok(counts.count(row) as u64))?,
        }
        self.flush();
        if body.min_bits == 0 {
            return Ok(());
        }
        let starts = match shared {
            Some(passes) if body.is_fixed => {
                let layout = ItemLayout { offset: self.rows.offset, passes, bits: body.min_bits };
                let mut starts = self.scratch.take_positions();
                push_items(&mut starts, self.rows.positions(), layout);
                self.rows.offset = layout.end();
                starts
            }
            _ => {
                let mut starts = boundaries(body, items, 0, counts.items(), self.scratch)?;
                spread(&mut starts, counts, &mut self.rows);
                starts
            }
        };
        PlainWriter::record(body, items, Rows::new(starts), self.out, self.scratch)
    }
}
