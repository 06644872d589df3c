//! Layouts that depend on their data, to columns: one value at a time.

use super::node::{Node, require};
use crate::bits::Reader;
use crate::fields::FieldReader;
use crate::shape::{Named, Part, Role, Shape};
use crate::{Count, Error};

/// Returns where the data ends.
pub(super) fn read<'s, S: Named<'s>>(
    mut reader: Reader<'_>,
    shape: &'s Shape<S>,
    subsets: usize,
    columns: &mut dyn Node,
) -> Result<usize, Error> {
    let mut end = reader.position;
    for subset in 0..subsets {
        // Compressed columns are gone through again for each subset.
        let place_in_columns = if reader.compressed { subset } else { 0 };
        let mut input = FieldReader::new(reader, shape, place_in_columns)?;
        parts(&mut input, &shape.parts, columns).map_err(|error| error.in_subset(subset))?;
        end = input.reader.position;
        if reader.compressed {
            reader.is_checked = true;
        } else {
            reader = input.reader;
        }
    }
    Ok(end)
}

fn parts<'s, S: Named<'s>>(
    input: &mut FieldReader<'_>,
    list: &'s [Part<S>],
    node: &mut dyn Node,
) -> Result<(), Error> {
    for (index, part) in list.iter().enumerate() {
        if part.is_skipped() {
            input.pass(core::slice::from_ref(part))?;
        } else {
            let child = require(node.child_mut(index))?;
            picked(input, part, child).map_err(|error| error.in_field(S::name(part)))?;
        }
    }
    Ok(())
}

fn picked<'s, S: Named<'s>>(
    input: &mut FieldReader<'_>,
    part: &'s Part<S>,
    node: &mut dyn Node,
) -> Result<(), Error> {
    match part.role {
        Role::Value { encoding, .. } => {
            let located = input.locate(encoding)?;
            if located.stored.is_text() {
                let octets = require(node.texts_mut())?.grow(1, located.stored.width_bits() / 8);
                return input.texts(located, 1, octets, &mut |_, _| Ok(()));
            }
            let column = require(node.numbers_mut())?;
            input.numbers(located, 1, &mut |_, raws, format| {
                raws.iter().for_each(|raw| column.push(format.to_f64(raw).unwrap_or(f64::NAN)));
                Ok(())
            })
        }
        Role::Group(ref body) => parts(input, &body.parts, node),
        Role::Replication { count: kind, ref body } => {
            let count = input.count(part, body, body.min_values)?;
            if !(S::HAS_ARRAYS && matches!(kind, Count::Fixed(_))) {
                require(node.counts_mut())?.push(kind, count, 1);
            }
            (0..kind.passes(count)).try_for_each(|pass| {
                let item = require(node.child_mut(pass))?;
                parts(input, &body.parts, item).map_err(|error| error.in_item(pass))
            })
        }
        Role::Bitmap(_) => Ok(()),
    }
}
