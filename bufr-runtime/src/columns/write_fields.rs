//! Columns to compressed data, and to layouts that depend on their data.

use alloc::vec::Vec;

use super::node::{Node, is_given, require};
use super::scratch::{Scratch, at_least};
use super::{Column, TextColumn};
use crate::bits::{INCREMENT_WIDTH_BITS, WORD_BITS, Writer};
use crate::fields::FieldWriter;
use crate::shape::{Named, Part, Role, Shape};
use crate::{Count, Encoding, Error, ErrorKind, kernels};

pub(super) fn write<'s, S: Named<'s>>(
    columns: &dyn Node,
    shape: &'s Shape<S>,
    rows: usize,
    compressed: bool,
    writer: &mut Writer<'_>,
    scratch: &mut Scratch,
) -> Result<(), Error> {
    let mut write = |first, len| {
        let Scratch { chunks, values, narrow, octets, .. } = scratch;
        let chunk = chunks.raws[0].first_chunk_mut().expect("a chunk of columns is the longer");
        let mut output = FieldWriter::new(writer, shape, compressed, chunk)?;
        let subsets = Occurrence { first, stride: 1, len, total: rows };
        ColumnWriter { output: &mut output, values, narrow, octets }.parts(
            &shape.parts,
            columns,
            subsets,
        )
    };
    if compressed {
        return write(0, rows);
    }
    (0..rows).try_for_each(|row| write(row, 1).map_err(|error| error.in_subset(row)))
}

/// The rows that hold one occurrence of a record, one from each subset.
#[derive(Clone, Copy)]
struct Occurrence {
    first: usize,
    stride: usize,
    len: usize,
    /// The rows that each column of the record must have.
    total: usize,
}

impl Occurrence {
    fn row(self, subset: usize) -> usize {
        self.first + subset * self.stride
    }
}

/// A part of a record, which may be an item of a fixed replication.
struct PartCursor<'n, 's, S: Named<'s>> {
    parts: &'s [Part<S>],
    index: usize,
    node: &'n dyn Node,
    array: Option<&'n dyn Node>,
    pass: usize,
}

impl<'s, S: Named<'s>> PartCursor<'_, 's, S> {
    /// The part at the cursor. After the last, it goes on to the next item.
    #[inline(always)]
    fn part(&mut self) -> Option<&'s Part<S>> {
        if self.index == self.parts.len() {
            self.node = self.array?.child(self.pass + 1)?;
            self.pass += 1;
            self.index = 0;
        }
        self.parts.get(self.index)
    }
}

struct ColumnWriter<'o, 'w, 'a> {
    output: &'o mut FieldWriter<'w, 'a>,
    values: &'o mut Vec<f64>,
    narrow: &'o mut Vec<u32>,
    octets: &'o mut Vec<u8>,
}

