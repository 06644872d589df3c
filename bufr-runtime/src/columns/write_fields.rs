//! Columns to compressed data, and to layouts that depend on their data.

use alloc::vec::Vec;

use super::Column;
use super::node::{Node, found, is_given};
use super::scratch::{Scratch, front};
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
        let selection = Selection { first, stride: 1, len, of: rows };
        Walk { output: &mut output, values, narrow, octets }.parts(&shape.parts, columns, selection)
    };
    if compressed {
        return write(0, rows);
    }
    (0..rows).try_for_each(|row| write(row, 1).map_err(|error| error.in_subset(row)))
}

/// The rows that hold one occurrence of a record, one from each subset.
#[derive(Clone, Copy)]
struct Selection {
    first: usize,
    stride: usize,
    len: usize,
    /// The rows that each column of the record must have.
    of: usize,
}

impl Selection {
    fn row(self, subset: usize) -> usize {
        self.first + subset * self.stride
    }
}

/// A part of a record, which may be an item of a fixed replication.
struct Place<'n, 's, S: Named<'s>> {
    parts: &'s [Part<S>],
    index: usize,
    node: &'n dyn Node,
    array: Option<&'n dyn Node>,
    pass: usize,
}

impl<'s, S: Named<'s>> Place<'_, 's, S> {
    /// The part at this place. After the last, it goes on to the next item.
    #[inline(always)]
    fn part(&mut self) -> Option<&'s Part<S>> {
        if self.index == self.parts.len() {
            self.node = self.array?.child(self.pass + 1)?;
            (self.pass, self.index) = (self.pass + 1, 0);
        }
        self.parts.get(self.index)
    }
}

struct Walk<'o, 'w, 'a> {
    output: &'o mut FieldWriter<'w, 'a>,
    values: &'o mut Vec<f64>,
    narrow: &'o mut Vec<u32>,
    octets: &'o mut Vec<u8>,
}

impl Walk<'_, '_, '_> {
    fn parts<'s, S: Named<'s>>(
        &mut self,
        parts: &'s [Part<S>],
        node: &dyn Node,
        rows: Selection,
    ) -> Result<(), Error> {
        self.parts_from(&mut Place { parts, index: 0, node, array: None, pass: 0 }, rows)
    }

    /// After an error, `place` is where that was.
    fn parts_from<'s, S: Named<'s>>(
        &mut self,
        place: &mut Place<'_, 's, S>,
        rows: Selection,
    ) -> Result<(), Error> {
        loop {
            if rows.len == rows.of
                && let Some(writer) = self.output.for_constants()
            {
                constants(place, rows.len, writer);
            }
            let Some(part) = place.part() else { return Ok(()) };
            let written = match place.node.child(place.index).filter(|_| !part.is_skipped()) {
                Some(child) => self.picked(part, child, rows),
                None => self.output.defaults(core::slice::from_ref(part)),
            };
            written.map_err(|error| error.in_field(S::name(part)))?;
            place.index += 1;
        }
    }

    fn picked<'s, S: Named<'s>>(
        &mut self,
        part: &'s Part<S>,
        node: &dyn Node,
        rows: Selection,
    ) -> Result<(), Error> {
        match part.role {
            Role::Group(ref body) => self.parts(&body.parts, node, rows),
            Role::Replication { count: Count::Fixed(_), ref body } if S::HAS_ARRAYS => {
                let Some(first) = node.child(0) else { return Ok(()) };
                let mut place =
                    Place { parts: &body.parts, index: 0, node: first, array: Some(node), pass: 0 };
                self.parts_from(&mut place, rows).map_err(|error| error.in_item(place.pass))
            }
            Role::Replication { count, ref body } => self.delayed(count, body, node, rows),
            Role::Value { encoding, .. } if is_given(node.rows(), rows.of)? => {
                let stored = self.output.resolve(encoding)?;
                if !stored.is_text() {
                    return self.numbers(stored, found(node.numbers())?, rows);
                }
                let column = found(node.texts())?;
                if rows.len == column.len()
                    && let Some(block) = column.block(stored.width_bits() / 8)
                {
                    return self.output.differing_texts(block, stored.width_bits() / 8);
                }
                self.octets.resize(stored.width_bits() / 4, 0);
                self.output.texts(rows.len, self.octets, &mut |subset, octets| {
                    column.write(rows.row(subset), octets)
                })
            }
            _ => self.output.defaults(core::slice::from_ref(part)),
        }
    }

    fn numbers(&mut self, stored: Encoding, column: &Column, rows: Selection) -> Result<(), Error> {
        if let Some(value) = column.constant() {
            let raw = stored.format().raw_from_f64(value).map_err(|error| error.in_subset(0))?;
            return self.output.constant(stored, raw);
        }
        let values = column.select(rows.first, rows.stride, front(self.values, rows.len));
        let raws = front(self.narrow, rows.len);
        if let Some(range) = kernels::round_narrow(values, &stored.format(), raws) {
            return self.output.narrow_numbers(stored, raws, range);
        }
        self.output.numbers(stored, rows.len, &mut |subset, raws, format| {
            kernels::quantise(&values[subset..subset + raws.len()], &format, raws)
        })
    }

    fn delayed<'s, S: Named<'s>>(
        &mut self,
        kind: Count,
        body: &'s Shape<S>,
        nested: &dyn Node,
        rows: Selection,
    ) -> Result<(), Error> {
        let (counts, items) = (found(nested.counts())?, found(nested.child(0))?);
        if !is_given(counts.rows(), rows.of)? {
            is_given(items.rows(), 0)?;
            let count = if let Count::Fixed(count) = kind { count.into() } else { 0 };
            self.output.count(kind, count)?;
            return (0..count).try_for_each(|_| self.output.defaults(&body.parts));
        }
        let (offsets, count) = (counts.offsets(), counts.checked_count(kind, rows.first)?);
        let first = offsets[rows.first];
        let stride = if rows.len > 1 { offsets[rows.row(1)] - first } else { 1 };
        for subset in 1..rows.len {
            let row = rows.row(subset);
            if counts.checked_count(kind, row)? != count || offsets[row] != first + subset * stride
            {
                return Err(Error::from(ErrorKind::VariesBetweenSubsets).in_subset(subset));
            }
        }
        if counts.items() == 0 {
            is_given(items.rows(), 0)?;
        }
        self.output.count(kind, count)?;
        (0..kind.passes(count)).try_for_each(|pass| {
            let selection = Selection { first: first + pass, stride, of: counts.items(), ..rows };
            self.parts(&body.parts, items, selection).map_err(|error| error.in_item(pass))
        })
    }
}

/// Writes the parts from `place` on while they are constant columns. In real messages most are, so
/// this loop does nothing else.
#[inline(always)]
fn constants<'s, S: Named<'s>>(place: &mut Place<'_, 's, S>, rows: usize, writer: &mut Writer<'_>) {
    kernels::with_best_instructions(
        #[inline(always)]
        move || {
            let mut here = Place { ..*place };
            writer.locally(
                #[inline(always)]
                |writer| {
                    while let Some(Part { name, number: Some(format), .. }) = here.part()
                        && !name.is_empty()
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
            *place = here;
        },
    )
}
