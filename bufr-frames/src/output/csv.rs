//! Frames as CSV.
//!
//! A number has the digits that the message stores, with no exponent. A time is in ISO 8601, and a
//! null is an empty cell.

use bufr_runtime::print;

use super::lines::{CellPrinter, Syntax};
use crate::{ColumnInfo, Frame};

struct Csv;

impl Syntax for Csv {
    const NULL: &[u8] = b"";
    const TIME_MARK: &[u8] = b"";

    fn text(out: &mut Vec<u8>, text: &str) {
        print::csv_cell(out, text);
    }
}

/// Appends the line that names the columns.
pub fn heading(columns: &[ColumnInfo], out: &mut Vec<u8>) {
    for (index, column) in columns.iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        print::csv_cell(out, column.name());
    }
    out.push(b'\n');
}

/// Appends a line for each row.
pub fn append(frame: &Frame, out: &mut Vec<u8>) {
    let mut printers: Vec<_> = frame.columns().iter().map(CellPrinter::new).collect();
    for row in 0..frame.rows() {
        let start = out.len();
        for printer in &mut printers {
            printer.append::<Csv>(row, out);
            out.push(b',');
        }
        out.pop();
        // Readers skip an empty line, so a lone null needs its quotation marks.
        if out.len() == start {
            out.extend_from_slice(b"\"\"");
        }
        out.push(b'\n');
    }
}
