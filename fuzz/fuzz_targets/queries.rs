//! Any query gives a table or an error, on any message.
//!
//! The input is three lines, with fields, rows and tests. Whatever follows them is read as messages.

#![no_main]

use bufr_frames::{Area, FrameReader, Query, Test, csv, json};

const SAMPLE: &[u8] = include_bytes!("../../samples/synthetic-rass.bufr");
const LIMIT: usize = 1 << 16;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut lines = input.splitn(4, |&octet| octet == b'\n');
    let [fields, rows, tests] =
        [(); 3].map(|()| String::from_utf8_lossy(lines.next().unwrap_or_default()));
    _ = tests.parse::<Area>();
    let query = Query::parse(&fields).and_then(|query| {
        let query = query.with_rows(rows.parse().unwrap_or_default()).with_max_cells(LIMIT);
        let tests = if tests.is_empty() { Vec::new() } else { Test::list(&tests)? };
        FrameReader::new(
            tests
                .into_iter()
                .fold(query.with_meanings(input.len().is_multiple_of(2)), Query::with_test),
        )
    });
    let mut reader = match query {
        Ok(reader) => reader,
        Err(error) => return assert!(error.is_usage(), "{error}"),
    };
    let messages = [SAMPLE, lines.next().unwrap_or_default()].concat();
    for message in bufr_runtime::messages(&messages).flatten() {
        let rows_before = reader.rows();
        if let Err(error) = reader.push(&message.with_max_values(LIMIT), 1) {
            assert_eq!(reader.rows(), rows_before, "{error}");
        }
    }
    let frame = reader.take();
    assert!(frame.columns().iter().all(|column| column.values().len() == frame.rows()));
    csv::append(&frame, &mut Vec::new());
    json::append(&frame, &mut Vec::new());
    _ = reader.finish();
});
