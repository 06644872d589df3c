//! Raw values in 32 bits, and short texts.

use super::*;

#[test]
fn narrow_increments_unpack_or_are_declined() {
    on_each_set(|rng| {
        for (width, offset) in (1..=31).flat_map(|width| (0..8).map(move |offset| (width, offset)))
        {
            for len in LENGTHS {
                let mut increments: Vec<_> = (0..len).map(|_| rng.u64(..ones(width))).collect();
                increments[rng.usize(..len)] = ones(width);
                let bytes = bit_by_bit(offset, width, &increments);
                let present = increments.iter().filter(|&&increment| increment != ones(width));
                let greatest = *present.max().unwrap_or(&0);
                let all_ones = ones(31);
                let base = all_ones - greatest;
                let raw = |&increment: &u64| (base + increment).min(all_ones) as u32;

                let mut raws = vec![0; len];
                let column = Increments { base, width_bits: width, all_ones };
                assert!(unpack_narrow(&bytes, offset, column, &mut raws));
                let expected: Vec<_> = increments.iter().map(raw).collect();
                assert_eq!(raws, expected, "{len} of width {width} at {offset}");
                let too_high = Increments { base: base + 1, ..column };
                assert!(greatest == 0 || !unpack_narrow(&bytes, offset, too_high, &mut raws));
            }
        }
    });
}

#[test]
fn narrowing_finds_the_range_of_a_plain_scan() {
    on_each_set(|rng| {
        for format in formats(rng).into_iter().filter(|format| format.width_bits <= NARROW_BITS) {
            let len = LENGTHS[rng.usize(..LENGTHS.len())];
            let mut raws: Vec<_> = (0..len).map(|_| rng.u64(..=format.all_ones())).collect();
            raws[rng.usize(..len)] = format.all_ones();
            raws[rng.usize(..len)] = rng.u64(..format.all_ones());
            let marked = |&raw| if format.is_missing(raw) { NARROW_MISSING } else { raw as u32 };
            let expected: Vec<_> = raws.iter().map(marked).collect();
            let present = || expected.iter().copied().filter(|&raw| raw != NARROW_MISSING);

            let mut out = vec![0; len];
            let range = narrow(&raws, &format, &mut out);
            assert_eq!(range, present().min().unwrap()..=present().max().unwrap());
            assert_eq!(out, expected);
        }
    });
}

#[test]
fn one_differing_value_is_seen_in_any_lane() {
    on_each_set(|_| {
        assert!(all_are(5, &[5; 70]));
        for at in 0..70 {
            let raws: Vec<_> = (0..70).map(|index| 5 + u64::from(index == at)).collect();
            assert!(!all_are(5, &raws), "{at}");
        }
    });
}

#[test]
fn short_texts_are_padded_with_blanks() {
    let mut rng = Rng::with_seed(7);
    for (stored_len, len) in (1..50).flat_map(|len| (1..=len).map(move |stored| (stored, len))) {
        let count = rng.usize(1..9);
        let stored: Vec<_> = (0..count * stored_len + TEXT_SLACK).map(|_| rng.u8(..)).collect();
        let mut out = vec![0xaa; count * len + TEXT_SLACK];
        pad_texts(&stored, stored_len, count, &mut out, len);
        for (padded, text) in out.chunks(len).zip(stored.chunks(stored_len)).take(count) {
            assert_eq!(padded, [text, &vec![b' '; len - stored_len]].concat());
        }
    }
}
