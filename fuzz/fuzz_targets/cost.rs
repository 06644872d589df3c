//! COST files: what is read can be written, and encoded.

#![no_main]

use bufr_formats::cost::{self, Batcher, Reader};
use bufr_formats::{Codes, Tally};

thread_local! {
    static CODES: Codes = Codes::default();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    CODES.with(|codes| {
        let (mut batcher, mut tally, mut batches) =
            (Batcher::new(Batcher::E_GVAP, codes), Tally::default(), Vec::new());
        for station in Reader::new(bytes).map_while(Result::ok).filter_map(|block| block.station) {
            batches.extend(batcher.push(&station, &mut tally));
            let mut copy = Vec::new();
            if cost::write(&station, &mut copy).is_ok() {
                let again = Reader::new(&copy[..]).next().unwrap().unwrap().station;
                assert_eq!(again.map(|again| again.samples.len()), Some(station.samples.len()));
            }
        }
        batches.extend(batcher.finish());
        for batch in batches {
            bufr_runtime::Message::parse(&batch.encode().unwrap()).unwrap();
        }
    });
});
