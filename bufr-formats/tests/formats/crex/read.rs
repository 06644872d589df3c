//! Reading, from texts that are written out by the regulations.

use bufr_formats::crex::{Edition, Position, Reader};
use bufr_runtime::DateTime;

use super::{SAMPLE, read_one, text, to_crex, values_in, values_of};
use crate::damaged;

const SAMPLE_VALUES: &str = "99 1 'SYNTHETIC HILL' 2026 1 15 12 0 -1.5 25 2 100000 64 85000 32 \
                             99 2 'SYNTHETIC VALLEY' 2026 1 15 12 0 3.25 missing 0";

/// The values of each message, or its error.
fn outcomes(text: impl AsRef<[u8]>) -> Vec<String> {
    let outcome = |message| match message {
        Ok(message) => values_of(&message),
        Err(error) => format!("{error}"),
    };
    Reader::new(text.as_ref()).map(outcome).collect()
}

#[test]
fn the_sample_has_its_header_values_and_units() {
    let message = read_one(format!("\x01\r\r\n001\r\r\nKSXX01 ZZZZ 151200\r\r\n{SAMPLE}\x03"));
    assert_eq!(values_of(&message), SAMPLE_VALUES);
    assert_eq!(message.heading().unwrap().as_str(), "KSXX01 ZZZZ 151200");
    assert_eq!(message.line(), 4);
    let header = message.header();
    assert_eq!((header.edition, header.has_check_digits), (Edition::Two, true));
    assert_eq!(header.time, Some(DateTime::new(2026, 1, 15, 12, 0, 0)));
    let units = message.subsets().next().unwrap().values().map(|value| value.unit());
    assert_eq!(Vec::from_iter(units.skip(8).take(3)), [Some("C"), Some("kt"), None]);
}

