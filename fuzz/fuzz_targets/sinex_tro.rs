//! SINEX_TRO files: every station that is read can be written as COST, and encoded.

#![no_main]

use bufr_formats::cost::{self, Batcher};
use bufr_formats::ground::{Format, Reader};
use bufr_formats::{Codes, Tally};

thread_local! {
    static CODES: Codes = Codes::default();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(reader) = Reader::new(bytes) else { return };
    if reader.format() != Some(Format::SinexTro) {
        return;
    }
    CODES.with(|codes| {
        let mut batcher = Batcher::new(Batcher::E_GVAP, codes);
        let mut batches = Vec::new();
        for station in reader.map_while(Result::ok).filter_map(|block| block.station) {
            cost::write(&station, std::io::sink()).unwrap();
            batches.extend(batcher.push(&station, &mut Tally::default()));
        }
        for batch in batches.into_iter().chain(batcher.finish()) {
            bufr_runtime::Message::parse(&batch.encode().unwrap()).unwrap();
        }
    });
});
