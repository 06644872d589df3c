//! One struct for every table version, and for several templates.

use bufr_derive::Bufr;
use bufr_runtime::columns::Columns;
use bufr_runtime::{Decode, Descriptor, Encode, ErrorKind, Number};
use bufr_tables::{Layout, Tables};

use crate::{TIME, decode, encode, header, numbers, parse, samples, subsets_of, values};

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "307080", template = "307086", template = "307096")]
struct Station {
    #[bufr("stationNumber")]
    number: Option<u16>,
    #[bufr("latitude", rank = 1)]
    latitude: Option<f64>,
    #[bufr("airTemperature", rank = 1)]
    temperature: Option<f64>,
    /// Only 3 07 096 has it.
    #[bufr("nationalStationNumber")]
    national_number: Option<u32>,
    /// It follows the radiation, whose widths changed. 3 07 096 has it in an optional block.
    #[bufr("012049")]
    change: Option<f64>,
}

fn station(subset: &bufr_tests::flat::Flat) -> Station {
    let first = |descriptor| numbers(subset, descriptor).first().copied().flatten();
    Station {
        number: first("001002").map(|number| number as u16),
        latitude: first("005001"),
        temperature: first("012101"),
        national_number: first("001102").map(|number| number as u32),
        change: first("012049"),
    }
}

fn has(template: &str, version: u8) -> bool {
    Layout::resolve(&Tables::wmo(version), &[template.parse().unwrap()]).is_ok()
}

#[test]
fn every_template_is_read_in_every_version_that_has_it() {
    let mut layouts_read = 0;
    for template in ["307080", "307086", "307096"] {
        for version in Tables::versions().chain([47]).filter(|&version| has(template, version)) {
            for (bytes, subsets) in samples(template, version, 2) {
                let expected: Vec<_> = subsets.iter().map(station).collect();
                assert_eq!(decode::<Station>(&bytes), expected, "{template} in version {version}");
                let last = Station::decode_subset(&parse(&bytes), subsets.len() - 1).unwrap();
                assert_eq!(last.as_ref(), expected.last());
            }
            layouts_read += 1;
        }
    }
    assert!(layouts_read > 90 && has("307080", 13));
}

#[test]
fn a_field_that_a_layout_lacks_does_not_keep_an_earlier_value() {
    let mut stations = Vec::new();
    for template in ["307096", "307080"] {
        for (bytes, subsets) in samples(template, 30, 6) {
            Station::decode_into(&parse(&bytes), &mut stations).unwrap();
            assert_eq!(stations, subsets.iter().map(station).collect::<Vec<_>>());
        }
    }
}

const ZURICH: Station = Station {
    number: Some(660),
    latitude: Some(47.37794),
    temperature: Some(271.35),
    national_number: None,
    change: Some(-4.0),
};

#[test]
fn the_template_and_version_that_are_asked_for_are_written() {
    for (index, &template) in Station::TEMPLATES.iter().enumerate() {
        for (version, compressed) in [(13, false), (13, true), (30, false), (30, true)] {
            let mut header = header::<Station>(compressed);
            header.master_version = version;
            let zurich = Station { change: ZURICH.change.filter(|_| index != 1), ..ZURICH };
            let sent = [Station { national_number: (index == 2).then_some(7), ..zurich }, zurich];
            let bytes = Station::encoder(&header).template(template).encode(&sent).unwrap();
            assert!(parse(&bytes).descriptors().eq(template.iter().copied()));
            let stated = parse(&bytes).header().master_version;
            assert_eq!(stated, if has(&template[0].to_string(), version) { version } else { 14 });
            assert_eq!(subsets_of(&bytes).iter().map(station).collect::<Vec<_>>(), sent);
        }
    }
    assert!(parse(&encode(&[ZURICH], false)).descriptors().eq(["307080".parse().unwrap()]));
}

#[test]
fn a_value_is_never_dropped_in_writing() {
    let sent = [ZURICH, Station { national_number: Some(7), ..ZURICH }];
    for compressed in [false, true] {
        let error = Station::encode(&header::<Station>(compressed), &sent).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoPlace);
        assert!(error.to_string().starts_with("subset 2: national_number: "), "{error}");
    }
    let other = [Descriptor::new(3, 9, 52)];
    let error = Station::encoder(&Station::header(TIME)).template(&other).encode(&[]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownTemplate);
}

#[test]
fn the_nearest_miss_is_reported() {
    let (bytes, _) = samples("309052", 30, 1).next().unwrap();
    let error = Station::decode(&parse(&bytes)).unwrap_err();
    assert_eq!(error.to_string(), "another template: descriptor 1 is 309052, not 307080");
    let (bytes, _) = samples("307096", 7, 1).next().unwrap();
    let error = Station::decode(&parse(&bytes)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OtherTables { master_table: 0, version: 7 });
}

