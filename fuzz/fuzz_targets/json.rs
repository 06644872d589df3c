//! Both JSON forms of `bufr encode`: whatever is accepted becomes a message that can be read.

#![no_main]

use bufr_dynamic::{Compression, Decoder};
use bufr_json::Options;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut changing = Options::default();
    changing.edition = Some(3);
    changing.compression = Compression::WherePossible;
    changing.join = true;
    changing.out_of_range_as_missing = true;
    for mut options in [Options::default(), changing] {
        options.max_values = 1 << 16;
        let Ok((messages, _)) = bufr_json::to_messages(text, &options) else { continue };
        let mut decoder = Decoder::new();
        for message in messages {
            let message = bufr_runtime::Message::parse(message.as_bytes()).unwrap();
            decoder.decode(&message).unwrap();
        }
    }
});
