//! Station lists.

use bufr_formats::cost::{self, Station};
use bufr_formats::ground::{Reader, StationList};
use bufr_runtime::DateTime;

use super::{Contents, SINEX};
use crate::damaged;

const LIST: &str = include_str!("../../data/synthetic_stations.csv");

fn list(text: impl AsRef<[u8]>) -> StationList {
    StationList::read(text.as_ref()).unwrap()
}

fn read_with(file: impl AsRef<[u8]>, list: &StationList) -> Contents {
    Contents::of(Reader::new(file.as_ref()).unwrap().with_station_list(list))
}

#[test]
fn supplies_what_a_file_lacks_and_replaces_nothing() {
    let contents = read_with(SINEX, &list(LIST));
    assert_eq!(contents.faults(), [""; 0]);
    let [first, second] = &contents.stations[..] else { panic!() };
    assert_eq!([first.geoid_height, second.geoid_height], [Some(412.5), Some(25.75)]);
    assert_eq!(first.site, "Zürich roof 2.5");
}

#[test]
fn places_a_station_of_a_cost_file() {
    let mut file = Vec::new();
    let start = DateTime::new(2024, 3, 1, 0, 0, 0);
    for id in ["AAAA00CHE", "BBBB", "CCCC"] {
        cost::write(&Station::new(id, "METO", f64::NAN, f64::NAN, start), &mut file).unwrap();
    }
    let contents = read_with(&file, &list(LIST));
    contents.assert_one_fault("station left out: no position");
    let [first, second] = &contents.stations[..] else { panic!() };
    assert_eq!([first.latitude, second.longitude], [47.25, -58.25]);
    assert_eq!([&first.site, &first.domes], ["Roof, east wing", "99911M001"]);

    // A short identifier that could be either of two stations is neither.
    let twins = list("station,lat,lon\nBBBB00ARG,1,1\nBBBB00AUS,2,2");
    assert!(read_with(&file, &twins).stations.is_empty());
}

#[test]
fn a_line_that_contradicts_the_file_is_not_used() {
    let moved = || list(LIST.replace("47.25", "47.26"));
    let contents = read_with(SINEX, &moved());
    contents.assert_one_fault("position contradicts the list");
    assert!(contents.faults()[0].contains("in line 3 of the list: 1113 m apart"));
    assert_eq!(contents.stations[0].geoid_height, None);
    assert_eq!(read_with(SINEX, &moved().with_tolerance(1200.0)).faults(), [""; 0]);

    for (text, fault) in [
        ("station,height\nAAAA,460", "the list's height is not used, as it equals"),
        ("station,msl\nAAAA,1353", "the list's height is not used, as it contradicts"),
        ("station,msl\nBBBB,45", "height contradicts the list"),
    ] {
        let contents = read_with(SINEX, &list(text));
        contents.assert_one_fault(fault);
        let heights = Vec::from_iter(contents.stations.iter().map(|it| it.geoid_height));
        assert_eq!(heights, [None, Some(25.75)]);
    }
}

#[test]
fn reads_a_list_however_it_was_saved() {
    let utf16 = "\u{feff}station\theight\r\nAAAA\t412.5\r\n".encode_utf16();
    let lists: [&[u8]; 5] = [
        b"sep=;\r\nOur network;;\r\n\r\nID;Lat [deg];Lon [deg];Height (m)\r\n;;;\r\naaaa; 47,25; 8,5; 412,500\r\n",
        b"\xef\xbb\xbf\"Site\",\"Elevation\",\"Owner\"\n\"AAAA\",\"412.5\",\"M\xfcller\"",
        b"#name|altitude_m\nAAAA00CHE|4.125e2\n# the end",
        b"station,height\nAAAA,412.5\nstation,height\nAAAA,412.5\n",
        &Vec::from_iter(utf16.flat_map(u16::to_le_bytes)),
    ];
    for text in lists {
        let contents = read_with(SINEX, &list(text));
        assert_eq!(contents.stations[0].geoid_height, Some(412.5), "{}", text.escape_ascii());
    }
}

#[test]
fn a_mark_or_a_doubtful_number_never_becomes_a_height() {
    for (cells, finding) in [
        ("-999", None),
        ("n/a", None),
        ("41250", Some("line 3, column 2: the station list's height is outside")),
        ("\"1,234\"", Some("line 3, column 2: line of the station list left out")),
        ("412,5", Some("line 3, column 3: line of the station list left out")),
        ("412 m", Some("line 3, column 2: line of the station list left out")),
        ("412\nAAAA,413", Some("line 4, column 1: station left out of the list")),
    ] {
        let list = list(format!("station,height\n\nAAAA,{cells}\n"));
        let found = list.findings().first().map(ToString::to_string);
        assert_eq!(found.is_some(), finding.is_some(), "{cells}");
        let found = found.unwrap_or_default();
        assert!(found.starts_with(finding.unwrap_or_default()), "{found}");
        assert_eq!(read_with(SINEX, &list).stations[0].geoid_height, None, "{cells}");
    }
}

#[test]
fn refuses_columns_whose_meaning_is_in_doubt() {
    for (text, words) in [
        ("", "no line names the columns"),
        ("AAAA,47.25,8.5,412", "no line names the columns"),
        ("station,height (ft)", "must be in degrees or metres"),
        ("station,lat,height", "needs a column longitude"),
        ("station,height,height", "occurs twice"),
        ("#StationName,X,Y,Z,Latitude,Longitude,Height", "is probably ellipsoidal"),
    ] {
        let error = StationList::read(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn no_damaged_list_changes_what_a_file_has() {
    let mut random = fastrand::Rng::with_seed(412);
    for _ in 0..300 {
        let Ok(list) = StationList::read(&damaged(LIST.as_bytes(), &mut random)[..]) else {
            continue;
        };
        let stations = read_with(SINEX, &list).stations;
        assert_eq!(stations[1].geoid_height, Some(25.75));
        stations.iter().for_each(|station| cost::write(station, std::io::sink()).unwrap());
    }
}
