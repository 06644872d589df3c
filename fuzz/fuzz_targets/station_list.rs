//! Station lists: no list changes what a file has, or keeps its stations from being written.

#![no_main]

use bufr_formats::cost;
use bufr_formats::ground::{Reader, StationList};

const FILE: &[u8] = include_bytes!("../../bufr-formats/tests/data/synthetic_v200.tro");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(list) = StationList::read(bytes) else { return };
    let blocks = Reader::new(FILE).unwrap().with_station_list(&list);
    let stations = Vec::from_iter(blocks.filter_map(|block| block.unwrap().station));
    assert_eq!(stations[1].geoid_height, Some(25.75));
    for station in &stations {
        cost::write(station, std::io::sink()).unwrap();
    }
});
