//! From the JSON of `bufr dump` back to BUFR.

use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

use crate::fixtures::fixture;
use crate::support::{BUFR, bufr, bufr_on, samples, workspace};
use crate::synthetic::{Draft, Field, MISSING, bulletin};

pub fn dumped(messages: &[u8]) -> Vec<u8> {
    let run = bufr("dump --format json", messages);
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    run.stdout
}

fn text(octets: &[u8]) -> impl Iterator<Item = Field> {
    octets.iter().map(|&octet| (8, octet.into()))
}

/// A ship's call sign, two temperatures with associated fields, and a substitute for the first.
fn report(call_sign: &[u8; 9]) -> Draft {
    let descriptors =
        [1011, 204_002, 31021, 101_000, 31001, 12101, 204_000, 223_000, 101_002, 31031, 223_255];
    let numbers =
        [(6, 2), (8, 2), (2, 3), (16, 28815), (2, 0), (16, MISSING), (1, 0), (1, 1), (16, 28790)];
    let fields = text(call_sign).chain(numbers).collect();
    Draft { section2: Some(vec![0, 0xab]), ..Draft::new(&descriptors, fields) }
}

/// Two compressed heights, with a new reference of -1000 in the form that ecCodes writes.
fn rebased() -> Draft {
    let fields = vec![(12, 2048 + 1000), (15, 10), (6, 2), (2, 0), (2, 1)];
    Draft { subsets: 2, compressed: true, ..Draft::new(&[203_012, 7001, 203_255, 7001], fields) }
}

fn stored_messages() -> Vec<u8> {
    [report(b"Troms\xf8   ").pack(), rebased().pack()].concat()
}

#[test]
fn format_2_is_written_and_read_as_stored() {
    assert_eq!(String::from_utf8(dumped(&stored_messages())).unwrap(), fixture("dump.json"));
    assert_eq!(bufr("encode", fixture("dump.json")).octets(), stored_messages());
}

#[test]
fn a_dump_without_a_format_number_is_read_where_it_says_enough() {
    let run = bufr("encode", fixture("dump-unnumbered.json"));
    assert_eq!(run.stdout, report(b"DBLK     ").pack());
    run.ending(1, &["line 2", "new reference 1 (007001", "`new_references`"]);
}

#[test]
fn every_digit_and_every_sample_survives() {
    let widest = Draft::new(&[201_176, 12101, 201_000], vec![(64, u64::MAX - 1)]).pack();
    assert_eq!(bufr("encode", dumped(&widest)).octets(), widest);
    for path in samples() {
        let written = bufr("encode", bufr_on("dump --format json", &[&path]).octets()).octets();
        let expected = bufr_on("dump --format flat", &[&path]).text();
        assert!(bufr("dump --format flat", written).text() == expected, "{}", path.display());
    }
}

#[test]
fn a_value_can_be_mended_whatever_the_order_of_the_keys() {
    let mut json: Value = serde_json::from_slice(&dumped(&report(b"DBLK     ").pack())).unwrap();
    json["subsets"][0][4]["value"] = json!(271.355);
    let mut expected = report(b"DBLK     ");
    expected.fields[12] = (16, 27136);
    assert_eq!(bufr("encode", format!("{json:#}")).octets(), expected.pack());
}

