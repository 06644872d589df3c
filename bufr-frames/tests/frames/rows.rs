//! What a row is, and which occurrence of a field it takes.

use bufr_frames::{ErrorKind, Field, FrameBuilder, Inventory, Plan, Query, Rows};
use bufr_runtime::Message;
use bufr_runtime::schema::Describe;

use crate::support::{header, lines, message, message_with, query, refusal, run, table};

/// A station and its latitude; levels with a latitude and, for each frequency, an angle and its
/// error; levels of refractivity; and a pressure.
const PROFILE: &str = "001002 005001 109000 031001 005001 106000 031001 002121 015037 008023 015037 008023 033007 \
                       102000 031001 007007 015036 010004";

fn profiles() -> Vec<u8> {
    let first = "7 50  2  51 2 0 0.01 13 0.001 - 90 1500000000 0.02 13 0.002 - 80  52 1 0 0.03 13 0.003 - 70  \
                 2 100 300 200 290  99000";
    message(PROFILE, &[first, "8 60  0  1 400 280  98000"])
}

#[test]
fn a_row_is_an_item_of_the_innermost_replication_that_is_needed() {
    let input = profiles();
    assert_eq!(table("stationNumber,latitude,010004", &input), ["7,50,99000", "8,60,98000"]);
    assert_eq!(
        table("latitude,bendingAngle,bendingAngle[008023=13],010004", &input),
        ["51,0.01,0.001,99000", "51,0.02,0.002,99000", "52,0.03,0.003,99000"]
    );
    assert_eq!(table("subsetNumber,latitude,height", &input), ["1,50,100", "1,50,200", "2,60,400"]);
}

#[test]
fn a_condition_on_the_label_of_an_item_chooses_one_for_the_row_around_it() {
    let input = profiles();
    let signals = "latitude,bendingAngle[002121=0],bendingAngle[002121=1500000000]";
    assert_eq!(table(signals, &input), ["51,0.01,0.02", "52,0.03,"]);
    assert_eq!(table("002121,bendingAngle[002121=0]", &input), ["0,0.01", "1500000000,", "0,0.03"]);
}

#[test]
fn ranks_and_rows_of_subsets_count_through_replications() {
    let input = profiles();
    assert_eq!(table("#3#latitude,#2#height,#4#bendingAngle", &input), ["52,200,0.002", ",,"]);
    assert_eq!(table("bendingAngle,height; rows subset", &input), ["0.01,100", ",400"]);
}

#[test]
fn fields_of_sibling_replications_are_refused_with_what_would_work() {
    let text = refusal("stationNumber,bendingAngle,height", &profiles());
    assert!(text.contains("`height` and `bendingAngle`") && text.contains("#1#height"), "{text}");
    assert!(refusal("height; rows bendingAngle", &profiles()).contains("no one row"));
}

#[test]
fn an_optional_block_makes_no_rows_and_is_null_where_it_is_absent() {
    let input =
        message("001002 101000 031000 012101 101000 031000 011002", &["1 1 280 0", "2 0 1 5"]);
    assert_eq!(table("001002,012101,011002", &input), ["1,280,", "2,,5"]);
}

#[test]
fn compressed_subsets_give_the_same_rows() {
    let descriptors = "001015 102002 007004 012101";
    let subsets = ["Uccle 85000 270 50000 250", "Payerne 85000 - 50000 251"];
    let mut compressed = header();
    compressed.compressed = true;
    for input in [message(descriptors, &subsets), message_with(compressed, descriptors, &subsets)] {
        assert_eq!(
            table("001015,pressure,012101", &input),
            ["Uccle,85000,270", "Uccle,50000,250", "Payerne,85000,", "Payerne,50000,251"]
        );
    }
}

#[test]
fn a_row_for_each_occurrence_has_the_coordinates_and_values_that_go_with_it() {
    let track = message(
        "001025 107000 031001 004024 008005 301023 010051 008005 301023 011012 007032",
        &["09X 2  6 1 13 114 99600 3 14 115 20  12 1 15 116 99500 3 16 117 21  10"],
    );
    assert_eq!(
        table(
            "001025,timePeriod,008005,latitude,longitude,010051,011012,007032; rows latitude",
            &track
        ),
        [
            "09X,6,1,13,114,99600,,10",
            "09X,6,3,14,115,,20,10",
            "09X,12,1,15,116,99500,,10",
            "09X,12,3,16,117,,21,10"
        ]
    );
    assert_eq!(table("longitude; rows latitude[008005=3]", &track), ["115", "117"]);

    let mast =
        message("012101 007032 012101 012103 007032 012101 007032 012103", &["1 2 3 4 5 6 7 8"]);
    assert_eq!(table("007032,012101,012103; rows 012101", &mast), [",1,", "2,3,4", "5,6,"]);
    assert_eq!(table("007032,012101,012103; rows 007032", &mast), ["2,3,4", "5,6,", "7,,8"]);
}

