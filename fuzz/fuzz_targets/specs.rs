//! A spec gives an error that has a place, or a module that is valid Rust.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A spec that names tables would send the generator to other files.
    if text.contains("tables") || text.contains('\\') {
        return;
    }
    if let Err(error) = bufr_codegen::Module::new("fuzz").spec_text(text).source() {
        assert!(error.to_string().starts_with("spec:"), "{error}");
    }
});
