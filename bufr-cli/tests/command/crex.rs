//! `bufr crex`.

use crate::support::{bufr, gzip};

const SAMPLE: &str = include_str!("../../../samples/synthetic-stations.crex");

#[test]
fn dump_prints_crexs_units_in_each_format() {
    let dump = |flags: &str| bufr(&format!("crex dump {flags}"), gzip(SAMPLE.as_bytes())).text();
    let text = dump("");
    for line in ["D01001 WMO block and station numbers", ": -1.5 C", ": 25 kt", "64 (Surface)"] {
        assert!(text.contains(line), "no {line} in {text}");
    }
    assert_eq!(
        dump("--format flat --fields B12101,031002"),
        "1\t1\t012101\t-1.5\n1\t1\t031002\t2\n1\t2\t012101\t3.25\n1\t2\t031002\t0\n"
    );
    assert!(dump("--format csv").contains("\n1,1,10,011002,windSpeed,25,kt,,\n"));
    let json: serde_json::Value = serde_json::from_str(&dump("--format json")).unwrap();
    assert_eq!(json["header"]["time"], "2026-01-15T12:00:00Z");
    assert_eq!(json["subsets"][1][2]["value"], "SYNTHETIC VALLEY");
    assert_eq!(json["subsets"][1][8]["unit"], "C");
}

#[test]
fn encode_does_not_take_celsius_for_kelvin() {
    let json = bufr("crex dump --format json", SAMPLE).octets();
    assert_eq!(bufr("encode", json).ending(1, &[]), "");
}

#[test]
fn the_sample_goes_to_bufr_and_back() {
    let message = bufr("crex to-bufr", SAMPLE).octets();
    let flat = bufr("dump --format flat --fields airTemperature,windSpeed", &message).text();
    assert!(flat.starts_with("1\t1\t012101\t271.65\n1\t1\t011002\t12.86\n"), "{flat}");
    let text = bufr("crex from-bufr --edition 1 --check-digits", &message).text();
    assert!(
        text.starts_with("CREX++\r\r\nT000103 A000 D01001") && text.contains("9-0150"),
        "{text}"
    );
}

#[test]
fn a_damaged_message_is_reported_and_counted() {
    let input = SAMPLE.replace("80325", "70325") + SAMPLE;
    let words = ["message 1: line 6, column 54", "check digit should be 8"];
    assert!(bufr("crex dump --format flat", input).ending(1, &words).starts_with("2\t1\t001001"));
}

#[test]
fn the_bufr_commands_point_to_crex() {
    for command in ["ls", "dump"] {
        bufr(command, format!("KSXX01 ZZZZ 151200\r\r\n{SAMPLE}")).ending(1, &["`bufr crex dump`"]);
    }
    bufr("crex dump", "the word CREX in a text").ending(1, &["no CREX message"]);
}
