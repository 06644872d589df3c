//! GTS bulletins and their headings.

#![no_main]

use bufr_runtime::gts::{Heading, bulletins};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for bulletin in bulletins(bytes).flatten() {
        assert_eq!(bytes[bulletin.offset], 1);
        assert!(bytes[bulletin.offset..].as_ptr_range().contains(&bulletin.body.as_ptr()));
    }
    let parsed = str::from_utf8(bytes).ok().and_then(|text| text.parse().ok());
    for heading in [Heading::preceding(bytes), parsed].into_iter().flatten() {
        assert_eq!(heading.as_str().parse::<Heading>().unwrap(), heading);
        assert!(heading.designator().len() == 6 && heading.origin().len() == 4);
        _ = (heading.day(), heading.hour(), heading.minute(), heading.group());
    }
});