impl ColumnWriter<'_, '_, '_> {
    fn parts<'s, S: Named<'s>>(
        &mut self,
        parts: &'s [Part<S>],
        node: &dyn Node,
        rows: Occurrence,
    ) -> Result<(), Error> {
        self.parts_from(&mut PartCursor { parts, index: 0, node, array: None, pass: 0 }, rows)
    }

    /// After an error, `cursor` is at the part that failed.
    fn parts_from<'s, S: Named<'s>>(
        &mut self,
        cursor: &mut PartCursor<'_, 's, S>,
        rows: Occurrence,
    ) -> Result<(), Error> {
        loop {
            if rows.len == rows.total
                && let Some(writer) = self.output.for_constants()
            {
                constants(cursor, rows.len, writer);
            }
            let Some(part) = cursor.part() else { return Ok(()) };
            let written = match cursor.node.child(cursor.index).filter(|_| !part.is_skipped()) {
                Some(child) => self.picked(part, child, rows),
                None => self.output.defaults(core::slice::from_ref(part)),
            };
            written.map_err(|error| error.in_field(S::name(part)))?;
            cursor.index += 1;
        }
    }

    fn picked<'s, S: Named<'s>>(
        &mut self,
        part: &'s Part<S>,
        node: &dyn Node,
        rows: Occurrence,
    ) -> Result<(), Error> {
        match part.role {
            Role::Group(ref body) => self.parts(&body.parts, node, rows),
            Role::Replication { count: Count::Fixed(_), ref body } if S::HAS_ARRAYS => {
                let Some(first) = node.child(0) else { return Ok(()) };
                let mut cursor = PartCursor {
                    parts: &body.parts,
                    index: 0,
                    node: first,
                    array: Some(node),
                    pass: 0,
                };
                self.parts_from(&mut cursor, rows).map_err(|error| error.in_item(cursor.pass))
            }
            Role::Replication { count, ref body } => self.replication(count, body, node, rows),
            Role::Value { encoding, .. } if is_given(node.rows(), rows.total)? => {
                let stored = self.output.resolve(encoding)?;
                if !stored.is_text() {
                    return self.numbers(stored, require(node.numbers())?, rows);
                }
                self.texts(stored.width_bits() / 8, require(node.texts())?, rows)
            }
            _ => self.output.defaults(core::slice::from_ref(part)),
        }
    }

    fn texts(&mut self, len: usize, column: &TextColumn, rows: Occurrence) -> Result<(), Error> {
        if rows.len == column.len()
            && let Some(block) = column.block(len)
        {
            return self.output.differing_texts(block, len);
        }
        self.octets.resize(2 * len, 0);
        self.output.texts(rows.len, self.octets, &mut |subset, octets| {
            column.write(rows.row(subset), octets)
        })
    }

    fn numbers(
        &mut self,
        stored: Encoding,
        column: &Column,
        rows: Occurrence,
    ) -> Result<(), Error> {
        if let Some(value) = column.constant() {
            let raw = stored.format().raw_from_f64(value).map_err(|error| error.in_subset(0))?;
            return self.output.constant(stored, raw);
        }
        let values = column.select(rows.first, rows.stride, at_least(self.values, rows.len));
        let raws = at_least(self.narrow, rows.len);
        if let Some(range) = kernels::round_narrow(values, &stored.format(), raws) {
            return self.output.narrow_numbers(stored, raws, range);
        }
        self.output.numbers(stored, rows.len, &mut |subset, raws, format| {
            kernels::quantise(&values[subset..subset + raws.len()], &format, raws)
        })
    }

    fn replication<'s, S: Named<'s>>(
        &mut self,
        kind: Count,
        body: &'s Shape<S>,
        nested: &dyn Node,
        rows: Occurrence,
    ) -> Result<(), Error> {
        let counts = require(nested.counts())?;
        let items = require(nested.child(0))?;
        if !is_given(counts.rows(), rows.total)? {
            is_given(items.rows(), 0)?;
            let count = if let Count::Fixed(count) = kind { count.into() } else { 0 };
            self.output.count(kind, count)?;
            return (0..count).try_for_each(|_| self.output.defaults(&body.parts));
        }
        let offsets = counts.offsets();
        let count = counts.checked_count(kind, rows.first)?;
        // The same item of every subset must lie at even steps, as it does if their counts agree.
        let first = offsets[rows.first];
        let stride = if rows.len > 1 { offsets[rows.row(1)] - first } else { 1 };
        for subset in 1..rows.len {
            let row = rows.row(subset);
            let has_same_count = counts.checked_count(kind, row)? == count;
            if !has_same_count || offsets[row] != first + subset * stride {
                return Err(Error::from(ErrorKind::VariesBetweenSubsets).in_subset(subset));
            }
        }
        if counts.items() == 0 {
            is_given(items.rows(), 0)?;
        }
        self.output.count(kind, count)?;
        (0..kind.passes(count)).try_for_each(|pass| {
            let items_of_pass =
                Occurrence { first: first + pass, stride, total: counts.items(), ..rows };
            self.parts(&body.parts, items, items_of_pass).map_err(|error| error.in_item(pass))
        })
    }
}

/// Writes the parts from `cursor` on while they are constant columns. In real messages most are, so
/// this loop does nothing else.
#[inline(always)]
fn constants<'s, S: Named<'s>>(
    cursor: &mut PartCursor<'_, 's, S>,
    rows: usize,
    writer: &mut Writer<'_>,
) {
    kernels::with_best_instructions(
        #[inline(always)]
        move || {
            // The compiler keeps local copies of the cursor and the writer in registers.
            let mut here = PartCursor { ..*cursor };
            writer.locally(
                #[inline(always)]
                |writer| {
                    while let Some(part @ Part { number: Some(format), .. }) = here.part()
                        && !part.is_skipped()
                        && let bits @ ..=WORD_BITS =
                            u32::from(format.width_bits) + INCREMENT_WIDTH_BITS
                        && let Some(column) = here.node.column(here.index)
                        && column.len() == rows
                        && let Some(value) = column.only_value()
                        && let Some(raw) = format.quick_raw(value)
                    {
                        writer.put(raw << INCREMENT_WIDTH_BITS, bits);
                        here.index += 1;
                    }
                },
            );
            *cursor = here;
        },
    )
}
