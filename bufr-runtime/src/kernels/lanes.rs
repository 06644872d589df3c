//! The kernels that the compiler does not vectorise well by itself.
//!
//! Each handles as many whole blocks as it can and says how many values that was. The caller's
//! scalar loop does the rest, and all of it where there are no vectors.

use super::Increments;
use super::isa::Scalar;
#[cfg(feature = "alloc")]
use crate::Format;

impl Scalar {
    #[cfg(feature = "alloc")]
    pub fn quantise(self, _: &[f64], _: Format, _: &mut [u64]) -> usize {
        0
    }

    pub fn unpack(self, _: &[u8], _: usize, _: Increments, _: &mut [u64]) -> (usize, u64) {
        (0, 0)
    }

    #[cfg(feature = "alloc")]
    pub fn unpack_doubles(
        self,
        _: &[u8],
        _: usize,
        _: Increments,
        _: Format,
        _: &mut [f64],
    ) -> (usize, u64) {
        (0, 0)
    }

    #[cfg(feature = "alloc")]
    pub fn gather_two(self, _: &[u8], _: &[usize], _: [usize; 2], _: [&mut [u64]; 2]) -> usize {
        0
    }
}

#[cfg(feature = "std")]
mod vector {
    use fearless_simd::{f32x8, f64x4, prelude::*, u8x16, u8x32, u16x16, u32x8, u64x4};

    use super::{Format, Increments};
    use crate::format::ones;
    use crate::kernels::doubles::reciprocal;
    use crate::kernels::isa::Vector;

