//! Structs that pick fields from a template.

use bufr_derive::Bufr;
use bufr_runtime::columns::Columns;
use bufr_runtime::{Decimal, Decode, Marker};
use bufr_templates::{gnss, ro};
use bufr_tests::constructs;

use crate::{decode, encode, parse, random};

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "307022")]
struct Station {
    #[bufr("015031", rank = 25)]
    last: Option<f64>,
    #[bufr("001015")]
    name: Option<String>,
    #[bufr("015031", rank = 1)]
    zenith: Option<f64>,
    #[bufr("007021", rank = 3)]
    third_elevation: Option<f64>,
    #[bufr("015033", rank = 2)]
    east_west: Option<f64>,
}

#[derive(Bufr)]
#[bufr(template = "307022")]
struct AllDelays {
    #[bufr("015031")]
    delays: [Option<f64>; 25],
}

#[test]
fn ranks_reach_into_fixed_replications() {
    for bytes in random::<gnss::Observation>(6) {
        let wholes = decode::<gnss::Observation>(&bytes);
        let expected = wholes.iter().map(|whole| Station {
            last: whole.delays[24].delay.get(),
            name: whole.name.get().map(String::from),
            zenith: whole.delays[0].delay.get(),
            third_elevation: whole.delays[2].elevation.get(),
            east_west: whole.east_west_gradient.get(),
        });
        assert_eq!(decode::<Station>(&bytes), expected.collect::<Vec<_>>());

        let mut stations = StationColumns::default();
        let mut all = AllDelaysColumns::default();
        stations.append(&parse(&bytes)).unwrap();
        all.append(&parse(&bytes)).unwrap();
        for (row, (whole, picked)) in wholes.iter().zip(decode::<AllDelays>(&bytes)).enumerate() {
            assert_eq!(picked.delays, whole.delays.map(|path| path.delay.get()));
            assert_eq!(stations.east_west.get(row), whole.east_west_gradient.get());
            assert_eq!(all.delays[7].get(row), whole.delays[7].delay.get());
        }
    }
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "310026")]
struct Bending {
    #[bufr("005001", rank = 1)]
    latitude: Option<f64>,
    #[bufr(replication = 1)]
    levels: Vec<Level>,
    #[bufr("012001", rank = 1)]
    temperatures: Vec<Option<f64>>,
    #[bufr("010004", rank = 3)]
    surface_pressure: Option<u32>,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "310026", replication = 1)]
struct Level {
    #[bufr(replication = 1)]
    signals: Vec<Signal>,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "310026", replication = "1.1")]
struct Signal {
    #[bufr("007040")]
    impact_parameter: Option<f64>,
    #[bufr("015037", rank = 1)]
    bending_angle: Option<f64>,
}

fn bending(whole: &ro::Occultation) -> Bending {
    let signal = |signal: &ro::Signal| Signal {
        impact_parameter: signal.impact_parameter.get(),
        bending_angle: signal.bending_angle.get(),
    };
    Bending {
        latitude: whole.latitude.get(),
        levels: whole
            .bending_levels
            .iter()
            .map(|level| Level { signals: level.signals.iter().map(signal).collect() })
            .collect(),
        temperatures: whole.retrieval_levels.iter().map(|level| level.temperature.get()).collect(),
        surface_pressure: whole.surface_pressure.scaled(0).map(|pascals| pascals as u32),
    }
}

#[test]
fn nested_structs_pick_from_delayed_replications() {
    for bytes in random::<ro::Occultation>(12) {
        let message = parse(&bytes);
        let picked = decode::<Bending>(&bytes);
        assert_eq!(
            picked,
            decode::<ro::Occultation>(&bytes).iter().map(bending).collect::<Vec<_>>()
        );

        let written = encode(&picked, message.header().compressed);
        assert_eq!(
            decode::<ro::Occultation>(&written).iter().map(bending).collect::<Vec<_>>(),
            picked
        );
        let mut columns = BendingColumns::default();
        columns.append(&message).unwrap();
        assert_eq!(columns.encode(parse(&written).header()).unwrap(), written);
    }
}

#[test]
fn other_fields_are_written_as_missing_or_as_their_qualifiers() {
    let signals = vec![Signal { impact_parameter: None, bending_angle: None }];
    let picked = Bending {
        latitude: None,
        levels: vec![Level { signals }],
        temperatures: vec![],
        surface_pressure: None,
    };
    let level = ro::BendingLevel { signals: [ro::Signal::default()].into(), ..Default::default() };
    let expected = [ro::Occultation { bending_levels: [level].into(), ..Default::default() }];
    for compressed in [false, true] {
        assert_eq!(
            decode::<ro::Occultation>(&encode(std::slice::from_ref(&picked), compressed)),
            expected
        );
        let station = Station {
            last: None,
            name: None,
            zenith: None,
            third_elevation: None,
            east_west: None,
        };
        assert_eq!(
            decode::<gnss::Observation>(&encode(&[station], compressed)),
            [Default::default()]
        );
    }
}

#[test]
fn skipped_fields_still_set_references_and_bitmaps() {
    #[derive(Bufr)]
    #[bufr(
        template = "203014 007030 012101 203255 007030 102000 031001 012101 004004 203000 007030"
    )]
    struct Height {
        #[bufr("007030", rank = 2)]
        rebased: Option<Decimal>,
    }
    for bytes in random::<constructs::References>(6) {
        let expected = decode::<constructs::References>(&bytes)
            .into_iter()
            .map(|whole| whole.height_of_station_ground_above_mean_sea_level);
        assert!(decode::<Height>(&bytes).into_iter().map(|picked| picked.rebased).eq(expected));
    }

    #[derive(Bufr)]
    #[bufr(template = "012101 011002 224000 101002 031031 008023 224255")]
    struct Deviation {
        #[bufr("031031")]
        absent: [bool; 2],
        #[bufr("224255")]
        deviation: Marker,
    }
    let deviation = Marker::Number(Decimal::new(15, 1));
    let bytes = encode(&[Deviation { absent: [true, false], deviation: deviation.clone() }], false);
    assert_eq!(crate::values(&bytes), "- - 1 0 - 1.5");
    assert_eq!(Deviation::decode(&parse(&bytes)).unwrap()[0].deviation, deviation);
}

#[test]
fn a_folder_of_published_tables_serves_the_centre_that_is_stated() {
    #[derive(Bufr)]
    #[bufr(centre = 7, local_version = 99)]
    #[bufr(tables = "../bufr-tables/examples/synthetic-opera")]
    #[bufr(tables = "../bufr-tables/examples/synthetic-ncep")]
    struct Road {
        #[bufr("002250")]
        mode: u8,
        #[bufr("012250")]
        temperature: f64,
    }
    // 1 in 4 bits, and 27,315 + 150 = 0x6b49 in 16.
    let bytes = encode(&[Road { mode: 1, temperature: 1.5 }], false);
    assert_eq!(parse(&bytes).data(), [0x16, 0xb4, 0x90]);
}
