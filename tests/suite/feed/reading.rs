//! `decode_as` on layouts that the struct was not compiled for.

use bufr_derive::Bufr;
use bufr_dynamic::{Decoder, ErrorKind, FieldErrorKind};
use bufr_runtime::{DateTime, Number};
use bufr_tables::Tables;

use super::{Level, Sounding, Station, message, read, read_one, refusal, single};
use crate::{encode, parse};

fn level(pressure: f64, temperature: Option<f64>, wind_speed: Option<f64>) -> Level {
    Level { pressure: Some(pressure), temperature, wind_speed }
}

#[test]
fn keys_find_other_descriptors_and_absent_options_are_none() {
    for compressed in [false, true] {
        let bytes = message("012001 005002", &["281.5 52.25", "- -3.5"], compressed);
        let expected = [
            Station { number: None, latitude: Some(52.25), temperature: Some(281.5) },
            Station { number: None, latitude: Some(-3.5), temperature: None },
        ];
        assert_eq!(read::<Station>(&bytes), expected);
    }
}

#[test]
fn values_after_lists_of_different_lengths_are_found_in_each_subset() {
    let list = "103000 031001 101000 031001 020011 001002";
    let bytes = message(list, &["2 1 5 0 11", "0 12", "1 3 1 2 3 13"], false);
    let numbers: Vec<_> = read::<Station>(&bytes).iter().map(|it| it.number).collect();
    assert_eq!(numbers, [Some(11), Some(12), Some(13)]);
}

#[test]
fn the_first_value_is_the_first_in_the_data() {
    let list = "101000 031000 012101 012001";
    assert_eq!(read_one::<Station>(list, "1 280 290").temperature, Some(280.0));
    assert_eq!(read_one::<Station>(list, "0 290").temperature, Some(290.0));
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "307080")]
struct Strict {
    #[bufr("stationNumber")]
    number: u16,
    #[bufr("stationOrSiteName")]
    name: Option<String>,
}

#[test]
fn a_required_field_that_is_lacking_or_missing_is_named() {
    assert_eq!(
        refusal::<Strict>("012101", "280"),
        "number: the message has no stationNumber; a field that may be absent must be an `Option`"
    );
    let bytes = message("001002", &["1", "-"], false);
    let error = Decoder::new().decode_as::<Strict>(&parse(&bytes)).unwrap_err();
    let ErrorKind::Field(field) = error.kind() else { panic!("{error}") };
    assert_eq!((error.subset(), field.path()), (Some(1), "number"));
    assert_eq!(field.kind(), &FieldErrorKind::Value(bufr_runtime::ErrorKind::Missing));
}

#[test]
fn text_of_another_length_is_read() {
    let station: Strict = read_one("208005 001015 208000 001002", "NORTH 7");
    assert_eq!(station, Strict { number: 7, name: Some("NORTH".into()) });
}

#[derive(Bufr, Debug)]
#[bufr(template = "007030 010004 012101")]
struct Narrow {
    #[bufr("007030")]
    height: Option<Number<17, 1, -4000>>,
    #[bufr("010004")]
    pressure: Option<u32>,
    #[bufr("012101", lossy)]
    temperature: Option<u16>,
}

#[test]
fn a_type_never_rounds_unless_the_field_is_lossy() {
    let fine = "207002 007030 010004 012101 207000";
    let narrow: Narrow = read_one(fine, "12.3 101320 280.6");
    assert_eq!(narrow.height.unwrap().get(), Some(12.3));
    assert_eq!((narrow.pressure, narrow.temperature), (Some(101_320), Some(281)));
    assert!(refusal::<Narrow>(fine, "12.34 101320 280").starts_with("subset 1: height: "));
    assert!(refusal::<Narrow>(fine, "12.3 101320.5 280").starts_with("subset 1: pressure: "));
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "011002 004024")]
struct Wind {
    #[bufr("windSpeed")]
    speed: Option<f64>,
    #[bufr("timePeriod")]
    hours: Option<f64>,
}

#[test]
fn a_key_keeps_the_unit_of_the_template() {
    let wind: Wind = read_one("011083 004025", "36 -90");
    assert_eq!(wind, Wind { speed: Some(10.0), hours: Some(-1.5) });
    assert_eq!(read_one::<Wind>("011084", "90").speed, Some(46.3));
    assert!(refusal::<Wind>("004022", "3").contains("`mon` cannot be converted"));
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "307080")]
struct ByMeaning {
    time: Option<DateTime>,
    position: Position,
    #[bufr("airTemperature[007032=2]")]
    screen_temperature: Option<f64>,
    #[bufr("013011[004024=-24]")]
    daily_rain: Option<f64>,
}

#[derive(Bufr, Debug, PartialEq)]
struct Position {
    #[bufr("latitude")]
    latitude: f64,
    #[bufr("longitude")]
    longitude: f64,
}

#[test]
fn coordinates_times_and_shared_structs_are_bound() {
    let list = "301011 004004 301023 007032 012101 007032 012101 102000 031001 004024 013011";
    let found: ByMeaning = read_one(list, "2026 1 15 6 52 5 0.05 270 2 275 2 -6 1.5 -24 8");
    let expected = ByMeaning {
        time: Some(DateTime::new(2026, 1, 15, 6, 0, 0)),
        position: Position { latitude: 52.0, longitude: 5.0 },
        screen_temperature: Some(275.0),
        daily_rain: Some(8.0),
    };
    assert_eq!(found, expected);

    let found: ByMeaning = read_one(list, "2026 - 15 6 52 5 10 270 - 275 1 -6 1.5");
    assert_eq!((found.time, found.screen_temperature, found.daily_rain), (None, None, None));
    assert!(refusal::<ByMeaning>("005002", "52").starts_with("position.longitude: "));
}

