//! Columns to uncompressed data, in two passes.
//!
//! The first rounds each column with vector instructions and merges neighbours into columns of
//! words. The second goes row by row and only copies those words out.

use core::ops::Range;

use super::CHUNK;
use super::node::{Node, found, is_given};
use super::scratch::Scratch;
use super::{Column, TextColumn};
use crate::bits::{WORD_BITS, Writer};
use crate::format::ones;
use crate::shape::{Part, Role, Shape};
use crate::{Count, Error, Format, kernels};

/// What to write for one row. `start` is where the step's column lies in the scratch words.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Word {
        start: usize,
        width_bits: u32,
    },
    /// Runs the next `len` steps for the row's items. Its column holds their offsets.
    Items {
        start: usize,
        len: usize,
    },
}

/// Plans the steps, and returns the size of the data in bits.
pub(super) fn prepare(
    columns: &dyn Node,
    shape: &'static Shape,
    rows: usize,
    scratch: &mut Scratch,
) -> Result<usize, Error> {
    scratch.steps.clear();
    let mut plan = Plan { scratch, used: 0, bits: 0, is_open: false };
    plan.parts(shape.parts, Some(columns), rows)?;
    Ok(plan.bits)
}

pub(super) fn emit(scratch: &Scratch, rows: usize, writer: &mut Writer<'_>) {
    emit_rows(&scratch.steps, &scratch.words, 0..rows, writer);
}

fn emit_rows(steps: &[Step], words: &[u64], rows: Range<usize>, writer: &mut Writer<'_>) {
    kernels::with_best_instructions(
        #[inline(always)]
        || {
            writer.locally(
                #[inline(always)]
                |writer| {
                    for row in rows {
                        emit_row(steps, words, row, writer);
                    }
                },
            )
        },
    );
}

#[inline(always)]
fn emit_row(mut steps: &[Step], words: &[u64], row: usize, writer: &mut Writer<'_>) {
    while let Some((&step, rest)) = steps.split_first() {
        steps = rest;
        match step {
            Step::Word { start, width_bits } => writer.put(words[start + row], width_bits),
            Step::Items { start, len } => {
                let items = words[start + row] as usize..words[start + row + 1] as usize;
                let body;
                (body, steps) = steps.split_at(len);
                // The commonest bodies get loops of their own.
                match *body {
                    [Step::Word { start, width_bits }] => {
                        for &word in &words[start..][items] {
                            writer.put(word, width_bits);
                        }
                    }
                    [
                        Step::Word { start, width_bits },
                        Step::Word { start: next, width_bits: more },
                    ] => {
                        for (&word, &second) in
                            words[start..][items.clone()].iter().zip(&words[next..][items])
                        {
                            writer.put(word, width_bits);
                            writer.put(second, more);
                        }
                    }
                    _ => writer.locally(|writer| emit_rows(body, words, items, writer)),
                }
            }
        }
    }
}

struct Plan<'s> {
    scratch: &'s mut Scratch,
    /// How many scratch words are taken.
    used: usize,
    bits: usize,
    /// Whether the last step is a word of the current record, to which fields can be added.
    is_open: bool,
}

