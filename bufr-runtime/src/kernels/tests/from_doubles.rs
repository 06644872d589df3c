//! From physical values to raw integers.

use super::*;

/// The raw values or the first faulty row, on which all three kernels must agree.
fn rounded(values: &[f64], format: Format, rng: &mut Rng) -> Result<Vec<u64>, usize> {
    let mut raws = vec![0; values.len()];
    let outcome =
        quantise(values, &format, &mut raws).map(|()| raws.clone()).map_err(|(row, _)| row);

    let width_bits = u32::from(format.width_bits);
    let slot = WordSlot { offset: rng.u32(..=56 - width_bits), width_bits, is_first: rng.bool() };
    let others = rng.u64(..) & !(format.all_ones() << slot.shift());
    let mut words = vec![if slot.is_first { u64::MAX } else { others }; values.len()];
    let merged = round_into(values, &format, slot, &mut words, &mut raws);
    let word = |raw: &u64| raw << slot.shift() | if slot.is_first { 0 } else { others };
    assert_eq!(
        merged.map(|()| words).map_err(|(row, _)| row),
        outcome.clone().map(|raws| raws.iter().map(word).collect()),
        "{values:?} in {format:?} at {slot:?}"
    );

    let mut narrow = vec![0; values.len()];
    if let Some(range) = round_narrow(values, &format, &mut narrow) {
        let raw = |&raw: &u32| if raw == NARROW_MISSING { format.all_ones() } else { raw.into() };
        assert_eq!(Ok(narrow.iter().map(raw).collect()), outcome, "{values:?} in {format:?}");
        narrow.retain(|&raw| raw != NARROW_MISSING);
        assert_eq!(
            (Some(range.start()), Some(range.end())),
            (narrow.iter().min(), narrow.iter().max())
        );
    }
    outcome
}

#[test]
fn exact_values_and_any_nan_give_their_raw_values() {
    on_each_set(|rng| {
        for format in formats(rng).into_iter().filter(|format| format.width_bits < 49) {
            let len = LENGTHS[rng.usize(..LENGTHS.len() - 1)];
            let raws: Vec<_> = (0..len)
                .map(|_| {
                    [0, format.all_ones(), rng.u64(..=format.all_ones())][rng.usize(..9).min(2)]
                })
                .collect();
            let nan = f64::from_bits(f64::INFINITY.to_bits() | 1 | rng.u64(..));
            let values: Vec<_> =
                raws.iter().map(|&raw| format.to_f64(raw).unwrap_or(nan)).collect();
            assert_eq!(rounded(&values, format, rng), Ok(raws), "{format:?}");
        }
    });
}

#[test]
fn vectors_take_ordinary_values() {
    for set in InstructionSet::available() {
        set.force();
        let values = [288.1, 273.2, f64::NAN, 300.0, 251.3, 260.0, 270.0, 280.0, 290.0];
        let range = round_narrow(&values, &Format::new(12, 1, 0), &mut [0; 9]);
        assert_eq!(range, (set != InstructionSet::Scalar).then_some(2513..=3000));
        // `tests/emulated` looks for this.
        std::println!("tested on {set:?}");
    }
}

#[test]
fn rounding_follows_the_printed_decimal_at_ties_and_limits() {
    on_each_set(|rng| {
        for format in formats(rng) {
            for raw in [-1, 0, rng.i64(0..=format.max_raw() as i64), format.max_raw() as i64] {
                let tie = format!("{}e{}", 10 * (raw + format.reference) + 5, -format.scale - 1);
                let tie: f64 = tie.parse().unwrap();
                let huge = [-1e300, 1e300, f64::INFINITY, f64::NEG_INFINITY][rng.usize(..4)];
                for value in [tie.next_down(), tie, tie.next_up(), huge] {
                    let exact = crate::Decimal::from_f64(value)
                        .and_then(|value| format.raw_from_decimal(value).ok());
                    let mut values = [format.min().to_f64(); 11];
                    let at = rng.usize(..11);
                    values[at] = value;
                    let found = rounded(&values, format, rng).map(|raws| raws[at]);
                    assert_eq!(found, exact.ok_or(at), "{value:e} in {format:?}");
                }
            }
        }
    });
}

#[test]
fn values_at_any_distance_from_a_tie_round_as_one_at_a_time() {
    on_each_set(|rng| {
        for mut format in formats(rng).into_iter().filter(|format| format.width_bits < 40) {
            format.reference >>= rng.u8(..40);
            for distance in (1..30).map(|bits| 0.5f64.powi(bits)) {
                let raws = [-1, format.max_raw() as i64, rng.i64(0..=format.max_raw() as i64)];
                let tie = (raws[rng.usize(..6).min(2)] + format.reference) as f64 + 0.5;
                let value =
                    (tie + distance * (2.0 * rng.f64() - 1.0)) / 10f64.powi(format.scale.into());
                let mut values = [format.min().to_f64(); 9];
                let at = rng.usize(..9);
                values[at] = value;
                let found = rounded(&values, format, rng).map(|raws| raws[at]);
                assert_eq!(
                    found,
                    format.raw_from_f64(value).or(Err(at)),
                    "{value:e} in {format:?}"
                );
            }
        }
    });
}
