//! Each instruction set against plain arithmetic, over all widths, alignments and lengths.

use alloc::{format, vec, vec::Vec};

use fastrand::Rng;

use super::*;
use crate::Format;
use crate::bits::Writer;
use crate::format::ones;

const LENGTHS: [usize; 7] = [1, 7, 8, 9, 31, 100, 257];

fn on_each_set(mut test: impl FnMut(&mut Rng)) {
    for set in InstructionSet::available() {
        set.force();
        test(&mut Rng::with_seed(7));
    }
}

/// `values` after `offset` zeros, in a buffer that ends with their last octet.
fn bit_by_bit(offset: usize, width: u32, values: &[u64]) -> Vec<u8> {
    let mut bytes = vec![0; (offset + width as usize * values.len()).div_ceil(8)];
    let bits =
        values.iter().flat_map(|value| (0..width).rev().map(move |bit| (value >> bit & 1) as u8));
    (offset..).zip(bits).for_each(|(at, bit)| bytes[at / 8] |= bit << (7 - at % 8));
    bytes
}

#[test]
fn increments_unpack_and_pack() {
    on_each_set(|rng| {
        for (width, offset) in (1..=56).flat_map(|width| (0..8).map(move |offset| (width, offset)))
        {
            for len in LENGTHS {
                let column = Increments {
                    base: rng.u64(..=ones(width)),
                    width_bits: width,
                    all_ones: ones(57),
                };
                let increments: Vec<_> = (0..len)
                    .map(|_| {
                        rng.u64(..=ones(width)) | if rng.u8(..9) == 0 { ones(width) } else { 0 }
                    })
                    .collect();
                let bytes = bit_by_bit(offset, width, &increments);
                let raw = |&increment| {
                    if increment == ones(width) { ones(57) } else { column.base + increment }
                };
                let (expected, mut raws): (Vec<_>, _) =
                    (increments.iter().map(raw).collect(), vec![0; len]);
                assert!(unpack(&bytes, offset, column, &mut raws));
                assert_eq!(raws, expected, "{len} of width {width} at {offset}");

                let mut packed = vec![0xaa; bytes.len()];
                let mut writer = Writer::new(&mut packed);
                (0..offset).for_each(|_| writer.put(0, 1));
                pack(&mut raws, column, true, &mut writer);
                assert_eq!(packed, bytes, "{len} of width {width} at {offset}");
            }
        }
    });
}

#[test]
fn increments_become_the_doubles_of_their_raw_values() {
    on_each_set(|rng| {
        for (width, offset) in (1..=32).flat_map(|width| (0..8).map(move |offset| (width, offset)))
        {
            for len in LENGTHS {
                let format = Format::new(34, rng.i16(-20..=20), rng.i64(-1 << 34..1 << 34));
                let mut column =
                    Increments { base: rng.u64(..ones(33)), width_bits: width, all_ones: ones(34) };
                let increments: Vec<_> = (0..len)
                    .map(|_| if rng.u8(..9) == 0 { ones(width) } else { rng.u64(..ones(width)) })
                    .collect();
                let (bytes, mut values) = (bit_by_bit(offset, width, &increments), vec![0.0; len]);
                assert!(unpack_doubles(&bytes, offset, column, format, &mut values));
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
                assert!(!unpack_doubles(&bytes, offset, column, format, &mut values));
            }
        }
    });
}

#[test]
fn an_overflow_is_seen_in_any_lane() {
    on_each_set(|_| {
        for at in 0..300 {
            let increments: Vec<_> = (0..300).map(|index| 5 + u64::from(index == at)).collect();
            let column = Increments { base: 250, width_bits: 4, all_ones: 255 };
            assert!(!unpack(&bit_by_bit(0, 4, &increments), 0, column, &mut [0; 300]), "{at}");
        }
    });
}

fn formats(rng: &mut Rng) -> Vec<Format> {
    let all = (1..=52).flat_map(|width| {
        (-22..=22).step_by(1 + width as usize % 3).map(move |scale| (width, scale))
    });
    let format = |(width, scale): (u8, i16)| {
        let format = Format::new(width, scale, rng.i64(-(1 << width.min(46))..1 << width.min(46)));
        if rng.u8(..8) == 0 { format.never_missing() } else { format }
    };
    all.map(format).collect()
}

#[test]
fn extents_are_those_of_a_plain_scan() {
    on_each_set(|rng| {
        for format in formats(rng) {
            let least = rng.u64(..=format.all_ones());
            let raws: Vec<_> = (0..LENGTHS[rng.usize(..7)])
                .map(|_| if rng.u8(..50) > 0 { least } else { rng.u64(least..=format.all_ones()) })
                .collect();
            let present =
                raws.iter().copied().filter(|&raw| !format.is_missing(raw)).max().unwrap_or(0);
            let (least, greatest) = (*raws.iter().min().unwrap(), *raws.iter().max().unwrap());
            assert_eq!(
                extent(&raws, format),
                Extent { least, greatest, greatest_present: present }
            );
        }
    });
}

