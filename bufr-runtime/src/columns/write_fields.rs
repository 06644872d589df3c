//! Columns to compressed data, and to layouts that depend on their data.

use super::Column;
use super::node::{Node, found, is_given};
use super::scratch::{Scratch, front};
use crate::bits::Writer;
use crate::fields::FieldWriter;
use crate::shape::{Part, Role, Shape};
use crate::{Count, Encoding, Error, ErrorKind, kernels};

pub(super) fn write(
    columns: &dyn Node,
    shape: &'static Shape,
    rows: usize,
    compressed: bool,
    writer: &mut Writer<'_>,
    scratch: &mut Scratch,
) -> Result<(), Error> {
    let mut write = |first, len| {
        let mut output = FieldWriter::new(writer, shape, compressed)?;
        let selection = Selection { first, stride: 1, len, of: rows };
        Walk { output: &mut output, scratch }.parts(shape.parts, columns, selection)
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

struct Walk<'o, 'w, 'a> {
    output: &'o mut FieldWriter<'w, 'a>,
    scratch: &'o mut Scratch,
}

impl Walk<'_, '_, '_> {
    fn parts(
        &mut self,
        parts: &'static [Part],
        node: &dyn Node,
        rows: Selection,
    ) -> Result<(), Error> {
        for (index, part) in parts.iter().enumerate() {
            let written = if part.name.is_empty() {
                self.output.defaults(core::slice::from_ref(part))
            } else if let Role::Value { encoding: Encoding::Number(format), .. } = part.role
                && let Some(column) = node.column(index).filter(|column| column.len() == rows.of)
            {
                let stored = Encoding::Number(format);
                self.output.resolve(stored).and_then(|_| self.numbers(stored, column, rows))
            } else {
                self.picked(part, found(node.child(index))?, rows)
            };
            written.map_err(|error| error.in_field(&part.name))?;
        }
        Ok(())
    }

    #[inline(never)]
    fn picked(&mut self, part: &Part, node: &dyn Node, rows: Selection) -> Result<(), Error> {
        match part.role {
            Role::Group(body) => self.parts(body.parts, node, rows),
            Role::Replication { count: Count::Fixed(count), body } => (0..usize::from(count))
                .try_for_each(|pass| {
                    let item = found(node.child(pass))?;
                    self.parts(body.parts, item, rows).map_err(|error| error.in_item(pass))
                }),
            Role::Replication { count, body } => self.delayed(count, body, node, rows),
            Role::Value { encoding, .. } if is_given(node.rows(), rows.of)? => {
                let stored = self.output.resolve(encoding)?;
                if !stored.is_text() {
                    return self.numbers(stored, found(node.numbers())?, rows);
                }
                let column = found(node.texts())?;
                if let Some(block) = (rows.len == column.len())
                    .then(|| column.block(stored.width_bits() / 8))
                    .flatten()
                {
                    return self.output.differing_texts(block, stored.width_bits() / 8);
                }
                self.scratch.octets.resize(stored.width_bits() / 4, 0);
                self.output.texts(rows.len, &mut self.scratch.octets, &mut |subset, octets| {
                    column.write(rows.row(subset), octets)
                })
            }
            _ => self.output.defaults(core::slice::from_ref(part)),
        }
    }

    #[inline(always)]
    fn numbers(&mut self, stored: Encoding, column: &Column, rows: Selection) -> Result<(), Error> {
        // A scan of the whole column pays only if the whole column is being written.
        let constant =
            if rows.len == column.len() { column.only_value() } else { column.constant() };
        if let Some(value) = constant {
            let raw = stored.format().raw_from_f64(value).map_err(|error| error.in_subset(0))?;
            return self.output.constant(stored, raw);
        }
        self.varying(stored, column, rows)
    }

    #[inline(never)]
    fn varying(&mut self, stored: Encoding, column: &Column, rows: Selection) -> Result<(), Error> {
        let Scratch { values: spare, narrow, .. } = self.scratch;
        let values = column.select(rows.first, rows.stride, front(spare, rows.len));
        let raws = front(narrow, rows.len);
        if let Some(range) = kernels::round_narrow(values, stored.format(), raws) {
            return self.output.narrow_numbers(stored, raws, range);
        }
        self.output.numbers(stored, rows.len, &mut |subset, raws, format| {
            kernels::quantise(&values[subset..subset + raws.len()], format, raws)
        })
    }

    fn delayed(
        &mut self,
        kind: Count,
        body: &'static Shape,
        nested: &dyn Node,
        rows: Selection,
    ) -> Result<(), Error> {
        let (counts, items) = (found(nested.counts())?, found(nested.child(0))?);
        if !is_given(counts.rows(), rows.of)? {
            is_given(items.rows(), 0)?;
            return self.output.count(kind, 0);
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
            self.parts(body.parts, items, selection).map_err(|error| error.in_item(pass))
        })
    }
}
