//! Packing and unpacking the increments of compressed columns.

use super::isa::Scalar;
use crate::Format;
use crate::bits::{WORD_BITS, Writer, bits_at};
use crate::format::ones;

/// How increments relate to raw values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Increments {
    pub base: u64,
    pub width_bits: u32,
    /// The raw value that an increment of all ones stands for.
    pub all_ones: u64,
}

/// Reads raw values. False if one of them does not fit its element, or might not.
pub(crate) fn unpack(bytes: &[u8], position: usize, column: Increments, out: &mut [u64]) -> bool {
    if column.width_bits > WORD_BITS || column.all_ones > ones(WORD_BITS) {
        return false;
    }
    let (done, mut union) = dispatch!(isa => isa.unpack_blocks(bytes, position, column, out));
    let mut position = position + done * column.width_bits as usize;
    for raw in &mut out[done..] {
        let increment = bits_at(bytes, position, column.width_bits);
        let missing = increment == ones(column.width_bits);
        *raw = if missing { column.all_ones } else { column.base + increment };
        union |= *raw;
        position += column.width_bits as usize;
    }
    union <= column.all_ones
}

impl Scalar {
    fn unpack_blocks(self, _: &[u8], _: usize, _: Increments, _: &mut [u64]) -> (usize, u64) {
        (0, 0)
    }
}

#[cfg(feature = "std")]
impl<S: fearless_simd::Simd> super::isa::Vector<S> {
    /// Unpacks eight values at a time, and returns how many it did and the union of their bits.
    /// Eight increments fill whole octets, so one set of shuffles and shifts serves every block.
    #[inline(always)]
    fn unpack_blocks(
        self,
        bytes: &[u8],
        position: usize,
        column: Increments,
        out: &mut [u64],
    ) -> (usize, u64) {
        use fearless_simd::{prelude::*, u8x16, u8x32, u64x4};

        let simd = self.0;
        let width = column.width_bits as usize;
        let start = |lane: usize| position % 8 + lane * width;
        // Each pair of lanes shares a load of 16 octets, which starts with the first of the two.
        let loads: [usize; 4] = core::array::from_fn(|pair| start(2 * pair) / 8);
        let shuffles: [u64; 8] = core::array::from_fn(|lane| {
            let octet = (start(lane) / 8 - loads[lane / 2]) as u64;
            0x0001_0203_0405_0607 + octet * 0x0101_0101_0101_0101
        });
        let shifts: [u64; 8] = core::array::from_fn(|lane| (64 - width - start(lane) % 8) as u64);
        let mask = u64x4::splat(simd, ones(column.width_bits));
        let (base, all_ones) =
            (u64x4::splat(simd, column.base), u64x4::splat(simd, column.all_ones));

        let (mut done, mut union) = (0, u64x4::splat(simd, 0));
        let mut rest = bytes.get(position / 8..).unwrap_or_default();
        for block in out.as_chunks_mut::<8>().0 {
            let Some(window) = rest.first_chunk::<80>() else { break };
            for (half, raws) in block.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                let (low, high) = (loads[2 * half] % 64, loads[2 * half + 1] % 64);
                let low = u8x16::from_slice(simd, &window[low..low + 16]);
                let octets = low.combine(u8x16::from_slice(simd, &window[high..high + 16]));
                let lanes = 4 * half..4 * half + 4;
                let shuffle: u8x32<S> = u64x4::from_slice(simd, &shuffles[lanes.clone()]).bitcast();
                let words: u64x4<S> = octets.swizzle_dyn_within_blocks(shuffle).bitcast();
                let increments = (words >> u64x4::from_slice(simd, &shifts[lanes])) & mask;
                let values = increments.simd_eq(mask).select(all_ones, base + increments);
                union |= values;
                values.store_slice(raws);
            }
            rest = &rest[width..];
            done += 8;
        }
        (done, union.as_slice().iter().fold(0, |all, lane| all | lane))
    }
}

/// The range of a column's raw values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub least: u64,
    pub greatest: u64,
    /// The greatest that is not missing.
    pub greatest_present: u64,
}

impl Extent {
    pub const EMPTY: Self = Self { least: u64::MAX, greatest: 0, greatest_present: 0 };

    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
            greatest_present: self.greatest_present.max(other.greatest_present),
        }
    }

    #[inline(always)]
    fn of(raw: u64, format: Format) -> Self {
        let greatest_present = if format.is_missing(raw) { 0 } else { raw };
        Self { least: raw, greatest: raw, greatest_present }
    }
}

pub(crate) fn extent(raws: &[u64], format: Format) -> Extent {
    if cfg!(not(target_os = "none")) && format.width_bits < 32 && !raws.is_empty() {
        return dispatch!(_ => narrow_extent(raws, format));
    }
    raws.iter().fold(Extent::EMPTY, |extent, &raw| extent.join(Extent::of(raw, format)))
}

/// Few processors compare 64-bit lanes well, so this tests for a constant column first, and then
/// works in 32 bits.
#[inline(always)]
fn narrow_extent(raws: &[u64], format: Format) -> Extent {
    let first = raws[0];
    if raws[raws.len() / 2] == first && raws.iter().fold(0, |all, raw| all | (raw ^ first)) == 0 {
        return Extent::of(first, format);
    }
    let missing = if format.has_missing { format.all_ones() as i32 } else { -1 };
    let (mut least, mut greatest, mut present) = (i32::MAX, 0, 0);
    for &raw in raws {
        let raw = raw as i32;
        least = least.min(raw);
        greatest = greatest.max(raw);
        present = present.max(if raw == missing { 0 } else { raw });
    }
    Extent { least: least as u64, greatest: greatest as u64, greatest_present: present as u64 }
}

/// Writes the increments of `raws`, which it uses as scratch space.
pub(crate) fn pack(raws: &mut [u64], column: Increments, has_missing: bool, out: &mut Writer<'_>) {
    dispatch!(_ => {
        let Increments { base, width_bits, all_ones } = column;
        let missing = if has_missing { ones(width_bits) } else { all_ones - base };
        for raw in raws.iter_mut() {
            *raw = if *raw == all_ones { missing } else { *raw - base };
        }
        out.locally(
            #[inline(always)]
            |out| match width_bits {
                _ if cfg!(target_os = "none") => put_each(raws, width_bits, out),
                ..=7 => put_merged::<8>(raws, width_bits, out),
                8..=14 => put_merged::<4>(raws, width_bits, out),
                15..=19 => put_merged::<3>(raws, width_bits, out),
                20..=28 => put_merged::<2>(raws, width_bits, out),
                _ => put_each(raws, width_bits, out),
            },
        )
    })
}

#[inline(always)]
fn put_merged<const N: usize>(increments: &[u64], width_bits: u32, out: &mut Writer<'_>) {
    let (groups, rest) = increments.as_chunks::<N>();
    for group in groups {
        let word = group.iter().fold(0, |word, increment| word << width_bits | increment);
        out.put(word, N as u32 * width_bits);
    }
    put_each(rest, width_bits, out);
}

#[inline(always)]
fn put_each(increments: &[u64], width_bits: u32, out: &mut Writer<'_>) {
    for &increment in increments {
        out.put_wide(increment, width_bits);
    }
}
