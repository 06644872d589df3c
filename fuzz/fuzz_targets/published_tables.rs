//! The readers of OPERA's and NCEP's tables. They go on after a faulty line, so every line counts.

#![no_main]

use bufr_tables::{Layout, Tables};

/// Each makes the text after it a table of one form.
const STARTS: [&str; 4] = [
    "0;1;255;First;Numeric;0;0;1\n",
    "Table B LOC | 0 | 7 | 1\n",
    "Table D LOC | 0 | 7 | 1\n",
    "Table F LOC | 0 | 7 | 1\n",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let lines = 2 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
    for start in STARTS {
        let Ok(tables) = Tables::default().with_text([start.as_bytes(), bytes].concat()) else {
            continue;
        };
        for warning in tables.warnings() {
            assert!(warning.line().is_some_and(|line| line <= lines), "{warning}");
        }
        for descriptor in ["021250", "321250", "361250"] {
            let descriptor = descriptor.parse().unwrap();
            if let Err(error) = Layout::resolve(&tables, &[descriptor]) {
                assert_eq!(error.index(), 0, "{error}");
            }
        }
    }
});