#[test]
fn doubles_are_the_correctly_rounded_decimals() {
    on_each_set(|rng| {
        for format in formats(rng) {
            let shift = rng.u32(..=64 - u32::from(format.width_bits));
            let mut words: Vec<_> = (0..LENGTHS[rng.usize(..6)]).map(|_| rng.u64(..)).collect();
            words[0] = u64::MAX;
            let (mut values, mut raws) = (vec![0.0; words.len()], vec![0; words.len()]);
            cut(&words, shift, format, &mut values);
            for (value, raw) in
                values.iter().zip(words.iter().map(|word| word >> shift & format.all_ones()))
            {
                let text = format!("{}e{}", raw as i64 + format.reference, -format.scale);
                let expected =
                    if format.is_missing(raw) { f64::NAN } else { text.parse().unwrap() };
                assert_eq!(value.to_bits(), expected.to_bits(), "{text} in {format:?}");
            }
            if format.width_bits < 49 {
                quantise(&values, format, &mut raws).unwrap();
                assert!(
                    raws.iter()
                        .copied()
                        .eq(words.iter().map(|word| word >> shift & format.all_ones()))
                );
            }
        }
    });
}

#[test]
fn rounding_follows_the_printed_decimal_at_ties_and_limits() {
    on_each_set(|rng| {
        for format in formats(rng) {
            for raw in [-1, 0, rng.i64(0..=format.max_raw() as i64), format.max_raw() as i64] {
                let tie = format!("{}e{}", 10 * (raw + format.reference) + 5, -format.scale - 1);
                let tie: f64 = tie.parse().unwrap();
                for value in [tie.next_down(), tie, tie.next_up(), -1e300, f64::INFINITY] {
                    let exact = crate::Decimal::from_f64(value)
                        .and_then(|value| format.raw_from_decimal(value).ok());
                    let (mut values, mut raws, at) =
                        ([format.min().to_f64(); 19], [0; 19], rng.usize(..19));
                    values[at] = value;
                    let found = quantise(&values, format, &mut raws)
                        .map(|()| raws[at])
                        .map_err(|(row, _)| row);
                    assert_eq!(found, exact.ok_or(at), "{value:e} in {format:?}");
                }
            }
        }
    });
}

#[test]
fn values_at_any_distance_from_a_tie_round_as_one_at_a_time() {
    on_each_set(|rng| {
        for format in formats(rng).into_iter().filter(|format| format.width_bits < 40) {
            let mut format = format;
            format.reference >>= rng.u8(..40);
            for distance in (1..30).map(|bits| 0.5f64.powi(bits)) {
                let value = |_| {
                    let tie =
                        (rng.i64(-1..=format.max_raw() as i64) + format.reference) as f64 + 0.5;
                    (tie + distance * (2.0 * rng.f64() - 1.0)) / 10f64.powi(format.scale.into())
                };
                let (values, mut raws) = ([0; 4].map(value), [0; 4]);
                let expected: Result<Vec<_>, _> =
                    values.iter().map(|&value| format.raw_from_f64(value)).collect();
                assert_eq!(
                    quantise(&values, format, &mut raws).ok().map(|()| raws.to_vec()),
                    expected.ok(),
                    "{values:?} in {format:?}"
                );
            }
        }
    });
}

#[test]
fn words_are_gathered_up_to_the_last_bit() {
    on_each_set(|rng| {
        for len in 1..40 {
            let bytes: Vec<_> = (0..len).map(|_| rng.u8(..)).collect();
            let (positions, mut words): (Vec<_>, _) =
                ((0..8 * len - 3).collect(), vec![0; 8 * len - 3]);
            gather(&bytes, &positions, 3, &mut words);
            for gap in 1..=57 {
                let (mut first, mut second, mut expected) =
                    (words.clone(), words.clone(), words.clone());
                gather_two(&bytes, &positions, [3, 3 + gap], [&mut first, &mut second]);
                gather(&bytes, &positions, 3 + gap, &mut expected);
                let leading =
                    |words: &[u64]| words.iter().map(|word| word >> 7).collect::<Vec<_>>();
                assert_eq!(
                    (leading(&first), leading(&second)),
                    (leading(&words), leading(&expected))
                );
            }
            for (position, word) in (3..).zip(words) {
                let bit = |at: usize| {
                    bytes.get(at / 8).map_or(0, |octet| u64::from(octet >> (7 - at % 8) & 1))
                };
                assert_eq!(
                    word >> 7,
                    (position..position + 57).fold(0, |word, at| word << 1 | bit(at))
                );
            }
        }
    });
}
