//! Uncompressed data to columns, breadth first.
//!
//! It finds where every row of a record starts, loads the same word of each, and cuts whole
//! columns from those words with vector instructions.

use alloc::vec::Vec;

use super::locate::{locate, run_of};
use super::node::{Node, found};
use super::rows::{Rows, push_items};
use super::scratch::Scratch;
use crate::bits::{Reader, Scrutiny, bits_at, octets_at};
use crate::kernels::{self, FRACTION_BITS, Pair};
use crate::shape::{Named, Part, Role, Shape};
use crate::{Count, Error};

/// Returns where the data ends.
pub(super) fn read<'s, S: Named<'s>>(
    reader: Reader<'_>,
    shape: &'s Shape<S>,
    subsets: usize,
    columns: &mut dyn Node,
    scratch: &mut Scratch,
) -> Result<usize, Error> {
    let mut starts = scratch.take_positions();
    // The last subset needs no scan, as nothing follows it; mostly it is the only one.
    let mut scan = reader;
    locate(&mut scan, shape, subsets - 1, &mut starts)?;
    starts.push(scan.position);
    read_at(reader, &shape.parts, starts, columns, scratch)
}

/// Reads `parts` from each of `starts` on, and returns where the last ends.
pub(super) fn read_at<'s, S: Named<'s>>(
    reader: Reader<'_>,
    parts: &'s [Part<S>],
    starts: Vec<usize>,
    columns: &mut dyn Node,
    scratch: &mut Scratch,
) -> Result<usize, Error> {
    let mut walk = Walk { reader, scratch };
    walk.records(parts, columns, Rows::of_subsets(starts))?;
    Ok(walk.reader.position)
}

struct Walk<'a, 'w> {
    /// Holds the budget of values. Its position is set for each row.
    reader: Reader<'a>,
    scratch: &'w mut Scratch,
}

impl Walk<'_, '_> {
    fn records<'s, S: Named<'s>>(
        &mut self,
        parts: &'s [Part<S>],
        node: &mut dyn Node,
        mut rows: Rows,
    ) -> Result<(), Error> {
        if let Some(last) = rows.len().checked_sub(1) {
            self.parts(parts, node, &mut rows)?;
            // Loads past the end give zeros, so checking the last row afterwards is enough.
            self.reader.seek(rows.positions()[last] + rows.offset)?;
        }
        self.scratch.positions.push(rows.into_positions());
        Ok(())
    }

    fn parts<'s, S: Named<'s>>(
        &mut self,
        parts: &'s [Part<S>],
        node: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        let mut index = 0;
        while let Some(part) = parts.get(index) {
            match part.role {
                _ if part.is_skipped() => self.skip(part, rows)?,
                _ if part.number.is_some() => {
                    index = match *rows.positions() {
                        [position] => {
                            self.one_row(parts, index, node, (position, &mut rows.offset))?
                        }
                        _ => self.words(parts, index, node, rows)?,
                    };
                    continue;
                }
                Role::Value { encoding, .. } => {
                    let len = encoding.width_bits() / 8;
                    let column = found(node.child_mut(index).and_then(Node::texts_mut))?;
                    let texts = column.grow(rows.len(), len).chunks_mut(len.max(1));
                    for (text, position) in texts.zip(rows.positions()) {
                        octets_at(self.reader.bytes, position + rows.offset, text);
                    }
                    rows.offset += 8 * len;
                }
                Role::Group(ref body) => {
                    self.parts(&body.parts, found(node.child_mut(index))?, rows)?
                }
                Role::Replication { count: Count::Fixed(count), ref body } if S::HAS_ARRAYS => {
                    let array = found(node.child_mut(index))?;
                    for pass in 0..usize::from(count) {
                        self.parts(&body.parts, found(array.child_mut(pass))?, rows)?;
                    }
                }
                Role::Replication { count, ref body } => {
                    self.delayed(count, body, found(node.child_mut(index))?, rows)?;
                }
                Role::Bitmap(_) => {}
            }
            index += 1;
        }
        Ok(())
    }

    fn skip<'s, S: Named<'s>>(&mut self, part: &'s Part<S>, rows: &mut Rows) -> Result<(), Error> {
        if part.is_fixed() {
            rows.offset += part.min_bits();
            return Ok(());
        }
        let offset = core::mem::take(&mut rows.offset);
        for position in rows.positions_mut() {
            self.reader.seek(*position + offset)?;
            self.reader.pass(core::slice::from_ref(part), Scrutiny::Lengths)?;
            *position = self.reader.position;
        }
        Ok(())
    }

