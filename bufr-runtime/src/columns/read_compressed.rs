//! Compressed data to columns.
//!
//! A record inside replications occurs several times in each subset. Its rows are kept subset by
//! subset, so occurrence `i` of `n` fills every `n`th row from `i` on.
//!
//! ```text
//! data     | count 2 | A of item 0: s0 s1 s2 | B of item 0 | A of item 1: s0 s1 s2 | B of item 1 |
//!                    ^ occurrence 0                        ^ occurrence 1
//! column A   [ s0 item 0, s0 item 1, s1 item 0, s1 item 1, s2 item 0, s2 item 1 ]
//! ```
//!
//! Invariant: at each part, `occurrences` holds the position of that part in every occurrence.

use super::CHUNK;
use super::node::{Node, require};
use super::scratch::Scratch;
use super::{Column, TextColumn};
use crate::bits::{Fault, Reader, Scrutiny};
use crate::kernels::{self, Increments};
use crate::shape::{Named, Part, Role, Shape};
use crate::{Count, Encoding, Error, Format};

/// Returns where the data ends.
pub(super) fn read<'s, S: Named<'s>>(
    reader: Reader<'_>,
    parts: &'s [Part<S>],
    columns: &mut dyn Node,
    scratch: &mut Scratch,
) -> Result<usize, Error> {
    let mut position = [reader.position];
    CompressedReader { reader, scratch }.parts(parts, columns, &mut position)?;
    Ok(position[0])
}

struct CompressedReader<'a, 'w> {
    reader: Reader<'a>,
    scratch: &'w mut Scratch,
}

