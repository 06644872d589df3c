//! The user's tables.

use std::path::PathBuf;

use bufr_dynamic::Decoder;
use bufr_tables::select::Conversion;
use pyo3::prelude::*;

use crate::errors::{TableError, without_gil};

/// The bundled tables, with some files on top.
#[pyclass(frozen, module = "bufr._native")]
pub struct Tables(pub bufr_tables::Tables);

#[pymethods]
impl Tables {
    /// Without `paths`, the environment variable `BUFR_TABLES` counts, as it does for the command.
    #[new]
    fn new(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Self> {
        without_gil(py, || {
            let bundled = bufr_tables::Tables::default();
            let tables = match paths.is_empty() {
                true => bundled.with_environment(),
                false => paths.iter().try_fold(bundled, |tables, path| tables.with_path(path)),
            };
            tables.map(Self).map_err(|error| TableError::new_err(error.to_string()))
        })
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }
}

impl Tables {
    pub fn decoder(&self) -> Decoder {
        Decoder::new().with_tables(self.0.clone())
    }
}

/// Whether two spellings name one unit. A unit that is not known yet agrees with any.
#[pyfunction]
pub fn is_same_unit(one: Option<&str>, other: Option<&str>) -> bool {
    let Some((one, other)) = one.zip(other) else { return true };
    Conversion::between(one, other).is_some_and(Conversion::is_identity)
}
