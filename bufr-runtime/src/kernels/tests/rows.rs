//! Between rows and columns of words.

use super::*;

fn bit_at(bytes: &[u8], at: usize) -> u64 {
    u64::from(bytes[at / 8] >> (7 - at % 8) & 1)
}

/// Rows of `widths` with random gaps, in a buffer that ends with their last octet.
fn random_rows(widths: [u32; 2], rng: &mut Rng) -> (Vec<usize>, Pair, Vec<u8>) {
    let pair = Pair { offset: rng.usize(..20), widths };
    let bits = (widths[0] + widths[1]) as usize;
    let mut end = rng.usize(..8);
    let gap = rng.usize(1..12);
    let next = |_| {
        end += rng.usize(..gap) + bits;
        end - bits
    };
    let positions = (0..21).map(next).collect();
    (positions, pair, (0..(end + pair.offset).div_ceil(8)).map(|_| rng.u8(..)).collect())
}

fn words_of(bytes: &[u8], position: usize, pair: Pair) -> [u64; 2] {
    let first = position + pair.offset;
    let [first_bits, second_bits] = pair.widths.map(|bits| bits as usize);
    let word = |from, bits| (from..from + bits).fold(0, |word, at| word << 1 | bit_at(bytes, at));
    [word(first, first_bits), word(first + first_bits, second_bits)]
}

fn check_gather(bytes: &[u8], starts: RowStarts<'_>, pair: Pair) {
    let mut first = vec![0; starts.positions.len()];
    let mut second = vec![0; starts.positions.len()];
    gather(bytes, starts, pair, [&mut first, &mut second]);
    for (row, &position) in starts.positions.iter().enumerate() {
        let found = [first[row] & ones(pair.widths[0]), second[row] & ones(pair.widths[1])];
        assert_eq!(found, words_of(bytes, position, pair), "{pair:?} at {position} of {starts:?}");
    }
}

#[test]
fn words_are_gathered_up_to_the_last_bit() {
    on_each_set(|rng| {
        for widths in (1..=64).flat_map(|first| (0..=57).map(move |second| [first, second])) {
            let (positions, pair, bytes) = random_rows(widths, rng);
            check_gather(&bytes, RowStarts { positions: &positions, period: None }, pair);
        }
    });
}

#[test]
fn periodic_rows_are_gathered_up_to_the_last_bit() {
    on_each_set(|rng| {
        for (first_bits, passes) in
            (1..=52).flat_map(|bits| (1..=5).map(move |passes| (bits, passes)))
        {
            let widths = [first_bits, rng.u32(..=Pair::room_after(first_bits))];
            let pair = Pair { offset: rng.usize(..20), widths };
            let bits = (widths[0] + widths[1]) as usize;
            let stride = passes * bits + rng.usize(..30);
            let len = rng.usize(32 * passes..40 * passes);
            let mut positions: Vec<_> =
                (0..len).map(|row| row / passes * stride + row % passes * bits).collect();
            let end = positions[len - 1] + pair.offset + bits;
            let bytes: Vec<_> = (0..end.div_ceil(8)).map(|_| rng.u8(..)).collect();
            let period = Period::of(&positions, Period::EVEN_ROWS * passes);
            assert_eq!(period.map(|period| period.octets), Some(stride));
            for some in [&positions[..], &positions[rng.usize(..len)..]] {
                check_gather(&bytes, RowStarts { positions: some, period }, pair);
            }
            positions[rng.usize(1..len)..].iter_mut().for_each(|position| *position += 8);
            assert!(Period::of(&positions, Period::EVEN_ROWS * passes).is_none());
        }
    });
}

#[test]
fn words_are_scattered_up_to_the_last_bit() {
    on_each_set(|rng| {
        for widths in (1..=56).flat_map(|first| (0..=56).map(move |second| [first, second])) {
            let (positions, pair, expected) = random_rows(widths, rng);
            let mut out = expected.clone();
            let bits = (widths[0] + widths[1]) as usize;
            let mut words = [vec![], vec![]];
            for &position in &positions {
                for (index, word) in words_of(&expected, position, pair).into_iter().enumerate() {
                    words[index].push(word.unbounded_shl(64 - widths[index]));
                }
                (position + pair.offset..)
                    .take(bits)
                    .for_each(|at| out[at / 8] &= !(0x80 >> (at % 8)));
            }
            scatter_one(&mut out, positions[20], pair, [words[0][20], words[1][20]]);
            let words = crate::kernels::RowWords {
                varying: [&words[0][..20], &words[1][..20]],
                constants: [0; 2],
            };
            scatter(&mut out, &positions[..20], bits, pair, words, &mut [[0; PAIR_OCTETS]; 20]);
            assert_eq!(out, expected, "{pair:?}");
        }
    });
}

#[test]
fn octets_are_written_and_read_at_any_bit() {
    on_each_set(|rng| {
        for (len, offset) in (0..140).flat_map(|len| (0..8).map(move |offset| (len, offset))) {
            let octets: Vec<_> = (0..=len).map(|_| rng.u8(..)).collect();
            let values: Vec<_> = octets.iter().map(|&octet| octet.into()).collect();
            let expected = bit_by_bit(offset, 8, &values);
            let mut written = vec![0xaa; expected.len()];
            let mut read = vec![0; len];
            let mut writer = Writer::new(&mut written);
            (0..offset).for_each(|_| writer.put(0, 1));
            writer.many_octets(&octets[..len]);
            writer.put(values[len], 8);
            shift_octets(&expected, offset as u32, &mut read);
            assert_eq!((written, &read[..]), (expected, &octets[..len]), "{len} at {offset}");
        }
    });
}