impl<'a> CompressedReader<'a, '_> {
    /// Runs `read` at one occurrence, and moves that on.
    #[inline(always)]
    fn at<T, E>(
        &mut self,
        position: &mut usize,
        read: impl FnOnce(&mut Reader<'a>) -> Result<T, E>,
    ) -> Result<T, E> {
        self.reader.position = *position;
        let result = read(&mut self.reader);
        *position = self.reader.position;
        result
    }

    fn parts<'s, S: Named<'s>>(
        &mut self,
        parts: &'s [Part<S>],
        node: &mut dyn Node,
        occurrences: &mut [usize],
    ) -> Result<(), Error> {
        for (index, part) in parts.iter().enumerate() {
            if part.is_skipped() {
                self.skip(part, occurrences)?;
                continue;
            }
            let (Some(format), [position]) = (&part.number, &mut *occurrences) else {
                self.part(part, require(node.child_mut(index))?, occurrences)?;
                continue;
            };
            let column = require(node.column_mut(index))?;
            if !self.ordinary_numbers(format, column, position) {
                self.numbers(format, column, position)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn skip<'s, S: Named<'s>>(
        &mut self,
        part: &'s Part<S>,
        occurrences: &mut [usize],
    ) -> Result<(), Error> {
        let skip =
            |reader: &mut Reader<'_>| reader.pass(core::slice::from_ref(part), Scrutiny::Lengths);
        occurrences.iter_mut().try_for_each(|position| self.at(position, skip))
    }

    #[inline(never)]
    fn part<'s, S: Named<'s>>(
        &mut self,
        part: &'s Part<S>,
        node: &mut dyn Node,
        occurrences: &mut [usize],
    ) -> Result<(), Error> {
        match part.role {
            Role::Value { encoding, .. } if encoding.is_text() => {
                self.texts(encoding, require(node.texts_mut())?, occurrences)
            }
            Role::Value { encoding, .. } => {
                self.interleaved(encoding, require(node.numbers_mut())?, occurrences)
            }
            Role::Group(ref body) => self.parts(&body.parts, node, occurrences),
            Role::Replication { count: Count::Fixed(count), ref body } if S::HAS_ARRAYS => {
                (0..usize::from(count)).try_for_each(|pass| {
                    self.parts(&body.parts, require(node.child_mut(pass))?, occurrences)
                })
            }
            Role::Replication { count, ref body } => {
                self.replication(count, body, node, occurrences)
            }
            Role::Bitmap(_) => Ok(()),
        }
    }

    /// Reads a column with the fewest steps, or does nothing if it is faulty or extreme.
    #[inline(always)]
    fn ordinary_numbers(&self, format: &Format, column: &mut Column, position: &mut usize) -> bool {
        let Some((base, width_bits, start)) = self.reader.head_at(*position, format.width_bits)
        else {
            return false;
        };
        let bytes = self.reader.bytes;
        let subsets = self.reader.subsets;
        let before = column.len();
        if width_bits == 0 {
            column.push_constant(format.to_f64(base).unwrap_or(f64::NAN), subsets);
            *position = start;
            return true;
        }
        let increments = Increments { base, width_bits, all_ones: format.all_ones() };
        let is_read =
            kernels::unpack_doubles(bytes, start, increments, format, column.grow(subsets));
        if is_read {
            *position = start + width_bits as usize * subsets;
        } else {
            column.keep(before);
        }
        is_read
    }

    /// Reads any column that occurs once, and reports its fault if it has one.
    #[inline(never)]
    fn numbers(
        &mut self,
        &format: &Format,
        column: &mut Column,
        position: &mut usize,
    ) -> Result<(), Fault> {
        let subsets = self.reader.subsets;
        let packed = self.at(position, |reader| reader.packed(Encoding::Number(format)))?;
        if packed.is_constant() {
            let value = format.to_f64(packed.base(&self.reader, format));
            column.push_constant(value.unwrap_or(f64::NAN), subsets);
            return Ok(());
        }
        for (chunk, values) in column.grow(subsets).chunks_mut(CHUNK).enumerate() {
            let spare = &mut self.scratch.chunks.raws[0];
            packed.doubles(&self.reader, format, chunk * CHUNK, values, spare)?;
        }
        Ok(())
    }

    /// Reads the numbers of a record that occurs several times in each subset.
    fn interleaved(
        &mut self,
        encoding: Encoding,
        column: &mut Column,
        occurrences: &mut [usize],
    ) -> Result<(), Error> {
        let format = encoding.format();
        let subsets = self.reader.subsets;
        let stride = occurrences.len();
        let rows = column.grow(subsets * stride);
        // Most occurrences are constant. They are set in the first subset, which is then doubled
        // until it fills the rows.
        // Each of the others is noted as two numbers: its index, and its position in the data.
        let mut varying = self.scratch.take_positions();
        for (occurrence, position) in occurrences.iter_mut().enumerate() {
            let start = *position;
            let packed = self.at(position, |reader| reader.packed(encoding))?;
            if packed.is_constant() {
                rows[occurrence] =
                    format.to_f64(packed.base(&self.reader, format)).unwrap_or(f64::NAN);
            } else {
                varying.extend([occurrence, start]);
            }
        }
        let varying_count = varying.len() / 2;
        let mut copied = stride;
        while varying_count < stride && copied < rows.len() {
            let len = copied.min(rows.len() - copied);
            rows.copy_within(..len, copied);
            copied += len;
        }
        for &[occurrence, start] in varying.as_chunks().0 {
            let mut position = start;
            let packed = self.at(&mut position, |reader| reader.packed(encoding))?;
            for first in (0..subsets).step_by(CHUNK) {
                let values = &mut self.scratch.values[..CHUNK.min(subsets - first)];
                let spare = &mut self.scratch.chunks.raws[0];
                packed.doubles(&self.reader, format, first, values, spare)?;
                let targets = rows[first * stride + occurrence..].iter_mut().step_by(stride);
                targets.zip(values).for_each(|(row, value)| *row = *value);
            }
        }
        self.scratch.positions.push(varying);
        Ok(())
    }

    fn texts(
        &mut self,
        encoding: Encoding,
        column: &mut TextColumn,
        occurrences: &mut [usize],
    ) -> Result<(), Error> {
        let len = encoding.width_bits() / 8;
        let subsets = self.reader.subsets;
        let stride = occurrences.len();
        if let [position] = occurrences {
            let mut after = *position;
            let packed = self.at(&mut after, |reader| reader.packed(encoding))?;
            if packed.is_constant() {
                packed.text(&self.reader, 0, column.grow(1, len))?;
                column.repeat_last(subsets - 1);
                *position = after;
                return Ok(());
            }
        }
        // A long text counts for more, so that the limit on values bounds memory too.
        self.reader.charge(stride.saturating_mul(len / 16))?;
        let rows = column.grow(subsets * stride, len);
        for (occurrence, position) in occurrences.iter_mut().enumerate() {
            let packed = self.at(position, |reader| reader.packed(encoding))?;
            if stride == 1 && (1..=len).contains(&(packed.increment_bits / 8)) {
                packed.all_texts(&self.reader, len, rows, &mut self.scratch.octets);
                continue;
            }
            for subset in 0..subsets {
                let row = subset * stride + occurrence;
                packed.text(&self.reader, subset, &mut rows[row * len..][..len])?;
            }
        }
        Ok(())
    }

    fn replication<'s, S: Named<'s>>(
        &mut self,
        kind: Count,
        body: &'s Shape<S>,
        nested: &mut dyn Node,
        occurrences: &mut [usize],
    ) -> Result<(), Error> {
        let mut starts = self.scratch.take_positions();
        let mut counts = self.scratch.take_positions();
        for position in occurrences {
            let count = self.at(position, |reader| reader.count(kind, body, body.min_values))?;
            counts.push(count);
            // The items are charged when they are read, so this scan works on a copy.
            let mut scan = self.reader;
            for _ in 0..kind.passes(count) {
                starts.push(scan.position);
                scan.pass(&body.parts, Scrutiny::Lengths)?;
            }
            *position = scan.position;
        }
        let rows = require(nested.counts_mut())?;
        for _ in 0..self.reader.subsets {
            counts.iter().for_each(|&count| rows.push(kind, count, 1));
        }
        self.scratch.positions.push(counts);
        if !starts.is_empty() {
            self.parts(&body.parts, require(nested.child_mut(0))?, &mut starts)?;
        }
        self.scratch.positions.push(starts);
        Ok(())
    }
}
