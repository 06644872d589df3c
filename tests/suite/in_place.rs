//! Reading and writing with no heap: views, streams, single subsets and sizes.

use bufr_runtime::{Decode, Encode, View, max_len};
use bufr_templates::{airs, gnss, ro};
use bufr_tests::agree::Generated;
use bufr_tests::constructs;

use crate::{OCCULTATION, decode, encode, header, parse, random};

#[test]
fn views_give_what_structs_hold() {
    for bytes in random::<ro::Occultation>(12) {
        let views = ro::Occultation::views(&parse(&bytes)).unwrap();
        let wholes = decode::<ro::Occultation>(&bytes);
        assert_eq!(views.len(), wholes.len());
        for (view, whole) in views.zip(wholes) {
            assert_eq!(
                (view.satellite(), view.surface_confidence()),
                (whole.satellite, whole.surface_confidence)
            );
            assert!(
                view.retrieval_levels()
                    .map(|level| level.temperature())
                    .eq(whole.retrieval_levels.iter().map(|level| level.temperature))
            );
            assert_eq!(view.bending_levels().len(), whole.bending_levels.len());
            for (view, level) in view.bending_levels().zip(&whole.bending_levels) {
                assert_eq!(view.confidence(), level.confidence);
                assert!(
                    view.signals()
                        .map(|signal| signal.bending_angle_error())
                        .eq(level.signals.iter().map(|signal| signal.bending_angle_error))
                );
            }
        }
    }
    for bytes in random::<gnss::Observation>(6) {
        let seen = gnss::Observation::views(&parse(&bytes)).unwrap();
        let seen = seen.map(|view| {
            (view.name(), view.delays().last().unwrap().delay(), view.log_electron_content())
        });
        assert!(seen.eq(decode::<gnss::Observation>(&bytes).iter().map(|whole| (
            whole.name,
            whole.delays[24].delay,
            whole.log_electron_content
        ))));
    }
    for bytes in random::<constructs::Repeated>(6) {
        for (view, whole) in
            constructs::Repeated::views(&parse(&bytes))
                .unwrap()
                .zip(decode::<constructs::Repeated>(&bytes))
        {
            assert!(view.air_temperature().eq(std::iter::repeat_n(
                whole.air_temperature.item,
                whole.air_temperature.count.into()
            )));
        }
    }
}

#[test]
fn views_refuse_exactly_what_structs_refuse() {
    let mut rng = fastrand::Rng::with_seed(2);
    for sound in random::<gnss::Observation>(4) {
        for _ in 0..100 {
            let mut bytes = sound.clone();
            bytes[rng.usize(43..sound.len() - 4)] = rng.u8(..);
            let message = parse(&bytes);
            assert_eq!(
                gnss::Observation::views(&message).is_ok(),
                gnss::Observation::decode(&message).is_ok()
            );
        }
    }
}

fn check_one_at_a_time<T: Generated + Clone + PartialEq + std::fmt::Debug>() {
    for bytes in random::<T>(6) {
        let message = parse(&bytes);
        let all = decode::<T>(&bytes);
        let mut each = Vec::new();
        T::decode_each(&message, |subset| each.push(subset.clone())).unwrap();
        assert_eq!(each, all);
        for index in 0..=all.len() {
            assert_eq!(T::decode_subset(&message, index).unwrap().as_ref(), all.get(index));
        }
    }
}

#[test]
fn subsets_can_be_read_one_at_a_time() {
    check_one_at_a_time::<ro::Occultation>();
    check_one_at_a_time::<constructs::Markers>();
}

#[test]
fn a_stream_writes_the_bytes_of_the_struct() {
    let message = parse(OCCULTATION);
    let whole = decode::<ro::Occultation>(OCCULTATION).remove(0);
    let levels = whole.bending_levels.iter().map(|level| {
        ro::BendingLevel { signals: Default::default(), ..*level }.stream(&level.signals)
    });
    let subset = whole.clone().stream(
        levels,
        &whole.refractivity_levels,
        whole.retrieval_levels.iter().copied(),
    );
    let mut out = [0; max_len::<ro::Occultation>(&ro::Occultation::HEADER, 1, &[200, 3, 150, 100])];
    assert_eq!(ro::Occultation::encode_stream(message.header(), [subset], &mut out), Ok(11_010));
    assert_eq!(out, OCCULTATION);

    let bytes = random::<airs::PrincipalComponents>(3).last().unwrap();
    let (whole, mut out) =
        (decode::<airs::PrincipalComponents>(&bytes).remove(0), vec![0; bytes.len()]);
    let subset = whole.clone().stream(whole.scores.iter().copied());
    airs::PrincipalComponents::encode_stream(parse(&bytes).header(), [subset], &mut out).unwrap();
    assert_eq!(out, bytes);
}

#[test]
fn max_len_is_exact_uncompressed_and_enough_compressed() {
    for bytes in random::<gnss::Observation>(12) {
        let message = parse(&bytes);
        let subsets = decode::<gnss::Observation>(&bytes);
        assert!(bytes.len() <= max_len::<gnss::Observation>(message.header(), subsets.len(), &[]));
        let exact =
            max_len::<gnss::Observation>(&header::<gnss::Observation>(false), subsets.len(), &[]);
        assert_eq!(encode(&subsets, false).len(), exact);
    }
}
