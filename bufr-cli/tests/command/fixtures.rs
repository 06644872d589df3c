//! The stored forms are promised to stay. A change to a file in `fixtures` breaks that promise.

use std::fs;

use crate::support::bufr;
use crate::synthetic::*;

fn messages() -> [(&'static str, Vec<u8>); 2] {
    let profile = Draft { section2: Some(vec![0, 0xab]), ..occultation(4, 0x8400, &[0, 100]) };
    [
        ("ro", bulletin("001", "IUTG14 EKMI 311200", &profile.pack())),
        ("gnss", ground_gnss(&[Station { name: "TRØM-NGA1".as_bytes(), ..ZIMMERWALD }]).pack()),
    ]
}

pub fn fixture(name: &str) -> String {
    let path = format!("{}/tests/command/fixtures/{name}", env!("CARGO_MANIFEST_DIR"));
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

#[test]
fn each_format_is_written_as_stored() {
    for (name, message) in messages() {
        for format in ["json", "csv", "flat"] {
            let written = bufr(&format!("decode --format {format}"), &message).text();
            assert_eq!(written, fixture(&format!("{name}.{format}")), "{name}.{format}");
        }
    }
}

#[test]
fn stored_json_is_still_read() {
    for (name, octets) in messages() {
        let message = bufr_runtime::messages(&octets).next().unwrap().unwrap();
        // The station's name is not ASCII, so there is a warning.
        let run = bufr("encode", fixture(&format!("{name}.json")));
        assert_eq!((run.status, &run.stdout[..]), (Some(0), message.as_bytes()));
    }
}
