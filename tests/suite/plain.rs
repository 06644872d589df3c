//! Plain structs, which name no template and are picked from their parent's.

use bufr_derive::Bufr;
use bufr_runtime::{DateTime, Decode, Encode};
use bufr_templates::ro;

use crate::{decode, encode, numbers, parse, random, samples, subsets_of};

mod shared {
    use bufr_derive::Bufr;

    /// The parents never import this name.
    type Degrees = f64;

    #[derive(Bufr, Clone, Debug, PartialEq)]
    pub struct Position {
        #[bufr("latitude")]
        pub latitude: Option<Degrees>,
        #[bufr("longitude")]
        pub longitude: Option<Degrees>,
        #[bufr("heightOfStationGroundAboveMeanSeaLevel")]
        pub height: Option<f64>,
    }
}

/// It has descriptors alone, so it is also a template of its own.
#[derive(Bufr, Clone, Debug, PartialEq)]
struct Wind {
    #[bufr("011001")]
    direction: Option<f64>,
    #[bufr("011002")]
    speed: Option<f64>,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
struct Level {
    #[bufr("pressure")]
    pressure: Option<f64>,
    wind: Wind,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
struct Pressure {
    #[bufr("pressure")]
    pressure: Option<f64>,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "309052", template = "309057", template = "309050")]
struct Sounding {
    position: shared::Position,
    levels: Vec<Level>,
    #[bufr(in_replication = 2, optional)]
    shears: Vec<Pressure>,
}

#[test]
fn plain_structs_serve_every_template() {
    for template in ["309052", "309057", "309050"] {
        for (bytes, subsets) in samples(template, 40, 4) {
            let soundings = decode::<Sounding>(&bytes);
            for (sounding, subset) in soundings.iter().zip(&subsets) {
                assert_eq!(sounding.position.longitude, numbers(subset, "006001")[0]);
                assert_eq!(sounding.position.height, numbers(subset, "007030")[0]);
                let speeds = sounding.levels.iter().map(|level| level.wind.speed);
                assert!(speeds.eq(numbers(subset, "011002")));
                let levels = sounding.levels.iter().map(|level| level.pressure);
                let shears = sounding.shears.iter().map(|shear| shear.pressure);
                assert!(levels.chain(shears).eq(numbers(subset, "007004")), "{template}");
            }
            let template = [template.parse().unwrap()];
            let encoder = Sounding::encoder(parse(&bytes).header()).template(&template);
            let written = subsets_of(&encoder.encode(&soundings).unwrap());
            assert_eq!(numbers(&written[0], "011001"), numbers(&subsets[0], "011001"));
        }
    }
    assert_eq!(Wind::DESCRIPTORS.len(), 2);
}

#[test]
fn lists_of_plain_structs_nest() {
    #[derive(Bufr, Debug, PartialEq)]
    #[bufr(template = "310026")]
    struct Bending {
        time: Option<DateTime>,
        position: shared::Position,
        levels: Vec<BendingLevel>,
    }

    #[derive(Bufr, Debug, PartialEq)]
    struct BendingLevel {
        #[bufr("latitude")]
        latitude: Option<f64>,
        signals: Vec<Signal>,
    }

    #[derive(Bufr, Debug, PartialEq)]
    struct Signal {
        #[bufr("bendingAngle")]
        angle: Option<f64>,
        #[bufr("bendingAngle", rank = 2)]
        error: Option<f64>,
    }

    let levels = |whole: &ro::Occultation| -> Vec<_> {
        let signal = |it: &ro::Signal| Signal {
            angle: it.bending_angle.get(),
            error: it.bending_angle_error.get(),
        };
        let level = |it: &ro::BendingLevel| BendingLevel {
            latitude: it.latitude.get(),
            signals: it.signals.iter().map(signal).collect(),
        };
        whole.bending_levels.iter().map(level).collect()
    };
    for bytes in random::<ro::Occultation>(6) {
        let picked = decode::<Bending>(&bytes);
        for (picked, whole) in picked.iter().zip(decode::<ro::Occultation>(&bytes)) {
            assert_eq!(picked.position.latitude, whole.latitude.get());
            assert_eq!(picked.position.height, None);
            assert_eq!(picked.levels, levels(&whole));
        }
        let written =
            decode::<ro::Occultation>(&encode(&picked, parse(&bytes).header().compressed));
        assert_eq!(levels(&written[0]), picked[0].levels);
    }
}

#[test]
fn optional_blocks_hold_structs_and_lists() {
    #[derive(Bufr, Debug, PartialEq)]
    struct Ice {
        #[bufr("020031")]
        thickness: Option<f64>,
    }

    #[derive(Bufr, Debug, PartialEq)]
    #[bufr(template = "307096", template = "307080")]
    struct Ground {
        ice: Option<Ice>,
        #[bufr("soilTemperature", optional)]
        soil: Vec<Option<f64>>,
    }
    let mut grounds = Vec::new();
    for (bytes, subsets) in samples("307096", 30, 8).chain(samples("307080", 30, 2)) {
        Ground::decode_into(&parse(&bytes), &mut grounds).unwrap();
        for (ground, subset) in grounds.iter().zip(&subsets) {
            assert!(ground.ice.iter().map(|ice| ice.thickness).eq(numbers(subset, "020031")));
            assert_eq!(ground.soil, numbers(subset, "012130"));
        }
        let written = encode(&grounds[..1], false);
        assert_eq!(decode::<Ground>(&written), grounds[..1]);
    }
}

#[test]
fn an_error_names_the_way_to_its_field() {
    let position = shared::Position { latitude: None, longitude: None, height: None };
    let level = Level { pressure: None, wind: Wind { direction: None, speed: Some(-1.0) } };
    let sounding = Sounding { position, levels: vec![level], shears: vec![] };
    let error = Sounding::encode(&Sounding::HEADER, &[sounding]).unwrap_err();
    assert_eq!(error.path().to_string(), "levels[0].wind.speed");
}
