//! Tests, filters, and what is said when they leave nothing.

use bufr_frames::{Filter, FrameReader, Notice, parse_time};

use crate::support::{header, lines, message, message_with, query, refusal, run, table};

fn soundings() -> Vec<u8> {
    message(
        "001001 001002 001015 301011 301012 301021 033039 020003 103000 031001 007004 005001 012101",
        &[
            "6 610 Payerne-A 2024 1 31 11 0 46.8 6.9 0 10  2 85000 46.9 270 50000 60 -",
            "6 447 Uccle 2024 1 31 12 0 50.8 4.4 32768 -  1 85000 50.9 271",
        ],
    )
}

#[test]
fn all_tests_must_pass_and_a_missing_value_passes_none() {
    let kept = |tests: &str| table(&format!("001002,pressure; where {tests}"), &soundings());
    assert_eq!(kept("012101!=271"), ["610,85000"]);
    assert_eq!(kept("012101!=missing; where latitude>47"), ["447,85000"]);
    assert_eq!(kept("pressure=50000/70000"), ["610,50000"]);
    assert_eq!(kept("012101<=270"), ["610,85000"]);
    assert_eq!(kept("data_datetime>=2024-01-31T12:00"), ["447,85000"]);
    assert_eq!(kept("001015=Uccle; where WMO_station_id=06447"), ["447,85000"]);
    assert_eq!(table("001002; where pressure<60000", &soundings()), ["610"]);
}

#[test]
fn a_test_can_name_a_flag_or_a_code() {
    let kept = |test: &str| table(&format!("001002; where {test}"), &soundings());
    assert_eq!(kept("033039!=non-nominal quality"), ["610"]);
    assert_eq!(kept("033039=bit1"), ["447"]);
    assert_eq!(kept("033039=0"), ["610"]);
    assert_eq!(kept("020003=haze/MIST"), ["610"]);
    assert!(refusal("001002; where 033039=good", &soundings()).contains("`Offline product`"));
    assert!(refusal("001002; where 012101=warm", &soundings()).contains("expected a number"));
    assert!(refusal("001002; where data_datetime>noon", &[]).contains("a time such as"));
}

#[test]
fn a_filter_keeps_or_drops_a_profile_whole() {
    let kept = |filter: Filter| {
        // So many fields make the plan read those of the filter first.
        let fields =
            "001002,pressure,001001,001015,year,month,day,hour,minute,longitude,033039,012101";
        let rows = lines(&run(query(fields).with_filter(filter), &soundings()).unwrap().0);
        rows.iter().map(|row| row[..3].to_owned()).collect::<Vec<_>>()
    };
    let noon = parse_time("2024-01-31T12:00").unwrap();
    assert_eq!(kept(Filter::default().within("0,40,10,48".parse().unwrap())), ["610", "610"]);
    assert_eq!(kept(Filter::default().since(noon)), ["447"]);
    assert_eq!(kept(Filter::default().before(noon)), ["610", "610"]);
    assert_eq!(kept(Filter::default().of_stations(["payerne"])), ["610", "610"]);
    assert_eq!(kept(Filter::default().of_stations(["06447", "Pay"])), ["447"]);
    assert!(kept(Filter::default().of_stations(["Nowhere"])).is_empty());
    assert!(kept(Filter::default().of_satellites([3])).is_empty());
}

#[test]
fn a_test_on_the_header_comes_before_the_data_is_touched() {
    let mut other = header();
    other.category = 2;
    let mut damaged = message_with(other, "001002 101000 031001 012101", &["1 1 280"]);
    let data = bufr_runtime::Message::parse(&damaged).unwrap().data_offset();
    damaged[data + 1] = 0xff;
    let input = [damaged, message("001002", &["2"])].concat();
    assert_eq!(table("001002; where dataCategory!=2", &input), ["2"]);

    let mut reader = FrameReader::new(query("001002")).unwrap();
    let outcomes: Vec<_> = reader.read(&input[..]).collect();
    let [Err(error), Ok(frame)] = &outcomes[..] else { panic!("{outcomes:?}") };
    assert!(error.is_damage() && error.message_number() == Some(1), "{error}");
    assert_eq!(lines(frame), ["2"]);
}

#[test]
fn an_unknown_name_is_refused_with_near_matches() {
    assert!(refusal("airTemprature", &[]).contains("did you mean airTemperature"));
    assert!(refusal("latitude[heightOfStaton=2]", &[]).contains("heightOfStation"));
    assert!(refusal("wmo_station_id", &[]).contains("WMO_station_id"));
    assert!(refusal("latitude,TMDB", &soundings()).contains("`TMDB`"));
    assert!(refusal("latitude,latitude", &[]).contains("twice"));
}

#[test]
fn an_empty_table_and_an_absent_field_are_explained() {
    let notices = |text| {
        let notices = run(query(text), &soundings()).unwrap().1;
        notices.iter().map(Notice::to_string).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(notices("001002,windSpeed"), "no message that was read has `windSpeed`");
    assert!(notices("windSpeed").contains("no message has the fields"));
    assert!(notices("001002; where edition=3").contains("tests on the header"));
    assert!(notices("001002; where 001002=1").contains("no row passes"));
}

#[test]
fn batches_have_a_bounded_size_and_lose_no_row() {
    let values: Vec<_> = (0..25).map(|level| (200 + level).to_string()).collect();
    let input = message("101025 012101", &[&values.join(" ")]).repeat(3);
    let mut reader = FrameReader::new(query("012101")).unwrap().with_batch_rows(10);
    let batches: Vec<_> = reader.read(&input[..]).map(|frame| lines(&frame.unwrap())).collect();
    assert!(batches.iter().all(|batch| (1..=10).contains(&batch.len())));
    assert_eq!(batches.concat(), [&values[..]; 3].concat());
}
