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
    let bytes = reader.bytes;
    let width_bits = stride.count.width_bits();
    let mut position = reader.position;
    let mut left = count;
    let mut stretches = 0;
    while left > 0 {
        let stated = bits_at(bytes, position + stride.count_offset, width_bits.into());
        let items_bits = stride.item_bits.saturating_mul(stride.count.passes(stated as usize));
        let record_bits = items_bits.saturating_add(shape.min_bits);
        reader.seek(position)?;
        reader.expect(record_bits)?;
        // Counts seldom change. This looks where the next ones are if they do not, so that no load
        // has to wait for the one before.
        let later = (1..left).map(|index| position + index * record_bits + stride.count_offset);
        let alike = 1 + count_equal(bytes, later, width_bits, stated);
        push_evenly(starts, position, record_bits, alike);
        position += alike * record_bits;
        left -= alike;
        stretches += 1;
    }
    reader.seek(position)?;
    Ok(stretches == 1)
}

/// A record whose size depends on one count.
///
/// ```text
/// | fixed parts | count | items of one size ... | fixed parts |
///               ^ count_offset
/// ```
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

/// How many of the counts at `positions` equal `count`, up to the first that does not.
#[inline(always)]
pub(super) fn count_equal(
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
                if position / 8 >= bytes.len() {
                    break;
                }
                let stated = load(bytes, position / 8) << (position % 8) >> (64 - width_bits);
                if stated != count {
                    break;
                }
                len += 1;
            }
            len
        },
    )
}
