//! A user's table, and the layout of every entry in it.

#![no_main]

use bufr_runtime::Descriptor;
use bufr_tables::{Layout, Tables};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let tables = match Tables::wmo(Tables::LATEST_VERSION).with_text(bytes) {
        Ok(tables) => tables,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let words = bytes.split(|byte| !byte.is_ascii_digit()).filter(|word| word.len() == 6);
    let mentioned: Vec<Descriptor> =
        words.filter_map(|word| str::from_utf8(word).ok()?.parse().ok()).take(40).collect();
    for list in mentioned.chunks(1).chain([&mentioned[..]]) {
        if let Err(error) = Layout::resolve(&tables, list) {
            assert!(error.index() < list.len(), "{error}");
        }
    }
});