#[test]
fn line_ends_and_encodings_make_no_difference() {
    for end in ["\n", "\r\n", "\r", " ", " \t\n\n  "] {
        assert_eq!(outcomes(SAMPLE.replace("\r\r\n", end)), [SAMPLE_VALUES], "{end:?}");
    }
    let utf16 =
        format!("\u{feff}{SAMPLE}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    assert_eq!(outcomes(utf16), [SAMPLE_VALUES]);
}

#[test]
fn each_rule_gives_its_values() {
    for (descriptors, values, expected) in [
        ("C01005 C02002 B12001 B12001", "-01234 -123", "-12.34 -12.3"),
        ("C01003 C02-02 B10004 C02000 B12001", "987 -012", "98700 -12"),
        ("C01003 D01001", "011 518", "11 518"),
        (
            "R03000 B07004 R01000 B12001",
            "0002 10000 0001 123 08500 0000",
            "2 100000 1 12.3 85000 0",
        ),
        ("B04001 C05009 B04001", "7777 A++ 7777/ 7777", "7777 'A++ 7777/' 7777"),
        ("B01015 B01001", "CUT SHORT\n11", "'CUT SHORT' 11"),
        ("C41000 C60002 C41999 B01001", "// //", "missing missing"),
        ("B01001 B01002E", "111 2518+\n311 4520", "11 518 11 520"),
        ("B01001 B01002 E", "011 1518+\n011 1520", "11 518 11 520"),
        ("C05003 E", "0 A ", "' A'"),
        // Only BUFR's Table D has this sequence: 021001 101000 031001 021001.
        ("D13009", "001 0002 002 -003", "1 2 2 -3"),
    ] {
        assert_eq!(outcomes(text(descriptors, values)), [expected], "{descriptors}");
    }
}

#[test]
fn a_fault_is_named_with_its_place_and_the_next_message_is_read() {
    for (descriptors, values, expected) in [
        (
            "D01001 E",
            "011 2518",
            "line 3, column 5: subset 1: value 2 (001002 stationNumber): the check digit should be 1, and is 2",
        ),
        (
            "B01001 E",
            "511",
            "line 3, column 1: subset 1: value 1 (001001 blockNumber): the check digit",
        ),
        (
            "D01001 B12001",
            "11 518",
            "line 3, column 7: subset 1: value 3 (012001 airTemperature): expected 3 digits, found `++`",
        ),
        (
            "D01001",
            "11 518 12",
            "line 3, column 8: expected `+` or `++` after the last value of subset 1, found `12`",
        ),
        ("D01001", "11 5180", "expected 3 digits, found `5180`"),
        ("D01001", "11 5/8", "expected 3 digits, found `5/8`"),
        ("B08001", "108", "expected 3 octal digits, found `108`"),
        ("B02001", "-1", "expected 1 digit, found `-1`"),
        ("R01000 B01001", "////", "expected a count of 4 digits"),
        ("B01001 B01255", "11", "line 2, column 21: B01255 is not in WMO's tables"),
        ("B01001 X01002", "11", "line 2, column 21: expected a descriptor"),
        ("R02002 B01001", "11 11", "R02002 is followed by only 1 descriptors"),
        ("B01001 C01002", "11", "C01002 is not followed by an element"),
        ("B01001 R01999 C41000", "11", "repeats no value"),
        ("B21007", "1", "so C01 must precede it"),
        ("C01020 B01001", "99999999999999999999", "at most 64 bits"),
    ] {
        let outcomes = outcomes(text(descriptors, values) + SAMPLE);
        assert!(outcomes[0].contains(expected), "{}", outcomes[0]);
        assert_eq!(outcomes[1..], [SAMPLE_VALUES]);
    }
    let miscounted = outcomes(SAMPLE.replace("S002", "S003"));
    assert!(miscounted[0].ends_with("states 3 subsets, and the data has 2"));
}

#[test]
fn a_line_is_counted_once_whatever_ends_it() {
    for end in ["\n", "\r\n", "\r\r\n", "\r"] {
        let text = SAMPLE.replace("80325", "70325").replace("\r\r\n", end);
        let error = Reader::new(text.as_bytes()).next().unwrap().unwrap_err();
        assert_eq!(error.position(), Some(Position { line: 6, column: 54 }), "{end:?}");
    }
}

#[test]
fn a_message_cut_anywhere_is_an_error_and_hides_no_other() {
    let with_supplement = SAMPLE.replace("7777", "SUPP A+B++ 7777");
    assert_eq!(read_one(&with_supplement).supplement(), Some(&b"A+B"[..]));
    for len in "CREX+".len()..with_supplement.trim_end().len() {
        let outcomes = outcomes(format!("{}{SAMPLE}", &with_supplement[..len]));
        assert!(outcomes[0].starts_with("line "), "{len}: {outcomes:?}");
        assert_eq!(outcomes[1..], [SAMPLE_VALUES], "{len}");
    }
}

#[test]
fn many_messages_keep_their_line_numbers() {
    let lines =
        Vec::from_iter(Reader::new(SAMPLE.repeat(600).as_bytes()).map(|it| it.unwrap().line()));
    assert_eq!(lines, Vec::from_iter((0..600).map(|index| 1 + 8 * index)));
}

#[test]
fn damage_gives_an_error_or_a_message_that_converts_without_loss() {
    let plain = text(
        "D01001 C01005 C02002 B12001 C07201 B11002 R02000 C05004 B08001",
        "11 518 -01234 0250 0001 TEXT 100",
    );
    let mut random = fastrand::Rng::with_seed(95);
    let mut converted = 0;
    for round in 0..3000 {
        let input = damaged([SAMPLE, &plain][round % 2].as_bytes(), &mut random);
        for bufr in Reader::new(&input[..]).flatten().flat_map(|message| message.to_bufr()) {
            let Ok(again) = to_crex(&bufr.bytes, Default::default()) else { continue };
            let back = read_one(again.bytes).to_bufr().unwrap();
            assert_eq!(values_in(&back.bytes), values_in(&bufr.bytes));
            converted += 1;
        }
    }
    assert!(converted > 50, "{converted}");
}

#[test]
fn a_message_has_no_more_subsets_than_in_bufr() {
    let with_subsets = |count: usize| text("B02001", &("1+".repeat(count - 1) + "1"));
    assert_eq!(read_one(with_subsets(65_535)).subsets().len(), 65_535);
    let error = Reader::new(with_subsets(65_536).as_bytes()).next().unwrap().unwrap_err();
    assert!(error.to_string().ends_with("exceeds the limit of 65535 subsets"), "{error}");
}
