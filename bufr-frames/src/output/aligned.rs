//! Frames as aligned text, for people to read on a terminal.

use bufr_runtime::print;

use crate::{Cell, Column, ColumnType, Frame};

const GAP: &str = "  ";
const NULL: &str = "-";
/// How many rows decide the widths before the first is printed.
const MEASURED_ROWS: usize = 1000;

/// Prints frames under one heading, with names and units. Control characters are escaped.
///
/// The first rows decide the widths. A longer value later on widens its column from there on.
#[derive(Debug, Default)]
pub struct Printer {
    widths: Vec<usize>,
}

impl Printer {
    /// Appends the rows of `frame`, after the heading if this is the first.
    pub fn append(&mut self, frame: &Frame, out: &mut Vec<u8>) {
        let columns = frame.columns();
        let row_of = |row: usize| columns.iter().map(|it| text_of(it.get(row))).collect();
        if self.widths.is_empty() {
            let names: Vec<_> = columns.iter().map(|it| it.info().name().to_owned()).collect();
            let units: Vec<_> = columns.iter().map(unit_of).collect();
            self.widths = vec![0; columns.len()];
            self.measure(&names);
            self.measure(&units);
            for cells in (0..frame.rows().min(MEASURED_ROWS)).map(row_of) {
                let cells: Vec<String> = cells;
                self.measure(&cells);
            }
            self.line(columns, &names, out);
            if units.iter().any(|unit| !unit.is_empty()) {
                self.line(columns, &units, out);
            }
        }
        for cells in (0..frame.rows()).map(row_of) {
            self.measure(&cells);
            self.line(columns, &cells, out);
        }
    }

    fn measure(&mut self, cells: &[String]) {
        for (width, cell) in self.widths.iter_mut().zip(cells) {
            *width = cell.chars().count().max(*width);
        }
    }

    fn line(&self, columns: &[Column], cells: &[String], out: &mut Vec<u8>) {
        let mut line = String::new();
        for ((column, cell), &width) in columns.iter().zip(cells).zip(&self.widths) {
            let padding = " ".repeat(width - cell.chars().count());
            match column.info().column_type() {
                ColumnType::Integer | ColumnType::Float => line.extend([&padding, cell, GAP]),
                _ => line.extend([cell, &padding, GAP]),
            }
        }
        out.extend_from_slice(line.trim_end().as_bytes());
        out.push(b'\n');
    }
}

fn text_of(cell: Option<Cell<'_>>) -> String {
    match cell {
        None => NULL.to_owned(),
        Some(Cell::Text(text)) => print::one_line(text).into_owned(),
        Some(time @ Cell::Time(_)) => time.to_string().replace(".000Z", "Z"),
        Some(number) => number.to_string(),
    }
}

/// Only quantities have a unit worth a line.
fn unit_of(column: &Column) -> String {
    let info = column.info();
    let unit = info.unit().filter(|_| info.column_type() == ColumnType::Float);
    print::one_line(unit.unwrap_or_default()).into_owned()
}
