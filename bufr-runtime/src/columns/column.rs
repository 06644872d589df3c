//! One numeric field of many rows.

use alloc::vec::Vec;
use core::fmt;

use super::Node;
use super::aligned::Aligned;
use crate::kernels;

/// Physical values, each the double nearest to its decimal. NaN is missing.
///
/// A run of equal values from a compressed message is kept as one value until
/// [`values`](Self::values) or [`Columns::expand`](super::Columns::expand) asks for all of them.
///
/// ```
/// use bufr_runtime::columns::Column;
///
/// let mut delays = Column::from(vec![2.31, f64::NAN]);
/// delays.push_constant(2.4, 1000);
/// assert_eq!((delays.len(), delays.get(1), delays.get(500)), (1002, None, Some(2.4)));
/// assert_eq!(delays.values()[1001], 2.4);
/// ```
#[derive(Clone, Default)]
pub struct Column {
    /// Stale inside `runs` and beyond `len`, and may end before a last run. It never shrinks, so
    /// reusing it clears nothing.
    values: Aligned,
    len: usize,
    runs: Vec<ConstantRun>,
}

/// Rows with one value that has not been written out. The runs of a column are in order.
#[derive(Clone, Copy)]
struct ConstantRun {
    start: usize,
    end: usize,
    value: f64,
}

impl Column {
    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no rows.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value of `row`, or `None` if it is missing or beyond the end.
    #[inline]
    pub fn get(&self, row: usize) -> Option<f64> {
        (row < self.len).then(|| self.at(row)).filter(|value| !value.is_nan())
    }

    /// Every value, without writing out constant runs.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = f64> + '_ {
        (0..self.len).map(|row| self.at(row))
    }

    /// The one value of all rows, if the column is a single run that has not been written out.
    #[inline]
    pub fn constant(&self) -> Option<f64> {
        match self.runs[..] {
            [ConstantRun { start: 0, end, value }] if end == self.len => Some(value),
            _ => None,
        }
    }

    /// Every value, unless some run has not been written out.
    #[inline]
    pub fn as_slice(&self) -> Option<&[f64]> {
        self.values.get(..self.len).filter(|_| self.runs.is_empty())
    }

    /// Writes out the constant runs, and gives every value.
    pub fn values(&mut self) -> &mut [f64] {
        self.expand_runs();
        &mut self.values[..self.len]
    }

    /// Appends a row.
    #[inline]
    pub fn push(&mut self, value: f64) {
        self.grow(1)[0] = value;
    }

    /// Appends `count` rows with one value.
    #[inline]
    pub fn push_constant(&mut self, value: f64, count: usize) {
        let start = self.len;
        let end = self.len + count;
        match self.runs.last_mut() {
            Some(last) if last.end == start && last.value.to_bits() == value.to_bits() => {
                last.end = end;
            }
            _ if count > 0 => self.runs.push(ConstantRun { start, end, value }),
            _ => {}
        }
        self.len = end;
    }

    /// Appends a row for each of `values`.
    pub fn extend_from_slice(&mut self, values: &[f64]) {
        self.grow(values.len()).copy_from_slice(values);
    }

    /// Removes all rows, and keeps the buffer.
    pub fn clear(&mut self) {
        self.keep(0);
    }

    /// Appends `count` rows, which the caller must fill.
    #[inline]
    pub(super) fn grow(&mut self, count: usize) -> &mut [f64] {
        let start = self.len;
        self.len += count;
        self.make_room();
        &mut self.values[start..self.len]
    }

    #[inline]
    fn make_room(&mut self) {
        if self.values.len() < self.len {
            self.values.grow_to(self.len);
        }
    }

    fn write_runs(&mut self) {
        self.make_room();
        let values = &mut self.values[..];
        let runs = &self.runs[..];
        kernels::with_best_instructions(
            #[inline(always)]
            move || {
                for run in runs {
                    kernels::fill(&mut values[run.start..run.end], run.value);
                }
            },
        );
        self.runs.clear();
    }

    /// The value that all rows have, whether it is written out or not. It belongs inside
    /// [`kernels::with_best_instructions`].
    #[inline(always)]
    pub(super) fn only_value(&self) -> Option<f64> {
        match self.as_slice() {
            Some(values) if kernels::all_equal(values) => values.first().copied(),
            Some(_) => None,
            None => self.constant(),
        }
    }

    #[inline]
    pub(super) fn at(&self, row: usize) -> f64 {
        match self.runs.get(self.runs.partition_point(|run| run.end <= row)) {
            Some(run) if run.start <= row => run.value,
            _ => self.values[row],
        }
    }

    /// The rows `first`, `first + stride`, ..., borrowed if they lie together, else put in `spare`.
    pub(super) fn select<'a>(
        &'a self,
        first: usize,
        stride: usize,
        spare: &'a mut [f64],
    ) -> &'a [f64] {
        if let (1, Some(values)) = (stride, self.as_slice()) {
            return &values[first..first + spare.len()];
        }
        for (index, value) in spare.iter_mut().enumerate() {
            *value = self.at(first + index * stride);
        }
        spare
    }
}

impl Node for Column {
    fn new() -> Self {
        Self::default()
    }

    #[inline]
    fn rows(&self) -> usize {
        self.len
    }

    #[inline]
    fn keep(&mut self, rows: usize) {
        self.len = self.len.min(rows);
        while let Some(last) = self.runs.last_mut() {
            if last.start < rows {
                last.end = last.end.min(rows);
                break;
            }
            self.runs.pop();
        }
    }

    #[inline(always)]
    fn expand_runs(&mut self) {
        if !self.runs.is_empty() {
            self.write_runs();
        }
    }

    fn child(&self, _: usize) -> Option<&dyn Node> {
        Some(self)
    }

    fn child_mut(&mut self, _: usize) -> Option<&mut dyn Node> {
        Some(self)
    }

    #[inline]
    fn numbers(&self) -> Option<&Column> {
        Some(self)
    }

    #[inline]
    fn numbers_mut(&mut self) -> Option<&mut Column> {
        Some(self)
    }
}

impl From<Vec<f64>> for Column {
    fn from(values: Vec<f64>) -> Self {
        Self { len: values.len(), values: values.into(), runs: Vec::new() }
    }
}

impl From<Column> for Vec<f64> {
    fn from(mut column: Column) -> Self {
        column.expand_runs();
        let mut values = Self::from(column.values);
        values.truncate(column.len);
        values
    }
}

impl FromIterator<f64> for Column {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

impl fmt::Debug for Column {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}