    /// Reads the numbers from part `first` on, and returns the next part.
    fn one_row<'s, S: Named<'s>>(
        &self,
        parts: &'s [Part<S>],
        first: usize,
        node: &mut dyn Node,
        (position, offset): (usize, &mut usize),
    ) -> Result<usize, Error> {
        let (mut index, mut next) = (first, position + *offset);
        while let Some(Part { name, number: Some(format), .. }) = parts.get(index) {
            if !name.is_empty() {
                let raw = bits_at(self.reader.bytes, next, format.width_bits.into());
                found(node.column_mut(index))?.push(format.to_f64(raw).unwrap_or(f64::NAN));
            }
            (index, next) = (index + 1, next + usize::from(format.width_bits));
        }
        *offset = next - position;
        Ok(index)
    }

    /// Reads the numbers from part `first` on that lie in the next two words, and returns the next part.
    fn words<'s, S: Named<'s>>(
        &mut self,
        parts: &'s [Part<S>],
        first: usize,
        node: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<usize, Error> {
        let own_bits = parts[first].number.map_or(0, |format| format.width_bits.into());
        let (middle, bits) = word_end(parts, first, FRACTION_BITS.max(own_bits));
        let (end, more_bits) = word_end(parts, middle, Pair::room_after(bits));
        let pair = Pair { offset: rows.offset, widths: [bits, more_bits] };
        for (_, places) in rows.chunks() {
            let len = places.positions.len();
            let [one, other] = &mut self.scratch.chunks.raws;
            let (one, other) = (&mut one[..len], &mut other[..len]);
            kernels::gather(self.reader.bytes, places, pair, [one, other]);
            for (indices, words, mut shift) in
                [(first..middle, one, bits), (middle..end, other, more_bits)]
            {
                for (index, part) in indices.clone().zip(&parts[indices]) {
                    let format = found(part.number.as_ref())?;
                    shift -= u32::from(format.width_bits);
                    if !part.is_skipped() {
                        let column = found(node.column_mut(index))?;
                        kernels::cut(words, shift, format, column.grow(words.len()));
                    }
                }
            }
        }
        rows.offset += (bits + more_bits) as usize;
        Ok(end)
    }

    fn delayed<'s, S: Named<'s>>(
        &mut self,
        kind: Count,
        body: &'s Shape<S>,
        nested: &mut dyn Node,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        let mut starts = self.scratch.take_positions();
        let counts = found(nested.counts_mut())?;
        let (bytes, offset) = (self.reader.bytes, core::mem::take(&mut rows.offset));
        let skipped = offset + usize::from(kind.width_bits());
        let (mut first, mut passes, mut items_are_alike) = (0, 0, false);
        while let [position, later @ ..] = &rows.positions()[first..] {
            let count = match kind {
                Count::Fixed(count) => count.into(),
                _ => bits_at(bytes, position + offset, kind.width_bits().into()),
            };
            let later = later.iter().map(|position| position + offset);
            let len = 1 + match rows.are_alike || matches!(kind, Count::Fixed(_)) {
                true => later.len(),
                false => run_of(bytes, later, kind.width_bits(), count),
            };
            let run = first..first + len;
            (first, passes) = (run.end, kind.passes(count as usize));

            self.reader.seek(rows.positions()[run.end - 1] + skipped)?;
            let cost = body.min_values.max(1).saturating_mul(len);
            self.reader.admit(kind, count as usize, body, cost)?;
            counts.push(kind, count as usize, len);
            if body.is_fixed {
                push_items(
                    &mut starts,
                    (&rows.positions()[run.clone()], skipped),
                    passes,
                    body.min_bits,
                );
                let bits = skipped + passes * body.min_bits;
                if len == rows.len() {
                    rows.offset = bits;
                } else {
                    rows.positions_mut()[run].iter_mut().for_each(|position| *position += bits);
                }
                continue;
            }
            let is_alone = rows.len() == 1;
            for position in &mut rows.positions_mut()[run] {
                // The items are charged when they are read, so this scan works on a copy.
                let mut scan = self.reader;
                scan.seek(*position + skipped)?;
                items_are_alike = locate(&mut scan, body, passes, &mut starts)? && is_alone;
                *position = scan.position;
            }
        }
        let mut items = Rows::of_items(starts, rows, passes);
        items.are_alike = items_are_alike;
        self.records(&body.parts, found(nested.child_mut(0))?, items)
    }
}

/// The part after the numbers from `first` on that fit in `room` bits, and their size.
fn word_end<'s, S: Named<'s>>(parts: &'s [Part<S>], first: usize, room: u32) -> (usize, u32) {
    let (mut end, mut bits) = (first, 0);
    while let Some(Part { number: Some(format), .. }) = parts.get(end)
        && bits + u32::from(format.width_bits) <= room
    {
        (end, bits) = (end + 1, bits + u32::from(format.width_bits));
    }
    (end, bits)
}
