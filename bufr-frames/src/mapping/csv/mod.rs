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
    /// The last line of the heading, if empty lines count.
    heading_end: u64,
    /// The positions of the other columns that are read, until their encoding has been warned of.
    textual: Vec<usize>,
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
        let positions_of = |is_numeric| {
            let indices = 0..wanted.columns.len();
            let chosen = indices.filter(|&index| wanted.columns[index].is_numeric == is_numeric);
            chosen.filter_map(|index| positions.of(index)).collect()
        };
        let mut table = Self {
            lines,
            record: Record::new(delimiter, dialect.quote),
            row: 0,
            names,
            numeric: positions_of(true),
            textual: positions_of(false),
            positions,
            rows_after_names: dialect.rows_after_names,
            heading_rows: 0,
            heading_end: 0,
            first_width: None,
            proven_mark: None,
            mark: DecimalMark::Unknown,
        };
        table.start_heading();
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

    /// Whether the present row is empty or a remark.
    fn is_blank(&self) -> bool {
        let is_remark = self.record.cell(0).starts_with('#') && self.record.len < self.names.len();
        is_remark || self.record.cells().all(str::is_empty)
    }

    fn has_names(&self) -> bool {
        self.names.iter().enumerate().all(|(position, name)| self.record.cell(position) == name)
    }

    /// Whether most of what the present row has in numeric columns is numbers.
    fn has_numbers(&self) -> bool {
        let cells = self.numeric.iter().map(|&position| self.record.cell(position));
        let filled = cells.filter(|text| !cell::is_missing_number(text));
        let is_number = |text: &&str| cell::parse_number(text, DecimalMark::Unknown).is_ok();
        filled.clone().filter(is_number).count() * 2 > filled.count()
    }

    /// Takes the present line for the column names.
    fn start_heading(&mut self) {
        self.heading_rows = self.rows_after_names;
        self.heading_end = self.lines.number + self.rows_after_names;
    }

    /// Whether the present row is in the heading. An empty line there may or may not be meant to
    /// count, so beyond the heading's last line the contents decide.
    fn is_in_heading(&mut self) -> bool {
        let is_in = self.heading_rows > 0 && (self.row <= self.heading_end || !self.has_numbers());
        self.heading_rows = if is_in { self.heading_rows - 1 } else { 0 };
        is_in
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

    fn check_row(&mut self) -> Step {
        let cells = self.record.len;
        let columns = self.names.len();
        if (columns..cells).any(|position| !self.record.cell(position).is_empty()) {
            return Step::Lost(Fault::new(FaultKind::SpareCells { cells, columns }, self.row));
        }
        let usual = columns..=columns.max(*self.first_width.get_or_insert(cells));
        let mut warnings = Vec::new();
        if !usual.contains(&cells) {
            warnings.push(Warning::RowWidth { row: self.row, cells, columns });
        }
        if self.lines.is_guessed && self.textual.iter().any(|&it| !self.record.cell(it).is_ascii())
        {
            warnings.push(Warning::GuessedEncoding { row: self.row });
            self.textual.clear();
        }
        Step::Row(warnings)
    }
}

impl Table for CsvTable<'_> {
    fn advance(&mut self) -> Result<Step, Error> {
        while self.lines.advance()? {
            if !self.read_record()? {
                return Ok(Step::Lost(Fault::new(FaultKind::OpenQuote, self.row)));
            }
            if self.is_blank() {
                continue;
            }
            if self.has_names() {
                // Joined files repeat their heading.
                self.start_heading();
            } else if !self.is_in_heading() {
                self.choose_mark();
                return Ok(self.check_row());
            } else if self.has_numbers() {
                return Ok(Step::Skipped(Warning::NumbersInHeading { row: self.row }));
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
