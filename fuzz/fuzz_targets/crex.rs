#![no_main]

use bufr_dynamic::Decoder;
use bufr_formats::crex::{self, Edition, Options, Reader};

/// Whatever is written as CREX must be read again, with as many values.
fn write_and_read(bufr: &[u8], options: Options) {
    let mut decoder = Decoder::new();
    for message in bufr_runtime::messages(bufr).flatten() {
        let message = message.with_max_values(1 << 16);
        let Ok(decoded) = decoder.decode(&message) else { continue };
        let Ok(text) = crex::from_bufr(&message, decoded, options) else { continue };
        let again = Reader::new(&text.bytes[..]).next().unwrap().unwrap();
        assert_eq!(again.subsets().map(|it| it.values().len()).sum::<usize>(), decoded.len());
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut options = Options::default();
    options.edition = if input.len().is_multiple_of(2) { Edition::One } else { Edition::Two };
    write_and_read(input, options);
    for message in Reader::new(input) {
        match message.and_then(|message| message.to_bufr()) {
            Ok(bufr) => write_and_read(&bufr.bytes, options),
            Err(error) => drop(error.to_string()),
        }
    }
});
