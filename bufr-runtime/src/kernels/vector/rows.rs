//! Between rows and columns of words, four rows at a time.

use fearless_simd::{prelude::*, u8x16, u8x32, u64x4};

use super::ops::transpose;
use crate::kernels::{FRACTION_BITS, PAIR_OCTETS, Pair};

/// Read as a lane, the first eight octets of a block with the first as the most significant.
pub(super) const BIG_ENDIAN: u64 = 0x0001_0203_0405_0607;
/// Moves such a shuffle on by one octet.
pub(super) const NEXT_OCTET: u64 = 0x0101_0101_0101_0101;

/// The bits before `pair` in the first octet of each row.
#[inline(always)]
fn leads<S: Simd>(simd: S, rows: &[usize; 4], pair: Pair) -> u64x4<S> {
    let positions = u64x4::load_array(simd, rows.map(|position| position as u64));
    (positions + pair.offset as u64) & 7
}

/// One load gives both words of a row. Returns how many rows it has done.
#[inline(always)]
pub fn gather<S: Simd>(
    simd: S,
    bytes: &[u8],
    positions: &[usize],
    pair: Pair,
    [first, second]: [&mut [u64]; 2],
) -> usize {
    let [first_bits, second_bits] = pair.widths;
    let Some(last_start) = bytes.len().checked_sub(PAIR_OCTETS) else { return 0 };
    if first_bits > FRACTION_BITS || second_bits > Pair::room_after(first_bits) {
        return 0;
    }
    let later = BIG_ENDIAN + u64::from(first_bits / 8) * NEXT_OCTET;
    let shuffle: u8x32<S> =
        u64x4::load_array(simd, [BIG_ENDIAN, later, BIG_ENDIAN, later]).bitcast();
    let spare = |bits: u32| u64x4::splat(simd, (u64::BITS - bits).into());
    let spare = [spare(first_bits), spare(first_bits % 8 + second_bits.max(1))];

    let words = first.as_chunks_mut::<4>().0.iter_mut().zip(second.as_chunks_mut::<4>().0);
    let mut done = 0;
    for (rows, (first, second)) in positions.as_chunks::<4>().0.iter().zip(words) {
        let starts = rows.map(|position| (position + pair.offset) / 8);
        if starts.iter().any(|&start| start > last_start) {
            break;
        }
        let load = |row: usize| u8x16::from_slice(simd, &bytes[starts[row]..][..PAIR_OCTETS]);
        let (even, odd) = (load(0).combine(load(2)), load(1).combine(load(3)));
        let (early, late) = transpose(
            even.swizzle_dyn_within_blocks(shuffle).bitcast(),
            odd.swizzle_dyn_within_blocks(shuffle).bitcast(),
        );
        let leads = leads(simd, rows, pair);
        (early >> (spare[0] - leads)).store_array(first);
        (late >> (spare[1] - leads)).store_array(second);
        done += 4;
    }
    done
}

/// Turns each row's words into the octets that they occupy. Returns how many rows it has done.
#[inline(always)]
pub fn align<S: Simd>(
    simd: S,
    positions: &[usize],
    pair: Pair,
    ([first, second], constants): ([&[u64]; 2], [u64; 2]),
    octets: &mut [[u8; PAIR_OCTETS]],
) -> usize {
    let words = first.as_chunks::<4>().0.iter().zip(second.as_chunks::<4>().0);
    let blocks = positions.as_chunks::<4>().0.iter().zip(words).zip(octets.as_chunks_mut::<4>().0);
    for ((rows, (first, second)), octets) in blocks {
        let first = u64x4::load_array_ref(simd, first) | constants[0];
        let second = u64x4::load_array_ref(simd, second) | constants[1];
        let leads = leads(simd, rows, pair);
        let middle = leads + u64::from(pair.widths[0]);
        let high = first >> leads | second >> middle;
        let low = second << (u64x4::splat(simd, 64) - middle);
        let (even, odd) = transpose(high.swap_bytes(), low.swap_bytes());
        let (even, odd) = (even.bitcast::<u8x32<S>>().split(), odd.bitcast::<u8x32<S>>().split());
        *octets = [even.0.into(), odd.0.into(), even.1.into(), odd.1.into()];
    }
    positions.len() / 4 * 4
}
