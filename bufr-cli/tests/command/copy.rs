//! `bufr copy` and `bufr compare`.

use std::fs;
use std::path::Path;

use bufr_dynamic::{Draft, Encoder, Input};
use bufr_runtime::{DateTime, Header, Message, MessageWriter};

use crate::support::{Run, bufr, bufr_on};

fn header(category: u8) -> Header<'static> {
    let mut header = Header::new(40, DateTime::new(2026, 1, 15, 12, 0, 0));
    header.centre = 78;
    header.category = category;
    header
}

/// One station with a temperature for each level.
fn sounding(category: u8, name: &str, temperatures: &[f64]) -> Vec<u8> {
    let descriptors = ["001015", "101000", "031001", "012101"].map(|it| it.parse().unwrap());
    let mut draft = Draft::new(header(category), descriptors);
    let mut values: Vec<Input<'static>> = vec![name.to_owned().into()];
    values.push((temperatures.len() as u64).into());
    values.extend(temperatures.iter().map(|&temperature| Input::from(temperature)));
    draft.push_subset(values);
    Encoder::new().encode(&draft).unwrap().to_vec()
}

/// A message that no table explains.
fn unknown(category: u8) -> Vec<u8> {
    let descriptors = ["063250".parse().unwrap()];
    MessageWriter::new(&header(category), &descriptors, 1).write(&[1, 2]).unwrap()
}

fn files_in(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let paths = crate::support::files_in(folder, |_| true);
    let name = |path: &Path| path.file_name().unwrap().to_string_lossy().into_owned();
    paths.iter().map(|path| (name(path), fs::read(path).unwrap())).collect()
}

fn compare(arguments: &str, first: &[u8], second: &[u8]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b"].map(|name| folder.path().join(name));
    fs::write(&paths[0], first).unwrap();
    fs::write(&paths[1], second).unwrap();
    bufr_on(&format!("compare {arguments}"), &paths)
}

#[test]
fn header_tests_need_no_tables() {
    let messages = [sounding(2, "A", &[280.0]), unknown(0), unknown(5)];
    let input = messages.join(&b"junk"[..]);
    assert_eq!(bufr("copy", &input).octets(), messages.concat());
    assert_eq!(bufr("copy --where dataCategory=0/2", &input).octets(), messages[..2].concat());
    assert_eq!(bufr("copy -w count>1,dataCategory!=0", &input).octets(), messages[2]);
    assert_eq!(bufr("copy -w dataCategory=9", &input).ending(0, &["no message passed"]), "");
    bufr("copy -w dataCategry=9", &input).ending(2, &["dataCategory"]);
}

#[test]
fn one_passing_row_chooses_the_whole_message() {
    let messages = [sounding(2, "A", &[280.0, 210.0]), sounding(2, "B", &[280.0]), unknown(2)];
    let run = bufr("copy --where airTemperature<220", messages.concat());
    assert_eq!(run.stdout, messages[0]);
    run.ending(1, &["message 3", "063250"]);
}

#[test]
fn a_split_stays_in_its_folder() {
    let folder = tempfile::tempdir().unwrap();
    let messages = [("A", 2), ("../up", 2), ("A", 2), ("A", 0)];
    let messages = messages.map(|(name, category)| sounding(category, name, &[280.0]));
    let out = folder.path().join("new/[stationOrSiteName]_[dataCategory]");
    bufr(&format!("copy -o {}", out.display()), messages.concat()).octets();
    let expected = [
        ("%2E%2E%2Fup_2".to_owned(), messages[1].clone()),
        ("A_0".to_owned(), messages[3].clone()),
        ("A_2".to_owned(), [&messages[0][..], &messages[2]].concat()),
    ];
    assert_eq!(files_in(&folder.path().join("new")), expected);
}

#[test]
fn a_split_may_make_more_files_than_stay_open() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("199"), "old").unwrap();
    let input: Vec<_> = (100..200).flat_map(unknown).collect();
    let out = folder.path().join("[dataCategory]");
    bufr(&format!("copy -o {}", out.display()), input.repeat(2)).octets();
    let expected: Vec<_> = (100..200).map(|it| (it.to_string(), unknown(it).repeat(2))).collect();
    assert_eq!(files_in(folder.path()), expected);
}

#[test]
fn headings_are_stripped_or_kept() {
    let head = b"\x01\r\r\n00761\r\r\nIUSD01 EDZW 151200 RRA\r\r\n";
    let messages = [unknown(1), unknown(2)];
    let input = [head, &messages.concat()[..], b"\r\r\n\x03"].concat();
    assert_eq!(bufr("copy", &input).octets(), messages.concat());
    let second = [head, &messages[1][..], b"\r\r\n\x03"].concat();
    assert_eq!(bufr("copy --keep-headings -w count=2", &input).octets(), second);
}

