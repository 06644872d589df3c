//! Uncompressed data to columns, breadth first.
//!
//! It finds where every row of a record starts, loads the same word of each, and cuts whole
//! columns from those words with vector instructions.

use alloc::vec::Vec;

use super::CHUNK;
use super::node::{Node, found};
use super::scratch::Scratch;
use crate::bits::{Reader, WORD_BITS, bits_at, load, octets_at};
use crate::shape::{Part, Role, Shape};
use crate::{Count, Error, kernels};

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
    Walk { reader, scratch }.records(shape, columns, starts)
}

/// Notes where each of the next `count` records starts, and passes over them.
fn locate(
    reader: &mut Reader<'_>,
    shape: &'static Shape,
    count: usize,
    starts: &mut Vec<usize>,
) -> Result<(), Error> {
    if shape.is_fixed {
        let first = reader.take(shape.min_bits.saturating_mul(count))?;
        starts.extend((0..count).map(|index| first + index * shape.min_bits));
        return Ok(());
    }
    let Some(stride) = Stride::of(shape) else {
        return (0..count).try_for_each(|_| {
            starts.push(reader.position);
            reader.skip(shape.parts)
        });
    };
    let (bytes, mut position, mut left) = (reader.bytes, reader.position, count);
    while left > 0 {
        // Counts seldom change. Betting on that takes their loads off the critical path.
        let inner =
            bits_at(bytes, position + stride.count_offset, stride.count.width_bits().into());
        let bits = stride.item_bits.saturating_mul(stride.count.passes(inner as usize));
        let bits = bits.saturating_add(shape.min_bits);
        reader.seek(position)?;
        reader.expect(bits)?;
        let later = (1..left).map(|index| position + index * bits + stride.count_offset);
        let run = 1 + run_of(bytes, later, stride.count.width_bits(), inner);
        starts.extend((0..run).map(|index| position + index * bits));
        (position, left) = (position + run * bits, left - run);
    }
    Ok(reader.seek(position)?)
}

/// A record whose size depends on one count.
struct Stride {
    count_offset: usize,
    count: Count,
    item_bits: usize,
}

impl Stride {
    fn of(shape: &Shape) -> Option<Self> {
        let index = shape.parts.iter().position(|part| !part.is_fixed())?;
        let Role::Replication { count, body } = shape.parts[index].role else { return None };
        let is_simple = body.is_fixed && shape.parts[index + 1..].iter().all(Part::is_fixed);
        let count_offset = shape.parts[..index].iter().map(Part::min_bits).sum();
        is_simple.then_some(Self { count_offset, count, item_bits: body.min_bits })
    }
}

/// The rows of one record. The next part of each is `offset` bits past its position.
struct Rows {
    positions: Vec<usize>,
    offset: usize,
}

struct Walk<'a, 's> {
    /// Holds the budget of values. Its position is set for each row.
    reader: Reader<'a>,
    scratch: &'s mut Scratch,
}

