//! Between raw values and increments.

use super::*;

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
fn an_overflow_is_seen_in_any_lane() {
    on_each_set(|_| {
        for at in 0..300 {
            let increments: Vec<_> = (0..300).map(|index| 5 + u64::from(index == at)).collect();
            let column = Increments { base: 250, width_bits: 4, all_ones: 255 };
            assert!(!unpack(&bit_by_bit(0, 4, &increments), 0, column, &mut [0; 300]), "{at}");
        }
    });
}

#[test]
fn extents_are_those_of_a_plain_scan() {
    on_each_set(|rng| {
        for format in formats(rng) {
            let least = rng.u64(..=format.all_ones());
            let raws: Vec<_> = (0..LENGTHS[rng.usize(..LENGTHS.len())])
                .map(|_| if rng.u8(..50) > 0 { least } else { rng.u64(least..=format.all_ones()) })
                .collect();
            let present =
                raws.iter().copied().filter(|&raw| !format.is_missing(raw)).max().unwrap_or(0);
            let least = *raws.iter().min().unwrap();
            let greatest = *raws.iter().max().unwrap();
            assert_eq!(
                range_of(&raws, format),
                RawRange { least, greatest, greatest_present: present }
            );
        }
    });
}

#[test]
fn narrow_increments_pack_up_to_the_last_bit() {
    on_each_set(|rng| {
        for (width, offset) in (1..=31).flat_map(|width| (0..8).map(move |offset| (width, offset)))
        {
            for (len, spare) in LENGTHS.into_iter().flat_map(|len| [(len, 0), (len, 40)]) {
                let base = rng.u32(..1 << 31);
                let missing = ones(width);
                let mut increments: Vec<_> = (0..len)
                    .map(|_| if rng.u8(..9) == 0 { missing } else { rng.u64(..missing) })
                    .collect();
                let raw = |&increment| {
                    if increment == missing { NARROW_MISSING } else { base + increment as u32 }
                };
                let mut raws: Vec<_> = increments.iter().map(raw).collect();
                increments.push(missing - 1);
                let expected = bit_by_bit(offset, width, &increments);

                let mut packed = vec![0xaa; expected.len() + spare];
                let mut writer = Writer::new(&mut packed);
                (0..offset).for_each(|_| writer.put(0, 1));
                pack_narrow(&mut raws, base, width, &mut writer);
                writer.put(missing - 1, width);
                assert_eq!(
                    packed[..expected.len()],
                    expected,
                    "{len} of width {width} at {offset}"
                );
            }
        }
    });
}
