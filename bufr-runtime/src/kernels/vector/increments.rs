//! Between raw values and packed increments.

use fearless_simd::{prelude::*, u8x16, u8x32, u32x4, u32x8, u64x4};

use super::{BIG_ENDIAN, NEXT_OCTET};
use crate::bits::{WORD_BITS, Writer};
use crate::format::ones;
use crate::kernels::Increments;

/// Returns how many raw values it has read, and the union of their bits.
///
/// Eight increments fill `width` whole octets, so every block of eight starts at the same bit of an
/// octet, and one set of shuffles and shifts serves them all. For a width of 11:
///
/// ```text
/// octets   |..aaaaaa|aaaaabbb|bbbbbbbb|cccccccc|cccddddd|dddddd..
/// lane 0   |..aaaaaa|aaaaabbb| ...     shuffled from octet 0, shifted right by 64 - 11 - 2
/// lane 1   |aaaaabbb|bbbbbbbb| ...     shuffled from octet 1, shifted right by 64 - 11 - 5
/// ```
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
    debug_assert!(column.width_bits <= WORD_BITS, "an increment must fit a lane from any bit");
    let mask = splat(ones(column.width_bits));
    let base = splat(column.base);
    let all_ones = splat(column.all_ones);
    let mut union = splat(0);
    let start = |lane: usize| position % 8 + lane * width;
    // Each pair of lanes shares a load of 16 octets, which starts with the first of the two.
    // `% 64` changes nothing, and shows the compiler that the load is inside the window.
    let loads: [usize; 4] = core::array::from_fn(|pair| start(2 * pair) / 8 % 64);
    let shuffles: [u64; 8] = core::array::from_fn(|lane| {
        let octet = (start(lane) / 8 - loads[lane / 2]) as u64;
        BIG_ENDIAN + octet * NEXT_OCTET
    });
    let shifts: [u64; 8] = core::array::from_fn(|lane| (64 - width - start(lane) % 8) as u64);

    let mut rest = bytes.get(position / 8..).unwrap_or_default();
    let mut done = 0;
    for block in out.as_chunks_mut::<8>().0 {
        let Some(window) = rest.first_chunk::<80>() else { break };
        for (half, four) in block.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let lanes = 4 * half..4 * half + 4;
            let low_start = loads[2 * half];
            let high_start = loads[2 * half + 1];
            let low = u8x16::from_slice(simd, &window[low_start..low_start + 16]);
            let high = u8x16::from_slice(simd, &window[high_start..high_start + 16]);
            let octets = low.combine(high);
            let shuffle: u8x32<S> = u64x4::from_slice(simd, &shuffles[lanes.clone()]).bitcast();
            let words: u64x4<S> = octets.swizzle_dyn_within_blocks(shuffle).bitcast();
            let increments = (words >> u64x4::from_slice(simd, &shifts[lanes])) & mask;
            let raws = increments.simd_eq(mask).select(all_ones, base + increments);
            union |= raws;
            raws.store_array(four);
        }
        rest = &rest[width..];
        done += 8;
    }
    (done, union.as_slice().iter().fold(0, |all, lane| all | lane))
}

/// The widest increment that fits a lane of 32 bits from any bit of an octet.
const NARROW_WIDTH: u32 = 25;