#[test]
fn bitmaps_and_associated_fields_tie_values() {
    let input = message(
        "012101 011002 012101 222000 236000 101003 031031 033007 033007 223000 237000 223255 223255",
        &["280 5 270  1 0 0  60 70  6 271"],
    );
    let fields = "012101->percentConfidence,011002->percentConfidence,#2#012101->033007,#2#012101->substitutedValue";
    assert_eq!(table(fields, &input), [",60,70,271"]);

    let input =
        message("204002 031021 102002 007004 012101 204000", &["2  0 85000 1 270  0 50000 2 250"]);
    assert_eq!(table("012101,012101->associatedField", &input), ["270,1", "250,2"]);
}

#[test]
fn all_layouts_feed_one_table() {
    let input = [
        message("001002 012101", &["1 280"]),
        message("011002", &["5"]),
        message("012001 001002 010004", &["281.5 2 99000"]),
    ]
    .concat();
    assert_eq!(
        table("count,001002,airTemperature,010004", &input),
        ["1,1,280,", "3,2,281.5,99000"]
    );
    assert_eq!(table("count,edition", &input), ["1,4", "2,4", "3,4"]);
}

#[test]
fn computed_fields_take_their_parts_from_one_time_and_one_station() {
    let input = message(
        "301150 001001 001002 301011 301012 102002 004004 012101 301013",
        &["0 20000 0 X6 6 610 2024 2 29 11 30  12 280 13 281  1 2 3"],
    );
    assert_eq!(
        table("WIGOS_station_id,WMO_station_id,data_datetime,typical_datetime,CRS", &input),
        ["0-20000-0-X6,6610,2024-02-29T11:30:00.000Z,2025-03-04T06:00:00.000Z,EPSG:4326"]
    );
    assert_eq!(
        table("data_datetime,012101", &input),
        ["2024-02-29T12:00:00.000Z,280", "2024-02-29T13:00:00.000Z,281"]
    );
    let impossible = message("301011 001002", &["2023 2 29 1"]);
    assert_eq!(table("data_datetime,001002", &impossible), [",1"]);
}

#[test]
fn a_repetition_gives_a_row_for_each_copy_within_the_limit() {
    let input = message("001002 101000 031012 012101", &["1 3 280", "2 60000 281"]);
    assert_eq!(table("012101; where 001002=1", &input), ["280"; 3]);
    let error = run(query("001002,012101").with_max_cells(100_000), &input).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooManyCells { limit: 100_000 }), "{error}");
}

#[test]
fn the_widest_query_takes_the_replication_with_the_most_values() {
    let input = profiles();
    let mut inventory = Inventory::default();
    inventory.add(&Message::parse(&input).unwrap()).unwrap();
    let listed = lines(&inventory.to_frame());
    assert!(
        listed.contains(&"bendingAngle,015037,rad,2 times in replication 1.1,0.01".to_owned()),
        "{listed:?}"
    );
    let frame = run(inventory.widest_query(), &input).unwrap().0;
    assert_eq!(lines(&frame)[2], "7,52,0,0.03,13,70,99000");
}

#[test]
fn a_template_is_read_by_position_without_tables() {
    use bufr_templates::rass::Profile;

    let bytes = std::fs::read(bufr_tests::root().join("samples/synthetic-rass.bufr")).unwrap();
    let members = Profile::SCHEMA.members;
    let is_list = |member| matches!(member, &bufr_runtime::schema::Member::Replication(_));
    let levels = members.iter().position(is_list).unwrap();
    let query = Query::new([
        Field::item_number("level", &[levels]),
        Field::at("height", &[levels, 0]),
        Field::leading("absent", "001016".parse().unwrap()),
    ]);
    let plan =
        Plan::for_template(&query.with_rows(Rows::Replication(vec![levels])), &[], Profile::SCHEMA)
            .unwrap();
    let mut builder = FrameBuilder::new();
    builder.append(&plan, &Message::parse(&bytes).unwrap(), 1).unwrap();
    assert_eq!(lines(&builder.take())[..2], ["1,150,", "2,300,"]);
}
