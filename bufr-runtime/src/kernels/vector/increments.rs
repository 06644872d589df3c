//! Between raw values and packed increments.

use fearless_simd::{prelude::*, u8x16, u8x32, u32x8, u64x4};

use crate::bits::Writer;
use crate::format::ones;
use crate::kernels::Increments;

/// Eight increments fill whole octets, so one set of shuffles and shifts serves every block.
/// Also returns the union of the bits of the raw values.
#[inline(always)]
pub fn unpack<S: Simd>(
    simd: S,
    bytes: &[u8],
    position: usize,
    column: Increments,
    out: &mut [u64],
) -> (usize, u64) {
    let width = column.width_bits as usize;
    let splat = |value| u64x4::splat(simd, value);
    let (mask, base, all_ones) =
        (splat(ones(column.width_bits)), splat(column.base), splat(column.all_ones));
    let mut union = splat(0);
    let start = |lane: usize| position % 8 + lane * width;
    // Each pair of lanes shares a load of 16 octets, which starts with the first of the two.
    let loads: [usize; 4] = core::array::from_fn(|pair| start(2 * pair) / 8 % 64);
    let shuffles: [u64; 8] = core::array::from_fn(|lane| {
        let octet = (start(lane) / 8 - loads[lane / 2]) as u64;
        0x0001_0203_0405_0607 + octet * 0x0101_0101_0101_0101
    });
    let shifts: [u64; 8] = core::array::from_fn(|lane| (64 - width - start(lane) % 8) as u64);

    let (mut rest, mut done) = (bytes.get(position / 8..).unwrap_or_default(), 0);
    for block in out.as_chunks_mut::<8>().0 {
        let Some(window) = rest.first_chunk::<80>() else { break };
        for (half, four) in block.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let (low, high, lanes) = (loads[2 * half], loads[2 * half + 1], 4 * half..4 * half + 4);
            let low = u8x16::from_slice(simd, &window[low..low + 16]);
            let octets = low.combine(u8x16::from_slice(simd, &window[high..high + 16]));
            let shuffle: u8x32<S> = u64x4::from_slice(simd, &shuffles[lanes.clone()]).bitcast();
            let words: u64x4<S> = octets.swizzle_dyn_within_blocks(shuffle).bitcast();
            let increments = (words >> u64x4::from_slice(simd, &shifts[lanes])) & mask;
            let raws = increments.simd_eq(mask).select(all_ones, base + increments);
            union |= raws;
            raws.store_array(four);
        }
        (rest, done) = (&rest[width..], done + 8);
    }
    (done, union.as_slice().iter().fold(0, |all, lane| all | lane))
}

/// With fewer bits, one octet could need three increments.
const LEAST_WIDTH: usize = 7;

/// For each width, and each number of bits that lead in the first octet: where the octets of four
/// increments lie, when each lane starts with the octet in which its increment starts.
static JOINS: [[[u8; 16]; 8]; 33 - LEAST_WIDTH] = {
    let mut joins = [[[0; 16]; 8]; 33 - LEAST_WIDTH];
    let mut entry = 0;
    while entry < 8 * 16 * joins.len() {
        let (row, lead, octet) = (entry / 128, entry / 16 % 8, entry % 16);
        let width = row + LEAST_WIDTH;
        // The lane that holds the octet's last bit holds all of it.
        let lane = (8 * octet + 7 - lead) / width;
        if lane < 4 && octet < (lead + 4 * width) / 8 {
            joins[row][lead][octet] = (4 * lane + 3 - (octet - (lead + lane * width) / 8)) as u8;
        }
        entry += 1;
    }
    joins
};

/// Writes eight increments at a time, and returns how many it wrote.
///
/// Each lane puts its increment after the last bits of the one before, so that it holds whole
/// octets. One shuffle then joins them.
#[inline(always)]
pub fn pack<S: Simd>(simd: S, increments: &[u32], width_bits: u32, out: &mut Writer<'_>) -> usize {
    let width = width_bits as usize;
    let (Some(joins), [first, later @ ..]) =
        (JOINS.get(width.wrapping_sub(LEAST_WIDTH)), increments)
    else {
        return 0;
    };
    out.put((*first).into(), width_bits);
    let (lead, splat) = (out.position % 8, |value| u32x8::splat(simd, value));
    let middle = lead + 4 * width;
    let join =
        u8x16::load_array(simd, joins[lead]).combine(u8x16::load_array(simd, joins[middle % 8]));
    let lanes = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
    let leads = (lanes * splat(width_bits) + splat(lead as u32)) & splat(7);
    let (to_top, to_lead, second) =
        (splat(32 - width_bits), splat(31) - leads, (middle / 8).min(16));

    let (target, mut done) = (out.out.get_mut(out.position / 8..).unwrap_or_default(), 0);
    let mut at = 0;
    for (before, block) in increments.as_chunks::<8>().0.iter().zip(later.as_chunks::<8>().0) {
        let Some(window) = target.get_mut(at..at + 32) else { break };
        let (before, block) =
            (u32x8::load_array_ref(simd, before), u32x8::load_array_ref(simd, block));
        let words = (before + before) << to_lead | block << to_top >> leads;
        let (low, high) = words.bitcast::<u8x32<S>>().swizzle_dyn_within_blocks(join).split();
        low.store_slice(&mut window[..16]);
        high.store_slice(&mut window[second..second + 16]);
        (at, done) = (at + width, done + 8);
    }
    out.resume(done * width, increments[done].into());
    done + 1
}
