//! Typed columns as a table.

use super::table::{Positions, Step, Table, Wanted};
use super::{Error, ErrorKind, Warning};
use crate::{Cell, Values};

pub(super) struct ColumnTable<'a> {
    columns: Vec<&'a Values>,
    positions: Positions,
    rows: usize,
    /// How many rows have been reached.
    row: usize,
}

impl<'a> ColumnTable<'a> {
    pub fn open(
        columns: &[(&str, &'a Values)],
        wanted: &Wanted,
    ) -> Result<(Self, Option<Warning>), Error> {
        let rows = columns.first().map_or(0, |(_, values)| values.len());
        if let Some(&(name, values)) = columns.iter().find(|(_, values)| values.len() != rows) {
            let len = values.len();
            return Err(ErrorKind::ColumnLength { name: name.into(), len, rows }.into());
        }
        let names: Vec<String> = columns.iter().map(|&(name, _)| name.into()).collect();
        let positions = wanted.locate(&names);
        let warning = wanted.check(&positions, &names)?;
        let columns = columns.iter().map(|&(_, values)| values).collect();
        Ok((Self { columns, positions, rows, row: 0 }, warning))
    }
}

impl Table for ColumnTable<'_> {
    fn advance(&mut self) -> Result<Step, Error> {
        if self.row == self.rows {
            return Ok(Step::End);
        }
        self.row += 1;
        Ok(Step::Row(Vec::new()))
    }

    fn row(&self) -> u64 {
        self.row as u64
    }

    fn cell(&self, column: usize) -> Option<Cell<'_>> {
        match self.columns[self.positions.of(column)?].get(self.row - 1)? {
            Cell::Text(text) => Some(Cell::Text(text.trim())),
            cell => Some(cell),
        }
    }
}
