//! Finding where records start in uncompressed data.

use alloc::vec::Vec;

use super::rows::push_evenly;
use crate::bits::{Reader, Scrutiny, bits_at, load};
use crate::shape::{Named, Part, Role, Shape};
use crate::{Count, Error, kernels};

/// Notes where each of the next `count` records starts, and passes over them. True if it has seen
/// that they all have the same counts.
pub(super) fn locate<'s, S: Named<'s>>(
    reader: &mut Reader<'_>,
    shape: &'s Shape<S>,
    count: usize,
    starts: &mut Vec<usize>,
) -> Result<bool, Error> {
    if shape.is_fixed || count == 0 {
        let first = reader.take(shape.min_bits.saturating_mul(count))?;
        push_evenly(starts, first, shape.min_bits, count);
        return Ok(true);
    }
    let Some(stride) = Stride::of(shape) else {
        for _ in 0..count {
            starts.push(reader.position);
            reader.pass(&shape.parts, Scrutiny::Lengths)?;
        }
        return Ok(false);
    };
    let (bytes, mut position, mut left) = (reader.bytes, reader.position, count);
    let mut runs = 0;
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
        push_evenly(starts, position, bits, run);
        (position, left, runs) = (position + run * bits, left - run, runs + 1);
    }
    reader.seek(position)?;
    Ok(runs == 1)
}

/// A record whose size depends on one count.
struct Stride {
    count_offset: usize,
    count: Count,
    item_bits: usize,
}

impl Stride {
    fn of<'s, S: Named<'s>>(shape: &'s Shape<S>) -> Option<Self> {
        let index = shape.parts.iter().position(|part| !part.is_fixed())?;
        let Role::Replication { count, ref body } = shape.parts[index].role else { return None };
        let is_simple = body.is_fixed && shape.parts[index + 1..].iter().all(Part::is_fixed);
        let count_offset = shape.parts[..index].iter().map(Part::min_bits).sum();
        is_simple.then_some(Self { count_offset, count, item_bits: body.min_bits })
    }
}

/// How many counts, from the first on, equal `count`.
#[inline(always)]
pub(super) fn run_of(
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
