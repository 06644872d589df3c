//! Typed columns of equal length.

mod info;
mod texts;
mod values;

use std::ops::Range;

pub use info::{ColumnInfo, ColumnType};
pub use texts::Texts;
pub(crate) use values::append_time;
pub use values::{Cell, NULL_INTEGER, Values};

use crate::value::Value;
use crate::{Error, ErrorKind};

/// Some rows of a table, held column by column.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub(crate) columns: Vec<Column>,
}

/// The values of one field, and what is known about them.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) info: ColumnInfo,
    pub(crate) values: Values,
    /// If this is set, no value is null, which spares a search for them. If not, some may be.
    pub(crate) is_complete: bool,
}

impl Frame {
    /// A frame with these columns and no rows.
    pub fn empty(columns: &[ColumnInfo]) -> Self {
        let column = |info: &ColumnInfo| Column::new(info.clone(), Values::new(info.column_type));
        Self { columns: columns.iter().map(column).collect() }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    /// The columns, in the order of the query's fields.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The columns, to be taken apart.
    pub fn into_columns(self) -> Vec<Column> {
        self.columns
    }

    /// The column with this name.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.info.name == name)
    }

    /// What is known about each column.
    pub fn infos(&self) -> Vec<ColumnInfo> {
        self.columns.iter().map(|column| column.info.clone()).collect()
    }

    /// A copy of some rows. Those beyond the end are left out.
    #[must_use]
    pub fn slice(&self, rows: Range<usize>) -> Self {
        let end = rows.end.min(self.rows());
        let mut slice = Self::empty(&self.infos());
        for (copy, column) in slice.columns.iter_mut().zip(&self.columns) {
            copy.values.extend_from(&column.values, rows.start.min(end)..end);
        }
        slice
    }

    /// Keeps the rows for which `keep` is true. Rows beyond its end are dropped.
    pub fn retain(&mut self, keep: &[bool]) {
        self.columns.iter_mut().for_each(|column| column.values.retain(keep));
    }

    /// Adds the rows of `other`. Where the types of two columns differ, the wider is taken.
    ///
    /// # Errors
    ///
    /// If the names of the columns differ. A frame without columns takes any.
    pub fn append(&mut self, mut other: Self) -> Result<(), Error> {
        if self.columns.is_empty() {
            *self = other;
            return Ok(());
        }
        self.adapt_to(&other.infos())?;
        other.adapt_to(&self.infos())?;
        // Each may have had to become text for a value that the other's type cannot hold.
        self.adapt_to(&other.infos())?;
        for (column, more) in self.columns.iter_mut().zip(&other.columns) {
            column.values.extend_from(&more.values, 0..more.values.len());
            column.is_complete &= more.is_complete;
        }
        Ok(())
    }

    /// Makes each column ready for values of the kind that `infos` describes.
    pub(crate) fn adapt_to(&mut self, infos: &[ColumnInfo]) -> Result<(), Error> {
        let names = self.columns.iter().map(|column| &column.info.name);
        if !names.eq(infos.iter().map(|info| &info.name)) {
            return Err(ErrorKind::OtherColumns.into());
        }
        for (column, info) in self.columns.iter_mut().zip(infos) {
            let column_type = match (column.info.is_settled, info.is_settled) {
                (false, true) => info.column_type,
                (true, false) => column.info.column_type,
                _ => column.info.column_type.widest(info.column_type),
            };
            column.info.learn_from(info);
            column.convert(column_type);
        }
        Ok(())
    }
}

impl Column {
    pub(crate) fn new(info: ColumnInfo, values: Values) -> Self {
        Self { info, values, is_complete: false }
    }

    /// The name, type, unit and descriptors.
    pub fn info(&self) -> &ColumnInfo {
        &self.info
    }

    /// The values.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The values, without a copy.
    pub fn into_values(self) -> Values {
        self.values
    }

    /// The value in `row`, or `None` if it is null or beyond the end.
    pub fn get(&self, row: usize) -> Option<Cell<'_>> {
        self.values.get(row)
    }

    /// Appends `rows` copies of `value`. The column is widened if it cannot hold that exactly.
    #[inline]
    pub(crate) fn push(&mut self, value: &Value<'_>, rows: usize) {
        self.is_complete &= !matches!(value, Value::Null);
        if !self.values.push(value, rows) {
            self.widen_and_push(value, rows);
        }
    }

    #[cold]
    fn widen_and_push(&mut self, value: &Value<'_>, rows: usize) {
        match (value, self.info.column_type) {
            (Value::Wide(number), ColumnType::Float) if self.info.may_round => {
                return self.push(&Value::Number(number.to_f64()), rows);
            }
            (Value::Number(_), ColumnType::Integer) => self.convert(ColumnType::Float),
            _ => self.convert(ColumnType::Text),
        }
        self.push(value, rows);
    }

    /// Gives the column another type, or a wider one if some value needs that.
    pub(crate) fn convert(&mut self, column_type: ColumnType) {
        if column_type == self.info.column_type {
            return;
        }
        let old = std::mem::replace(&mut self.values, Values::new(column_type));
        self.info.column_type = column_type;
        for row in 0..old.len() {
            self.push(&old.get(row).map_or(Value::Null, Cell::into_value), 1);
        }
    }
}