#[test]
fn faults_are_named_and_the_other_messages_are_written() {
    let message = report(b"DBLK     ").pack();
    let good: Value = serde_json::from_slice(&dumped(&message)).unwrap();
    let refused = |change: fn(&mut Value), words: &[&str]| {
        let mut bad = good.clone();
        change(&mut bad);
        let run = bufr("encode", format!("{good}\n{bad}\n{good}\n"));
        assert_eq!(run.stdout, message.repeat(2), "{}", run.stderr);
        run.ending(1, &[words, &["message at line 2"]].concat());
    };
    refused(
        |json| json["subsets"][0][4]["value"] = json!(700),
        &["subset 1: value 5 (012101 airTemperature): 700 is outside the range 0 to 655.34"],
    );
    refused(
        |json| json["subsets"][0][2]["value"] = json!(1),
        &["value 6 (031031", "a value for 204002 stands in its place"],
    );
    refused(|json| json["subsets"][0][4]["value"] = json!("288"), &["text was given"]);
    refused(|json| json["subsets"][0][4]["value"] = json!([1]), &["subsets[0][4]: `value` must"]);
    refused(|json| json["subsets"][0][4]["valeu"] = json!(1), &["unknown field `valeu`"]);
    refused(|json| json["subsets"][0][4] = json!(288), &["subsets[0][4]", "an object with"]);
    refused(|json| json["descriptors"][0] = json!("001250"), &["001250", "--tables"]);
    refused(|json| json["header"]["time"] = Value::Null, &["needs a `time`"]);
    refused(|json| json["new_references"] = json!([[], []]), &["`new_references` has 2 lists"]);
    refused(|json| json["format"] = json!(3), &["this is format 3", "formats 1 and 2"]);

    let some_fields = bufr("dump --format json --fields 012101", &message).octets();
    bufr("encode --allow-partial", some_fields).ending(1, &["without --fields"]);
    bufr("encode --max-values 9", good.to_string()).ending(1, &["--max-values"]);
    assert_eq!(bufr("encode --max-values 10", good.to_string()).octets(), message);
}

#[test]
fn a_code_page_and_nan_are_named_as_the_cause() {
    let json = fixture("dump.json");
    let latin1: Vec<_> = json.chars().map(|character| character as u8).collect();
    bufr("encode", latin1).ending(1, &["subsets[0][0].value: the text is not UTF-8"]);
    for word in ["NaN", "Infinity", "-Infinity"] {
        bufr("encode", json.replace("288.15", word)).ending(1, &["[4].value", "write null"]);
    }
}

#[test]
fn local_tables_and_a_chosen_version_are_used() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("local.csv");
    std::fs::write(&table, "descriptor,name,unit,scale,reference,width\n012192,Skin,K,1,0,12")
        .unwrap();
    let tables = format!("--tables {}", table.display());
    let message = Draft::new(&[12192], vec![(12, 2881)]).pack();
    let json = bufr(&format!("dump --format json {tables}"), &message).octets();
    assert_eq!(bufr(&format!("encode {tables}"), json).octets(), message);

    // 0 14 028 has 20 bits from version 14 on, and this message wrongly states 13.
    let misstated = Draft::new(&[14028], vec![(20, 1_000_000)]);
    let json = bufr("dump --format json --table-version 14", misstated.pack()).octets();
    assert_eq!(bufr("encode", json).octets(), Draft { version: 14, ..misstated }.pack());
}

#[test]
fn a_bulletin_keeps_its_heading() {
    let original = bulletin("001", "ISSD01 EDZW 311200 RRA", &report(b"DBLK     ").pack());
    assert_eq!(bufr("encode --gts", dumped(&original)).octets(), original);
    let bare = dumped(&report(b"DBLK     ").pack());
    bufr("encode --gts --origin EDZW", &bare).ending(1, &["--designator"]);
    bufr("encode --gts --origin 1234 --designator ISSD01", &bare).ending(0, &["four letters"]);
}

/// Set `BUFR_ROUND_TRIP_VALUES` to a large number to cover every message. That takes minutes.
#[test]
#[ignore = "needs the shared folder and ecCodes"]
fn the_corpus_survives_dump_and_encode_as_eccodes_reads_it() {
    let shared =
        std::env::var_os("BUFR_SHARED").map_or(workspace().join("../shared"), PathBuf::from);
    let values_per_file = std::env::var("BUFR_ROUND_TRIP_VALUES").unwrap_or("2000".into());
    let output = Command::new("python3")
        .arg(workspace().join("bufr-cli/tests/command/encode/round_trip.py"))
        .arg(shared.join("corpus"))
        .args([BUFR, &values_per_file])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
