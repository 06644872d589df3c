//! Structs that define their template.

use bufr_derive::Bufr;
use bufr_runtime::columns::Columns;
use bufr_runtime::{Decimal, Decode, Encode, Number, Repetition, Text};

use crate::{decode, encode, header, parse, values};

#[derive(Bufr, Clone, Copy, Debug, PartialEq)]
#[bufr(template = "301011")]
pub struct Date {
    #[bufr("004001")]
    year: u16,
    #[bufr("004002")]
    month: u8,
    #[bufr("004003")]
    day: u8,
}

#[derive(Bufr, Clone, Copy, Debug, PartialEq)]
pub enum Equipment {
    #[bufr(code = 6)]
    WindProfiler,
    #[bufr(code = 8)]
    Rass,
    #[bufr(other)]
    Other(u8),
}

#[derive(Bufr, Clone, Debug, PartialEq)]
pub struct Gate {
    #[bufr("007007")]
    height: i32,
    #[bufr("012101", precision = 1)]
    temperature: Option<f64>,
}

const SECTORS: usize = 2;

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(category = 2, centre = 98)]
pub struct Sounding {
    #[bufr("001015", width = 8)]
    name: String,
    date: Date,
    #[bufr("002003")]
    equipment: Equipment,
    #[bufr("010004", width = 18, scale = 0)]
    pressure: Option<u32>,
    #[bufr("011002")]
    gusts: [f32; SECTORS],
    #[bufr(count_bits = 8)]
    gates: Vec<Gate>,
    top: Option<Gate>,
    #[bufr("013003")]
    humidities: Vec<Option<u8>>,
    #[bufr(skip)]
    note: Option<&'static str>,
}

pub fn soundings() -> [Sounding; 2] {
    let gate = |height, temperature| Gate { height, temperature };
    let first = Sounding {
        name: "LINDEN".into(),
        date: Date { year: 2026, month: 1, day: 15 },
        equipment: Equipment::Rass,
        pressure: Some(101_325),
        gusts: [3.5, 12.1],
        gates: vec![gate(-20, Some(281.123)), gate(450, None)],
        top: Some(gate(3000, Some(260.0))),
        humidities: vec![Some(80)],
        note: None,
    };
    let second = Sounding {
        name: "PAYERNE".into(),
        equipment: Equipment::Other(3),
        pressure: None,
        gates: vec![gate(100, Some(279.5)), gate(450, Some(277.001))],
        humidities: vec![None],
        ..first.clone()
    };
    [first, second]
}

pub const VALUES: &str = "LINDEN 2026 1 15 8 101325 3.5 12.1 2 -20 281.123 450 - 1 3000 260 1 80 \
                          PAYERNE 2026 1 15 3 - 3.5 12.1 2 100 279.5 450 277.001 1 3000 260 1 -";

#[test]
fn section_3_follows_from_the_struct() {
    let listed: Vec<_> = Sounding::DESCRIPTORS.iter().map(ToString::to_string).collect();
    assert_eq!(
        listed.join(" "),
        "208008 001015 208000 301011 002003 201132 202129 010004 202000 201000 101002 011002 \
         104000 031001 007007 207001 012101 207000 104000 031000 007007 207001 012101 207000 \
         101000 031002 013003"
    );
    assert_eq!(
        (Sounding::HEADER.category, Sounding::HEADER.centre, Sounding::HEADER.master_version),
        (2, 98, 13)
    );
}

#[test]
fn another_decoder_reads_what_it_writes() {
    for compressed in [false, true] {
        let bytes = encode(&soundings(), compressed);
        assert_eq!(values(&bytes), VALUES);
        assert_eq!(decode::<Sounding>(&bytes), soundings());

        let mut columns = SoundingColumns::default();
        columns.append(&parse(&bytes)).unwrap();
        assert_eq!(columns.gates.items.height.values(), [-20.0, 450.0, 100.0, 450.0]);
        assert_eq!(columns.date.year.get(1), Some(2026.0));
        assert_eq!(columns.encode(parse(&bytes).header()).unwrap(), bytes);
    }
}

#[derive(Bufr, Clone, Copy, Debug, PartialEq)]
enum Closed {
    Automatic = 0,
    Staffed = 1,
}

#[derive(Bufr, Debug, PartialEq)]
struct Kinds {
    #[bufr("002001")]
    station: Option<Closed>,
    #[bufr("033002")]
    suspect: bool,
    #[bufr("012101")]
    exact: Number<16, 2>,
    #[bufr("012101")]
    decimal: Option<Decimal>,
    #[bufr("012101", lossy)]
    rounded: u8,
    #[bufr("001018")]
    fixed: Text<5>,
    #[bufr("001018")]
    short: Option<heapless::String<5>>,
    #[bufr("004004")]
    hours: heapless::Vec<u8, 2>,
    #[bufr("004005", count_bits = 8)]
    minutes: Repetition<u8>,
}

#[derive(Bufr)]
struct Loose {
    #[bufr("002001")]
    station: Option<u8>,
    #[bufr("033002")]
    suspect: Option<u8>,
    #[bufr("012101")]
    exact: f64,
    #[bufr("012101")]
    decimal: f32,
    #[bufr("012101")]
    rounded: f64,
    #[bufr("001018")]
    fixed: String,
    #[bufr("001018")]
    short: Option<String>,
    #[bufr("004004")]
    hours: Vec<u8>,
    #[bufr("004005", count_bits = 8)]
    minutes: Repetition<u8>,
}

