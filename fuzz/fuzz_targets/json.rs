//! The JSON of `bufr encode`: whatever it accepts becomes a message that can be read.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    for bytes in bufr_cli::encode_json(text) {
        let message = bufr_runtime::Message::parse(&bytes).unwrap();
        bufr_dynamic::Decoder::new().decode(&message).unwrap();
    }
});
