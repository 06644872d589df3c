//! GTS bulletins and their headings.

#![no_main]

use bufr_runtime::gts::{Heading, bulletins};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert_eq!(bulletins(bytes).count(), bufr_runtime::messages(bytes).count());
    let parsed = str::from_utf8(bytes).ok().and_then(|text| text.parse().ok());
    for heading in [Heading::preceding(bytes), parsed].into_iter().flatten() {
        assert_eq!(heading.as_str().parse::<Heading>().unwrap(), heading);
        assert!(heading.designator().len() == 6 && heading.origin().len() == 4);
        _ = (heading.day(), heading.hour(), heading.minute(), heading.group());
    }
});
