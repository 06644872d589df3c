//! The types and units of columns.

use bufr_frames::{Cell, ColumnType, Notice, json};

use crate::support::{lines, message, query, run};

#[test]
fn a_column_has_one_unit() {
    let input = [
        message("011084 004024", &["36 -6"]),
        message("011002 004025", &["5 -30"]),
        message("004022", &["1"]),
    ]
    .concat();
    let (frame, notices) = run(query("windSpeed,timePeriod"), &input).unwrap();
    assert_eq!(lines(&frame), ["18.52,-6", "5,-0.5", ","]);
    let units: Vec<_> =
        frame.columns().iter().map(|column| column.info().unit().unwrap()).collect();
    assert_eq!(units, ["m/s", "h"]);
    assert!(
        matches!(
            notices[..],
            [Notice::Converted { .. }, Notice::Converted { .. }, Notice::NotConvertible { .. }]
        ),
        "{notices:?}"
    );
    assert_eq!(lines(&run(query("011084"), &input).unwrap().0), ["36"]);
}

#[test]
fn integers_stay_exact() {
    let wide = message(
        "201181 001002 201000 201168 012101 201000",
        &["9007199254740993 123456789012345.67"],
    );
    let frame = run(query("001002,012101"), &wide).unwrap().0;
    assert_eq!(frame.columns()[0].get(0), Some(Cell::Integer(9_007_199_254_740_993)));
    assert_eq!(frame.columns()[1].get(0), Some(Cell::Text("123456789012345.67")));
    assert_eq!(run(query("001002; where 001002=9007199254740992"), &wide).unwrap().0.rows(), 0);
    let rounded = run(query("012101:float"), &wide).unwrap().0;
    assert_eq!(rounded.column("012101").unwrap().get(0), Some(Cell::Float(123_456_789_012_345.67)));
}

#[test]
fn a_column_of_integers_is_widened_for_a_fraction() {
    let input = [message("001002", &["7"]), message("202129 001002 202000", &["7.5"])].concat();
    let frame = run(query("001002"), &input).unwrap().0;
    assert_eq!(frame.columns()[0].info().column_type(), ColumnType::Float);
    assert_eq!(lines(&frame), ["7", "7.5"]);
}

#[test]
fn codes_and_flags_can_come_as_their_meanings() {
    let input = message("008023 033039 012101", &["2 49152 280", "62 0 -"]);
    let frame =
        run(query("008023,033039,012101; where 008023<63").with_meanings(true), &input).unwrap().0;
    let mut text = Vec::new();
    json::append(&frame, &mut text);
    assert_eq!(
        String::from_utf8(text).unwrap(),
        "{\"008023\":\"Maximum value\",\"033039\":\"Non-nominal quality; Offline product\",\"012101\":280}\n\
         {\"008023\":\"62\",\"033039\":\"\",\"012101\":null}\n"
    );
}

#[cfg(feature = "arrow")]
#[test]
fn a_record_batch_has_nulls_units_and_descriptors() {
    use arrow_array::cast::AsArray;
    use arrow_array::types::Float64Type;

    let subsets = ["A 280", "- -", "B 281"].repeat(5);
    let batch = run(query("001015,airTemperature"), &message("001015 012101", &subsets))
        .unwrap()
        .0
        .into_record_batch();
    let names: Vec<_> = batch.column(0).as_string::<i32>().iter().collect();
    let values: Vec<_> = batch.column(1).as_primitive::<Float64Type>().iter().collect();
    assert_eq!(names, [Some("A"), None, Some("B")].repeat(5));
    assert_eq!(values, [Some(280.0), None, Some(281.0)].repeat(5));
    let schema = batch.schema();
    let metadata = schema.field(1).metadata();
    assert_eq!([&metadata["unit"], &metadata["descriptor"]], ["K", "012101"]);
}

#[test]
fn no_special_key_hides_an_element() {
    let special: Vec<_> = bufr_frames::Field::special_keys().collect();
    for element in bufr_tables::Tables::default().elements() {
        assert!(!special.contains(&element.key.as_str()), "{}", element.key);
    }
}
