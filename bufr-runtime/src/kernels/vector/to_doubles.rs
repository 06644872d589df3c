//! From fields and increments to physical values.
//!
//! A field is never shifted. It stays where it is in its lane, under the exponent that gives its
//! last bit a weight of one, and a subtraction then leaves its value.
//!
//! ```text
//! lane       | other bits        | field | shift bits |
//! as double  | exponent | 0 ...  | field | 0 ...      |  =  2^(52 - shift) + raw
//! less bias                                              =  raw + reference
//! ```
//!
//! The field must lie within the 52 bits of the fraction. The subtraction is then exact.

use fearless_simd::{f64x4, prelude::*, u8x16, u8x32, u64x4};

use super::ops::greater;
use super::{BIG_ENDIAN, NEXT_OCTET, each_block};
use crate::Format;
use crate::decimal::EXACT_POWERS;
use crate::format::ones;
use crate::kernels::{FRACTION_BITS, Increments};

/// The bits of the double whose last bit has a weight of one.
pub(super) const UNIT: u64 = ((1u64 << FRACTION_BITS) as f64).to_bits();

/// For each scale, two doubles whose sum is 10^-scale to within 2^-104. A quotient by 10^20 or less
/// is never within 2^-101 of a rounding tie, so a fused multiplication by them gives the bits of a
/// division.
pub(super) static RECIPROCALS: [(f64, f64); 21] = {
    let mut all = [(1.0, 0.0); 21];
    let mut scale = 1;
    while scale < all.len() {
        let power = EXACT_POWERS[scale];
        let high = 1.0 / power;
        // As integers, `high` is `units / one`. That gives 1 - high x power with no rounding.
        let units = high.to_bits() & ones(FRACTION_BITS) | 1 << FRACTION_BITS;
        let one = 1i128 << ((UNIT >> FRACTION_BITS) - (high.to_bits() >> FRACTION_BITS));
        let shortfall = (one - units as i128 * power as i128) as f64 / one as f64;
        all[scale] = (high, shortfall / power);
        scale += 1;
    }
    all
};

/// Evaluates `$body` with `$unscale` bound to the cheapest form of [`Format::unscale`].
macro_rules! with_unscale {
    ($simd:ident, $format:ident, $unscale:ident => $body:expr) => {
        if $format.scale > 0 {
            let (high, low) = RECIPROCALS[$format.scale as usize];
            let $unscale =
                Quotient { high: f64x4::splat($simd, high), low: f64x4::splat($simd, low) };
            $body
        } else {
            let $unscale = Product(f64x4::splat($simd, $format.power()));
            $body
        }
    };
}

trait Unscale<S: Simd>: Copy {
    fn of(self, scaled: f64x4<S>) -> f64x4<S>;
}

/// Divides by a power of ten, with its entry of [`RECIPROCALS`].
#[derive(Clone, Copy)]
struct Quotient<S: Simd> {
    high: f64x4<S>,
    low: f64x4<S>,
}

impl<S: Simd> Unscale<S> for Quotient<S> {
    #[inline(always)]
    fn of(self, scaled: f64x4<S>) -> f64x4<S> {
        scaled.mul_add_precise(self.high, scaled * self.low)
    }
}

/// Multiplies by a power of ten.
#[derive(Clone, Copy)]
struct Product<S: Simd>(f64x4<S>);

impl<S: Simd> Unscale<S> for Product<S> {
    #[inline(always)]
    fn of(self, scaled: f64x4<S>) -> f64x4<S> {
        scaled * self.0
    }
}

/// The exponents under which the bits `shifts` from the end of each lane have a weight of one.
#[inline(always)]
fn exponents<S: Simd>(shifts: u64x4<S>) -> u64x4<S> {
    u64x4::splat(shifts.simd, UNIT) - (shifts << FRACTION_BITS)
}

/// False if it has done nothing.
#[inline(always)]
pub fn cut<S: Simd>(simd: S, words: &[u64], shift: u32, format: &Format, out: &mut [f64]) -> bool {
    if shift + u32::from(format.width_bits) > FRACTION_BITS || words.len() < 8 {
        return false;
    }
    let exponent = exponents(u64x4::splat(simd, shift.into()));
    let bias = exponent.bitcast::<f64x4<S>>() - format.reference as f64;
    let mask = u64x4::splat(simd, format.all_ones() << shift);
    let nan = f64x4::splat(simd, f64::NAN);
    // No masked field can equal `!mask`.
    let missing = if format.has_missing { mask } else { !mask };
    with_unscale!(simd, format, unscale => each_block::<8, _, _>(
        words,
        out,
        #[inline(always)]
        |words, out| {
            for (words, out) in words.as_chunks::<4>().0.iter().zip(out.as_chunks_mut::<4>().0) {
                let bits = u64x4::load_array_ref(simd, words) & mask;
                let scaled = (bits | exponent).bitcast::<f64x4<S>>() - bias;
                bits.simd_eq(missing).select(nan, unscale.of(scaled)).store_array(out);
            }
        },
    ));
    true
}

/// Four increments within 16 octets.
///
/// The shuffle gives each lane the five octets that end with its increment. The neighbours' bits in
/// them are not masked off but set, by the same OR that sets the exponent:
///
/// ```text
/// shuffled   | 0 ...            | nnnnn increment nnn |
/// frame      | exponent | 1 0.. | 11111 000000000 111 |
/// ORed       | exponent | 1 0.. | 11111 increment 111 |  =  frame + increment, as doubles
/// ```
#[derive(Clone, Copy)]
struct Quad<S: Simd> {
    shuffle: u8x32<S>,
    /// The exponent, and ones in place of the neighbours' bits, which makes those a constant.
    frame: u64x4<S>,
    missing: u64x4<S>,
    bias: f64x4<S>,
}

