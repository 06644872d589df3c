//! Finding messages, and reading whatever they hold with `bufr-dynamic`.

#![no_main]

use bufr_runtime::Message;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut decoder, mut doubles, mut end) = (bufr_dynamic::Decoder::new(), Vec::new(), 0);
    for found in bufr_runtime::messages(bytes) {
        let message = match found {
            Ok(message) => message.with_max_values(100_000),
            Err(error) => {
                assert!(bytes[error.offset().unwrap()..].starts_with(b"BUFR"), "{error}");
                continue;
            }
        };
        assert!(message.offset() >= end);
        end = message.offset() + message.as_bytes().len();
        assert_eq!(Message::parse(&bytes[message.offset()..end]).unwrap().data(), message.data());
        if let Ok(decoded) = decoder.decode(&message) {
            decoded.fill_f64(&mut doubles);
            assert_eq!(bufr_tests::flat::of_dynamic(decoded).len(), doubles.len());
            decoded.subsets().take(3).for_each(|subset| _ = subset.walk(|_| Ok::<_, ()>(())));
        }
    }
});