#[test]
fn a_template_that_starts_like_another_is_told_apart() {
    #[derive(Bufr)]
    #[bufr(template = "001002", template = "001002 012101")]
    struct Reading {
        #[bufr("012101")]
        temperature: Option<f64>,
    }
    for (bytes, subsets) in samples("001002 012101", 30, 6) {
        let read = decode::<Reading>(&bytes).into_iter().map(|reading| reading.temperature);
        assert!(read.eq(subsets.iter().map(|subset| numbers(subset, "012101")[0])));
    }
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "307080", columns = "SunTable")]
struct Sun {
    #[bufr("014028", rank = 1)]
    global: Option<f64>,
    #[bufr("012049")]
    change: Option<f64>,
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "307080")]
struct SunByPeriod {
    #[bufr(replication = 7)]
    periods: [Period; 2],
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "307080", replication = 7)]
struct Period {
    #[bufr("014028")]
    global: Option<f64>,
}

/// It would collide with the derive's, had that not been renamed.
#[expect(dead_code, reason = "only its name matters")]
struct SunColumns;

#[test]
fn picked_values_may_be_stored_differently_in_each_version() {
    for version in [13, 14] {
        for (bytes, subsets) in samples("307080", version, 4) {
            let mut table = SunTable::default();
            table.append(&parse(&bytes)).unwrap();
            let mut nested = SunByPeriodColumns::default();
            nested.append(&parse(&bytes)).unwrap();
            let suns = decode::<Sun>(&bytes);
            let by_period = decode::<SunByPeriod>(&bytes);
            for (row, subset) in subsets.iter().enumerate() {
                let global = numbers(subset, "014028");
                let change = numbers(subset, "012049")[0];
                assert_eq!(suns[row], Sun { global: global[0], change });
                assert_eq!((table.global.get(row), table.change.get(row)), (global[0], change));
                assert!(by_period[row].periods.iter().map(|it| it.global).eq(global.clone()));
                assert_eq!(nested.periods[1].global.get(row), global[1]);
            }
            let written = SunByPeriod::encode(parse(&bytes).header(), &by_period).unwrap();
            assert_eq!(numbers(&subsets_of(&written)[0], "014028"), numbers(&subsets[0], "014028"));
        }
    }
}

#[test]
fn a_version_is_refused_if_the_struct_names_another_or_its_types_do_not_fit() {
    #[derive(Bufr, Debug)]
    #[bufr(template = "307080", master_version = 14, columns = false)]
    struct Pinned {}

    #[derive(Bufr, Debug)]
    #[bufr(template = "307080")]
    struct Exact {
        #[bufr("014028", rank = 1)]
        _global: Number<20, -2>,
    }
    let (old, _) = samples("307080", 13, 1).next().unwrap();
    let refusal = ErrorKind::OtherTables { master_table: 0, version: 13 };
    assert_eq!(Pinned::decode(&parse(&old)).unwrap_err().kind(), refusal);
    assert_eq!(Exact::decode(&parse(&old)).unwrap_err().kind(), refusal);
}

#[test]
fn a_descriptor_that_once_meant_something_else_is_not_read_as_today() {
    /// Up to version 17 this was a spectral density.
    #[derive(Bufr, Debug)]
    #[bufr(template = "022191")]
    struct Range {
        #[bufr("022191")]
        _rms: Option<f64>,
    }
    let fits =
        |version| Range::fit(&parse(&samples("022191", version, 1).next().unwrap().0)).is_ok();
    assert_eq!([fits(13), fits(30)], [false, true]);
}

#[derive(Bufr, Clone, Debug, PartialEq)]
#[bufr(template = "301001 012101", leading = "301150 001016")]
struct Identified {
    #[bufr("wigosIssuerOfIdentifier")]
    issuer: Option<u16>,
    #[bufr("wigosLocalIdentifierCharacter")]
    local: Option<String>,
    #[bufr("012101")]
    temperature: Option<f64>,
}

#[test]
fn fields_can_hold_leading_values() {
    let plain = Identified { issuer: None, local: None, temperature: Some(280.0) };
    let named = Identified { issuer: Some(20_000), local: Some("06660".into()), ..plain.clone() };
    for compressed in [false, true] {
        assert_eq!(values(&encode(std::slice::from_ref(&plain), compressed)), "- - 280");
        let sent = [plain.clone(), named.clone()];
        let bytes = encode(&sent, compressed);
        assert_eq!(values(&bytes), "- - - - - - 280 - 20000 - 06660 - - 280");
        assert_eq!(parse(&bytes).header().master_version, 28);
        assert_eq!(decode::<Identified>(&bytes), sent);
        assert_eq!(Identified::decode_subset(&parse(&bytes), 1).unwrap().as_ref(), Some(&named));
        let mut each = Vec::new();
        Identified::decode_each(&parse(&bytes), |subset| each.push(subset.clone())).unwrap();
        assert_eq!(each, sent);
    }
    for (bytes, subsets) in samples("001016 301150 301001 012101", 40, 6) {
        let issuers = decode::<Identified>(&bytes).into_iter().map(|it| it.issuer.map(f64::from));
        assert!(issuers.eq(subsets.iter().map(|subset| numbers(subset, "001126")[0])));
    }
}
