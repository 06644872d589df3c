//! The bundled templates and their helpers.

use bufr_runtime::{Encode, Number, Text};
use bufr_templates::gnss::{Delay, Observation};
use bufr_templates::ro::{self, Occultation, Quality};
use bufr_tests::flat;

use crate::{NETWORK, OCCULTATION, decode, encode, parse, values};

#[test]
fn the_nominal_occultation_has_6547_values_in_11010_octets() {
    let level =
        ro::BendingLevel { signals: [ro::Signal::default(); 3].into(), ..Default::default() };
    let nominal = [Occultation {
        bending_levels: vec![level; 200].into(),
        refractivity_levels: vec![Default::default(); 150].into(),
        retrieval_levels: vec![Default::default(); 100].into(),
        ..Default::default()
    }];
    assert_eq!((flat::of_structs(&nominal).len(), encode(&nominal, false).len()), (6547, 11_010));
}

#[test]
fn qualifiers_and_section_1_have_their_specified_defaults() {
    let present = |bytes: Vec<u8>| values(&bytes).replace("- ", "").replace(" -", "");
    assert_eq!(present(encode(&[Occultation::default()], false)), "2 17 0 0 0 0 13");
    assert_eq!(present(encode(&[Observation::default()], false)), "23 5 6");
    let categories = |header: bufr_runtime::Header<'_>| {
        (header.category, header.international_subcategory, header.compressed)
    };
    assert_eq!(
        (categories(Occultation::HEADER), categories(Observation::HEADER)),
        ((3, 50, false), (0, 14, true))
    );
}

#[test]
fn flags_count_from_the_most_significant_bit() {
    assert_eq!(
        (Quality::ASCENDING.get(), Quality::bit(3), Quality::bit(17)),
        (Some(8192), Some(Quality::ASCENDING), None)
    );
    assert!(!Quality::MISSING.contains(Quality::ASCENDING));
    assert_eq!(Quality::MISSING.summarised(), Quality::MISSING);
    for bit in 2..16 {
        let summarised = (Quality::bit(bit).unwrap() | Quality::NON_NOMINAL).summarised();
        assert_eq!(
            summarised.contains(Quality::NON_NOMINAL),
            [4, 5, 6, 7, 14].contains(&bit),
            "bit {bit}"
        );
    }
    assert_eq!(ro::Constellation::new(499).unwrap().get(), Some(499));
}

#[test]
fn signals_are_found_by_frequency() {
    let mut level = decode::<Occultation>(OCCULTATION)[0].bending_levels[0].clone();
    level.signals[0].frequency = Number::new(1.5e9).unwrap();
    level.signals.reverse();
    let angles = [level.corrected(), level.l1(), level.l2()]
        .map(|signal| signal.unwrap().bending_angle.to_string());
    assert_eq!(angles, ["0.02254432", "0.02256432", "0.02257732"]);
}

#[test]
fn zenith_slants_station_and_centre() {
    let mut observation = decode::<Observation>(NETWORK)[0];
    let slant = Delay {
        elevation: Number::new(40.0).unwrap(),
        delay: Number::new(3.7).unwrap(),
        ..Delay::default()
    };
    observation.delays[9] = slant;
    assert_eq!(
        (observation.zenith_delay().get(), observation.slants().collect::<Vec<_>>()),
        (Some(2.385), vec![&slant])
    );
    observation.delays.swap(0, 9);
    assert_eq!((observation.zenith_delay().get(), observation.slants().count()), (Some(2.385), 1));
    observation.delays[9] = Delay::default();
    assert_eq!(observation.zenith(), None);

    assert_eq!(
        (observation.station(), observation.processing_centre()),
        (Some("SYN1"), Some("TEST"))
    );
    observation.name = Text::new("ZIMM").unwrap();
    assert_eq!((observation.station(), observation.processing_centre()), (Some("ZIMM"), None));
}

#[test]
#[ignore = "needs the corpus"]
fn real_occultations_keep_every_data_bit() {
    let real = bufr_tests::corpus("ro")
        .into_iter()
        .filter(|path| !path.to_string_lossy().contains("synthetic_"));
    let mut count = 0;
    for bytes in real.map(|path| std::fs::read(path).unwrap()) {
        for message in bufr_runtime::messages(&bytes).map(Result::unwrap) {
            let written =
                Occultation::encode(message.header(), &decode(message.as_bytes())).unwrap();
            let (ours, padding) =
                message.data().split_at(parse(&written).data().len().min(message.data().len()));
            assert!(parse(&written).data() == ours && padding.iter().all(|&octet| octet == 0));
            count += 1;
        }
    }
    assert!(count >= 3);
}
