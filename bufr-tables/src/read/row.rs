//! One line of cells under named columns.

use std::ops::RangeInclusive;

use bufr_runtime::Descriptor;

use super::cell;
use super::columns::{Column, Columns};
use crate::entry::{Element, ElementKind};
use crate::error::{Position, TableError};
use crate::fault::Fault;

/// A line of a table, in any of the forms that have columns.
pub(super) struct Row<'a> {
    pub line: usize,
    pub cells: Vec<String>,
    pub columns: &'a Columns,
}

impl Row<'_> {
    pub fn has(&self, column: Column) -> bool {
        self.columns.has(column)
    }

    /// Empty if the table has no such column, or the row ends before it.
    pub fn text(&self, column: Column) -> &str {
        self.columns.index(column).and_then(|at| self.cells.get(at)).map_or("", String::as_str)
    }

    pub fn position(&self, column: Column) -> Position {
        Position { line: self.line, column: self.columns.index(column).unwrap_or(0) + 1 }
    }

    pub fn error(&self, column: Column, fault: Fault) -> TableError {
        self.position(column).error(fault).in_cell(column.name())
    }

    pub fn parse<T>(
        &self,
        column: Column,
        parse: impl Fn(&str) -> Result<T, Fault>,
    ) -> Result<T, TableError> {
        match self.text(column) {
            "" => Err(self.error(column, Fault::EmptyCell)),
            text => parse(text).map_err(|fault| self.error(column, fault)),
        }
    }

    pub fn integer(&self, column: Column, range: RangeInclusive<i64>) -> Result<i64, TableError> {
        self.parse(column, |text| cell::integer(text, range.clone()))
    }

    /// The element that this row defines.
    pub fn element(&self, descriptor: Descriptor) -> Result<Element, TableError> {
        let unit = self.text(Column::Unit);
        let is_text = ElementKind::of_unit(unit) == ElementKind::Text;
        // The ranges make both casts exact.
        let scale = self.integer(Column::Scale, -999..=999)? as i16;
        let reference = self.integer(Column::Reference, i64::MIN..=i64::MAX)?;
        let width_bits = self.integer(Column::Width, 1..=u16::MAX.into())? as u16;
        if is_text && !width_bits.is_multiple_of(8) {
            return Err(self.error(Column::Width, Fault::TextWidth));
        }
        if !is_text && width_bits > 64 {
            return Err(self.error(Column::Width, Fault::NumberWidth));
        }
        let name = self.text(Column::Name);
        let mut element = Element::new(descriptor, name, unit, scale, reference, width_bits);
        let is_plain = |it: &char| it.is_ascii_alphanumeric() || *it == '_';
        let key: String = self.text(Column::Key).chars().filter(is_plain).collect();
        if !key.is_empty() {
            element.key = key;
        }
        Ok(element)
    }
}