    impl<S: Simd> Vector<S> {
        /// Eight increments fill whole octets, so one set of shuffles and shifts serves every block.
        /// Also returns the union of the bits of the raw values.
        #[inline(always)]
        pub fn unpack(
            self,
            bytes: &[u8],
            position: usize,
            column: Increments,
            out: &mut [u64],
        ) -> (usize, u64) {
            let (simd, width) = (self.0, column.width_bits as usize);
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
            let shifts: [u64; 8] =
                core::array::from_fn(|lane| (64 - width - start(lane) % 8) as u64);

            let (mut rest, mut done) = (bytes.get(position / 8..).unwrap_or_default(), 0);
            for block in out.as_chunks_mut::<8>().0 {
                let Some(window) = rest.first_chunk::<80>() else { break };
                for (half, four) in block.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                    let (low, high, lanes) =
                        (loads[2 * half], loads[2 * half + 1], 4 * half..4 * half + 4);
                    let low = u8x16::from_slice(simd, &window[low..low + 16]);
                    let octets = low.combine(u8x16::from_slice(simd, &window[high..high + 16]));
                    let shuffle: u8x32<S> =
                        u64x4::from_slice(simd, &shuffles[lanes.clone()]).bitcast();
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

        /// Eight at a time, in 32-bit lanes. Also returns the greatest increment that is not missing.
        #[inline(always)]
        pub fn unpack_doubles(
            self,
            bytes: &[u8],
            position: usize,
            column: Increments,
            format: Format,
            out: &mut [f64],
        ) -> (usize, u64) {
            // A float holds such an increment exactly, and keeps a NaN as it widens.
            if column.width_bits > f32::MANTISSA_DIGITS {
                return (0, 0);
            }
            let (simd, width) = (self.0, column.width_bits);
            let (splat, splat_f64) =
                (|value| u32x8::splat(simd, value), |value| f64x4::splat(simd, value));
            let (lead, upper) = (position as u32 % 8, (position as u32 % 8 + 4 * width) / 8);
            let starts =
                u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) * splat(width) + splat(lead);
            let octets =
                (starts >> 3) - u32x8::load_array(simd, [0, 0, 0, 0, 1, 1, 1, 1]) * splat(upper);
            let shuffle: u8x32<S> = (octets * splat(0x0101_0101) + splat(0x0001_0203)).bitcast();
            let (shifts, mask) =
                (splat(32 - width) - (starts & splat(7)), splat(ones(width) as u32));
            let (nan, offset) = (
                f32x8::splat(simd, f32::NAN),
                splat_f64((column.base as i64 + format.reference) as f64),
            );
            let (high, low) = reciprocal(format);
            let (high, low, upper) = (splat_f64(high), splat_f64(low), upper as usize % 16);

            let (mut rest, mut done, mut greatest) =
                (bytes.get(position / 8..).unwrap_or_default(), 0, splat(0));
            for block in out.as_chunks_mut::<8>().0 {
                let Some(window) = rest.first_chunk::<32>() else { break };
                let octets = u8x16::from_slice(simd, &window[..16])
                    .combine(u8x16::from_slice(simd, &window[upper..upper + 16]));
                let increments = (octets.swizzle_dyn_within_blocks(shuffle).bitcast::<u32x8<S>>()
                    >> shifts)
                    & mask;
                let missing = increments.simd_eq(mask);
                greatest = greatest.max(missing.select(splat(0), increments));
                let (early, late) =
                    missing.select(nan, increments.cast_signed().to_float::<f32x8<S>>()).widen();
                for (half, values) in [early, late].into_iter().zip(block.as_chunks_mut::<4>().0) {
                    let scaled = half + offset;
                    scaled.mul_add_precise(high, scaled * low).store_array(values);
                }
                (rest, done) = (&rest[width as usize..], done + 8);
            }
            (done, greatest.reduce_max().into())
        }

        /// Rounds in fixed point with 16 bits of fraction. It has done nothing, in effect, if any value
        /// is out of range or so near a tie that the error of that could matter.
        #[inline(always)]
        pub fn quantise(self, values: &[f64], format: Format, raws: &mut [u64]) -> usize {
            const ORIGIN: f64 = (3u64 << 35) as f64;
            const MARGIN: u16 = 2;
            if format.width_bits > 32
                || format.reference.unsigned_abs() > 1 << 32
                || !format.has_missing
            {
                return 0;
            }
            let (simd, half) = (self.0, 0.5 + f64::from(MARGIN) / 65536.0);
            let (splat, splat_f64) =
                (|value| u64x4::splat(simd, value), |value| f64x4::splat(simd, value));
            let factor =
                splat_f64(if format.scale < 0 { 1.0 / format.power() } else { format.power() });
            let (offset, origin) =
                (splat_f64(ORIGIN - format.reference as f64 + half), splat(ORIGIN.to_bits()));
            let (harmless, all_ones) = (splat(0x8000), splat(format.all_ones()));
            let (mut fractions, mut greatest) =
                (u16x16::splat(simd, u16::MAX), u32x8::splat(simd, 0));
            let blocks = values.as_chunks::<4>().0;
            for (values, raws) in blocks.iter().zip(raws.as_chunks_mut::<4>().0) {
                let values = f64x4::load_array_ref(simd, values);
                let missing = values.is_nan();
                let fixed = values.mul_add_precise(factor, offset).bitcast::<u64x4<S>>() - origin;
                let fixed = missing.select(harmless, fixed);
                fractions = fractions.min(fixed.bitcast::<u16x16<S>>());
                greatest = greatest.max((fixed >> 16).bitcast::<u32x8<S>>());
                missing.select(all_ones, fixed >> 16).store_array(raws);
            }
            let is_clear =
                fractions.as_slice().iter().step_by(4).all(|&fraction| fraction > 2 * MARGIN);
            let is_in_range = greatest
                .bitcast::<u64x4<S>>()
                .as_slice()
                .iter()
                .all(|&raw| raw <= format.max_raw());
            if is_clear && is_in_range { 4 * blocks.len() } else { 0 }
        }

        /// One load of 16 octets gives both words of a row, if they start within 56 bits.
        #[inline(always)]
        pub fn gather_two(
            self,
            bytes: &[u8],
            positions: &[usize],
            offsets: [usize; 2],
            [first, second]: [&mut [u64]; 2],
        ) -> usize {
            let (simd, gap) = (self.0, offsets[1] - offsets[0]);
            let Some(last_start) = bytes.len().checked_sub(16).filter(|_| (1..=56).contains(&gap))
            else {
                return 0;
            };
            let splat = |value: usize| u64x4::splat(simd, value as u64);
            let words = first.as_chunks_mut::<4>().0.iter_mut().zip(second.as_chunks_mut::<4>().0);
            let mut done = 0;
            for (rows, (first, second)) in positions.as_chunks::<4>().0.iter().zip(words) {
                let starts = rows.map(|position| (position + offsets[0]) / 8);
                if starts.iter().any(|&start| start > last_start) {
                    break;
                }
                let load = |row: usize| u8x16::from_slice(simd, &bytes[starts[row]..][..16]);
                let (early, late): (u64x4<S>, u64x4<S>) =
                    (load(0).combine(load(1)).bitcast(), load(2).combine(load(3)).bitcast());
                let (high, low) = early.swap_bytes().deinterleave(late.swap_bytes());
                let shift = (u64x4::load_array(simd, rows.map(|position| position as u64))
                    + splat(offsets[0]))
                    & splat(7);
                (high << shift).store_array(first);
                let shift = shift + splat(gap);
                (high << shift | low >> (splat(64) - shift)).store_array(second);
                done += 4;
            }
            done
        }
    }
}
