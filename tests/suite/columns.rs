//! What columns do beyond agreeing with structs.

use bufr_dynamic::Decoder;
use bufr_runtime::__private::InstructionSet;
use bufr_runtime::columns::Columns;
use bufr_runtime::{Encode, ErrorKind, List};
use bufr_templates::gnss::{Observation, ObservationColumns};
use bufr_templates::rass::{Profile, ProfileColumns};
use bufr_templates::ro::{Occultation, OccultationColumns};
use bufr_tests::agree::{Subject, same};
use bufr_tests::{flat, reference};
use fastrand::Rng;

use crate::{NETWORK, OCCULTATION, decode, header, parse, random, values};

#[test]
fn messages_append_in_order_whatever_their_compression() {
    let mut columns = OccultationColumns::default();
    let mut structs = Vec::new();
    for bytes in random::<Occultation>(8) {
        columns.append(&parse(&bytes)).unwrap();
        structs.extend(decode::<Occultation>(&bytes));
    }
    let bits = |doubles: Vec<f64>| doubles.into_iter().map(f64::to_bits).collect::<Vec<_>>();
    same(
        &bits(flat::of_columns(&columns).0),
        &bits(flat::doubles(&flat::of_structs(&structs))),
        "all rows",
    );
    assert_eq!(
        decode::<Occultation>(&columns.encode(&header::<Occultation>(false)).unwrap()),
        structs
    );
}

/// Occultations whose many levels are drawn from `pool`. With `odd_one_in`, some have another
/// number of signals.
fn long_profiles(
    pool: &[Occultation],
    signals: usize,
    odd_one_in: Option<u32>,
    rng: &mut Rng,
) -> Vec<Occultation> {
    fn draw<T: Clone>(from: &[&T], count: usize, rng: &mut Rng) -> List<T> {
        (0..count).map(|_| from[rng.usize(..from.len())].clone()).collect()
    }
    let bending: Vec<_> = pool.iter().flat_map(|one| &one.bending_levels).collect();
    let refractivity: Vec<_> = pool.iter().flat_map(|one| &one.refractivity_levels).collect();
    let all_signals: Vec<_> = bending.iter().flat_map(|level| &level.signals).collect();
    let (subsets, levels) = [(1, rng.usize(30..900)), (2, 100), (40, 3)][rng.usize(..3)];
    let mut profiles = pool[..subsets.min(pool.len())].to_vec();
    profiles.resize(subsets, pool[0].clone());
    for profile in &mut profiles {
        profile.refractivity_levels = draw(&refractivity, levels, rng);
        profile.bending_levels = draw(&bending, levels, rng);
        for level in &mut profile.bending_levels {
            let is_odd = odd_one_in.is_some_and(|levels| rng.u32(..levels) == 0);
            level.signals = draw(&all_signals, if is_odd { rng.usize(..5) } else { signals }, rng);
        }
    }
    profiles
}

#[test]
fn long_profiles_agree_with_structs_whether_even_or_ragged() {
    let pool: Vec<_> =
        random::<Occultation>(8).flat_map(|bytes| decode::<Occultation>(&bytes)).collect();
    let subject = Subject::of::<Occultation>();
    let mut decoder = Decoder::new();
    for set in InstructionSet::available() {
        set.force();
        let mut rng = Rng::with_seed(5);
        for (signals, odd_one_in) in
            (0..7).flat_map(|signals| [None, None, Some(2), Some(100)].map(|odd| (signals, odd)))
        {
            let profiles = long_profiles(&pool, signals, odd_one_in, &mut rng);
            let mut bytes = Occultation::encode(&header::<Occultation>(false), &profiles).unwrap();
            let context = format!("{set:?}, {signals} signals, odd one in {odd_one_in:?}");
            subject.check_message(&parse(&bytes), &mut decoder, &context);

            let at = rng.usize(50..bytes.len() - 4);
            bytes[at] = !bytes[at];
            subject.check_damaged(&parse(&bytes), &mut decoder);
        }
    }
}

#[test]
fn a_constant_stays_one_value_until_it_is_asked_for() {
    let mut columns = ObservationColumns::default();
    (0..3).for_each(|_| columns.append(&parse(NETWORK)).unwrap());
    assert_eq!(
        (columns.len(), columns.year.constant(), columns.year.as_slice()),
        (48, Some(2026.0), None)
    );
    assert_eq!(columns.latitude.as_slice().unwrap()[3..5], [50.0, 51.0]);
    assert_eq!(columns.year.values(), [2026.0; 48]);
    assert!(columns.pressure.values().iter().all(|value| value.is_nan()));
    assert_eq!(columns.name.get(47).as_deref(), Some("SYN4-TEST"));
}