#[test]
fn setting_a_key_keeps_the_data() {
    let edited = bufr("copy --set bufrHeaderCentre=98,typicalHour=6", unknown(0)).octets();
    let edited = Message::parse(&edited).unwrap();
    assert_eq!((edited.header().centre, edited.header().time.hour), (98, 6));
    assert_eq!(edited.data(), [1, 2]);
    assert_eq!(bufr("copy --set bufrHeaderCentre=78", unknown(0)).octets(), unknown(0));

    bufr("copy --set typicalMonth=13", "").ending(2, &["from 1 to 12"]);
    bufr("copy --set centre=98", "").ending(2, &["bufrHeaderCentre"]);
    bufr("copy --set edition=3,typicalSecond=5", unknown(0)).ending(1, &["only edition 4"]);
}

#[test]
fn compression_and_edition_make_no_difference() {
    let compressed = include_bytes!("../../../samples/synthetic-gnss.bufr");
    let run = bufr("copy --set compressedData=0,edition=3", compressed);
    let plain = run.stdout.clone();
    run.ending(0, &["edition 3 has no place for the international sub-category"]);
    let header = *Message::parse(&plain).unwrap().header();
    assert_eq!((header.edition, header.compressed), (3, false));
    assert_eq!(compare("", compressed, &plain).text(), "");
    let differences = compare("--headers", compressed, &plain).ending(1, &[]);
    assert!(differences.starts_with("message 1: edition: 4 and 3\n"), "{differences}");
    let ignoring = "--headers --ignore edition,internationalDataSubCategory";
    assert_eq!(compare(ignoring, compressed, &plain).text(), "");
}

#[test]
fn differences_have_a_place_and_a_name() {
    let first = [unknown(0), sounding(2, "A", &[280.0, 288.15, 250.0])].concat();
    let second = [unknown(0), sounding(2, "B", &[280.0, 288.25, f64::NAN])].concat();
    assert_eq!(
        compare("", &first, &second).ending(1, &["3 differences"]),
        "message 2: subset 1: #1#stationOrSiteName (001015): A and B\n\
         message 2: subset 1: #2#airTemperature (012101): 288.15 and 288.25\n\
         message 2: subset 1: #3#airTemperature (012101): 250 and MISSING\n"
    );
    let json = compare("--format json --max-differences 1", &first, &second).ending(1, &["3 diff"]);
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["values"], serde_json::json!(["A", "B"]));
    compare("--ignore airTemperature,001015", &first, &second).text();
    compare("--ignore airTemprature", &first, &second).ending(2, &["airTemperature"]);
}

#[test]
fn a_tolerance_includes_its_bound() {
    let first = sounding(2, "A", &[288.15]);
    let second = sounding(2, "A", &[288.25]);
    let cases = [
        ("-A 0.1", 0),
        ("-A 0.09", 1),
        ("-A 5,airTemperature=0.09", 1),
        ("-A pressure=5", 1),
        ("-R 0.0004", 0),
        ("-R 0.0003", 1),
    ];
    for (arguments, status) in cases {
        assert_eq!(compare(arguments, &first, &second).status, Some(status), "{arguments}");
    }
}

#[test]
fn other_counts_are_never_equal() {
    let short = sounding(2, "A", &[280.0]);
    let long = sounding(2, "A", &[280.0, 270.0]);
    let text = compare("-A 9 --ignore 031001", &short, &long).ending(1, &["1 difference"]);
    assert!(text.contains("(031001): 1 and 2; the layouts differ"), "{text}");
    compare("", &short, &short.repeat(2)).ending(1, &["has 1 message, and", "has 2"]);
    compare("", &short, &short[..short.len() - 2]).ending(1, &["message 1"]);
    compare("", b"", b"").ending(1, &["no BUFR message"]);
}

#[test]
#[ignore = "needs the corpus"]
fn chosen_messages_keep_the_tables_that_they_need() {
    for path in crate::support::files_in(&crate::corpus::shared().join("corpus/ncep"), |_| true) {
        let input = fs::read(&path).unwrap();
        let messages: Vec<_> = bufr_runtime::messages(&input).flatten().collect();
        let Some(last) = messages.iter().rposition(|it| !bufr_dynamic::holds_tables(it)) else {
            continue;
        };
        let values_of = |input: &[u8], number: usize| -> Vec<String> {
            let flat = String::from_utf8(bufr("dump --format flat", input).stdout).unwrap();
            let prefix = format!("{number}\t");
            flat.lines().filter_map(|line| Some(line.strip_prefix(&prefix)?.to_owned())).collect()
        };
        let chosen = bufr(&format!("copy --where count={}", last + 1), &input).stdout;
        let count = bufr_runtime::messages(&chosen).count();
        assert_eq!(values_of(&chosen, count), values_of(&input, last + 1), "{}", path.display());
    }
}
