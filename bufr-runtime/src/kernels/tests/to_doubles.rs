//! From raw integers to physical values.

use super::*;

#[test]
fn increments_become_the_doubles_of_their_raw_values() {
    on_each_set(|rng| {
        for (width, offset) in (1..=32).flat_map(|width| (0..8).map(move |offset| (width, offset)))
        {
            for len in LENGTHS {
                let reference = rng.i64(1 - (1 << 44)..1 << 44) >> (rng.u8(..2) * rng.u8(..44));
                let format = Format::new(34, rng.i16(-20..=20), reference);
                let mut column =
                    Increments { base: rng.u64(..ones(33)), width_bits: width, all_ones: ones(34) };
                let increments: Vec<_> = (0..len)
                    .map(|_| if rng.u8(..9) == 0 { ones(width) } else { rng.u64(..ones(width)) })
                    .collect();
                let bytes = bit_by_bit(offset, width, &increments);
                let mut values = vec![0.0; len];
                assert!(unpack_doubles(&bytes, offset, column, &format, &mut values));
                for (value, &increment) in values.iter().zip(&increments) {
                    let text = format!(
                        "{}e{}",
                        (column.base + increment) as i64 + format.reference,
                        -format.scale
                    );
                    let expected =
                        if increment == ones(width) { f64::NAN } else { text.parse().unwrap() };
                    assert_eq!(value.to_bits(), expected.to_bits(), "{text}, width {width}");
                }
                column.base = ones(34)
                    - increments
                        .iter()
                        .filter(|&&increment| increment != ones(width))
                        .max()
                        .unwrap_or(&0);
                assert!(!unpack_doubles(&bytes, offset, column, &format, &mut values));
            }
        }
    });
}

#[test]
fn doubles_are_the_correctly_rounded_decimals() {
    on_each_set(|rng| {
        for format in formats(rng) {
            let shift = rng.u32(..=64 - u32::from(format.width_bits));
            let mut words: Vec<_> =
                (0..LENGTHS[rng.usize(..LENGTHS.len() - 1)]).map(|_| rng.u64(..)).collect();
            words[0] = u64::MAX;
            let mut values = vec![0.0; words.len()];
            cut(&words, shift, &format, &mut values);
            for (value, raw) in
                values.iter().zip(words.iter().map(|word| word >> shift & format.all_ones()))
            {
                let text = format!("{}e{}", raw as i64 + format.reference, -format.scale);
                let expected =
                    if format.is_missing(raw) { f64::NAN } else { text.parse().unwrap() };
                assert_eq!(value.to_bits(), expected.to_bits(), "{text} in {format:?}");
            }
        }
    });
}

#[test]
fn a_sum_of_all_ones_is_seen_in_any_lane() {
    on_each_set(|_| {
        for (at, scale) in (0..45).flat_map(|at| [-3, 0, 7].map(|scale| (at, scale))) {
            let increments: Vec<_> = (0..45).map(|index| 4 + u64::from(index == at)).collect();
            let mut bytes = bit_by_bit(0, 4, &increments);
            let format = Format::new(8, scale, -300);
            bytes.extend([0; 32]);
            let fits = |base| {
                let column = Increments { base, width_bits: 4, all_ones: 255 };
                unpack_doubles(&bytes, 0, column, &format, &mut [0.0; 45])
            };
            assert!(fits(249) && !fits(250), "{at}");
        }
    });
}
