//! Converting, with expected values that are worked out from the tables.

use bufr_dynamic::{Draft, Encoder, Input};
use bufr_formats::crex::{Edition, Options, Warning};
use bufr_runtime::{DateTime, Descriptor, Header, Message};
use bufr_tables::{ElementKind, Tables};

use super::{SAMPLE, options, read_one, text, to_crex, values_in};

const TIME: DateTime = DateTime::new(2026, 1, 15, 12, 0, 0);

fn descriptors_in(bufr: &[u8]) -> String {
    let descriptors = Message::parse(bufr).unwrap().descriptors().map(|it| it.to_string());
    Vec::from_iter(descriptors).join(" ")
}

/// A BUFR message of one subset. Values are parted by commas, and any that is no number is text.
fn bufr(descriptors: &str, values: &str) -> Vec<u8> {
    let descriptors = Vec::from_iter(descriptors.split(' ').map(|it| it.parse().unwrap()));
    let mut draft = Draft::new(Header::new(45, TIME), descriptors);
    let input = |value: &str| value.parse().map_or_else(|_| value.to_owned().into(), Input::Number);
    draft.push_subset(values.split(',').map(input));
    Encoder::new().encode(&draft).unwrap().to_vec()
}

#[test]
fn crex_becomes_bufr_in_its_units() {
    for (crex, values, descriptors, expected) in [
        ("B12101 B12001 B12001", "-0150 000 -011", "012101 012001 012001", "271.65 273.2 272.1"),
        // Differences of temperature take no offset.
        (
            "B12049 B12151 B12008 B13047",
            "-05 0150 0012 -03",
            "012049 012151 012008 013047",
            "-5 1.5 1.2 -3",
        ),
        (
            "B07010 B15003 B13058 B02168",
            "03500 125 015 00012",
            "007010 015003 013058 002168",
            "10668 0.0125 0.0015 12000",
        ),
        ("B13055 B08001", "0036 146", "013055 008001", "0.001 102"),
        ("C07201 B11002", "0250", "207001 011002 207000", "12.86"),
        ("C07005 C01004 B12001 C07040 B22042", "2881 0150", "012001 022042", "288.1 288.2"),
        ("C01005 C02002 B12001", "-01234", "207001 012001 207000", "260.81"),
        ("C01004 B13003", "1000", "201131 013003 201000", "1000"),
        ("C01003 B13003", "-005", "203004 013003 203255 013003 203000", "-5"),
        (
            "C01022 B01015",
            "A NAME OF 22 OCTETS!!!",
            "208022 001015 208000",
            "'A NAME OF 22 OCTETS!!!'",
        ),
        (
            "C41000 R02000 R01000 B01001 C41999",
            "0001 0001 11",
            "241000 103000 031002 101000 031002 001001 241255",
            "1 1 11",
        ),
        // Only CREX has this sequence.
        ("D35001", "1 2 3 11 518", "008035 035001 008036 301001", "1 2 3 11 518"),
    ] {
        let bytes = read_one(text(crex, values)).to_bufr().unwrap().bytes;
        let values = Vec::from_iter(values_in(&bytes).into_iter().map(|(_, _, value)| value));
        assert_eq!([descriptors_in(&bytes), values.join(" ")], [descriptors, expected]);
    }
    let long = read_one(text("R01300 B01001", &"11 ".repeat(300))).to_bufr().unwrap();
    assert_eq!(descriptors_in(&long.bytes), "101255 001001 101045 001001");
}

#[test]
fn bufr_becomes_crex_in_its_units() {
    for (descriptors, values, expected) in [
        ("301001 012101 012001", "11,518,271.65,273.2", "D01001 B12101 B12001++ 11 518 -0150 000"),
        ("008001 007010 012049", "102,10668,-5", "B08001 B07010 B12049++ 146 03500 -05"),
        // Below -100 C, and finer than CREX's table.
        ("012101 020088", "150,0.012", "C01005 B12101 C01007 C02003 B20088++ -12315 0000012"),
        ("201131 202129 012001 202000 201000", "288.15", "C01004 C02002 B12001++ 1500"),
        (
            "301001 201130 301001 201000",
            "1,2,300,4",
            "D01001 C01003 B01001 B01002++ 01 002 300 004",
        ),
        ("103000 031001 101000 031000 001001", "1,1,11", "R02000 R01000 B01001++ 0001 0001 11"),
        (
            "241000 205002 241255 021007",
            "AB,-1.5",
            "C41000 C05002 C41999 C01003 C02002 B21007++ AB -150",
        ),
        ("001062", "////", "C01005 B01062++ ////"),
        ("001062 001001", " A,11", "B01062 B01001 E++ 0 A 111"),
    ] {
        let converted = to_crex(&bufr(descriptors, values), Options::default()).unwrap();
        let text = String::from_utf8(converted.bytes).unwrap();
        let text = Vec::from_iter(text.split_whitespace()).join(" ").replace(" ++", "++");
        let start = "CREX++ T0002454500 A255255 P65535000 U00 S001 Y20260115 H1200";
        assert_eq!(text, format!("{start} {expected}++ 7777"));
    }
}