#[test]
fn a_damaged_message_leaves_the_columns_as_they_were() {
    let whole = parse(OCCULTATION);
    let mut columns = OccultationColumns::default();
    columns.append(&whole).unwrap();
    let before = format!("{columns:?}");
    for len in [100, 5000, 9000, whole.data().len() - 1] {
        let cut = reference::wrap(
            &whole.descriptors().collect::<Vec<_>>(),
            whole.header(),
            1,
            &whole.data()[..len],
        );
        let error = columns.append(&parse(&cut)).unwrap_err();
        assert!(error.to_string().contains("Section 4 ends early"), "{error}");
        assert_eq!(format!("{columns:?}"), before);
    }
}

#[test]
fn empty_columns_take_their_defaults() {
    let mut columns = ProfileColumns { latitude: vec![52.2, -10.0].into(), ..Default::default() };
    columns.levels.items.virtual_temperature = vec![288.15, f64::NAN].into();
    (0..2).for_each(|_| columns.levels.push(1));
    for compressed in [false, true] {
        assert_eq!(
            values(&columns.encode(&header::<Profile>(compressed)).unwrap()),
            "- - - - - - - - 52.2 - - - 8 2 - 1 - 288.2 - - - - - - - - - -10 - - - 8 2 - 1 - - -"
        );
    }
}

#[test]
fn nested_arrays_of_columns_stay_off_the_stack() {
    assert!(size_of::<bufr_templates::envisat::WaveSpectrumColumns>() < 4096);
}

#[test]
fn faults_name_the_column() {
    let fault = |columns: &ObservationColumns, compressed| {
        columns.encode(&header::<Observation>(compressed)).unwrap_err().to_string()
    };
    let mut columns = ObservationColumns { latitude: vec![1.0; 3].into(), ..Default::default() };
    columns.delays[2].delay = vec![2.0, 2.0].into();
    assert_eq!(fault(&columns, true), "delays[2].delay: there are 2 items where 3 are expected");
    columns.delays[2].delay.push(9.0);
    assert_eq!(
        fault(&columns, true),
        "subset 3: delays[2].delay: 9 is outside the range 1 to 4.2766"
    );
    assert_eq!(fault(&columns, false), "delays[2].delay[2]: 9 is outside the range 1 to 4.2766");

    let mut orphans = ProfileColumns { latitude: vec![1.0].into(), ..Default::default() };
    orphans.levels.items.height.push(100.0);
    for compressed in [false, true] {
        let error = orphans.encode(&header::<Profile>(compressed)).unwrap_err();
        assert_eq!(error.to_string(), "levels: there are 1 items where 0 are expected");
    }
}

#[test]
fn faults_in_long_and_nested_columns_name_their_row() {
    let fault = |columns: &OccultationColumns| {
        columns.encode(&header::<Occultation>(false)).unwrap_err().to_string()
    };
    let mut columns = OccultationColumns::default();
    columns.bending_levels.push(1000);
    let levels = &mut columns.bending_levels.items;
    levels.azimuth = (0..1000).map(|row| if row == 900 { 700.0 } else { 7.0 }).collect();
    assert_eq!(
        fault(&columns),
        "bending_levels.azimuth[900]: 700 is outside the range 0 to 655.34"
    );

    let signals = &mut columns.bending_levels.items.signals;
    (0..999).for_each(|_| signals.push(3));
    assert_eq!(
        fault(&columns),
        "bending_levels.signals: there are 999 items where 1000 are expected"
    );
    columns.bending_levels.items.signals.push(256);
    assert!(
        fault(&columns).starts_with("bending_levels.signals[999]: there are 256 items"),
        "{}",
        fault(&columns)
    );
}

#[test]
fn columns_too_large_for_a_message_are_refused() {
    let mut columns = OccultationColumns::default();
    columns.bending_levels.push(65_535);
    (0..65_535).for_each(|_| columns.bending_levels.items.signals.push(255));
    let mut out = vec![1, 2, 3];
    let error = columns.encode_into(&header::<Occultation>(false), &mut out).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::MessageTooLong { .. }), "{error}");
    assert_eq!(out, [1, 2, 3]);
}

#[test]
fn compressed_texts_shorter_than_their_element_are_padded() {
    #[derive(bufr_derive::Bufr)]
    struct Station {
        #[bufr("001015")]
        name: Option<String>,
    }
    // A base of zeros, a width of two octets, and three texts that start six bits into an octet.
    let texts = 2 << 48 | u64::from_be_bytes(*b"\0\0AB\xff\xff\xffC");
    let data = [&[0; 20], &(texts << 10).to_be_bytes()[..]].concat();
    let bytes = reference::wrap(Station::DESCRIPTORS, &header::<Station>(true), 3, &data);
    let mut columns = StationColumns::default();
    columns.append(&parse(&bytes)).unwrap();
    let names: Vec<_> = columns.name.iter().collect();
    assert_eq!(names, [Some("AB".into()), None, Some("ÿC".into())]);
    assert_eq!(values(&columns.encode(&header::<Station>(false)).unwrap()), "AB - ÿC");
}
