//! Uncompressed data to columns, breadth first.
//!
//! It finds where every row of a record starts, loads the same word of each, and cuts whole
//! columns from those words with vector instructions.

use super::CHUNK;
use super::locate::{locate, run_of};
use super::node::{Node, found};
use super::rows::{Rows, push_items};
use super::scratch::Scratch;
use crate::bits::{Reader, bits_at, octets_at};
use crate::kernels::{self, FRACTION_BITS, Pair};
use crate::shape::{Part, Role, Shape};
use crate::{Count, Error};

pub(super) fn read(
    reader: Reader<'_>,
    shape: &'static Shape,
    subsets: usize,
    columns: &mut dyn Node,
    scratch: &mut Scratch,
) -> Result<(), Error> {
    let mut starts = scratch.take_positions();
    // The last subset needs no scan, as nothing follows it; mostly it is the only one.
    let mut scan = reader;
    locate(&mut scan, shape, subsets - 1, &mut starts)?;
    starts.push(scan.position);
    Walk { reader, scratch, are_alike: false }.records(shape, columns, Rows::new(starts))
}

struct Walk<'a, 's> {
    /// Holds the budget of values. Its position is set for each row.
    reader: Reader<'a>,
    scratch: &'s mut Scratch,
    /// Whether all rows of the record in hand are known to have the same counts.
    are_alike: bool,
}

impl Walk<'_, '_> {
    fn records(
        &mut self,
        shape: &'static Shape,
        node: &mut dyn Node,
        mut rows: Rows,
    ) -> Result<(), Error> {
        if let Some(last) = rows.len().checked_sub(1) {
            self.parts(shape.parts, node, &mut rows)?;
            // Loads past the end give zeros, so checking the last row afterwards is enough.
            self.reader.seek(rows.positions[last] + rows.offset)?;
        }
        self.scratch.positions.push(rows.positions);
        Ok(())
    }

    fn parts(
        &mut self,
        parts: &'static [Part],
        node: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        let mut index = 0;
        while let Some(part) = parts.get(index) {
            match part.role {
                _ if part.name.is_empty() => self.skip(part, rows)?,
                Role::Value { encoding, .. } if encoding.is_text() => {
                    let len = encoding.width_bits() / 8;
                    let column = found(node.child_mut(index).and_then(Node::texts_mut))?;
                    let texts = column.grow(rows.len(), len).chunks_mut(len.max(1));
                    for (text, position) in texts.zip(&rows.positions) {
                        octets_at(self.reader.bytes, position + rows.offset, text);
                    }
                    rows.offset += 8 * len;
                }
                Role::Value { .. } => {
                    index = self.words(parts, index, node, rows)?;
                    continue;
                }
                Role::Group(body) => self.parts(body.parts, found(node.child_mut(index))?, rows)?,
                Role::Replication { count: Count::Fixed(count), body } => {
                    let array = found(node.child_mut(index))?;
                    for pass in 0..usize::from(count) {
                        self.parts(body.parts, found(array.child_mut(pass))?, rows)?;
                    }
                }
                Role::Replication { count, body } => {
                    self.delayed(count, body, found(node.child_mut(index))?, rows)?;
                }
                Role::Bitmap(_) => {}
            }
            index += 1;
        }
        Ok(())
    }

    fn skip(&mut self, part: &'static Part, rows: &mut Rows) -> Result<(), Error> {
        if part.is_fixed() {
            rows.offset += part.min_bits();
            return Ok(());
        }
        for position in &mut rows.positions {
            self.reader.seek(*position + rows.offset)?;
            self.reader.skip(core::slice::from_ref(part))?;
            *position = self.reader.position;
        }
        rows.offset = 0;
        Ok(())
    }

    /// Reads the numbers from part `first` on that lie in the next two words, and returns the next part.
    fn words(
        &mut self,
        parts: &[Part],
        first: usize,
        node: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<usize, Error> {
        let widest = FRACTION_BITS.max(parts[first].min_bits() as u32);
        let (middle, bits) = word_end(parts, first, widest);
        let (end, more_bits) = word_end(parts, middle, Pair::room_after(bits));
        let pair = Pair { offset: rows.offset, widths: [bits, more_bits] };
        for positions in rows.positions.chunks(CHUNK) {
            let (one, other) = self.scratch.raws.split_at_mut(CHUNK);
            let (one, other) = (&mut one[..positions.len()], &mut other[..positions.len()]);
            kernels::gather(self.reader.bytes, positions, pair, [one, other]);
            for (indices, words, mut shift) in
                [(first..middle, one, bits), (middle..end, other, more_bits)]
            {
                for (index, part) in indices.clone().zip(&parts[indices]) {
                    let format = part.encoding().format();
                    shift -= u32::from(format.width_bits);
                    if !part.name.is_empty() {
                        let column = found(node.column_mut(index))?;
                        kernels::cut(words, shift, format, column.grow(words.len()));
                    }
                }
            }
        }
        rows.offset += (bits + more_bits) as usize;
        Ok(end)
    }

    fn delayed(
        &mut self,
        kind: Count,
        body: &'static Shape,
        nested: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        let mut starts = self.scratch.take_positions();
        let counts = found(nested.counts_mut())?;
        let (bytes, width_bits) = (self.reader.bytes, u32::from(kind.width_bits()));
        let (offset, all) = (core::mem::take(&mut rows.offset), rows.len());
        let (mut rest, mut items_are_alike) = (&mut rows.positions[..], false);
        while let Some(first) = rest.first() {
            let count = bits_at(bytes, first + offset, width_bits);
            let later = rest[1..].iter().map(|position| position + offset);
            let len = match self.are_alike {
                true => rest.len(),
                false => 1 + run_of(bytes, later, kind.width_bits(), count),
            };
            let (run, after) = rest.split_at_mut(len);
            rest = after;

            let (passes, skipped) = (kind.passes(count as usize), offset + width_bits as usize);
            self.reader.seek(run[len - 1] + skipped)?;
            let cost = body.min_values.max(1).saturating_mul(len);
            self.reader.admit(kind, count as usize, body, cost)?;
            counts.push(kind, count as usize, len);
            if body.is_fixed {
                push_items(&mut starts, (run, skipped), passes, body.min_bits);
                let bits = skipped + passes * body.min_bits;
                if len == all {
                    rows.offset = bits;
                } else {
                    run.iter_mut().for_each(|position| *position += bits);
                }
                continue;
            }
            for position in run {
                // The items are charged when they are read, so this scan works on a copy.
                let mut scan = self.reader;
                scan.seek(*position + skipped)?;
                items_are_alike = locate(&mut scan, body, passes, &mut starts)? && all == 1;
                *position = scan.position;
            }
        }
        let are_alike = core::mem::replace(&mut self.are_alike, items_are_alike);
        self.records(body, found(nested.child_mut(0))?, Rows::new(starts))?;
        self.are_alike = are_alike;
        Ok(())
    }
}

/// The part after the numbers from `first` on that fit in `room` bits, and their size.
fn word_end(parts: &[Part], first: usize, room: u32) -> (usize, u32) {
    let (mut end, mut bits) = (first, 0);
    while let Some(&Part { role: Role::Value { encoding, .. }, .. }) = parts.get(end) {
        let width = encoding.width_bits() as u32;
        if encoding.is_text() || bits + width > room {
            break;
        }
        (end, bits) = (end + 1, bits + width);
    }
    (end, bits)
}
