//! Appends numbers and short texts with stores of a fixed size, since calls of `memcpy` would take
//! most of the time.

use bufr_runtime::Decimal;

const DIGITS: usize = 16;
const ASCII_ZEROS: u128 = u128::from_ne_bytes([b'0'; DIGITS]);
const PADDED_LEN: usize = 32;

/// The same text as [`Decimal::append_to`].
#[inline(always)]
pub fn append(number: Decimal, out: &mut Vec<u8>) {
    // Codes, dates and percentages are much of every message.
    match (number.scale(), u8::try_from(number.mantissa())) {
        (0, Ok(digit @ ..10)) => out.push(b'0' + digit),
        (0, Ok(two @ ..100)) => out.extend_from_slice(&[b'0' + two / 10, b'0' + two % 10]),
        _ => append_any(number, out),
    }
}

fn append_any(number: Decimal, out: &mut Vec<u8>) {
    let magnitude = number.mantissa().unsigned_abs() as u64;
    let places = number.scale() as usize;
    if magnitude >= 10_u64.pow(DIGITS as u32) || places >= DIGITS {
        return number.append_to(out);
    }
    if number.mantissa() < 0 {
        out.push(b'-');
    }
    let high = if magnitude < 100_000_000 { 0 } else { spread(magnitude / 100_000_000) };
    let digits = u128::from(high) | u128::from(spread(magnitude % 100_000_000)) << 64;
    let mut append_digits = |start: usize, end: usize| {
        let len = out.len() + end - start;
        out.extend_from_slice(&((digits | ASCII_ZEROS) >> (8 * start)).to_le_bytes());
        out.truncate(len);
        len
    };
    let point = DIGITS - places;
    let whole_end = append_digits((digits.trailing_zeros() as usize / 8).min(point - 1), point);
    let end = DIGITS - digits.leading_zeros() as usize / 8;
    if end > point {
        // The digit before the fraction comes again, to hold the place of the point.
        append_digits(point - 1, end);
        out[whole_end] = b'.';
    }
}

/// The eight decimal digits of `number`, one in each octet, the first in the lowest.
#[inline]
fn spread(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (pairs - 10 * tens) << 8
}

/// Text that is appended again and again.
pub struct Padded {
    octets: Vec<u8>,
    len: usize,
}

impl Padded {
    pub fn new(mut octets: Vec<u8>) -> Self {
        let len = octets.len();
        octets.resize(len.next_multiple_of(PADDED_LEN), 0);
        Self { octets, len }
    }

    #[inline]
    pub fn append_to(&self, out: &mut Vec<u8>) {
        let len = out.len() + self.len;
        for chunk in self.octets.as_chunks::<PADDED_LEN>().0 {
            out.extend_from_slice(chunk);
        }
        out.truncate(len);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_the_runtime_prints_them() {
        let mut random = fastrand::Rng::with_seed(1);
        let sized = (0..50_000).map(|_| (random.i64(..) >> random.u32(..64), random.i16(-3..20)));
        let every_group = (0..10_000).map(|group| (group * 1_0001_0001_0001, (group % 17) as i16));
        let powers = (0..19 * 19).map(|index| (10_i64.pow(index / 19), (index % 19) as i16));
        for (mantissa, scale) in
            sized.chain((-101..=101).map(|small| (small, 0))).chain(every_group).chain(powers)
        {
            let (number, mut out) = (Decimal::new(mantissa, scale), b"x".to_vec());
            append(number, &mut out);
            assert_eq!(out, format!("x{number}").as_bytes());
        }
    }
}