fn loose() -> Loose {
    Loose {
        station: Some(1),
        suspect: Some(1),
        exact: 288.155,
        decimal: 1.005,
        rounded: 200.5,
        fixed: "Genèv".into(),
        short: None,
        hours: vec![6, 18],
        minutes: Repetition { count: 200, item: 30 },
    }
}

#[test]
fn every_kind_of_field_holds_its_value() {
    let expected = Kinds {
        station: Some(Closed::Staffed),
        suspect: true,
        exact: Number::new(288.16).unwrap(),
        decimal: Some(Decimal::new(101, 2)),
        rounded: 201,
        fixed: Text::from_raw(*b"Gen\xe8v"),
        short: None,
        hours: [6, 18].into(),
        minutes: Repetition { count: 200, item: 30 },
    };
    for compressed in [false, true] {
        let bytes = encode(&[loose()], compressed);
        assert_eq!(decode::<Kinds>(&bytes), std::slice::from_ref(&expected));
        assert_eq!(
            decode::<Loose>(&encode(std::slice::from_ref(&expected), compressed))[0].fixed,
            "Genèv"
        );
    }
}

#[test]
fn a_value_that_its_field_cannot_hold_is_an_error() {
    let cases = [
        (
            Loose { station: Some(2), ..loose() },
            "subset 2: station: the field's type cannot hold 2",
        ),
        (Loose { suspect: None, ..loose() }, "subset 2: suspect: the value is missing"),
        (
            Loose { suspect: Some(2), ..loose() },
            "subset 2: suspect: the field's type cannot hold 2",
        ),
        (
            Loose { rounded: 255.5, ..loose() },
            "subset 2: rounded: the field's type cannot hold 255.5",
        ),
    ];
    for (second, expected) in cases {
        let subsets = [loose(), second];
        for compressed in [false, true] {
            let error =
                Kinds::decode(&parse(&encode(&subsets, compressed))).unwrap_err().to_string();
            assert!(error.starts_with(expected), "{error}");
        }
    }
    let error = Kinds::decode(&parse(&encode(&[Loose { hours: vec![1; 3], ..loose() }], false)))
        .unwrap_err();
    assert!(
        error.to_string().starts_with("subset 1: hours: there are 3 items; 2 would fit"),
        "{error}"
    );

    let error = Loose::encode(&header::<Loose>(false), &[Loose { hours: vec![1, 31], ..loose() }])
        .unwrap_err();
    assert_eq!(error.to_string(), "subset 1: hours[1]: 31 is outside the range 0 to 30");
}

#[test]
fn a_local_table_overrides_the_standard() {
    #[derive(Bufr)]
    #[bufr(tables = "../bufr-tables/examples/rass-proposal.csv")]
    struct Proposed {
        #[bufr("007006")]
        height: i32,
    }
    // -20 m is stored as 980 in 17 bits.
    assert_eq!(
        parse(&encode(&[Proposed { height: -20 }], false)).data(),
        [0b0000_0001, 0b1110_1010, 0]
    );
}

/// The derive relies on no name that a user might have taken.
#[allow(dead_code, non_camel_case_types)]
mod shadowed {
    use ::bufr_runtime as renamed;

    mod bufr_runtime {}
    struct Result;
    struct Option;
    struct Ok;
    struct Some;
    struct None;
    struct Default;
    struct Node;
    struct Part;

    #[derive(bufr_derive::Bufr)]
    #[bufr(crate = "renamed")]
    struct R {
        #[bufr("004001")]
        r#type: u16,
        #[bufr("012101")]
        item: Vec<f64>,
    }

    #[derive(bufr_derive::Bufr)]
    #[bufr(crate = "renamed")]
    struct Outer {
        rows: Vec<R>,
    }
}

#[test]
fn any_factor_can_count_a_list() {
    #[derive(Bufr, Debug, PartialEq)]
    #[bufr(tables = "fixtures/wide-factor.csv")]
    struct Scan {
        #[bufr("001001", factor = "031192")]
        blocks: Vec<u8>,
    }
    let sent = [Scan { blocks: vec![1, 126] }];
    let bytes = encode(&sent, false);
    assert_eq!(Scan::DESCRIPTORS[1].to_string(), "031192");
    assert_eq!(parse(&bytes).data(), [0, 0, 0, 2, 0b0000_0011, 0b1111_1000]);
    assert_eq!(decode::<Scan>(&bytes), sent);
}

#[test]
fn latin_1_is_told_from_missing_text() {
    let station = bufr_runtime::Text::<8>::from_bytes(b"Z\xfcrich").unwrap();
    assert_eq!((station.get(), station.to_str().as_deref()), (None, Some("Zürich")));
    let station = bufr_runtime::Text::<8>::new("Zürich").unwrap();
    assert!(station.chars().unwrap().eq("Zürich".chars()));
    assert_eq!(bufr_runtime::Text::<8>::MISSING.to_str(), None);
}
