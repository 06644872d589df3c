//! What the messages offer.

use bufr_frames::{Error, Rows};
use bufr_runtime::Message;
use pyo3::prelude::*;

use crate::input::{Consumer, Damage, Input, Place};
use crate::table::Table;
use crate::tables::Tables;

/// Lists the fields of the messages that it is fed.
#[pyclass(module = "bufr._native")]
pub struct Inventory(pub bufr_frames::Inventory);

impl Consumer for Inventory {
    fn start_file(&mut self) {
        self.0.start_file();
    }

    fn learn_tables(&mut self, message: &Message<'_>) {
        // The part that holds the message reports its faults.
        let _ = self.0.add(message);
    }

    fn push(&mut self, message: &Message<'_>, _: Place) -> Result<(), Error> {
        self.0.add(message)
    }
}

#[pymethods]
impl Inventory {
    #[new]
    fn new(tables: &Tables) -> Self {
        Self(bufr_frames::Inventory::new(tables.decoder()))
    }

    fn feed(&mut self, py: Python<'_>, input: &mut Input) -> PyResult<Option<Damage>> {
        input.feed(py, self)
    }

    fn to_table(&self) -> PyResult<Table> {
        let frame = self.0.to_frame();
        let columns = frame.columns().len();
        Table::of_columns(frame, columns)
    }

    /// Every field that one row can hold, and whether those rows are subsets.
    fn widest(&self) -> (Vec<String>, bool) {
        let query = self.0.widest_query();
        let names = query.fields().iter().map(|field| field.name().to_owned()).collect();
        (names, *query.rows() == Rows::Subset)
    }
}
