//! Writes a table as CSV.

use jiff::Timestamp;
use jiff::fmt::temporal::DateTimePrinter;

use super::table::{Column, ColumnType, Row, Table};
use super::text::Text;
use crate::compiled::{Cell, Record};
use crate::escape;

pub fn heading(table: &Table) -> Vec<u8> {
    let names: Vec<_> = table.columns.iter().map(|column| column.name.as_str()).collect();
    (names.join(",") + "\n").into_bytes()
}

/// Writes the rows of one subset.
pub struct Rows<'a> {
    columns: &'a [Column],
    record: &'a Record,
    /// The text of the leading columns that every row repeats, once it is known.
    shared: Option<Vec<u8>>,
    shared_columns: usize,
}

impl<'a> Rows<'a> {
    pub fn new(table: &'a Table, record: &'a Record) -> Self {
        let shared_columns = table.columns.iter().take_while(|column| column.depth == 0).count();
        Self { columns: &table.columns, record, shared: None, shared_columns }
    }

    pub fn write(&mut self, row: &Row, text: &mut Text<'_>) {
        let (out, shared) = (&mut text.buffer, self.shared_columns);
        let start = out.len();
        match &self.shared {
            Some(known) => out.extend_from_slice(known),
            None => {
                self.append(&self.columns[..shared], row, out);
                self.shared = (shared < self.columns.len()).then(|| out[start..].to_vec());
            }
        }
        self.append(&self.columns[shared..], row, out);
        out.pop();
        // Readers skip an empty line, so a lone missing value needs its quotation marks.
        if out.len() == start {
            out.extend_from_slice(b"\"\"");
        }
        out.push(b'\n');
        text.pass_on_if_full();
    }

    /// Ends each cell with a comma.
    fn append(&self, columns: &[Column], row: &Row, out: &mut Vec<u8>) {
        for column in columns {
            match (row.cell(column), column.kind) {
                (Cell::Missing, _) => {}
                (&cell, ColumnType::Time) => append_time(cell, out),
                (&Cell::Number(number), _) => number.append_to(out),
                (&cell, _) => escape::csv(out, &self.record.text(cell).unwrap_or_default()),
            }
            out.push(b',');
        }
    }
}

/// Always with milliseconds: readers that guess the format from the first row insist on it later.
fn append_time(cell: Cell, out: &mut Vec<u8>) {
    const PRINTER: DateTimePrinter = DateTimePrinter::new().precision(Some(3));
    if let Some(time) = cell.integer().and_then(|ms| Timestamp::from_millisecond(ms).ok()) {
        PRINTER.print_timestamp(&time, out).expect("a Vec takes any text");
    }
}