#[test]
fn a_list_takes_the_replication_that_has_its_fields() {
    let list = "101002 020012 102000 031001 007004 012001 001002";
    let sounding: Sounding = read_one(list, "30 20 2 85000 280 70000 - 260");
    assert_eq!(sounding.number, Some(260));
    assert_eq!(sounding.levels, [level(85000.0, Some(280.0), None), level(70000.0, None, None)]);
    assert_eq!(read_one::<Sounding>("001002", "260").levels, []);
}

#[test]
fn items_within_items_make_one_list_and_inherit_from_around_them() {
    let list = "104000 031001 007004 101000 031001 011002";
    let sounding: Sounding = read_one(list, "3 85000 2 4 5 80000 0 70000 1 9");
    let expected = [
        level(85000.0, None, Some(4.0)),
        level(85000.0, None, Some(5.0)),
        level(70000.0, None, Some(9.0)),
    ];
    assert_eq!(sounding.levels, expected);
}

#[test]
fn no_value_leaks_from_a_sibling_replication() {
    let list = "101001 012101 102000 031001 007004 011002";
    let sounding: Sounding = read_one(list, "280 1 85000 4");
    assert_eq!(sounding.levels, [level(85000.0, None, Some(4.0))]);
}

#[derive(Bufr, Debug)]
#[bufr(template = "309052")]
struct Shears {
    #[bufr(replication = 2)]
    shears: Vec<Shear>,
    #[bufr("012101")]
    temperatures: Vec<Option<f64>>,
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "309052", replication = "2")]
struct Shear {
    #[bufr("007004")]
    pressure: Option<u32>,
}

#[test]
fn a_numbered_list_follows_its_replication_and_takes_no_other() {
    let levels = "103000 031001 007004 012101 011002";
    let shears = "102000 031001 007004 011061";
    let found: Shears =
        read_one(&format!("{shears} {levels}"), "1 25000 7 2 85000 280 4 70000 - 5");
    assert_eq!(found.shears, [Shear { pressure: Some(25_000) }]);
    assert_eq!(found.temperatures, [Some(280.0), None]);
    assert_eq!(read_one::<Shears>(levels, "1 85000 280 4").shears, []);
}

#[test]
fn a_list_of_values_takes_an_element_that_is_repeated_without_a_replication() {
    let found: Shears = read_one("007004 012101 007004 012101", "85000 280 70000 270");
    assert_eq!(found.temperatures, [Some(280.0), Some(270.0)]);
}

#[derive(Bufr, Debug)]
struct Mast {
    sensors: Vec<Sensor>,
    gust: Option<Gust>,
}

#[derive(Bufr, Debug, PartialEq)]
struct Sensor {
    #[bufr("007006")]
    height: u16,
    #[bufr("012101")]
    lower: Option<f64>,
    #[bufr("012101")]
    upper: Option<f64>,
}

#[derive(Bufr, Debug, PartialEq)]
struct Gust {
    #[bufr("011041")]
    speed: f64,
}

#[test]
fn a_struct_that_defines_its_template_reads_others_in_order() {
    let mast: Mast = read_one("011041 103001 012101 007006 012101", "17.5 280 10 281");
    assert_eq!(mast.sensors, [Sensor { height: 10, lower: Some(280.0), upper: Some(281.0) }]);
    assert!(refusal::<Mast>("101001 012101", "280").starts_with("sensors.height: "));
    assert!(refusal::<Mast>("101001 007006 ", "-").starts_with("subset 1: sensors[0].height: "));
    assert_eq!(mast.gust, Some(Gust { speed: 17.5 }));
}

#[derive(Bufr, Debug)]
#[bufr(template = "101000 031001 011041")]
struct Gusts {
    #[bufr(optional)]
    gusts: Vec<Gust>,
}

#[test]
fn a_list_with_required_fields_may_be_absent_if_it_is_marked_optional() {
    assert_eq!(read_one::<Gusts>("101001 012101", "280").gusts, []);
}

#[test]
fn the_tables_of_the_decoder_win_over_compiled_code() {
    let bytes = encode(&[Gust { speed: 17.5 }], false);
    let finer = "descriptor,name,unit,scale,reference,width\n011041,Gust,m/s,2,0,12";
    let mut decoder = Decoder::new().with_tables(Tables::default().with_text(finer).unwrap());
    assert_eq!(decoder.decode_as::<Gust>(&parse(&bytes)).unwrap(), [Gust { speed: 1.75 }]);
}

#[test]
fn one_decoder_serves_several_structs_and_layouts_in_turn() {
    let first = single("001002 011002", "1 4");
    let second = single("011002 001002", "5 2");
    let mut decoder = Decoder::new();
    let mut stations = Vec::<Station>::new();
    for (bytes, number, speed) in [(&first, 1, 4.0), (&second, 2, 5.0), (&first, 1, 4.0)] {
        decoder.decode_into(&parse(bytes), &mut stations).unwrap();
        assert_eq!(stations[0].number, Some(number));
        assert_eq!(decoder.decode_as::<Wind>(&parse(bytes)).unwrap()[0].speed, Some(speed));
    }
}

#[test]
fn damaged_data_is_an_error_on_either_path() {
    let station = Station { number: Some(1), latitude: None, temperature: None };
    for whole in [encode(&[station], false), single("001015 001002", "NORTH 1")] {
        let message = parse(&whole);
        let descriptors: Vec<_> = message.descriptors().collect();
        let short = &message.data()[..4];
        let cut = bufr_tests::reference::wrap(&descriptors, message.header(), 1, short);
        let error = Decoder::new().decode_as::<Station>(&parse(&cut)).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Data(_)), "{error}");
    }
}
