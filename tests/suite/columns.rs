//! What columns do beyond agreeing with structs.

use bufr_runtime::columns::Columns;
use bufr_templates::gnss::{Observation, ObservationColumns};
use bufr_templates::rass::{Profile, ProfileColumns};
use bufr_templates::ro::{Occultation, OccultationColumns};
use bufr_tests::{agree::same, flat, reference};

use crate::{NETWORK, OCCULTATION, decode, header, parse, random, values};

#[test]
fn messages_append_in_order_whatever_their_compression() {
    let (mut columns, mut structs) = (OccultationColumns::default(), Vec::new());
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
    let (whole, mut columns) = (parse(OCCULTATION), OccultationColumns::default());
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
