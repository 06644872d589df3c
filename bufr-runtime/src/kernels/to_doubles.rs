//! From raw integers to physical values.

use super::Increments;
use crate::Format;
use crate::bits::bits_at;
use crate::format::ones;

/// Adding this to a small double leaves its nearest integer in the low bits, and the reverse.
/// Before AVX-512 there is no instruction for either conversion.
pub(super) const MAGIC: f64 = (3u64 << 51) as f64;

/// Below this many values, setting up a vector loop costs more than it saves.
pub(super) const FEW: usize = 4;

/// The low bits of a word, which a double can take as they are.
pub(crate) const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// Converts increments with no stop at raw values. False if that does not suit the format, or if
/// a base and an increment add up to all ones or more.
#[inline(always)]
pub(crate) fn unpack_doubles(
    bytes: &[u8],
    position: usize,
    column: Increments,
    format: &Format,
    out: &mut [f64],
) -> bool {
    let Increments { base, width_bits, all_ones } = column;
    if width_bits > 32 || !format.has_missing || !format.is_exact_in_f64() || base == all_ones {
        return false;
    }
    let Some(done) = vector!(
        simd => super::vector::unpack_doubles(simd, bytes, position, column, format, out),
        else Some(0)
    ) else {
        return false;
    };
    let position = position + done * width_bits as usize;
    done == out.len() || unpack_each(bytes, position, column, format, &mut out[done..])
}

fn unpack_each(
    bytes: &[u8],
    position: usize,
    column: Increments,
    format: &Format,
    out: &mut [f64],
) -> bool {
    let Increments { base, width_bits, all_ones } = column;
    let mut greatest = 0;
    for (index, value) in out.iter_mut().enumerate() {
        let increment = bits_at(bytes, position + index * width_bits as usize, width_bits);
        *value = f64::NAN;
        if increment != ones(width_bits) {
            greatest = greatest.max(increment);
            *value = format.unscale(((base + increment) as i64 + format.reference) as f64);
        }
    }
    base + greatest < all_ones
}

/// Converts the field that ends `shift` bits from the end of each word. Missing is NaN.
#[inline]
pub(crate) fn cut(words: &[u64], shift: u32, format: &Format, out: &mut [f64]) {
    if words.len() < FEW || !format.is_exact_in_f64() {
        for (value, word) in out.iter_mut().zip(words) {
            *value = format.to_f64(word >> shift & format.all_ones()).unwrap_or(f64::NAN);
        }
    } else {
        cut_many(words, shift, format, out);
    }
}

fn cut_many(words: &[u64], shift: u32, format: &Format, out: &mut [f64]) {
    if vector!(simd => super::vector::cut(simd, words, shift, format, out), else false) {
        return;
    }
    let mask = format.all_ones();
    let bias = MAGIC - format.reference as f64;
    let missing = if format.has_missing { mask } else { u64::MAX };
    for (value, word) in out.iter_mut().zip(words) {
        let raw = word >> shift & mask;
        let physical = format.unscale(f64::from_bits(MAGIC.to_bits() | raw) - bias);
        *value = if raw == missing { f64::NAN } else { physical };
    }
}

/// Like `slice::fill`. It takes the instruction set of its caller.
#[inline(always)]
pub(crate) fn fill(out: &mut [f64], value: f64) {
    // Stores that straddle cache lines take twice as long, so most are aligned.
    const BLOCK: usize = 4;
    let lead = out.as_ptr().align_offset(BLOCK * size_of::<f64>());
    if out.len() < 4 * BLOCK || lead >= BLOCK {
        return out.fill(value);
    }
    // The first and the last store overlap the aligned ones between them.
    out[..BLOCK].fill(value);
    out[lead..].as_chunks_mut::<{ 4 * BLOCK }>().0.fill([value; 4 * BLOCK]);
    let last = out.len() - 4 * BLOCK;
    out[last..].fill(value);
}
