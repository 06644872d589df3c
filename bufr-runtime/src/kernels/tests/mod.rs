//! Each instruction set against plain arithmetic, over all widths, alignments and lengths.

mod from_doubles;
mod increments;
mod raws;
mod rows;
mod table;
mod to_doubles;

use alloc::{format, vec, vec::Vec};

use fastrand::Rng;

use super::*;
use crate::Format;
use crate::bits::Writer;
use crate::format::ones;

const LENGTHS: [usize; 9] = [1, 7, 8, 9, 13, 16, 31, 100, 257];

fn on_each_set(mut test: impl FnMut(&mut Rng)) {
    for set in InstructionSet::available() {
        set.force();
        test(&mut Rng::with_seed(7));
    }
}

/// `values` after `offset` zeros, in a buffer that ends with their last octet.
fn bit_by_bit(offset: usize, width: u32, values: &[u64]) -> Vec<u8> {
    let mut bytes = vec![0; (offset + width as usize * values.len()).div_ceil(8)];
    let bits =
        values.iter().flat_map(|value| (0..width).rev().map(move |bit| (value >> bit & 1) as u8));
    (offset..).zip(bits).for_each(|(at, bit)| bytes[at / 8] |= bit << (7 - at % 8));
    bytes
}

fn formats(rng: &mut Rng) -> Vec<Format> {
    let all = (1..=52).flat_map(|width| {
        (-22..=22).step_by(1 + width as usize % 3).map(move |scale| (width, scale))
    });
    let format = |(width, scale): (u8, i16)| {
        let format = Format::new(width, scale, rng.i64(-(1 << width.min(46))..1 << width.min(46)));
        if rng.u8(..8) == 0 { format.never_missing() } else { format }
    };
    all.map(format).collect()
}
