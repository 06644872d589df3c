//! Mapping files: whatever is accepted makes messages that can be read.

#![no_main]

use bufr_frames::mapping::{Event, Mapping, TableEncoder};

const CSV: &[u8] = include_bytes!("../../samples/synthetic-station.csv");

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    let Ok(mapping) = Mapping::from_json(json) else { return };
    let Ok(mut encoder) = TableEncoder::new(&mapping) else { return };
    let Ok(events) = encoder.encode_csv(CSV) else { return };
    let mut decoder = bufr_dynamic::Decoder::new();
    for event in events {
        if let Ok(Event::Message(report)) = event {
            decoder.decode(&bufr_runtime::Message::parse(report.as_bytes()).unwrap()).unwrap();
        }
    }
});
