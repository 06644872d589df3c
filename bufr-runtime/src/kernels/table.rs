//! From columns of raw values to a table of doubles that lies row by row.

use alloc::vec::Vec;

use crate::Format;

/// The rows that are written together: few enough to stay in the cache until all columns are in.
pub(super) const BLOCK_ROWS: usize = 8;

/// A column whose values differ between rows.
#[derive(Clone, Copy, Debug)]
pub struct TableColumn {
    /// Its place in each row.
    pub(super) place: usize,
    /// Where its raw values start.
    pub(super) start: usize,
    pub(super) format: Format,
    pub(super) conversion: super::vector::Conversion,
}

impl TableColumn {
    /// The column at `place` in each row, whose raw values begin at index `start`. It is `None` if
    /// vectors cannot convert `format` exactly.
    #[inline]
    pub fn new(place: usize, start: usize, format: Format) -> Option<Self> {
        let conversion = super::vector::Conversion::of(format)?;
        Some(Self { place, start, format, conversion })
    }

    /// Its place in each row, counted from 0.
    #[inline]
    pub fn place(&self) -> usize {
        self.place
    }
}

/// Extends `table`, which holds one row, to `rows`. They are copies of it but for `columns`,
/// which must be in the order of their places.
///
/// # Panics
///
/// If a column lies outside the row, or `raws` lacks one of its values.
pub fn extend_table(table: &mut Vec<f64>, rows: usize, columns: &[TableColumn], raws: &[u32]) {
    let width = table.len();
    let done = vector!(
        simd => super::vector::extend_table(simd, table, rows, columns, raws),
        else 1
    );
    for row in done..rows {
        table.extend_from_within(..width);
        let values = &mut table[row * width..];
        for &TableColumn { place, start, format, .. } in columns {
            values[place] = format.to_f64(raws[start + row].into()).unwrap_or(f64::NAN);
        }
    }
}