/// Like [`unpack`], in eight lanes. Each half of the vector loads four increments.
#[inline(always)]
pub fn unpack_narrow<S: Simd>(
    simd: S,
    bytes: &[u8],
    position: usize,
    column: Increments,
    out: &mut [u32],
) -> (usize, u32) {
    let width = column.width_bits;
    if width > NARROW_WIDTH {
        return (0, 0);
    }
    let splat = |value| u32x8::splat(simd, value);
    let lead = position as u32 % 8;
    let middle = lead + 4 * width;
    // `% 16` changes nothing, and shows the compiler that the load is inside the window.
    let second_half = middle as usize / 8 % 16;
    let steps = u32x4::load_array(simd, [0, width, 2 * width, 3 * width]);
    let starts = (steps + lead).combine(steps + middle % 8);
    let shuffle: u8x32<S> =
        ((starts >> 3) * splat(NEXT_OCTET as u32) + splat((BIG_ENDIAN >> 32) as u32)).bitcast();
    let shifts = splat(32 - width) - (starts & 7);
    let mask = splat(ones(width) as u32);
    let base = splat(column.base as u32);
    let all_ones = splat(column.all_ones as u32);

    let mut union = splat(0);
    let mut rest = bytes.get(position / 8..).unwrap_or_default();
    let mut done = 0;
    for block in out.as_chunks_mut::<8>().0 {
        let Some(window) = rest.first_chunk::<32>() else { break };
        let low = u8x16::from_slice(simd, &window[..16]);
        let high = u8x16::from_slice(simd, &window[second_half..second_half + 16]);
        let words: u32x8<S> = low.combine(high).swizzle_dyn_within_blocks(shuffle).bitcast();
        let increments = (words >> shifts) & mask;
        let raws = increments.simd_eq(mask).select(all_ones, base + increments);
        union |= raws;
        raws.store_array(block);
        rest = &rest[width as usize..];
        done += 8;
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
        let row = entry / (8 * 16);
        let lead = entry / 16 % 8;
        let octet = entry % 16;
        let width = row + LEAST_WIDTH;
        // The lane that holds the octet's last bit holds all of it.
        let lane = (8 * octet + 7 - lead) / width;
        if lane < 4 && octet < (lead + 4 * width) / 8 {
            let first_octet_of_lane = (lead + lane * width) / 8;
            // A lane's first octet is its most significant, which is stored last.
            joins[row][lead][octet] = (4 * lane + 3 - (octet - first_octet_of_lane)) as u8;
        }
        entry += 1;
    }
    joins
};

/// Writes eight increments at a time, and returns how many it wrote.
///
/// Each lane puts its increment after the last bits of the one before, so that it holds whole
/// octets. One shuffle then joins them. For a width of 11:
///
/// ```text
/// lane 0   |zzaaaaaa|aaaaa...|        2 bits of the increment before lead
/// lane 1   |aaaaabbb|bbbbbbbb|        5 bits lead
/// lane 2   |cccccccc|ccc.....|        none leads
/// joined   |zzaaaaaa|aaaaabbb|bbbbbbbb|cccccccc| ...
/// ```
///
/// The first increment is written on its own, so that every other has one before it. Increments
/// must have no bit set above their width.
#[inline(always)]
pub fn pack<S: Simd>(simd: S, increments: &[u32], width_bits: u32, out: &mut Writer<'_>) -> usize {
    let width = width_bits as usize;
    let Some(joins) = JOINS.get(width.wrapping_sub(LEAST_WIDTH)) else { return 0 };
    let [first, later @ ..] = increments else { return 0 };
    out.put((*first).into(), width_bits);

    // Each half of the vector joins four increments.
    let lead = out.position % 8;
    let middle = lead + 4 * width;
    let join =
        u8x16::load_array(simd, joins[lead]).combine(u8x16::load_array(simd, joins[middle % 8]));
    let second_half = (middle / 8).min(16);

    let splat = |value| u32x8::splat(simd, value);
    let lanes = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
    let leads = (lanes * splat(width_bits) + splat(lead as u32)) & splat(7);
    let to_top = splat(32 - width_bits);
    let to_lead = splat(31) - leads;

    let target = out.out.get_mut(out.position / 8..).unwrap_or_default();
    let mut done = 0;
    let mut at = 0;
    for (before, block) in increments.as_chunks::<8>().0.iter().zip(later.as_chunks::<8>().0) {
        let Some(window) = target.get_mut(at..at + 32) else { break };
        let before = u32x8::load_array_ref(simd, before);
        let block = u32x8::load_array_ref(simd, block);
        let words = if width_bits <= NARROW_WIDTH {
            // Shifts that differ between lanes are slow on some processors, and this needs only one.
            (before << width_bits | block) << (to_top - leads)
        } else {
            // This shifts by 32 - lead in two steps, as one shift by 32 is not portable.
            (before + before) << to_lead | block << to_top >> leads
        };
        let (low, high) = words.bitcast::<u8x32<S>>().swizzle_dyn_within_blocks(join).split();
        low.store_slice(&mut window[..16]);
        high.store_slice(&mut window[second_half..second_half + 16]);
        at += width;
        done += 8;
    }
    out.resume(done * width, increments[done].into());
    done + 1
}
