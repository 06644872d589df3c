//! CSV as a table, as loggers, spreadsheets and people write it.

mod lines;
mod names;
mod record;

use std::io::Read;

use super::cell::{self, DecimalMark};
use super::table::{Positions, Step, Table, Wanted};
use super::{Error, Fault, FaultKind, Warning};
use crate::Cell;
use lines::{Lines, MAX_LINE_LEN};
use names::Names;
use record::Record;

/// What a mapping says of its CSV files.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    /// The line of the column names, from 1.
    pub names_row: u64,
    /// The rows between the names and the data, such as a logger's units.
    pub rows_after_names: u64,
    pub delimiter: u8,
    pub quote: u8,
}

impl Default for Dialect {
    fn default() -> Self {
        Self { names_row: 1, rows_after_names: 0, delimiter: b',', quote: b'"' }
    }
}

pub(super) struct CsvTable<'a> {
    lines: Lines<'a>,
    record: Record,
    /// The line on which the present row starts.
    row: u64,
    names: Vec<String>,
    positions: Positions,
    /// The positions of the columns that are read as numbers.
    numeric: Vec<usize>,
    /// How many rows of the heading follow the names, and how many of them are still to come.
    rows_after_names: u64,
    heading_rows: u64,
    /// How many cells the first row has. Some programs end each row with a delimiter.
    first_width: Option<usize>,
    /// The mark that a number has proved, and the one that holds for the present row.
    proven_mark: Option<DecimalMark>,
    mark: DecimalMark,
}

impl<'a> CsvTable<'a> {
    pub fn open(
        input: Box<dyn Read + 'a>,
        dialect: Dialect,
        wanted: &Wanted,
    ) -> Result<(Self, Option<Warning>), Error> {
        let mut lines = Lines::new(input)?;
        let Names { mut names, delimiter, positions } = names::find(&mut lines, dialect, wanted)?;
        let warning = wanted.check(&positions, &names)?;
        while names.pop_if(|name| name.is_empty()).is_some() {}
        let numeric = wanted.columns.iter().enumerate().filter(|(_, column)| column.is_numeric);
        let table = Self {
            lines,
            record: Record::new(delimiter, dialect.quote),
            row: 0,
            names,
            numeric: numeric.filter_map(|(index, _)| positions.of(index)).collect(),
            positions,
            rows_after_names: dialect.rows_after_names,
            heading_rows: dialect.rows_after_names,
            first_width: None,
            proven_mark: None,
            mark: DecimalMark::Unknown,
        };
        Ok((table, warning))
    }

    /// Reads the row that starts on the present line. Returns whether its quotation marks close.
    fn read_record(&mut self) -> Result<bool, Error> {
        self.row = self.lines.number;
        let mut is_whole = self.record.start(&self.lines.text);
        while !is_whole {
            if self.record.len_octets > MAX_LINE_LEN || !self.lines.advance()? {
                return Ok(false);
            }
            // A stray quotation mark must not swallow the rows below it.
            let count = |wanted: u8| self.lines.text.bytes().filter(|&it| it == wanted).count();
            let has_all_cells = count(self.record.delimiter) + 1 >= self.names.len();
            if has_all_cells && count(self.record.quote) % 2 == 0 {
                self.lines.put_back();
                return Ok(false);
            }
            is_whole = self.record.go_on(&self.lines.text);
        }
        Ok(true)
    }

    /// Whether the present row is empty, a remark, or a part of the heading.
    fn is_without_data(&mut self) -> bool {
        let record = &self.record;
        let first = record.cell(0);
        let is_remark = first.starts_with('#') && record.len < self.names.len();
        if is_remark || record.cells().all(str::is_empty) {
            return true;
        }
        // Joined files repeat their heading.
        if self.names.iter().enumerate().all(|(position, name)| record.cell(position) == name) {
            self.heading_rows = self.rows_after_names;
            return true;
        }
        if self.heading_rows == 0 {
            return false;
        }
        // A heading may be shorter than the mapping says, and a row of numbers is never dropped.
        let is_number = |&position: &usize| {
            let text = record.cell(position);
            cell::parse_number(text, DecimalMark::Unknown).is_ok()
        };
        let numbers = self.numeric.iter().filter(|position| is_number(position)).count();
        let filled = self.numeric.iter().filter(|&&it| !record.cell(it).is_empty()).count();
        let is_heading = numbers * 2 <= filled;
        self.heading_rows = if is_heading { self.heading_rows - 1 } else { 0 };
        is_heading
    }

    /// Settles what `1,234` and `1.234` mean in the present row.
    fn choose_mark(&mut self) {
        let mut numbers = self.numeric.iter().map(|&position| self.record.cell(position));
        if self.proven_mark.is_none() {
            self.proven_mark = numbers.clone().find_map(DecimalMark::shown_by);
        }
        self.mark = self.proven_mark.unwrap_or_else(|| {
            // Spreadsheets separate cells with semicolons where the comma marks decimals.
            let has_comma = self.record.delimiter == b';' && numbers.any(|it| it.contains(','));
            if has_comma { DecimalMark::Comma } else { DecimalMark::Unknown }
        });
    }

    fn check_width(&mut self) -> Step {
        let cells = self.record.len;
        let columns = self.names.len();
        if (columns..cells).any(|position| !self.record.cell(position).is_empty()) {
            return Step::Lost(Fault::new(FaultKind::SpareCells { cells, columns }, self.row));
        }
        let usual = columns..=columns.max(*self.first_width.get_or_insert(cells));
        let warning = Warning::RowWidth { row: self.row, cells, columns };
        Step::Row((!usual.contains(&cells)).then_some(warning))
    }
}

impl Table for CsvTable<'_> {
    fn advance(&mut self) -> Result<Step, Error> {
        while self.lines.advance()? {
            if !self.read_record()? {
                return Ok(Step::Lost(Fault::new(FaultKind::OpenQuote, self.row)));
            }
            if !self.is_without_data() {
                self.choose_mark();
                return Ok(self.check_width());
            }
        }
        Ok(Step::End)
    }

    fn row(&self) -> u64 {
        self.row
    }

    fn cell(&self, column: usize) -> Option<Cell<'_>> {
        Some(Cell::Text(self.record.cell(self.positions.of(column)?)))
    }

    fn decimal_mark(&self) -> DecimalMark {
        self.mark
    }
}
