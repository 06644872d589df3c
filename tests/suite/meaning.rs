//! Fields that are chosen by their coordinates, and dates and times.

use bufr_derive::Bufr;
use bufr_runtime::{DateTime, Decode, Encode, ErrorKind, Header};
use bufr_tests::flat::{Flat, Value};

use crate::{decode, encode, header, number, numbers, parse, samples, subsets_of, values};

/// The type of station, 0 02 001, has two bits, so random data often has the wanted one.
const TYPED: &str = "012101 002001 012101 001015 102002 002001 012101 012101 \
                     104000 031001 002001 101000 031000 012101 002001 001015 012101";

#[derive(Bufr, Clone, Debug, Default, PartialEq)]
#[bufr(template = "012101 002001 012101 001015 102002 002001 012101 012101 \
                   104000 031001 002001 101000 031000 012101 002001 001015 012101")]
struct ByType {
    #[bufr("airTemperature[stationType=0]")]
    automatic: Option<f64>,
    #[bufr("012101[002001=1/2]")]
    staffed: Option<f64>,
    #[bufr("001015[002001=2]")]
    hybrid_name: Option<String>,
    #[bufr("002001", rank = 2)]
    second_type: Option<u8>,
}

/// Walks the values of [`TYPED`]. A type that is set inside a replication ends with its item.
fn by_type(subset: &Flat) -> ByType {
    let mut values = subset.iter().map(|(_, value)| value);
    let mut next = || values.next().unwrap();
    let mut temperatures = Vec::new();
    next();
    let outer = number(next());
    temperatures.push((outer, next()));
    let mut names = vec![(outer, next())];
    for _ in 0..2 {
        temperatures.push((number(next()), next()));
    }
    temperatures.push((outer, next()));
    for _ in 0..number(next()).unwrap() as usize {
        let inner = number(next());
        if number(next()) == Some(1.0) {
            temperatures.push((inner, next()));
        }
    }
    let last = number(next());
    names.push((last, next()));
    temperatures.push((last, next()));

    let first = |wanted: &[f64]| {
        let passes = |(kind, _): &&(Option<f64>, _)| kind.is_some_and(|it| wanted.contains(&it));
        temperatures.iter().find(passes).and_then(|(_, value)| number(value))
    };
    let hybrid_name = match names.iter().find(|(kind, _)| *kind == Some(2.0)) {
        Some((_, Value::Text(name))) => Some(name.clone()),
        _ => None,
    };
    let second_type = numbers(subset, "002001")[1].map(|kind| kind as u8);
    ByType { automatic: first(&[0.0]), staffed: first(&[1.0, 2.0]), hybrid_name, second_type }
}

#[test]
fn a_field_takes_the_first_value_under_its_coordinate() {
    let mut found = 0;
    let mut read = Vec::new();
    for (bytes, subsets) in samples(TYPED, 30, 120) {
        ByType::decode_into(&parse(&bytes), &mut read).unwrap();
        assert_eq!(read, subsets.iter().map(by_type).collect::<Vec<_>>());
        found += read.iter().filter(|it| it.automatic.is_some() && it.staffed.is_some()).count();

        let written = ByType::encode(parse(&bytes).header(), &read).unwrap();
        assert_eq!(subsets_of(&written).iter().map(by_type).collect::<Vec<_>>(), read);
    }
    assert!(found > 20, "{found}");
}

#[derive(Bufr, Clone, Debug, Default, PartialEq)]
#[bufr(template = "307080", template = "307096")]
struct Weather {
    #[bufr("airTemperature[007032=2]")]
    temperature: Option<f64>,
    #[bufr("013011[004024=-1]")]
    rain_1h: Option<f64>,
    #[bufr("013011[004024=-6]")]
    rain_6h: Option<f64>,
    #[bufr("013011[004024=-24]")]
    rain_24h: Option<f64>,
}

#[test]
fn coordinates_are_written_with_their_values() {
    let sent = Weather {
        temperature: Some(280.5),
        rain_6h: Some(1.5),
        rain_24h: Some(7.0),
        ..Weather::default()
    };
    let subset = &subsets_of(&encode(std::slice::from_ref(&sent), false))[0];
    assert_eq!(numbers(subset, "007032")[0], Some(2.0));
    assert_eq!(numbers(subset, "012101"), [Some(280.5)]);
    assert_eq!(numbers(subset, "004024")[3..5], [Some(-6.0), Some(-24.0)]);
    assert_eq!(numbers(subset, "013011"), [Some(1.5), Some(7.0)]);

    // Without a value there is nothing to claim of the sensor's height.
    let empty = &subsets_of(&encode(&[Weather::default()], false))[0];
    assert_eq!(numbers(empty, "007032")[0], None);

    let too_many = Weather { rain_1h: Some(0.0), ..sent };
    let error = Weather::encode(&header::<Weather>(false), &[too_many]).unwrap_err();
    assert_eq!((error.kind(), error.path().to_string()), (ErrorKind::NoPlace, "rain_24h".into()));
}

