//! Frames as JSON lines: one object for each row, with a member for each column.

use bufr_runtime::print;

use super::lines::{CellPrinter, Syntax};
use crate::Frame;

struct Json;

impl Syntax for Json {
    const NULL: &[u8] = b"null";
    const TIME_MARK: &[u8] = b"\"";

    fn text(out: &mut Vec<u8>, text: &str) {
        print::json_string(out, text);
    }
}

/// Appends a line for each row.
pub fn append(frame: &Frame, out: &mut Vec<u8>) {
    let mut members = Vec::new();
    for column in frame.columns() {
        let mut opening = vec![if members.is_empty() { b'{' } else { b',' }];
        print::json_string(&mut opening, column.info().name());
        opening.push(b':');
        members.push((opening, CellPrinter::new(column)));
    }
    for row in 0..frame.rows() {
        for (opening, printer) in &mut members {
            out.extend_from_slice(opening);
            printer.append::<Json>(row, out);
        }
        out.extend_from_slice(b"}\n");
    }
}
