//! Arrays of profile by level.

use std::sync::{Mutex, PoisonError};

use bufr_frames::Error;
use bufr_runtime::Message;
use pyo3::prelude::*;

use crate::errors::{internal, of_frames, without_gil};
use crate::input::{Consumer, Damage, Input, Place};
use crate::inventory::Inventory;
use crate::table::Table;
use crate::tables::Tables;

/// Gathers profiles. It is empty once it has finished.
#[pyclass(module = "bufr._native")]
pub struct Profiles(Mutex<Option<Gathering>>);

struct Gathering {
    profiles: bufr_frames::Profiles,
    latest_count: u64,
}

#[derive(IntoPyObject)]
struct Variable {
    title: Option<String>,
    unit: Option<String>,
    dimensions: Vec<String>,
    shape: Vec<usize>,
    table: Table,
}

impl Consumer for Gathering {
    fn start_file(&mut self) {
        self.profiles.start_file();
    }

    fn learn_tables(&mut self, message: &Message<'_>) {
        // The part that holds the message reports its faults.
        let _ = self.profiles.push(message, 0);
    }

    fn push(&mut self, message: &Message<'_>, place: Place) -> Result<(), Error> {
        // Parts of different sources may repeat a count, which tells profiles apart.
        self.latest_count = place.count.max(self.latest_count + 1);
        self.profiles.push(message, self.latest_count)
    }
}

#[pymethods]
impl Profiles {
    #[staticmethod]
    fn of_columns(py: Python<'_>, columns: Vec<String>, tables: &Tables) -> PyResult<Self> {
        Self::new(py, || {
            let fields = columns.iter().map(|column| column.parse()).collect::<Result<_, _>>()?;
            bufr_frames::Profiles::new(fields, &tables.0)
        })
    }

    #[staticmethod]
    fn of_inventory(py: Python<'_>, inventory: &Inventory, tables: &Tables) -> PyResult<Self> {
        Self::new(py, || bufr_frames::Profiles::of_inventory(&inventory.0, &tables.0))
    }

    fn feed(&mut self, py: Python<'_>, input: &mut Input) -> PyResult<Option<Damage>> {
        input.feed(py, self.gathering().as_mut().ok_or_else(finished)?)
    }

    /// The arrays and the notices.
    fn finish(&mut self, py: Python<'_>) -> PyResult<(Vec<Variable>, Vec<String>)> {
        let gathering = self.gathering().take().ok_or_else(finished)?;
        without_gil(py, || {
            let (variables, notices) = gathering.profiles.finish().map_err(of_frames)?;
            let variables = variables.into_iter().map(Variable::new).collect::<PyResult<_>>()?;
            Ok((variables, notices.iter().map(ToString::to_string).collect()))
        })
    }
}

impl Profiles {
    fn new(
        py: Python<'_>,
        make: impl FnOnce() -> Result<bufr_frames::Profiles, Error> + Send,
    ) -> PyResult<Self> {
        let profiles = without_gil(py, || make().map_err(of_frames))?;
        Ok(Self(Mutex::new(Some(Gathering { profiles, latest_count: 0 }))))
    }

    fn gathering(&mut self) -> &mut Option<Gathering> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

fn finished() -> PyErr {
    internal("the profiles have been taken already")
}

impl Variable {
    fn new(variable: bufr_frames::Variable) -> PyResult<Self> {
        Ok(Self {
            title: variable.title().map(str::to_owned),
            unit: variable.cf_unit(),
            dimensions: variable.dimensions().to_vec(),
            shape: variable.shape().to_vec(),
            table: Table::of_columns(variable.into_frame(), 1)?,
        })
    }
}
