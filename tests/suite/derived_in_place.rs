//! The views and streams of derived structs.

use bufr_derive::Bufr;
use bufr_runtime::{DateTime, Decimal, Decode, Encode, ErrorKind, List, Repetition, View};

use crate::{OCCULTATION, TIME, decode, encode, header, numbers, parse, samples};

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(view, stream, columns = false)]
struct Mast {
    #[bufr("001018")]
    name: Option<String>,
    site: Site,
    levels: Vec<Level>,
    #[bufr("010004", count_bits = 8)]
    pressures: Vec<Option<u32>>,
    spare: Option<Level>,
    #[bufr("012101")]
    steady: Repetition<Option<Decimal>>,
    #[bufr("011002")]
    wind: [Option<f64>; 2],
    #[bufr("013003")]
    humidity: u8,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(view = "SiteInPlace")]
struct Site {
    #[bufr("data_datetime")]
    opened: DateTime,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(view, stream)]
struct Level {
    #[bufr("001018", count_bits = 8)]
    sensors: List<heapless::String<5>>,
    #[bufr("012101")]
    temperature: Option<Decimal>,
}

/// Masts with the same counts, so that they can be compressed.
fn masts(seed: u64) -> Vec<Mast> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let [levels, sensors, pressures, spares] = [4, 3, 4, 2].map(|end| rng.usize(..end));
    let level = |rng: &mut fastrand::Rng| Level {
        sensors: (0..sensors)
            .map(|_| ["A", "BB", "Zür"][rng.usize(..3)].try_into().unwrap())
            .collect(),
        temperature: rng.bool().then(|| Decimal::new(rng.i64(20_000..30_000), 2)),
    };
    let mast = |_| Mast {
        name: rng.bool().then(|| format!("M{}", rng.u8(..))),
        site: Site { opened: DateTime { minute: rng.u8(..60), ..TIME } },
        levels: (0..levels).map(|_| level(&mut rng)).collect(),
        pressures: (0..pressures).map(|_| rng.bool().then(|| 10 * rng.u32(..12_000))).collect(),
        spare: (spares > 0).then(|| level(&mut rng)),
        steady: Repetition { count: 3, item: Some(Decimal::new(rng.i64(0..30_000), 2)) },
        wind: [None, Some(f64::from(rng.u8(..)) / 10.0)],
        humidity: rng.u8(..=100),
    };
    (0..4).map(mast).collect()
}

fn level_of(view: LevelView<'_>) -> Level {
    let sensors = view.sensors().map(Result::unwrap).collect();
    Level { sensors, temperature: view.temperature().unwrap() }
}

#[test]
fn the_view_of_a_defining_struct_gives_what_was_written() {
    for seed in 0..40 {
        let masts = masts(seed);
        let bytes = encode(&masts, seed % 2 == 1);
        let views = Mast::views(&parse(&bytes)).unwrap();
        assert_eq!(views.len(), masts.len());
        for (view, mast) in views.zip(masts) {
            let site: SiteInPlace<'_> = view.site();
            assert_eq!(view.humidity(), Ok(mast.humidity));
            assert_eq!(view.name(), Ok(mast.name));
            assert_eq!(site.opened(), Ok(mast.site.opened));
            assert!(view.levels().map(level_of).eq(mast.levels));
            assert!(view.pressures().map(Result::unwrap).eq(mast.pressures));
            assert_eq!(view.spare().map(level_of), mast.spare);
            assert!(view.steady().map(Result::unwrap).eq([mast.steady.item; 3]));
            assert!(view.wind().map(Result::unwrap).eq(mast.wind));
        }
    }
}

#[test]
fn the_stream_of_a_defining_struct_writes_its_bytes() {
    for seed in 0..20 {
        let masts = masts(seed);
        let subsets = masts.iter().map(|mast| {
            let levels = mast.levels.iter().map(|level| {
                Level { sensors: List::new(), ..*level }.stream(level.sensors.iter().cloned())
            });
            let bare = Mast { levels: Vec::new(), pressures: Vec::new(), ..mast.clone() };
            bare.stream(levels, mast.pressures.iter().copied())
        });
        let mut out = [0; 1024];
        let len = Mast::encode_stream(&header::<Mast>(false), subsets, &mut out).unwrap();
        assert_eq!(out[..len], encode(&masts, false));
    }
}

