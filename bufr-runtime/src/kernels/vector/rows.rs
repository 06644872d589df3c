//! Between rows and columns of words, four rows at a time.

use core::hint::black_box;

use fearless_simd::{prelude::*, u8x16, u8x32, u64x4};

use super::ops::transpose;
use super::{BIG_ENDIAN, NEXT_OCTET};
use crate::kernels::{FRACTION_BITS, PAIR_OCTETS, Pair, Period, RowStarts, RowWords};

/// The bits before `pair` in the first octet of each row.
#[inline(always)]
fn leads<S: Simd>(simd: S, rows: &[usize; 4], pair: Pair) -> u64x4<S> {
    let positions = u64x4::load_array(simd, rows.map(|position| position as u64));
    (positions + pair.offset as u64) & 7
}

/// How to take both words of four rows from one load each.
///
/// ```text
/// 16 octets of a row    |..111111|11111111|11122222|2222222.| ...
/// shuffled              [ lane from octet 0 | lane from octet first_bits / 8 ]
///
/// rows 0 and 2          [ first 0, second 0, first 2, second 2 ]
/// rows 1 and 3          [ first 1, second 1, first 3, second 3 ]
/// transposed            [ first 0, 1, 2, 3 ] and [ second 0, 1, 2, 3 ]
/// ```
///
/// A right shift by `spare - lead` then ends each lane with its word. The lead is at most 7, so each
/// word must leave 7 bits spare, which `Pair::room_after` sees to.
#[derive(Clone, Copy)]
struct Cutter<S: Simd> {
    shuffle: u8x32<S>,
    /// The bits after each word in its lane, for a row that starts with its octet.
    spare: [u64x4<S>; 2],
}

impl<S: Simd> Cutter<S> {
    #[inline(always)]
    fn new(simd: S, pair: Pair) -> Self {
        let [first_bits, second_bits] = pair.widths;
        let later = BIG_ENDIAN + u64::from(first_bits / 8) * NEXT_OCTET;
        let ends = [first_bits, first_bits % 8 + second_bits.max(1)];
        Self {
            shuffle: u64x4::load_array(simd, [BIG_ENDIAN, later, BIG_ENDIAN, later]).bitcast(),
            spare: [
                u64x4::splat(simd, (64 - ends[0]).into()),
                u64x4::splat(simd, (64 - ends[1]).into()),
            ],
        }
    }

    #[inline(always)]
    fn cut(self, rows: [&[u8]; 4], leads: u64x4<S>, first: &mut [u64], second: &mut [u64]) {
        let load = |row: usize| u8x16::from_slice(leads.simd, &rows[row][..PAIR_OCTETS]);
        let (early, late) = transpose(
            load(0).combine(load(2)).swizzle_dyn_within_blocks(self.shuffle).bitcast(),
            load(1).combine(load(3)).swizzle_dyn_within_blocks(self.shuffle).bitcast(),
        );
        (early >> (self.spare[0] - leads)).store_slice(&mut first[..4]);
        (late >> (self.spare[1] - leads)).store_slice(&mut second[..4]);
    }
}

/// Returns how many rows it has done.
#[inline(always)]
pub fn gather<S: Simd>(
    simd: S,
    bytes: &[u8],
    starts: RowStarts<'_>,
    pair: Pair,
    words: [&mut [u64]; 2],
) -> usize {
    let RowStarts { positions, period } = starts;
    let [first, second] = words;
    if pair.widths[0] > FRACTION_BITS || pair.widths[1] > Pair::room_after(pair.widths[0]) {
        return 0;
    }
    let cutter = Cutter::new(simd, pair);
    let mut done = match period {
        Some(period) => gather_periods(cutter, bytes, positions, period, pair, [first, second]),
        None => 0,
    };
    let words = first[done..].chunks_exact_mut(4).zip(second[done..].chunks_exact_mut(4));
    // If it saw one list, the compiler would move positions between vector and scalar registers.
    let blocks = positions[done..].as_chunks::<4>().0;
    for ((rows, same_rows), (first, second)) in blocks.iter().zip(black_box(blocks)).zip(words) {
        let octets = |row: usize| {
            let start = (rows[row] + pair.offset) / 8;
            bytes.get(start..start + PAIR_OCTETS)
        };
        let Some(a) = octets(0) else { break };
        let Some(b) = octets(1) else { break };
        let Some(c) = octets(2) else { break };
        let Some(d) = octets(3) else { break };
        cutter.cut([a, b, c, d], leads(simd, same_rows, pair), first, second);
        done += 4;
    }
    done
}

/// Takes the same four rows of every period, with no look at their positions.
#[inline(always)]
fn gather_periods<S: Simd>(
    cutter: Cutter<S>,
    bytes: &[u8],
    positions: &[usize],
    period: Period,
    pair: Pair,
    words: [&mut [u64]; 2],
) -> usize {
    let [first, second] = words;
    let start_of = |position: usize| (position + pair.offset) / 8;
    // Rows whose load would pass the end of the message are left to the caller.
    let mut done = positions.len() / 4 * 4;
    while done > 0 && start_of(positions[done - 1]) + PAIR_OCTETS > bytes.len() {
        done -= 4;
    }
    let first = first[..done].as_chunks_mut::<4>().0;
    let second = second[..done].as_chunks_mut::<4>().0;
    let first_period = positions[..done.min(period.rows)].as_chunks::<4>().0;
    for (mut block, rows) in first_period.iter().enumerate() {
        let leads = leads(cutter.shuffle.simd, rows, pair);
        let mut start = start_of(rows[0]);
        // These being small and in order lets the compiler check the bounds once for all four.
        let gap = |row: usize| (start_of(rows[row]) - start_of(rows[0])) as u32 as usize;
        let gaps = [gap(1).min(gap(3)), gap(2).min(gap(3)), gap(3)];
        while block < first.len() {
            let window = &bytes[start..start + gaps[2] + PAIR_OCTETS];
            let octets = [window, &window[gaps[0]..], &window[gaps[1]..], &window[gaps[2]..]];
            cutter.cut(octets, leads, &mut first[block], &mut second[block]);
            start += period.octets;
            block += period.rows / 4;
        }
    }
    done
}

/// Turns each row's words into the octets that they occupy. Returns how many rows it has done.
///
/// ```text
/// | lead | first word | second word | zeros |      128 bits: `high`, and then `low`
///                     ^ middle
/// ```
#[inline(always)]
pub fn align<S: Simd>(
    simd: S,
    positions: &[usize],
    pair: Pair,
    words: RowWords<'_>,
    octets: &mut [[u8; PAIR_OCTETS]],
) -> usize {
    let RowWords { varying: [first, second], constants } = words;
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
        let (row_0, row_2) = even.bitcast::<u8x32<S>>().split();
        let (row_1, row_3) = odd.bitcast::<u8x32<S>>().split();
        *octets = [row_0.into(), row_1.into(), row_2.into(), row_3.into()];
    }
    positions.len() / 4 * 4
}
