//! Typed columns, with a mapping or with plain descriptors.

use bufr_frames::{FrameReader, NULL_INTEGER, Query, Values};
use bufr_runtime::Descriptor;

use super::*;

fn descriptors(list: &str) -> Vec<Descriptor> {
    list.split(' ').map(|descriptor| descriptor.parse().unwrap()).collect()
}

fn for_columns(list: &str, columns: &[(&str, &Values)]) -> Result<TableEncoder, Error> {
    TableEncoder::new(&Mapping::for_columns(&descriptors(list), columns.iter().map(|it| it.0))?)
}

#[test]
fn names_say_where_columns_go() {
    let columns = [
        ("WMO_station_id", &Values::Integer(vec![3_772, NULL_INTEGER, 1])),
        ("data_datetime", &Values::Time(vec![1_768_456_859_750, 0, NULL_INTEGER])),
        ("#2#airTemperature", &Values::Float(vec![288.155, f64::NAN, 1.0])),
        ("001018", &Values::Integer(vec![42, 7, 1])),
        ("dataCategory", &Values::Float(vec![0.0, 1.0, 1.0])),
    ];
    let mut encoder = for_columns("301001 301011 301013 12101 12101 1018", &columns).unwrap();
    let outcome = Outcome::of(encoder.encode_columns(&columns));
    let expected = ["3 772 2026 1 15 6 0 59 - 288.16 42", "- - 1970 1 1 0 0 0 - - 7"];
    assert_eq!(outcome.subsets(), expected);
    assert_eq!(outcome.messages()[1].header().category, 1);
    assert_eq!(outcome.reports[0].time(), DateTime::new(2026, 1, 15, 6, 0, 59));
    assert!(
        outcome.lost[0]
            .starts_with("row 3, column `data_datetime` for month: the value is missing")
    );
}

#[test]
fn a_second_keeps_the_fraction_that_its_element_can_hold() {
    let columns = [("data_datetime", &Values::Time(vec![59_750]))];
    let mut encoder =
        for_columns("301011 301012 201138 202131 4006 202000 201000", &columns).unwrap();
    assert_eq!(
        Outcome::of(encoder.encode_columns(&columns)).clean_subsets(),
        ["1970 1 1 0 0 59.75"]
    );
}

#[test]
fn faults_of_columns_are_errors() {
    let one = Values::Float(vec![280.0]);
    let two = Values::Float(vec![280.0, 281.0]);
    let error = for_columns("12101", &[("airTemperature", &one)]).unwrap_err();
    assert!(error.to_string().starts_with("nothing gives the time"));

    let mut encoder = encoder("12101", &["#1#airTemperature data:t"]);
    let error = encoder.encode_columns(&[("t", &one), ("u", &two)]).unwrap_err();
    assert_eq!(error.to_string(), "column `u` has 2 values, and the first column has 1");
}

#[test]
fn doubles_give_the_messages_of_their_printed_form() {
    let mut random = fastrand::Rng::with_seed(17);
    let mut draw = || {
        let power = 10_f64.powi(random.i32(0..14));
        (random.f64() * 600.0 * power).round() / power
    };
    let doubles: Vec<f64> = (0..2000).map(|_| draw()).collect();
    let csv: String = doubles.iter().map(|double| format!("{double}\n")).collect();
    let entries = ["#1#airTemperature data:t", "#1#timePeriod data:t"];
    let mut encoder = encoder("12101, 4024", &entries).with_rows_per_message(usize::MAX);
    let typed = Outcome::of(encoder.encode_columns(&[("t", &Values::Float(doubles))]));
    assert_eq!(typed.clean_subsets(), encode(&mut encoder, format!("t\n{csv}")).clean_subsets());
}

#[test]
fn the_frame_of_a_query_becomes_messages_again() {
    let fields = "WIGOS_station_id,stationOrSiteName,data_datetime,latitude,airTemperature";
    let frame_of = |outcome: &Outcome| {
        let mut reader = FrameReader::new(Query::parse(fields).unwrap()).unwrap();
        outcome.messages().iter().for_each(|message| reader.push(message, 1).unwrap());
        reader.take()
    };
    let frame = frame_of(&encode(&mut station_encoder(), STATION_CSV));
    let list = descriptors("301150 1015 301011 301012 5001 12101");
    let mapping = Mapping::for_columns(&list, fields.split(',')).unwrap();
    let outcome = Outcome::of(TableEncoder::new(&mapping).unwrap().encode_frame(&frame));
    assert_eq!(
        outcome.clean_subsets()[1],
        "0 20000 0 99901 SYNTHETIC HILL 2026 1 15 7 0 52.2093 271.9"
    );
    assert_eq!(outcome.reports[2].station(), Some("0-20000-0-99901"));
}