#[test]
fn an_accessor_refuses_what_its_type_cannot_hold() {
    #[derive(Bufr)]
    struct Lenient {
        #[bufr("001001")]
        block: Option<u8>,
        #[bufr("001002")]
        stations: [Option<u16>; 2],
    }
    #[derive(Bufr, Debug)]
    #[bufr(view)]
    struct Strict {
        #[bufr("001001")]
        block: u8,
        #[bufr("001002")]
        stations: [u16; 2],
    }
    let sent = [
        Lenient { block: Some(6), stations: [Some(1), Some(2)] },
        Lenient { block: None, stations: [Some(3), None] },
    ];
    for compressed in [false, true] {
        let bytes = encode(&sent, compressed);
        let views: Vec<_> = Strict::views(&parse(&bytes)).unwrap().collect();
        assert_eq!(views[0].block(), Ok(6));
        let error = views[1].block().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Missing);
        assert_eq!(error.path().to_string(), "block");
        assert_eq!(error.bit(), Strict::decode(&parse(&bytes)).unwrap_err().bit());
        let stations: Vec<_> = views[1].stations().collect();
        assert_eq!(stations[0], Ok(3));
        assert_eq!(stations[1].unwrap_err().path().to_string(), "stations[1]");
    }
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "310026", leading = "301150", view, stream)]
struct Sounding {
    time: Option<DateTime>,
    #[bufr(replication = "1")]
    bending: Vec<Bending>,
    #[bufr("015036", rank = 1)]
    refractivity: Vec<Option<f64>>,
    retrieved: Vec<Retrieved>,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "310026", replication = "1", view)]
struct Bending {
    #[bufr("005001")]
    latitude: Option<f64>,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
struct Retrieved {
    #[bufr("airTemperature")]
    temperature: Option<f64>,
}

#[test]
fn a_picking_struct_has_a_view_and_a_stream() {
    let whole = decode::<Sounding>(OCCULTATION).remove(0);
    let view = Sounding::views(&parse(OCCULTATION)).unwrap().next().unwrap();
    assert_eq!(view.time(), Ok(whole.time));
    let latitudes = view.bending().map(|level| Bending { latitude: level.latitude().unwrap() });
    assert_eq!(latitudes.collect::<Vec<_>>(), whole.bending);
    assert_eq!(view.refractivity().collect::<Result<_, _>>(), Ok(whole.refractivity.clone()));
    assert_eq!(view.retrieved().collect::<Result<_, _>>(), Ok(whole.retrieved.clone()));
    assert_eq!(view.retrieved().len(), 100);

    let bare =
        Sounding { time: whole.time, bending: vec![], refractivity: vec![], retrieved: vec![] };
    let subset = bare.stream(&whole.bending, whole.refractivity.clone(), whole.retrieved.clone());
    let mut out = vec![0; OCCULTATION.len()];
    let len = Sounding::encode_stream(&header::<Sounding>(false), [subset], &mut out).unwrap();
    assert_eq!(out[..len], encode(&[whole], false));
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "001001 301021 101000 031001 012101")]
#[bufr(template = "001002 001001 301021 101000 031001 012101")]
#[bufr(template = "301023 101000 031001 012001", view, stream)]
struct Report {
    position: Position,
    #[bufr("airTemperature")]
    temperatures: Vec<Option<f64>>,
}

#[derive(Bufr, Clone, Debug, PartialEq)]
struct Position {
    #[bufr("latitude")]
    latitude: Option<f64>,
    #[bufr("longitude")]
    longitude: Option<f64>,
}

#[test]
fn a_view_takes_the_layouts_that_store_its_fields_alike() {
    for prefix in ["001001", "001002 001001"] {
        for (bytes, subsets) in samples(&format!("{prefix} 301021 101000 031001 012101"), 39, 12) {
            let views = Report::views(&parse(&bytes)).unwrap();
            assert_eq!(views.len(), subsets.len());
            for (view, subset) in views.zip(&subsets) {
                let position = view.position().unwrap();
                assert_eq!([position.latitude], *numbers(subset, "005001"));
                assert_eq!([position.longitude], *numbers(subset, "006001"));
                assert!(view.temperatures().map(Result::unwrap).eq(numbers(subset, "012101")));
            }
        }
    }
    for (bytes, _) in samples("301023 101000 031001 012001", 39, 2) {
        assert!(Report::decode(&parse(&bytes)).is_ok());
        assert_eq!(Report::views(&parse(&bytes)).unwrap_err().kind(), ErrorKind::NoView);
    }
}

#[test]
fn a_stream_writes_the_first_of_several_templates() {
    let position = Position { latitude: Some(47.5), longitude: None };
    let whole = Report { position, temperatures: vec![Some(280.5), None] };
    let subset = Report { temperatures: vec![], ..whole.clone() }.stream([Some(280.5), None]);
    let mut out = [0; 128];
    let len = Report::encode_stream(&header::<Report>(false), [subset], &mut out).unwrap();
    assert_eq!(out[..len], encode(&[whole], false));
}