impl Walk<'_, '_> {
    fn records(
        &mut self,
        shape: &'static Shape,
        node: &mut dyn Node,
        positions: Vec<usize>,
    ) -> Result<(), Error> {
        let mut rows = Rows { positions, offset: 0 };
        if let Some(last) = rows.positions.len().checked_sub(1) {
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
                    let texts = column.grow(rows.positions.len(), len).chunks_mut(len.max(1));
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
        let (middle, bits) = word_end(parts, first);
        let (end, more_bits) = match word_end(parts, middle) {
            next if bits.max(next.1) <= WORD_BITS as usize => next,
            _ => (middle, 0),
        };
        let (bytes, offset) = (self.reader.bytes, rows.offset);
        for positions in rows.positions.chunks(CHUNK) {
            let (one, other) = self.scratch.raws.split_at_mut(CHUNK);
            let (one, other) = (&mut one[..positions.len()], &mut other[..positions.len()]);
            if positions.len() == 1 || bits > WORD_BITS as usize {
                for ((one, other), position) in one.iter_mut().zip(&mut *other).zip(positions) {
                    (*one, *other) = (
                        bits_at(bytes, position + offset, 64),
                        bits_at(bytes, position + offset + bits, 64),
                    );
                }
            } else if end > middle {
                kernels::gather_two(bytes, positions, [offset, offset + bits], [one, other]);
            } else {
                kernels::gather(bytes, positions, offset, one);
            }
            for (indices, words) in [(first..middle, one), (middle..end, other)] {
                let mut shift = u64::BITS;
                for (index, part) in indices.clone().zip(&parts[indices]) {
                    let format = part.encoding().format();
                    shift -= u32::from(format.width_bits);
                    if !part.name.is_empty() {
                        let column = found(node.child_mut(index).and_then(Node::numbers_mut))?;
                        kernels::cut(words, shift, format, column.grow(words.len()));
                    }
                }
            }
        }
        rows.offset += bits + more_bits;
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
        let offset = core::mem::take(&mut rows.offset);
        let mut rest = &mut rows.positions[..];
        while let Some(first) = rest.first() {
            let count = bits_at(bytes, first + offset, width_bits);
            let later = rest[1..].iter().map(|position| position + offset);
            let len = 1 + run_of(bytes, later, kind.width_bits(), count);
            let (run, after) = rest.split_at_mut(len);
            rest = after;

            let (passes, skipped) = (kind.passes(count as usize), offset + width_bits as usize);
            self.reader.seek(run[len - 1] + skipped)?;
            self.reader.admit(
                kind,
                count as usize,
                body,
                body.min_values.max(1).saturating_mul(len),
            )?;
            counts.push(kind, count as usize, len);
            if body.is_fixed {
                locate_fixed(run, skipped, passes, body.min_bits, &mut starts);
                continue;
            }
            for position in run {
                // The items are charged when they are read, so this scan works on a copy.
                let mut scan = self.reader;
                scan.seek(*position + skipped)?;
                locate(&mut scan, body, passes, &mut starts)?;
                *position = scan.position;
            }
        }
        self.records(body, found(nested.child_mut(0))?, starts)
    }
}

/// The part after the numbers from `first` on that one word holds, and their size.
fn word_end(parts: &[Part], first: usize) -> (usize, usize) {
    let (mut end, mut bits) = (first, 0);
    while let Some(&Part { role: Role::Value { encoding, .. }, .. }) = parts.get(end) {
        if encoding.is_text() || bits > 0 && bits + encoding.width_bits() >= WORD_BITS as usize {
            break;
        }
        (end, bits) = (end + 1, bits + encoding.width_bits());
    }
    (end, bits)
}

/// How many counts, from the first on, equal `count`.
#[inline(always)]
fn run_of(
    bytes: &[u8],
    positions: impl Iterator<Item = usize>,
    width_bits: u8,
    count: u64,
) -> usize {
    kernels::with_best_instructions(
        #[inline(always)]
        || {
            let mut len = 0;
            for position in positions {
                if position / 8 >= bytes.len()
                    || load(bytes, position / 8) << (position % 8) >> (64 - width_bits) != count
                {
                    break;
                }
                len += 1;
            }
            len
        },
    )
}

/// Notes where the items of rows with one count start, and moves each row past its items.
fn locate_fixed(
    rows: &mut [usize],
    skipped: usize,
    passes: usize,
    item_bits: usize,
    starts: &mut Vec<usize>,
) {
    let first = starts.len();
    starts.resize(first + rows.len() * passes, 0);
    let starts = &mut starts[first..];
    // The longer loop goes inside.
    if passes < rows.len() {
        for pass in 0..passes {
            for (items, position) in starts.chunks_exact_mut(passes).zip(&*rows) {
                items[pass] = position + skipped + pass * item_bits;
            }
        }
    } else {
        for (items, position) in starts.chunks_exact_mut(passes).zip(&*rows) {
            for (pass, start) in items.iter_mut().enumerate() {
                *start = position + skipped + pass * item_bits;
            }
        }
    }
    rows.iter_mut().for_each(|position| *position += skipped + passes * item_bits);
}