#[test]
fn what_bufr_cannot_hold_is_named() {
    let long_text = "X".repeat(300);
    for (descriptors, values, expected) in [
        (
            "B01001 B13003",
            "11 050+ 11 999",
            "subset 2: value 2 (013003 relativeHumidity): 999 is outside BUFR's range for this element, which is 0 to 126",
        ),
        ("B08001", "177", "127 is outside"),
        ("C01002 B02001", "10", "10 is outside"),
        ("C07001 B12001", "123", "no conversion from m to K"),
        ("C05300", &long_text, "BUFR cannot hold a text of length 300"),
        (&format!("R64000{}", " B01001".repeat(64)), "0000", "replication that spans 64"),
    ] {
        let error = read_one(text(descriptors, values)).to_bufr().unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn what_crex_cannot_hold_is_named() {
    let many = format!("10000{}", ",1".repeat(10_000));
    for (descriptors, values, expected) in [
        ("012101 222000 101001 031031 033007", "280,0,70", "no bitmaps, so it cannot hold 222000"),
        ("204002 031021 012101 204000", "2,1,280", "no associated fields"),
        ("206008 012192", "1", "local elements, so it cannot hold 012192"),
        ("101000 031011 001001", "2,11", "no delayed repetition"),
        ("101000 031002 001001", &many, "value 1 (031002): CREX cannot hold the count 10000"),
        ("001015", "A\nB", "(001015 stationOrSiteName): CREX cannot hold the control character"),
        ("103002 241000 001001 241255", "1,2", "inside a replication"),
    ] {
        let error =
            to_crex(&bufr(descriptors, values), Options::default()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn check_digits_follow_the_practice_of_each_edition() {
    let bufr = read_one(text("D01001", "11 518+ 11 520")).to_bufr().unwrap().bytes;
    let written =
        |edition| String::from_utf8(to_crex(&bufr, options(edition, true)).unwrap().bytes);
    let first =
        "CREX++\r\r\nT000103 A000 D01001 E++\r\r\n111 2518\r\r\n+311 4520++\r\r\n7777\r\r\n";
    assert_eq!(written(Edition::One).unwrap(), first);
    assert!(written(Edition::Two).unwrap().contains("011 1518+\r\r\n011 1520++"));
}

#[test]
fn in_edition_1_no_plus_sign_touches_a_count() {
    let bufr = bufr("101000 031001 001001", "0");
    let text = to_crex(&bufr, options(Edition::One, false)).unwrap().bytes;
    assert!(text.ends_with(b"\n0000\r\r\n++\r\r\n7777\r\r\n"), "{}", text.escape_ascii());
    assert_eq!(values_in(&read_one(text).to_bufr().unwrap().bytes), values_in(&bufr));
}

#[test]
fn a_missing_sub_centre_becomes_none_and_a_large_one_is_refused() {
    let convert = |sub_centre| {
        let mut header = Header::new(45, TIME);
        header.sub_centre = sub_centre;
        let mut draft = Draft::new(header, vec![Descriptor::new(0, 1, 1)]);
        draft.push_subset([Input::from(11)]);
        to_crex(&Encoder::new().encode(&draft).unwrap().to_vec(), Options::default())
    };
    let converted = convert(u16::MAX).unwrap();
    assert_eq!(converted.warnings, [Warning::SubCentreMissing]);
    assert_eq!(read_one(converted.bytes).header().sub_centre, 0);
    assert!(convert(1000).unwrap_err().to_string().contains("sub-centre 1000; the most is 999"));
}

#[test]
fn the_master_version_rises_until_it_holds_the_values() {
    for (surge, version) in [("-1225", 13), ("1225", 16)] {
        let text = text("B22039", surge).replace("T000145", "T000103");
        let bytes = read_one(text).to_bufr().unwrap().bytes;
        assert_eq!(Message::parse(&bytes).unwrap().header().master_version, version);
    }
}

#[test]
fn edition_1_takes_its_time_from_the_data() {
    let dated = read_one(text("D01011 D01012", "2026 01 15 12 00")).to_bufr().unwrap();
    assert_eq!(
        (Message::parse(&dated.bytes).unwrap().header().time, dated.warnings),
        (TIME, vec![])
    );
    assert_eq!(read_one(text("B01001", "11")).to_bufr().unwrap().warnings, [Warning::NoDate]);
    assert_eq!(
        Message::parse(&read_one(SAMPLE).to_bufr().unwrap().bytes).unwrap().header().time,
        TIME
    );
}

#[test]
fn a_template_that_was_spelled_out_comes_back() {
    let occultation = &include_bytes!("../../../../samples/synthetic-occultation.bufr")[..];
    let gnss = &include_bytes!("../../../../samples/synthetic-gnss.bufr")[..];
    for (original, template) in [(occultation, "310026"), (gnss, "307022")] {
        let text = to_crex(original, Options::default()).unwrap().bytes;
        assert!(
            text.split(|&octet| octet == b'\r').all(|line| line.trim_ascii_start().len() <= 69)
        );
        let back = read_one(text).to_bufr().unwrap().bytes;
        assert_eq!(descriptors_in(&back), template);
        assert!(values_in(&back) == values_in(original));
    }
}

#[test]
fn every_element_goes_there_and_back_over_its_whole_range() {
    let mut random = fastrand::Rng::with_seed(95);
    let tables = Tables::wmo(45);
    let elements = tables.elements().filter(|it| it.descriptor.x() != 31);
    let numbers = elements.filter(|it| it.kind != ElementKind::Text).map(|it| it.descriptor);
    let descriptors: Vec<Descriptor> = numbers.filter(|it| !it.is_local()).collect();
    let mut encoder = Encoder::new();
    let encoded = encoder.encode_with(&Header::new(45, TIME), &descriptors, 8, |slot| {
        let format = slot.format().unwrap();
        let raw = match slot.subset() {
            0 => 0,
            1 => format.max_raw(),
            _ => random.u64(..=format.all_ones()),
        };
        format.to_decimal(raw).into()
    });
    let original = encoded.unwrap().to_vec();
    let text = to_crex(&original, Options::default()).unwrap().bytes;
    let back = read_one(text).to_bufr().unwrap().bytes;
    assert_eq!(descriptors_in(&back), descriptors_in(&original));
    for (back, original) in values_in(&back).into_iter().zip(values_in(&original)) {
        assert_eq!(back, original);
    }
}
