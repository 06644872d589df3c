//! CSV for a mapping: a row that is accepted always makes a message, and that can be read.

#![no_main]

use std::cell::RefCell;

use bufr_dynamic::Decoder;
use bufr_frames::mapping::{Event, FaultKind, Mapping, TableEncoder};

thread_local! {
    static ENCODER: RefCell<TableEncoder> = {
        let mapping = Mapping::from_json(include_bytes!("../../samples/synthetic-station.json"));
        RefCell::new(TableEncoder::new(&mapping.unwrap()).unwrap().with_rows_per_message(2))
    };
    static DECODER: RefCell<Decoder> = RefCell::default();
}

libfuzzer_sys::fuzz_target!(|csv: &[u8]| {
    ENCODER.with_borrow_mut(|encoder| {
        let Ok(events) = encoder.encode_csv(csv) else { return };
        for event in events {
            match event {
                Ok(Event::Message(report)) => {
                    assert!(!report.file_name().contains('/'));
                    let message = bufr_runtime::Message::parse(report.as_bytes()).unwrap();
                    DECODER.with_borrow_mut(|decoder| decoder.decode(&message).map(drop)).unwrap();
                }
                Ok(Event::Lost(fault)) => {
                    assert!(!matches!(fault.kind(), FaultKind::Message(_)));
                    assert_eq!(fault.to_string().lines().count(), 1);
                }
                _ => {}
            }
        }
    });
});