impl<S: Simd> Quad<S> {
    /// With more bits, four would not always fit.
    const MAX_WIDTH: u32 = 30;
    /// With a greater offset, the bias would lose its last bits.
    const MAX_ZERO: u64 = 1 << 43;
    /// The five octets that any increment lies in.
    const LOADED: u64 = ones(40);

    /// Each lane ends with the last octet of its increment. `zero` is the scaled value of the base.
    #[inline(always)]
    fn new(simd: S, lead: usize, width_bits: u32, zero: i64) -> Self {
        debug_assert!(lead < 8 && width_bits <= Self::MAX_WIDTH);
        let splat = |value| u64x4::splat(simd, value);
        let width = u64::from(width_bits);
        let last_bits =
            u64x4::load_array(simd, [width, 2 * width, 3 * width, 4 * width]) + lead as u64 - 1;
        // This copies the index of each lane's last octet to all the octets of that lane.
        let spread: u8x32<S> =
            u64x4::load_array(simd, [0, 8 * NEXT_OCTET, 0, 8 * NEXT_OCTET]).bitcast();
        let last_octets = (last_bits >> 3).bitcast::<u8x32<S>>().swizzle_dyn_within_blocks(spread);
        // An index that is negative, or all ones, gives zeros on every set that we use.
        let shuffle = (last_octets - splat(BIG_ENDIAN.swap_bytes()).bitcast::<u8x32<S>>())
            | splat(!Self::LOADED).bitcast::<u8x32<S>>();
        // The bits after the increment in its last octet.
        let shifts = !last_bits & 7;
        let missing = exponents(shifts) | (1 << (FRACTION_BITS - 1) | Self::LOADED);
        let frame = missing ^ splat(ones(width_bits)) << shifts;
        Self { shuffle, frame, missing, bias: frame.bitcast::<f64x4<S>>() - zero as f64 }
    }

    #[inline(always)]
    fn values(self, octets: &[u8], unscale: impl Unscale<S>) -> f64x4<S> {
        let simd = self.shuffle.simd;
        let octets = u8x16::from_slice(simd, &octets[..16]);
        let words: u64x4<S> =
            octets.combine(octets).swizzle_dyn_within_blocks(self.shuffle).bitcast();
        let framed = words | self.frame;
        let value = unscale.of(framed.bitcast::<f64x4<S>>() - self.bias);
        framed.simd_eq(self.missing).select(f64x4::splat(simd, f64::NAN), value)
    }
}

/// Returns how many values it has done, or nothing if one of them is beyond the format.
#[inline(always)]
pub fn unpack_doubles<S: Simd>(
    simd: S,
    bytes: &[u8],
    position: usize,
    column: Increments,
    format: &Format,
    out: &mut [f64],
) -> Option<usize> {
    let zero = column.base as i64 + format.reference;
    if column.width_bits > Quad::<S>::MAX_WIDTH
        || zero.unsigned_abs() > Quad::<S>::MAX_ZERO
        || out.len() < 8
    {
        return Some(0);
    }
    with_unscale!(simd, format, unscale => {
        unpack_blocks(simd, bytes, position, column, format, unscale, out)
    })
}

/// Eight increments fill whole octets, so one pair of quads serves every block.
#[inline(always)]
fn unpack_blocks<S: Simd>(
    simd: S,
    bytes: &[u8],
    position: usize,
    column: Increments,
    format: &Format,
    unscale: impl Unscale<S>,
    out: &mut [f64],
) -> Option<usize> {
    let zero = column.base as i64 + format.reference;
    let width_bits = column.width_bits;
    let width = width_bits as usize;
    let middle = position % 8 + 4 * width;
    let early = Quad::new(simd, position % 8, width_bits, zero);
    let late = Quad::new(simd, middle % 8, width_bits, zero);
    // `% 16` changes nothing, and shows the compiler that the load is inside the window.
    let second = middle / 8 % 16;
    let limit = unscale.of(f64x4::splat(simd, (format.max_raw() as i64 + format.reference) as f64));
    let mut rest = bytes.get(position / 8..).unwrap_or_default();
    let mut done = 0;
    // These start at the limit, and so stay there unless a value exceeds it.
    let mut greatest = [limit; 2];
    for block in out.as_chunks_mut::<8>().0 {
        let Some(window) = rest.first_chunk::<32>() else { break };
        let values = [early.values(window, unscale), late.values(&window[second..], unscale)];
        values[0].store_slice(&mut block[..4]);
        values[1].store_slice(&mut block[4..]);
        greatest = [greater(values[0], greatest[0]), greater(values[1], greatest[1])];
        rest = &rest[width..];
        done += 8;
    }
    // The rest goes four at a time, and the last four overlap those before.
    while done < out.len() {
        let first = done.min(out.len() - 4);
        let start = position + first * width;
        let Some(window) = bytes.get(start / 8..start / 8 + 16) else { break };
        let values = Quad::new(simd, start % 8, width_bits, zero).values(window, unscale);
        values.store_slice(&mut out[first..first + 4]);
        greatest[0] = greater(values, greatest[0]);
        done = first + 4;
    }
    greater(greatest[0], greatest[1]).simd_eq(limit).all_true().then_some(done)
}

#[cfg(test)]
#[test]
fn the_reciprocals_are_those_of_a_fused_multiplication() {
    for (power, &(high, low)) in EXACT_POWERS.iter().zip(&RECIPROCALS) {
        assert_eq!((high, low), (1.0 / power, (-high).mul_add(*power, 1.0) / power));
    }
}
