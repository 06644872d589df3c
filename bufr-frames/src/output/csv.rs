//! Frames as CSV.
//!
//! A number has the digits that the message stores, with no exponent. A time is in ISO 8601, and a
//! null is an empty cell.

use bufr_runtime::print;

use super::lines::{CellPrinter, Syntax};
use crate::{ColumnInfo, Frame, Values};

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
    // Where each cell of the latest line starts within it, and last where its end would be.
    let mut cell_starts = vec![0; printers.len() + 1];
    let mut line_start = out.len();
    for (row, repeated) in repeated_cells(frame).into_iter().enumerate() {
        let repeated = repeated as usize;
        let previous_start = std::mem::replace(&mut line_start, out.len());
        out.extend_from_within(previous_start..previous_start + cell_starts[repeated]);
        for (printer, next_start) in
            printers[repeated..].iter_mut().zip(&mut cell_starts[repeated + 1..])
        {
            printer.append::<Csv>(row, out);
            out.push(b',');
            *next_start = out.len() - line_start;
        }
        out.pop();
        // Readers skip an empty line, so a lone null needs its quotation marks.
        if out.len() == line_start {
            out.extend_from_slice(b"\"\"");
        }
        out.push(b'\n');
    }
}

/// For each row, how many of its first cells are those of the row before. The last never counts,
/// because no comma follows it.
///
/// The levels of a profile all start with the values of their subset, which are most of a line.
/// Copying those is many times as fast as printing them again.
fn repeated_cells(frame: &Frame) -> Vec<u32> {
    let mut repeated = vec![0; frame.rows()];
    let (Some((_, columns)), Some((_, later_rows))) =
        (frame.columns().split_last(), repeated.split_first_mut())
    else {
        return repeated;
    };
    for (index, column) in (0..).zip(columns) {
        let any = match column.values() {
            Values::Integer(values) | Values::Time(values) => {
                extend_runs(later_rows, index, values.iter().zip(&values[1..]).map(|(a, b)| a == b))
            }
            Values::Float(values) => {
                let pairs = values.iter().zip(&values[1..]);
                extend_runs(later_rows, index, pairs.map(|(a, b)| a.to_bits() == b.to_bits()))
            }
            Values::Text(texts) => extend_runs(
                later_rows,
                index,
                (1..texts.len()).map(|row| texts.get(row - 1) == texts.get(row)),
            ),
        };
        if !any {
            break;
        }
    }
    repeated
}

/// Counts the column `index` in each row that has repeated all columns before it, and repeats this
/// one too. Returns whether there is such a row.
fn extend_runs(repeated: &mut [u32], index: u32, is_same: impl Iterator<Item = bool>) -> bool {
    let mut extended = 0;
    for (count, is_same) in repeated.iter_mut().zip(is_same) {
        let step = u32::from((*count == index) & is_same);
        *count += step;
        extended |= step;
    }
    extended != 0
}
