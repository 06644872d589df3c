//! Uncompressed data to columns, breadth first.
//!
//! It finds where every row of a record starts, loads the same word of each, and cuts whole
//! columns from those words with vector instructions. A record is a subset or the body of a
//! replication, and a row is one occurrence of it.
//!
//! Invariant: at each part, `rows.positions()[row] + rows.offset` is where that part starts in
//! that row. A part of fixed size only adds to the offset.

mod numbers;
mod replication;

use alloc::vec::Vec;

use super::TextColumn;
use super::locate::locate;
use super::node::{Node, require};
use super::rows::Rows;
use super::scratch::Scratch;
use crate::bits::{Reader, Scrutiny, octets_at};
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
    let mut plain = PlainReader { reader, scratch };
    plain.records(parts, columns, Rows::of_subsets(starts))?;
    Ok(plain.reader.position)
}

struct PlainReader<'a, 'w> {
    /// Holds the budget of values. Its position is set for each row.
    reader: Reader<'a>,
    scratch: &'w mut Scratch,
}

impl PlainReader<'_, '_> {
    /// Reads all `parts` from every row.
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
                    index = self.numbers(parts, index, node, rows)?;
                    continue;
                }
                Role::Value { encoding, .. } => {
                    let column = require(node.child_mut(index).and_then(Node::texts_mut))?;
                    self.texts(encoding.width_bits() / 8, column, rows);
                }
                Role::Group(ref body) => {
                    self.parts(&body.parts, require(node.child_mut(index))?, rows)?
                }
                Role::Replication { count: Count::Fixed(count), ref body } if S::HAS_ARRAYS => {
                    let array = require(node.child_mut(index))?;
                    for pass in 0..usize::from(count) {
                        self.parts(&body.parts, require(array.child_mut(pass))?, rows)?;
                    }
                }
                Role::Replication { count, ref body } => {
                    self.replication(count, body, require(node.child_mut(index))?, rows)?;
                }
                Role::Bitmap(_) => {}
            }
            index += 1;
        }
        Ok(())
    }

    #[inline(always)]
    fn texts(&self, len_octets: usize, column: &mut TextColumn, rows: &mut Rows) {
        let texts = column.grow(rows.len(), len_octets).chunks_mut(len_octets.max(1));
        for (text, position) in texts.zip(rows.positions()) {
            octets_at(self.reader.bytes, position + rows.offset, text);
        }
        rows.offset += 8 * len_octets;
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
}
