//! Between raw integers and physical values.

use super::Increments;
use super::isa::Scalar;
use crate::Format;
use crate::bits::{bits_at, load};
use crate::fields::RowFault;
use crate::format::ones;

/// Adding this to a small double leaves its nearest integer in the low bits, and the reverse.
/// Before AVX-512 there is no instruction for either conversion.
const MAGIC: f64 = (3u64 << 51) as f64;

/// Below this many values, setting up a vector loop costs more than it saves.
const FEW: usize = 4;

/// Loads the word at `offset` bits past each of `positions`.
pub(crate) fn gather(bytes: &[u8], positions: &[usize], offset: usize, words: &mut [u64]) {
    dispatch!(_ => for (word, position) in words.iter_mut().zip(positions) {
        let position = position + offset;
        *word = load(bytes, position / 8) << (position % 8);
    })
}

/// Like [`gather`], for two words of each row.
pub(crate) fn gather_two(
    bytes: &[u8],
    positions: &[usize],
    offsets: [usize; 2],
    [first, second]: [&mut [u64]; 2],
) {
    let done = dispatch!(isa => isa.gather_two(bytes, positions, offsets, [first, second]));
    gather(bytes, &positions[done..], offsets[0], &mut first[done..]);
    gather(bytes, &positions[done..], offsets[1], &mut second[done..]);
}

/// Converts increments with no stop at raw values. False if that does not suit the format, or if
/// a base and an increment add up to all ones or more.
pub(crate) fn unpack_doubles(
    bytes: &[u8],
    position: usize,
    column: Increments,
    format: Format,
    out: &mut [f64],
) -> bool {
    let Increments { base, width_bits, all_ones } = column;
    if width_bits > 32 || !format.has_missing || !format.is_exact_in_f64() {
        return false;
    }
    dispatch!(isa => {
        let (done, mut greatest) = isa.unpack_doubles(bytes, position, column, format, out);
        for (index, value) in out.iter_mut().enumerate().skip(done) {
            let increment = bits_at(bytes, position + index * width_bits as usize, width_bits);
            *value = f64::NAN;
            if increment != ones(width_bits) {
                greatest = greatest.max(increment);
                *value = format.unscale(((base + increment) as i64 + format.reference) as f64);
            }
        }
        base + greatest < all_ones
    })
}

/// Converts the field that ends `shift` bits from the end of each word. Missing is NaN.
#[inline]
pub(crate) fn cut(words: &[u64], shift: u32, format: Format, out: &mut [f64]) {
    let mask = format.all_ones();
    if words.len() < FEW || !format.is_exact_in_f64() {
        for (value, word) in out.iter_mut().zip(words) {
            *value = format.to_f64(word >> shift & mask).unwrap_or(f64::NAN);
        }
        return;
    }
    cut_many(words, Field { shift, mask, format }, out);
}

fn cut_many(words: &[u64], field: Field, out: &mut [f64]) {
    dispatch!(isa => match field.format.scale {
        0 => field.convert(words, out, |scaled| scaled),
        ..0 => {
            let power = field.format.power();
            field.convert(words, out, |scaled| scaled * power);
        }
        _ => isa.divide(field, words, out),
    })
}

/// Two doubles whose sum is 10^-scale to within 2^-104. A quotient by 10^20 or less is never within
/// 2^-101 of a rounding tie, so a fused multiplication by them gives the bits of a division.
#[cfg(feature = "std")]
#[inline(always)]
pub(super) fn reciprocal(format: Format) -> (f64, f64) {
    let (power, high) = (format.power(), 1.0 / format.power());
    if format.scale > 0 { (high, (-high).mul_add(power, 1.0) / power) } else { (power, 0.0) }
}

#[derive(Clone, Copy)]
struct Field {
    shift: u32,
    mask: u64,
    format: Format,
}

