//! Packing and unpacking the increments of compressed columns.

use crate::Format;
use crate::bits::{Writer, bits_at};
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
#[cfg(feature = "alloc")]
pub(crate) fn unpack(bytes: &[u8], position: usize, column: Increments, out: &mut [u64]) -> bool {
    use crate::bits::WORD_BITS;
    if column.width_bits > WORD_BITS || column.all_ones > ones(WORD_BITS) {
        return false;
    }
    // A raw value that is too large leaves a bit above the width in the union of all.
    let (done, mut union) =
        vector!(simd => super::vector::unpack(simd, bytes, position, column, out), else (0, 0));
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

/// Like `unpack`, in half the space. It also declines 32 bits or more, whose sums could wrap.
#[inline]
pub(crate) fn unpack_narrow(
    bytes: &[u8],
    position: usize,
    column: Increments,
    out: &mut [u32],
) -> bool {
    if column.width_bits > 31 || column.all_ones > ones(31) {
        return false;
    }
    let (done, mut union) = vector!(
        simd => super::vector::unpack_narrow(simd, bytes, position, column, out),
        else (0, 0)
    );
    let mut position = position + done * column.width_bits as usize;
    for raw in &mut out[done..] {
        let increment = bits_at(bytes, position, column.width_bits);
        let missing = increment == ones(column.width_bits);
        *raw = if missing { column.all_ones } else { column.base + increment } as u32;
        union |= *raw;
        position += column.width_bits as usize;
    }
    u64::from(union) <= column.all_ones
}

/// Like `slice::fill`, with wider stores.
#[inline(always)]
pub(crate) fn repeat(raw: u32, out: &mut [u32]) {
    match out {
        [only] => *only = raw,
        _ => dispatch!(out.fill(raw)),
    }
}

/// The range of a column's raw values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RawRange {
    pub least: u64,
    pub greatest: u64,
    /// The greatest that is not missing.
    pub greatest_present: u64,
}

impl RawRange {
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

pub(crate) fn range_of(raws: &[u64], format: Format) -> RawRange {
    if cfg!(not(target_os = "none")) && format.width_bits < 32 && !raws.is_empty() {
        return dispatch!(narrow_range(raws, format));
    }
    raws.iter().fold(RawRange::EMPTY, |range, &raw| range.join(RawRange::of(raw, format)))
}

/// Few processors compare 64-bit lanes well, so this tests for a constant column first, and then
/// works in 32 bits.
#[inline(always)]
fn narrow_range(raws: &[u64], format: Format) -> RawRange {
    let first = raws[0];
    let may_be_constant = raws[raws.len() / 2] == first;
    if may_be_constant && raws.iter().fold(0, |all, raw| all | (raw ^ first)) == 0 {
        return RawRange::of(first, format);
    }
    let missing = if format.has_missing { format.all_ones() as i32 } else { -1 };
    let mut least = i32::MAX;
    let mut greatest = 0;
    let mut present = 0;
    for &raw in raws {
        let raw = raw as i32;
        least = least.min(raw);
        greatest = greatest.max(raw);
        present = present.max(if raw == missing { 0 } else { raw });
    }
    RawRange { least: least as u64, greatest: greatest as u64, greatest_present: present as u64 }
}

/// Writes the increments of `raws`, which it uses as scratch space.
pub(crate) fn pack(raws: &mut [u64], column: Increments, has_missing: bool, out: &mut Writer<'_>) {
    dispatch!({
        let Increments { base, width_bits, all_ones } = column;
        let missing = if has_missing { ones(width_bits) } else { all_ones - base };
        for raw in raws.iter_mut() {
            *raw = if *raw == all_ones { missing } else { *raw - base };
        }
        put_all(raws, width_bits, out);
    })
}

/// Like [`pack`], for what [`round_narrow`](super::round_narrow) gives.
#[cfg(feature = "alloc")]
pub(crate) fn pack_narrow(raws: &mut [u32], base: u32, width_bits: u32, out: &mut Writer<'_>) {
    let missing = ones(width_bits) as u32;
    // Doing this inside the packing loop measured slower, as that loads each value twice.
    dispatch!(raws.iter_mut().for_each(|raw| *raw = (*raw - base).min(missing)));
    vector!(
        simd => {
            let done = super::vector::pack(simd, raws, width_bits, out);
            put_all(&raws[done..], width_bits, out);
        },
        else put_all(raws, width_bits, out)
    )
}

/// Merges as many increments into each store as fit [`WORD_BITS`](crate::bits::WORD_BITS).
#[inline(always)]
fn put_all<T: Copy + Into<u64>>(increments: &[T], width_bits: u32, out: &mut Writer<'_>) {
    out.locally(
        #[inline(always)]
        |out| {
            let rest = match width_bits {
                _ if cfg!(target_os = "none") => increments,
                ..=7 => put_merged::<8, T>(increments, width_bits, out),
                8..=14 => put_merged::<4, T>(increments, width_bits, out),
                15..=19 => put_merged::<3, T>(increments, width_bits, out),
                20..=28 => put_merged::<2, T>(increments, width_bits, out),
                _ => increments,
            };
            for &increment in rest {
                out.put_wide(increment.into(), width_bits);
            }
        },
    )
}

/// Writes `N` at a time, and returns those left over.
#[inline(always)]
fn put_merged<'i, const N: usize, T: Copy + Into<u64>>(
    increments: &'i [T],
    width_bits: u32,
    out: &mut Writer<'_>,
) -> &'i [T] {
    let (groups, rest) = increments.as_chunks::<N>();
    for group in groups {
        let word = group.iter().fold(0, |word, &increment| word << width_bits | increment.into());
        out.put(word, N as u32 * width_bits);
    }
    rest
}
