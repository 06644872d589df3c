//! `bufr dump`.

mod corpus;

use bufr_runtime::Descriptor;
use serde_json::json;

use crate::outcome::{bufr, squeezed};

/// One uncompressed subset from centre 98. `data` is a list of values with their widths.
fn message(descriptors: &str, data: &[(u128, usize)]) -> Vec<u8> {
    let bits: String = data.iter().map(|&(value, width)| format!("{value:0width$b}")).collect();
    let bits = format!("{bits:0<0$}", bits.len().next_multiple_of(8));
    let data =
        (0..bits.len()).step_by(8).map(|at| u8::from_str_radix(&bits[at..at + 8], 2).unwrap());
    let descriptors = descriptors.split(' ').map(|it| it.parse::<Descriptor>().unwrap().to_bits());
    let mut bytes =
        b"BUFR\0\0\0\x04\0\0\x16\0\0\x62\0\0\0\0\0\0\0\x2e\0\x07\xe8\x01\x02\x03\x04\x05".to_vec();
    let section3 =
        Vec::from_iter([0, 1, 0x80].into_iter().chain(descriptors.flat_map(u16::to_be_bytes)));
    for section in [section3, data.collect()] {
        bytes.extend([0, 0, section.len() as u8 + 4, 0].into_iter().chain(section));
    }
    bytes.extend(b"7777");
    bytes[6] = bytes.len() as u8;
    bytes
}

/// A hostile name, flags, a code, two temperatures, and the confidence in the first of those.
fn observation() -> Vec<u8> {
    let name = u32::from_be_bytes(*b"=\x1b,\"").into();
    message(
        "208004 001015 208000 002002 008023 101002 012101 222000 031031 031031 033007",
        &[(name, 32), (0b1100, 4), (4, 6), (28815, 16), (65535, 16), (0b01, 2), (70, 7)],
    )
}

#[test]
fn text_shows_meanings_nesting_and_ties() {
    let outcome = bufr(&["dump", "-"], &observation());
    assert_eq!((outcome.status, outcome.err.as_str()), (0, ""));
    assert!(outcome.out.contains("time 2024-01-02T03:04:05Z"));
    let values = outcome.out.split_once("subset 1 of 1\n").unwrap().1;
    assert_eq!(
        values,
        r#"       1  001015 Station or site name: "=\u001b,\""
       2  002002 Type of instrumentation for wind measurement: 12 (Certified instruments; Originally measured in knots)
       3  008023 First-order statistics: 4 (Mean value)
          [1 of 2]
       4    012101 Temperature/air temperature: 288.15 K
          [2 of 2]
       5    012101 Temperature/air temperature: missing
       6  031031 Data present indicator: 0 (Data present)
       7  031031 Data present indicator: 1 (Data not present)
       8  033007 Per cent confidence: 70 % -> 4 012101 Temperature/air temperature

"#
    );
}

#[test]
fn csv_selects_every_occurrence_and_keeps_text_inert() {
    let fields = "1015,AirTemperature,per cent confidence";
    assert_eq!(
        bufr(&["dump", "--format=csv", "--fields", fields, "-"], &observation()).out,
        r#"message,subset,index,descriptor,key,value,unit,meaning,subject
1,1,1,001015,stationOrSiteName,"'=\u001b,""",,,
1,1,4,012101,airTemperature,288.15,K,,
1,1,5,012101,airTemperature,,K,,
1,1,8,033007,percentConfidence,70,%,,4
"#
    );
}

#[test]
fn json_has_a_line_for_each_message() {
    let outcome =
        bufr(&["dump", "--format=json", "--fields=008023,033007", "-"], &observation().repeat(2));
    let lines: Vec<serde_json::Value> = outcome.out.lines().map(|it| it.parse().unwrap()).collect();
    assert_eq!(
        (lines.len(), &lines[1]["message"], &lines[1]["header"]["centre"]),
        (2, &json!(2), &json!(98))
    );
    assert_eq!(
        lines[1]["subsets"],
        json!([[
            {"index": 3, "descriptor": "008023", "key": "firstOrderStatistics", "value": 4, "meaning": "Mean value"},
            {"index": 8, "descriptor": "033007", "key": "percentConfidence", "value": 70, "unit": "%", "subject": 4},
        ]])
    );
}

#[test]
fn a_field_that_cannot_or_does_not_occur_is_named() {
    let absent = bufr(&["dump", "--fields=windSped", "-"], &observation());
    assert!(absent.status == 0 && absent.err.contains("no message has the field `windSped`"));
    for field in ["301011", "012999"] {
        assert_eq!(bufr(&["dump", "--fields", field, "-"], &observation()).status, 2);
    }
}

#[test]
fn an_unknown_descriptor_fails_its_message_alone_until_tables_are_given() {
    let month = message("004002", &[(7, 4)]);
    let input = [&month[..], &message("063250", &[(15, 8)]), &month].concat();
    let without = bufr(&["dump", "--format=flat", "-"], &input);
    assert_eq!((without.status, without.out.as_str()), (1, "1\t1\t004002\t7\n3\t1\t004002\t7\n"));
    for part in ["message 2 at offset 48", "063250 (centre 98,", "master version 46", "--tables"] {
        assert!(without.err.contains(part), "{}", without.err);
    }

    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("local.csv");
    std::fs::write(&table, "descriptor,name,unit,scale,reference,width\n063250,Ours,m,1,0,8")
        .unwrap();
    let [folder, table] = [folder.path(), &table].map(|it| it.to_str().unwrap());
    let with = bufr(&["dump", "--format=flat", "--tables", folder, "-"], &input);
    assert_eq!((with.status, squeezed(&with.out)[1].as_str()), (0, "2 1 063250 1.5"));
    assert_eq!(bufr(&["dump", "--tables", folder, "-o", table, "-"], &input).status, 2);
}

#[test]
fn a_warning_is_given_once_for_a_file() {
    let outcome = bufr(&["dump", "--table-version=99", "-"], &observation().repeat(3));
    assert_eq!((outcome.status, outcome.err.matches("version 99 is not known").count()), (0, 1));
}

#[test]
fn each_limit_names_its_flag() {
    for flag in ["--max-values", "--max-depth", "--max-descriptors"] {
        let outcome = bufr(&["dump", flag, "0", "-"], &observation());
        assert!(outcome.status == 1 && outcome.err.contains(flag), "{}", outcome.err);
    }
}