impl Field {
    #[inline(always)]
    fn convert(self, words: &[u64], out: &mut [f64], unscale: impl Fn(f64) -> f64) {
        let missing = if self.format.has_missing { self.mask } else { u64::MAX };
        let bias = MAGIC - self.format.reference as f64;
        for (value, word) in out.iter_mut().zip(words) {
            let raw = word >> self.shift & self.mask;
            let physical = unscale(f64::from_bits(MAGIC.to_bits() | raw) - bias);
            *value = if raw == missing { f64::NAN } else { physical };
        }
    }
}

impl Scalar {
    #[inline(always)]
    fn divide(self, field: Field, words: &[u64], out: &mut [f64]) {
        let power = field.format.power();
        field.convert(words, out, |scaled| scaled / power);
    }
}

#[cfg(feature = "std")]
impl<S> super::isa::Vector<S> {
    #[inline(always)]
    fn divide(self, field: Field, words: &[u64], out: &mut [f64]) {
        let (high, low) = reciprocal(field.format);
        field.convert(
            words,
            out,
            #[inline(always)]
            |scaled| scaled.mul_add(high, scaled * low),
        );
    }
}

/// Rounds `values` to raw integers exactly as [`Format::raw_from_f64`] does.
pub(crate) fn quantise(values: &[f64], format: Format, raws: &mut [u64]) -> Result<(), RowFault> {
    let is_done = values.len() >= FEW
        && format.is_exact_in_f64()
        && dispatch!(isa => {
            let done = isa.quantise(values, format, raws);
            done == values.len() || quantise_plain(&values[done..], format, &mut raws[done..])
        });
    if is_done {
        return Ok(());
    }
    for (row, (raw, &value)) in raws.iter_mut().zip(values).enumerate() {
        *raw = format.raw_from_f64(value).map_err(|error| (row, error.kind()))?;
    }
    Ok(())
}

/// False if any value is out of range, or so near a tie that it needs the exact rule.
#[inline(always)]
fn quantise_plain(values: &[f64], format: Format, raws: &mut [u64]) -> bool {
    let factor = if format.scale < 0 { 1.0 / format.power() } else { format.power() };
    let largest = format.all_ones() as f64 + (format.reference as f64).abs();
    let safe_distance = 0.5 - largest * 4.0 * f64::EPSILON;
    let bias = MAGIC.to_bits().wrapping_add_signed(format.reference);
    let (all_ones, spare) = (format.all_ones(), u64::from(format.has_missing));
    let when_nan = if format.has_missing { 0 } else { u64::MAX };
    // Any bit above the width marks trouble.
    let mut union = 0;
    for (raw, &value) in raws.iter_mut().zip(values) {
        let scaled = value * factor;
        let shifted = scaled + MAGIC;
        let rounded = shifted.to_bits().wrapping_sub(bias);
        let unsure = if (scaled - (shifted - MAGIC)).abs() < safe_distance { 0 } else { u64::MAX };
        let checked = rounded | rounded.wrapping_add(spare) | unsure;
        union |= if value.is_nan() { when_nan } else { checked };
        *raw = if value.is_nan() { all_ones } else { rounded };
    }
    union <= all_ones
}

/// Appends a field to each word.
pub(crate) fn merge(words: &mut [u64], raws: &[u64], width_bits: u32) {
    dispatch!(_ => for (word, raw) in words.iter_mut().zip(raws) {
        *word = *word << width_bits | raw;
    })
}

/// Appends the same field to each word.
pub(crate) fn merge_constant(words: &mut [u64], raw: u64, width_bits: u32) {
    if let [word] = words {
        return *word = *word << width_bits | raw;
    }
    dispatch!(_ => words.iter_mut().for_each(|word| *word = *word << width_bits | raw))
}

/// Whether all values have the bits of the first.
#[inline]
pub(crate) fn all_equal(values: &[f64]) -> bool {
    let Some(first) = values.first().map(|value| value.to_bits()) else { return true };
    values.len() == 1
        || values[values.len() / 2].to_bits() == first
            && dispatch!(_ => values.iter().fold(0, |all, value| all | (value.to_bits() ^ first)))
                == 0
}

#[inline]
pub(crate) fn fill(out: &mut [f64], value: f64) {
    dispatch!(_ => out.fill(value))
}
