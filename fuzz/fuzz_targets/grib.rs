#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut reader = bufr_formats::grib::Reader::new(input);
    while let Some(message) = reader.next_message() {
        for field in message.and_then(|message| message.fields()).unwrap_or_default() {
            let _ = format!("{} {} {:?}", field.parameter(), field.packing(), field.earth());
            let _ = (field.centre(), field.reference_time(), field.is_ambiguous_constant());
            if let Ok(values) = field.values_within(1 << 16) {
                assert_eq!(values.len(), field.points());
            }
        }
    }
});
