//! The uncompressed size of columns, and where their rows will start.

use alloc::vec::Vec;

use super::nested::Counts;
use super::node::{Node, is_given, require};
use super::rows::{Rows, push_evenly};
use super::scratch::Scratch;
use crate::shape::{Role, Shape};
use crate::{Count, Error};

/// The bits of `rows` records. It also proves that their counts can be written.
pub(super) fn total_bits(shape: &Shape, node: &dyn Node, rows: usize) -> Result<usize, Error> {
    let mut bits = shape.min_bits.saturating_mul(rows);
    each_delayed(shape, node, &mut |kind, body, counts, items| {
        if !is_given(counts.rows(), rows)? {
            // Without counts there must be no items.
            return is_given(items.rows(), 0).map(drop);
        }
        counts.check(kind)?;
        bits = bits.saturating_add(total_bits(body, items, counts.items())?);
        Ok(())
    })?;
    Ok(bits)
}

/// Where each of the first `rows` records would start if they lay end to end from `first` on,
/// and last where they would end. [`total_bits`] must have accepted them.
pub(super) fn boundaries(
    shape: &Shape,
    node: &dyn Node,
    first: usize,
    rows: usize,
    scratch: &mut Scratch,
) -> Result<Vec<usize>, Error> {
    let mut starts = scratch.take_positions();
    push_evenly(&mut starts, first, shape.min_bits, rows + 1);
    if rows == 0 {
        return Ok(starts);
    }
    each_delayed(shape, node, &mut |_, body, counts, items| {
        // Each row starts later by the size of all the items in the rows before it.
        let rows = starts.iter_mut().zip(counts.offsets());
        if body.is_fixed {
            rows.for_each(|(start, before)| *start += before * body.min_bits);
        } else {
            let inner = boundaries(body, items, 0, counts.items(), scratch)?;
            rows.for_each(|(start, &before)| *start += inner[before]);
            scratch.positions.push(inner);
        }
        Ok(())
    })?;
    Ok(starts)
}

/// Moves the `boundaries` of items that lie end to end into their rows, and the rows past them.
pub(super) fn spread(boundaries: &mut Vec<usize>, counts: &Counts, rows: &mut Rows) {
    let offset = core::mem::take(&mut rows.offset);
    for (position, items) in rows.positions_mut().iter_mut().zip(counts.offsets().windows(2)) {
        let gap = *position + offset - boundaries[items[0]];
        *position = gap + boundaries[items[1]];
        boundaries[items[0]..items[1]].iter_mut().for_each(|start| *start += gap);
    }
    boundaries.pop();
}

/// Takes a delayed replication's kind, body, counts and items.
type Visit<'v> = &'v mut dyn FnMut(Count, &Shape, &Counts, &dyn Node) -> Result<(), Error>;

/// Visits the delayed replications that have columns, but not those inside them.
fn each_delayed(shape: &Shape, node: &dyn Node, visit: Visit<'_>) -> Result<(), Error> {
    for (index, part) in shape.parts.iter().enumerate() {
        if part.number.is_some() || part.is_fixed() || part.is_skipped() {
            continue;
        }
        let child = require(node.child(index))?;
        let visited = match part.role {
            Role::Group(body) => each_delayed(body, child, visit),
            Role::Replication { count: Count::Fixed(count), body } => (0..usize::from(count))
                .try_for_each(|pass| {
                    let item = require(child.child(pass))?;
                    each_delayed(body, item, visit).map_err(|error| error.in_item(pass))
                }),
            Role::Replication { count, body } => {
                visit(count, body, require(child.counts())?, require(child.child(0))?)
            }
            Role::Value { .. } | Role::Bitmap(_) => Ok(()),
        };
        visited.map_err(|error| error.in_field(&part.name))?;
    }
    Ok(())
}
