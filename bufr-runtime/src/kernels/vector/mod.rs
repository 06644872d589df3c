//! The kernels that the compiler does not vectorise well by itself.
//!
//! Each says how much it has done, and leaves the rest to its scalar namesake. Where doing a value
//! twice is harmless, the last block overlaps the one before, so that no rest is left.
//!
//! A vector has 256 bits, in four or eight lanes. A shuffle picks octets by their index, within each
//! half of the vector. It does three jobs at once: it finds a value's octets, puts them in that
//! value's lane, and turns them from the wire's big-endian order to the lane's little-endian one.

mod from_doubles;
mod increments;
mod ops;
mod rows;
mod table;
mod to_doubles;

pub(super) use from_doubles::{round_into, round_narrow};
pub(super) use increments::{pack, unpack, unpack_narrow};
pub(super) use rows::{align, gather};
pub(super) use table::{Conversion, extend_table};
pub(super) use to_doubles::{cut, unpack_doubles};

/// The shuffle that fills a lane from octets 0 to 7, with octet 0 as the most significant.
const BIG_ENDIAN: u64 = 0x0001_0203_0405_0607;
/// Added to a lane's shuffle, it moves that on by one octet.
const NEXT_OCTET: u64 = 0x0101_0101_0101_0101;

/// Gives `work` each block of `N` inputs with its outputs. There must be at least one.
#[inline(always)]
fn each_block<const N: usize, I, O>(
    inputs: &[I],
    outputs: &mut [O],
    mut work: impl FnMut(&[I; N], &mut [O; N]),
) {
    let outputs = &mut outputs[..inputs.len()];
    for (inputs, outputs) in inputs.as_chunks().0.iter().zip(outputs.as_chunks_mut().0) {
        work(inputs, outputs);
    }
    if !inputs.len().is_multiple_of(N)
        && let (Some(inputs), Some(outputs)) = (inputs.last_chunk(), outputs.last_chunk_mut())
    {
        work(inputs, outputs);
    }
}