#[test]
fn compressed_subsets_may_differ_in_their_coordinates() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut maybe = |chance: f64| (rng.f64() < chance).then(|| f64::from(rng.u8(..)));
    let mut weather = || {
        let rain_1h = maybe(0.5);
        let rain_6h = maybe(0.7).filter(|_| rain_1h.is_none());
        Weather { temperature: maybe(0.8), rain_1h, rain_6h, rain_24h: maybe(0.5) }
    };
    // More subsets than are read at a time.
    let sent: Vec<_> = (0..600).map(|_| weather()).collect();
    for template in Weather::TEMPLATES {
        let header = header::<Weather>(true);
        let bytes = Weather::encoder(&header).template(template).encode(&sent).unwrap();
        assert_eq!(decode::<Weather>(&bytes), sent);
    }
}

#[test]
fn a_value_is_not_written_under_another_coordinate_than_its_own() {
    #[derive(Bufr, Debug, PartialEq)]
    #[bufr(template = "007032 012101")]
    struct Sensor {
        #[bufr("007032")]
        height: f64,
        #[bufr("012101[007032=2]")]
        temperature: Option<f64>,
    }
    let write =
        |height, temperature| Sensor::encode(&Sensor::HEADER, &[Sensor { height, temperature }]);
    assert_eq!(values(&write(2.0, Some(280.0)).unwrap()), "2 280");
    assert_eq!(values(&write(1.5, None).unwrap()), "1.5 -");
    assert_eq!(write(1.5, Some(280.0)).unwrap_err().kind(), ErrorKind::NoPlace);
}

#[test]
fn conditions_reach_into_levels_and_follow_fixed_qualifiers() {
    #[derive(Bufr, Debug, PartialEq)]
    #[bufr(template = "310026")]
    struct Profile {
        #[bufr("bendingAngle[002121=0]")]
        corrected: Vec<Option<f64>>,
        #[bufr("atmosphericRefractivity[008023=13]")]
        errors: Vec<Option<f64>>,
    }
    let sent = Profile { corrected: vec![Some(0.02), None, Some(0.01)], errors: vec![Some(1.5)] };
    let bytes = encode(std::slice::from_ref(&sent), false);
    let whole = &decode::<bufr_templates::ro::Occultation>(&bytes)[0];
    assert_eq!(whole.bending_levels[2].signals[0].frequency.get(), Some(0.0));
    assert_eq!(whole.bending_levels[2].signals[0].bending_angle.get(), Some(0.01));
    assert_eq!(whole.refractivity_levels[0].refractivity_error.get(), Some(1.5));
    assert_eq!(decode::<Profile>(&bytes), [sent]);
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(
    template = "301011 301012 012101",
    template = "301011 004004 004005 201138 202131 004006 202000 201000"
)]
struct Timed {
    time: Option<DateTime>,
}

#[test]
fn a_date_and_time_is_one_field() {
    let expected = |subset: &Flat| {
        let part = |descriptor| numbers(subset, descriptor).first().copied().flatten();
        let small = |descriptor| part(descriptor).map(|value| value as u8);
        let minute = small("004005").unwrap_or(0);
        let second = small("004006").unwrap_or(0);
        Some(DateTime::new(
            part("004001")? as u16,
            small("004002")?,
            small("004003")?,
            small("004004")?,
            minute,
            second,
        ))
    };
    for template in Timed::TEMPLATES {
        let list: Vec<_> = template.iter().map(ToString::to_string).collect();
        for (bytes, subsets) in samples(&list.join(" "), 30, 30) {
            assert!(
                decode::<Timed>(&bytes).iter().map(|it| it.time).eq(subsets.iter().map(expected))
            );
        }
    }
}

#[test]
fn section_1_takes_the_earliest_time_unless_it_has_one() {
    #[derive(Bufr, Debug, PartialEq)]
    struct Reading {
        #[bufr("data_datetime")]
        time: DateTime,
    }
    let early = DateTime::new(2026, 3, 4, 5, 6, 7);
    let late = DateTime::new(2026, 3, 4, 6, 0, 0);
    let readings = [Reading { time: late }, Reading { time: early }];
    let bytes = Reading::encode(&Reading::HEADER, &readings).unwrap();
    assert_eq!(values(&bytes), "2026 3 4 6 0 0 2026 3 4 5 6 7");
    assert_eq!(parse(&bytes).header().time, early);
    assert_eq!(decode::<Reading>(&bytes), readings);

    let stated = |header: &Header<'_>| {
        let bytes = Timed::encode(header, &[Timed { time: None }, Timed { time: Some(late) }]);
        parse(&bytes.unwrap()).header().time
    };
    assert_eq!(stated(&Timed::HEADER), late);
    assert_eq!(stated(&Timed::header(early)), early);
}
