//! The fast path of `Decimal::append_to`, for numbers of up to 16 digits.
//!
//! All 16 digits are worked out at once, one in each octet of a `u128`, the first in the lowest.
//! Each part is then appended by one 16-octet store and a cut, because a call of `memcpy` for a
//! few octets would take most of the time. For 2345600 with 4 places:
//!
//! ```text
//! octet    0 1 2 3 4 5 6 7 8 9 10 11   12 13 14 15
//! digit    0 0 0 0 0 0 0 0 0 2  3  4 .  5  6  0  0
//!                            ^ first    ^ point  ^ end (octet 14)
//! ```

use alloc::vec::Vec;

const DIGITS: usize = 16;
const ASCII_ZEROS: u128 = u128::from_ne_bytes([b'0'; DIGITS]);
const EIGHT_DIGITS: u64 = 100_000_000;

/// Whether [`append_short`] can write `magnitude` / 10^`scale`, as it can most values of a message.
#[inline(always)]
pub fn is_short(magnitude: u64, scale: i16) -> bool {
    magnitude < EIGHT_DIGITS && (0..=8).contains(&scale)
}

/// [`append`] for eight digits, which fit a `u64`. It has no branch that depends on the digits.
pub fn append_short(is_negative: bool, magnitude: u64, scale: i16, out: &mut Vec<u8>) {
    debug_assert!(is_short(magnitude, scale));
    let digits = spread(magnitude);
    let text = digits | ASCII_ZEROS as u64;
    let point = 8 - scale as usize;
    let first = digits.trailing_zeros() as usize / 8;
    let end = 8 - digits.leading_zeros() as usize / 8;
    let from = |index: usize| text.wrapping_shr(8 * index as u32).to_le_bytes();
    let whole = if first < point { from(first) } else { [b'0'; 8] };
    let whole_len = point.saturating_sub(first).max(1);
    let fraction_len = end.saturating_sub(point);

    // Each store is overwritten from where the next begins, and the rest is cut off.
    let start = out.len();
    out.extend_from_slice(&[b'-'; 32]);
    let room = &mut out[start..];
    let whole_start = usize::from(is_negative);
    let whole_end = whole_start + whole_len;
    room[whole_start..][..8].copy_from_slice(&whole);
    room[whole_end] = b'.';
    room[whole_end + 1..][..8].copy_from_slice(&from(point));
    out.truncate(start + whole_end + usize::from(fraction_len > 0) + fraction_len);
}

/// Whether [`append`] can write `magnitude` / 10^`scale`.
#[inline]
pub fn can_append(magnitude: u64, scale: i16) -> bool {
    magnitude < EIGHT_DIGITS * EIGHT_DIGITS && (0..DIGITS as i16).contains(&scale)
}

/// Appends `magnitude` / 10^`scale`, without zeros that end a fraction.
#[inline]
pub fn append(magnitude: u64, scale: i16, out: &mut Vec<u8>) {
    debug_assert!(can_append(magnitude, scale));
    let high = if magnitude < EIGHT_DIGITS { 0 } else { spread(magnitude / EIGHT_DIGITS) };
    let digits = u128::from(high) | u128::from(spread(magnitude % EIGHT_DIGITS)) << 64;
    let mut append_digits = |start: usize, end: usize| {
        let len = out.len() + end - start;
        out.extend_from_slice(&((digits | ASCII_ZEROS) >> (8 * start)).to_le_bytes());
        out.truncate(len);
        len
    };
    let point = DIGITS - scale as usize;
    // A number below 1 keeps one zero before its point.
    let first = (digits.trailing_zeros() as usize / 8).min(point - 1);
    let end = DIGITS - digits.leading_zeros() as usize / 8;
    let whole_end = append_digits(first, point);
    if end > point {
        // The digit before the fraction comes again, to hold the place of the point.
        append_digits(point - 1, end);
        out[whole_end] = b'.';
    }
}

/// The eight decimal digits of `number`, one in each octet, the first in the lowest.
///
/// Each step splits every lane in two. Multiplying and shifting divides all lanes at once: by 100
/// with 10,486 / 2^20, which is exact below 10,000, and by 10 with 103 / 2^10, exact below 100.
#[inline]
fn spread(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (pairs - 10 * tens) << 8
}

#[cfg(test)]
mod tests {
    use crate::Decimal;

    #[test]
    fn the_fast_path_writes_what_display_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let sized = (0..50_000).map(|_| (random.i64(..) >> random.u32(..64), random.i16(-3..20)));
        let small = (-101..=101).map(|small| (small, 0));
        let short = (0..30_000)
            .map(|index| ((index - 15_000) * 10_i64.pow(index as u32 % 7), (index % 11) as i16));
        let every_group = (0..10_000).map(|group| (group * 1_0001_0001_0001, (group % 17) as i16));
        let powers = (0..19 * 19).map(|index| (10_i64.pow(index / 19), (index % 19) as i16));
        for (mantissa, scale) in sized.chain(small).chain(short).chain(every_group).chain(powers) {
            let number = Decimal::new(mantissa, scale);
            let mut out = b"x".to_vec();
            number.append_to(&mut out);
            assert_eq!(out, alloc::format!("x{number}").as_bytes());
        }
    }
}
