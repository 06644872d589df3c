//! Rows from messages.

use std::sync::{Mutex, PoisonError};

use bufr_frames::{Cell, Column, Error, Frame, FrameBuilder, Planner};
use bufr_runtime::Message;
use pyo3::prelude::*;

use crate::errors::{of_frames, without_gil};
use crate::input::{Consumer, Damage, Input, Place};
use crate::query::{Predicate, Request};
use crate::table::Table;
use crate::tables::Tables;
use crate::{cells, geometry};

/// Answers one query.
#[pyclass(module = "bufr._native")]
pub struct Reader {
    /// The builder must not be shared, which a class has to allow. Nothing ever waits for the lock.
    rows: Mutex<Rows>,
    predicates: Vec<Predicate>,
    rows_taken: u64,
}

struct Rows {
    planner: Planner,
    builder: FrameBuilder,
    batch_rows: usize,
}

impl Consumer for Rows {
    fn start_file(&mut self) {
        self.planner.start_file();
    }

    fn learn_tables(&mut self, message: &Message<'_>) {
        // The part that holds the message reports its faults.
        let _ = self.planner.plan(message, 0);
    }

    fn push(&mut self, message: &Message<'_>, place: Place) -> Result<(), Error> {
        match self.planner.plan(message, place.count)? {
            Some(plan) => self.builder.append(&plan, message, place.count),
            None => Ok(()),
        }
    }

    fn is_full(&self) -> bool {
        self.builder.rows() >= self.batch_rows
    }
}

#[pymethods]
impl Reader {
    #[new]
    fn new(
        py: Python<'_>,
        request: Request,
        tables: &Tables,
        batch_rows: Option<usize>,
    ) -> PyResult<Self> {
        let planner = without_gil(py, || {
            request.to_query().and_then(|it| Planner::new(it, tables.decoder())).map_err(of_frames)
        })?;
        let batch_rows = batch_rows.unwrap_or(usize::MAX);
        let rows = Mutex::new(Rows { planner, builder: FrameBuilder::new(), batch_rows });
        Ok(Self { rows, predicates: request.predicates, rows_taken: 0 })
    }

    fn feed(&mut self, py: Python<'_>, input: &mut Input) -> PyResult<Option<Damage>> {
        input.feed(py, self.rows())
    }

    fn is_full(&mut self) -> bool {
        self.rows().is_full()
    }

    /// The rows since the last call that pass the predicates.
    fn take(&mut self, py: Python<'_>) -> PyResult<Table> {
        let rows = self.rows();
        let mut frame = rows.builder.take();
        if frame.columns().is_empty() {
            frame = Frame::empty(rows.planner.columns());
        }
        let mut shown = frame.columns().len();
        let mut keep = vec![true; if self.predicates.is_empty() { 0 } else { frame.rows() }];
        shown -= self.predicates.iter().map(Predicate::width).sum::<usize>();
        let mut hidden = &frame.columns()[shown..];
        for predicate in &self.predicates {
            let (own, rest) = hidden.split_at(predicate.width());
            predicate.apply(py, own, &mut keep)?;
            hidden = rest;
        }
        let table = without_gil(py, || {
            if !keep.is_empty() {
                frame.retain(&keep);
            }
            Table::of_columns(frame, shown)
        })?;
        self.rows_taken += table.rows() as u64;
        Ok(table)
    }

    fn take_notices(&mut self) -> Vec<String> {
        self.rows().builder.take_notices().iter().map(ToString::to_string).collect()
    }

    /// What explains absent fields and an empty table.
    fn finish(&mut self) -> PyResult<Vec<String>> {
        let rows_taken = self.rows_taken;
        let mut notices = self.rows().planner.finish(rows_taken).map_err(of_frames)?;
        notices.retain(|notice| !geometry::is_about_absent_height(notice));
        Ok(notices.iter().map(ToString::to_string).collect())
    }
}

impl Reader {
    fn rows(&mut self) -> &mut Rows {
        self.rows.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Predicate {
    /// How many columns it reads.
    fn width(&self) -> usize {
        if self.field == geometry::KEY { geometry::LEN } else { 1 }
    }

    /// Clears `keep` for the rows that fail. The function is called once for a run of equal values.
    fn apply(&self, py: Python<'_>, columns: &[Column], keep: &mut [bool]) -> PyResult<()> {
        let mut latest: Option<(usize, bool)> = None;
        for (row, keeps) in keep.iter_mut().enumerate().filter(|(_, keeps)| **keeps) {
            let equals = |other| columns.iter().all(|column| column.get(other) == column.get(row));
            *keeps = match latest {
                Some((other, passes)) if equals(other) => passes,
                _ => self.passes(py, columns, row)?,
            };
            latest = Some((row, *keeps));
        }
        Ok(())
    }

    fn passes(&self, py: Python<'_>, columns: &[Column], row: usize) -> PyResult<bool> {
        let value = match columns {
            [column] => cells::of_cell(py, column.get(row))?,
            _ => {
                let part = |index: usize| match columns[index].get(row) {
                    Some(Cell::Float(number)) => number,
                    _ => f64::NAN,
                };
                let point = geometry::point(std::array::from_fn(part));
                Some(point).filter(|it| !it.iter().any(|it| it.is_nan())).into_pyobject(py)?
            }
        };
        Ok(!value.is_none() && self.function.bind(py).call1((value,))?.is_truthy()?)
    }
}
