//! What the encoder needs of a table, and how its columns are found by name.

use std::collections::HashMap;

use super::cell::DecimalMark;
use super::{Error, ErrorKind, Fault, Warning};
use crate::Cell;

/// A source of rows.
pub(super) trait Table {
    /// Moves to the next row.
    fn advance(&mut self) -> Result<Step, Error>;

    /// The number of the present row, from 1.
    fn row(&self) -> u64;

    /// The present row's cell in the [`Wanted`] column of this index. Text is trimmed.
    fn cell(&self, column: usize) -> Option<Cell<'_>>;

    fn decimal_mark(&self) -> DecimalMark {
        DecimalMark::Unknown
    }
}

/// What [`Table::advance`] came to.
pub(super) enum Step {
    Row(Vec<Warning>),
    /// A row that is passed over, and may have been meant as data.
    Skipped(Warning),
    Lost(Fault),
    End,
}

/// The table against which constants are worked out. It has no cells.
pub(super) struct NoTable;

impl Table for NoTable {
    fn advance(&mut self) -> Result<Step, Error> {
        Ok(Step::End)
    }

    fn row(&self) -> u64 {
        0
    }

    fn cell(&self, _: usize) -> Option<Cell<'_>> {
        None
    }
}

/// The columns that a mapping reads.
#[derive(Debug, Default)]
pub(super) struct Wanted {
    pub columns: Vec<WantedColumn>,
    indices: HashMap<String, usize>,
}

#[derive(Debug)]
pub(super) struct WantedColumn {
    pub name: String,
    /// Whether every row would be lost without it.
    pub is_required: bool,
    pub is_numeric: bool,
}

/// Where a table has each wanted column.
pub(super) struct Positions {
    positions: Vec<Option<usize>>,
    repeated: Option<usize>,
}

impl Wanted {
    /// The index of the column `name`, which is added if it is new.
    pub fn add(&mut self, name: &str) -> usize {
        *self.indices.entry(name.into()).or_insert_with(|| {
            let column = WantedColumn { name: name.into(), is_required: false, is_numeric: false };
            self.columns.push(column);
            self.columns.len() - 1
        })
    }

    /// Finds each column by its exact name, or else by one that differs in case or in spacing.
    pub fn locate(&self, names: &[String]) -> Positions {
        let mut exact: HashMap<&str, Vec<usize>> = HashMap::new();
        let mut loose: HashMap<String, Vec<usize>> = HashMap::new();
        for (position, name) in names.iter().enumerate() {
            exact.entry(name).or_default().push(position);
            // `T` must not stand in for an absent `t` if the mapping reads both.
            if !self.indices.contains_key(name) {
                loose.entry(loosened(name)).or_default().push(position);
            }
        }
        let mut found = Positions { positions: Vec::new(), repeated: None };
        for (index, WantedColumn { name, .. }) in self.columns.iter().enumerate() {
            let matches = exact.get(name.as_str()).or_else(|| loose.get(&loosened(name)));
            if matches.is_some_and(|matches| matches.len() > 1) {
                found.repeated.get_or_insert(index);
            }
            found.positions.push(matches.map(|matches| matches[0]));
        }
        found
    }

    /// The first column that the table must have and lacks. A table with none lacks the first.
    pub fn lacking(&self, found: &Positions) -> Option<&str> {
        let required = self.absent(found).find(|column| column.is_required);
        let column = required.or(self.columns.first().filter(|_| found.count() == 0))?;
        Some(&column.name)
    }

    /// Accepts a table with these `names`, perhaps with a warning.
    pub fn check(&self, found: &Positions, names: &[String]) -> Result<Option<Warning>, Error> {
        if let Some(name) = self.lacking(found) {
            return Err(ErrorKind::NoColumn { name: name.into(), found: names.to_vec() }.into());
        }
        if let Some(index) = found.repeated {
            return Err(ErrorKind::RepeatedColumn { name: self.columns[index].name.clone() }.into());
        }
        let names: Vec<_> = self.absent(found).map(|column| column.name.clone()).collect();
        Ok((!names.is_empty()).then_some(Warning::AbsentColumns { names }))
    }

    pub fn first_absent(&self, found: &Positions) -> Option<&str> {
        self.absent(found).next().map(|column| column.name.as_str())
    }

    fn absent(&self, found: &Positions) -> impl Iterator<Item = &WantedColumn> {
        let columns = self.columns.iter().zip(&found.positions);
        columns.filter(|(_, position)| position.is_none()).map(|(column, _)| column)
    }
}

impl Positions {
    pub fn of(&self, column: usize) -> Option<usize> {
        self.positions[column]
    }

    /// How many of the wanted columns the table has.
    pub fn count(&self) -> usize {
        self.positions.iter().flatten().count()
    }
}

fn loosened(name: &str) -> String {
    let is_spacing = |character: char| character.is_whitespace() || character == '_';
    name.chars().filter(|&character| !is_spacing(character)).flat_map(char::to_lowercase).collect()
}