impl Plan<'_> {
    fn allot(&mut self, len: usize) -> usize {
        self.used += len;
        if self.scratch.words.len() < self.used {
            self.scratch.words.resize(self.used, 0);
        }
        self.used - len
    }

    /// Makes room for a field of up to 57 bits. Returns where its words start, and whether they are new.
    #[inline]
    fn widen(&mut self, width: u32, rows: usize) -> (usize, bool) {
        self.bits = self.bits.saturating_add(rows.saturating_mul(width as usize));
        let was_open = core::mem::replace(&mut self.is_open, true);
        match self.scratch.steps.last_mut() {
            Some(Step::Word { start, width_bits })
                if was_open && *width_bits + width <= WORD_BITS =>
            {
                *width_bits += width;
                (*start, false)
            }
            _ => {
                let start = self.allot(rows);
                self.scratch.steps.push(Step::Word { start, width_bits: width });
                (start, true)
            }
        }
    }

    /// Adds a field of up to 57 bits. `fill` gives its raw values, a chunk at a time from some row on.
    fn field(
        &mut self,
        width: u32,
        rows: usize,
        mut fill: impl FnMut(usize, &mut [u64], &mut [f64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (start, is_new) = self.widen(width, rows);
        let Scratch { words, raws, values, .. } = self.scratch;
        for (chunk, words) in words[start..start + rows].chunks_mut(CHUNK).enumerate() {
            let (raws, values) = (&mut raws[..words.len()], &mut values[..words.len()]);
            if is_new {
                fill(chunk * CHUNK, words, values)?;
            } else {
                fill(chunk * CHUNK, raws, values)?;
                kernels::merge(words, raws, width);
            }
        }
        Ok(())
    }

    /// Like [`field`](Self::field), for up to 64 bits.
    fn wide_field(
        &mut self,
        width: u32,
        rows: usize,
        mut fill: impl FnMut(usize, &mut [u64], &mut [f64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if width <= WORD_BITS {
            return self.field(width, rows, fill);
        }
        [(width - 32, 32), (32, 0)].into_iter().try_for_each(|(width, shift)| {
            self.field(width, rows, |first, raws, values| {
                fill(first, raws, values)?;
                raws.iter_mut().for_each(|raw| *raw = *raw >> shift & ones(width));
                Ok(())
            })
        })
    }

    fn constant(&mut self, raw: u64, width: u32, rows: usize) -> Result<(), Error> {
        if width > WORD_BITS {
            self.constant(raw >> 32, width - 32, rows)?;
            return self.constant(raw & ones(32), 32, rows);
        }
        let (start, is_new) = self.widen(width, rows);
        let words = &mut self.scratch.words[start..start + rows];
        if is_new {
            words.fill(raw)
        } else {
            kernels::merge_constant(words, raw, width)
        }
        Ok(())
    }

    /// Without a `node`, the parts take their defaults.
    fn parts(
        &mut self,
        parts: &'static [Part],
        node: Option<&dyn Node>,
        rows: usize,
    ) -> Result<(), Error> {
        for (index, part) in parts.iter().enumerate() {
            let child = node.filter(|_| !part.name.is_empty()).and_then(|node| node.child(index));
            self.part(part, child, rows).map_err(|error| error.in_field(&part.name))?;
        }
        Ok(())
    }

    fn part(&mut self, part: &Part, node: Option<&dyn Node>, rows: usize) -> Result<(), Error> {
        match part.role {
            Role::Value { encoding, default } => {
                let width = encoding.width_bits() as u32;
                match node {
                    Some(node) if is_given(node.rows(), rows)? => match node.texts() {
                        Some(column) => self.texts(column, width as usize / 8, rows),
                        None => self.numbers(found(node.numbers())?, encoding.format(), rows),
                    },
                    _ if encoding.is_text() => {
                        (0..width / 8).try_for_each(|_| self.constant(0xff, 8, rows))
                    }
                    _ => self.constant(default, width, rows),
                }
            }
            Role::Group(body) => self.parts(body.parts, node, rows),
            Role::Replication { count: Count::Fixed(count), body } => (0..usize::from(count))
                .try_for_each(|pass| {
                    let item = node.and_then(|array| array.child(pass));
                    self.parts(body.parts, item, rows).map_err(|error| error.in_item(pass))
                }),
            Role::Replication { count, body } => match node {
                Some(nested) => self.delayed(count, body, nested, rows),
                None => self.constant(0, count.width_bits().into(), rows),
            },
            Role::Bitmap(_) => Ok(()),
        }
    }

    fn numbers(&mut self, column: &Column, format: Format, rows: usize) -> Result<(), Error> {
        let width = u32::from(format.width_bits);
        if let Some(value) = column.only_value() {
            let raw = format.raw_from_f64(value).map_err(|error| error.in_item(0))?;
            return self.constant(raw, width, rows);
        }
        self.wide_field(width, rows, |first, raws, spare| {
            kernels::quantise(column.select(first, 1, spare), format, raws)
                .map_err(|(row, kind)| Error::from(kind).in_item(first + row))
        })
    }

    fn texts(&mut self, column: &TextColumn, len: usize, rows: usize) -> Result<(), Error> {
        let mut octets = core::mem::take(&mut self.scratch.octets);
        octets.resize(rows * len, 0);
        for (row, text) in octets.chunks_mut(len.max(1)).enumerate() {
            column.write(row, text).map_err(|kind| Error::from(kind).in_item(row))?;
        }
        for from in (0..len).step_by(7) {
            let piece = 7.min(len - from);
            self.field(8 * piece as u32, rows, |first, raws, _| {
                for (row, raw) in (first..).zip(raws) {
                    let piece = &octets[row * len + from..][..piece];
                    *raw = piece.iter().fold(0, |word, &octet| word << 8 | u64::from(octet));
                }
                Ok(())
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
        rows: usize,
    ) -> Result<(), Error> {
        let (counts, items) = (found(nested.counts())?, found(nested.child(0))?);
        let width = u32::from(kind.width_bits());
        if !is_given(counts.rows(), rows)? {
            is_given(items.rows(), 0)?;
            return self.constant(0, width, rows);
        }
        self.field(width, rows, |first, raws, _| counts.stated(kind, first, raws))?;
        let start = self.allot(rows + 1);
        let offsets = self.scratch.words[start..].iter_mut().zip(counts.offsets());
        offsets.for_each(|(word, &offset)| *word = offset as u64);

        let step = self.scratch.steps.len();
        self.scratch.steps.push(Step::Items { start, len: 0 });
        self.is_open = false;
        self.parts(body.parts, Some(items), counts.items())?;
        self.scratch.steps[step] = Step::Items { start, len: self.scratch.steps.len() - step - 1 };
        self.is_open = false;
        Ok(())
    }
}
