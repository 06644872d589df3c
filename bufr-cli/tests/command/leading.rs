//! `decode` and `ls` on occultations that have values before their template.

use std::fs;

use serde_json::{Value, json};

use crate::support::{bufr, bufr_on, gzip};
use crate::synthetic::*;

const SUB_IDENTIFIER: &str = "satellite_sub_identifier";
const INSTRUMENT_TYPE: &str = "upper_air_remote_sensing_instrument_type";

fn plain() -> Draft {
    occultation(269, 0, &[0, 100])
}

/// A plain occultation, and then one with each choice of leading values.
fn mixed() -> Vec<u8> {
    [plain()].iter().chain(&with_leading(&plain())).flat_map(Draft::pack).collect()
}

/// The last two cells of each line.
fn endings(csv: &str) -> Vec<String> {
    let ending = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        cells[cells.len() - 2..].join(",")
    };
    csv.lines().map(ending).collect()
}

#[test]
fn they_are_listed_as_occultations() {
    let csv = bufr("ls --format csv", mixed()).text();
    assert_eq!(
        endings(&csv)[2..],
        ["ro,001016 310026", "ro,002006 310026", "ro,001016 002006 310026"]
    );
}

#[test]
fn json_has_the_values_that_each_message_has() {
    let text = bufr("decode", mixed()).text();
    let mut lines: Vec<Value> =
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(lines[3]["descriptors"], json!(["001016", "002006", "310026"]));
    let expected_rest = lines[0]["subsets"][0].clone();
    let expected = [[None, None], [Some(4321), None], [None, Some(7)], [Some(4321), Some(7)]];
    for (line, expected) in lines.iter_mut().zip(expected) {
        let subset = line["subsets"][0].as_object_mut().unwrap();
        let found = [SUB_IDENTIFIER, INSTRUMENT_TYPE].map(|key| subset.remove(key));
        assert_eq!(found, expected.map(|value| value.map(Value::from)));
        assert_eq!(line["subsets"][0], expected_rest);
    }
}

#[test]
fn json_can_have_them_alone_or_not_at_all() {
    let [.., both] = with_leading(&plain());
    for (fields, expected) in [
        ("001016", json!({SUB_IDENTIFIER: 4321})),
        ("satellite", json!({"satellite": 269})),
        ("satellite,002006", json!({INSTRUMENT_TYPE: 7, "satellite": 269})),
    ] {
        let text = bufr(&format!("decode --fields {fields}"), both.pack()).text();
        assert_eq!(serde_json::from_str::<Value>(&text).unwrap()["subsets"], json!([expected]));
    }
}

#[test]
fn flat_output_is_that_of_dump_in_every_subset() {
    let [.., both] = with_leading(&plain());
    let mut second = both.fields.clone();
    second[0] = (16, MISSING);
    let two = Draft { subsets: 2, fields: [both.fields.clone(), second].concat(), ..both.clone() };
    let compressed = Draft { subsets: 3, compressed: true, fields: constant(&both.fields), ..both };
    let input = [mixed(), two.pack(), compressed.pack()].concat();
    let flat = bufr("decode --format flat", &input).text();
    assert!(flat.contains("\n5\t1\t001016\t4321\n5\t1\t002006\t7\n5\t1\t001007\t269\n"));
    assert!(flat.contains("\n5\t2\t001016\tMISSING\n"));
    assert_eq!(flat, bufr("dump --format flat", &input).text());

    let flags = "decode --format csv --satellite 269 --fields message,001016,satellite,confidence";
    let csv = bufr(flags, &input).text();
    let rows: Vec<_> = csv.lines().skip(5).collect();
    assert_eq!(rows[..3], ["5,4321,269,100", "5,,269,100", "6,4321,269,100"]);
}

#[test]
fn a_table_gains_columns_only_where_the_input_has_the_values() {
    let names = format!("{SUB_IDENTIFIER},{INSTRUMENT_TYPE}");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mixed");
    fs::write(&path, mixed()).unwrap();
    let csv = bufr_on("decode --format csv --block subsets", &[&path]).text();
    assert_eq!(endings(&csv), [&names, ",", "4321,", ",7", "4321,7"]);
    assert!(bufr_on("decode --list-fields", &[&path]).text().contains(SUB_IDENTIFIER));

    let without = bufr("decode --format csv", plain().pack()).text();
    assert!(!without.contains(SUB_IDENTIFIER));
    let [.., both] = with_leading(&plain());
    let with = bufr("decode --format csv", both.pack()).text();
    let expected = without.lines().zip([names.as_str(), "4321,7", "4321,7"]);
    assert!(with.lines().eq(expected.map(|(line, more)| format!("{line},{more}"))), "{with}");
}

#[test]
fn values_that_come_too_late_for_a_column_are_reported() {
    for input in [mixed(), gzip(&mixed())] {
        let words = ["warning", "1 message, the values of 001016 before", "--leading"];
        let csv = bufr("decode --format csv --block subsets", &input).ending(0, &words);
        assert_eq!(csv.lines().count(), 5);
        let csv = bufr("decode --format csv --block subsets --leading", &input).text();
        assert_eq!(endings(&csv)[1..], [",", "4321,", ",7", "4321,7"]);
    }
}
