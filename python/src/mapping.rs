//! Messages from columns.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::time::Instant;

use bufr_frames::Values;
use bufr_frames::mapping::{self, Event, TableEncoder};
use bufr_runtime::{DateTime, Descriptor};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use crate::errors::{EncodeError, without_gil};
use crate::stream::SIGNAL_INTERVAL;
use crate::tables::Tables;

/// Says which column goes to which element.
#[pyclass(frozen, module = "bufr._native")]
pub struct Mapping(mapping::Mapping);

/// The attributes of `bufr._write.Column`.
#[derive(FromPyObject)]
struct Column {
    name: String,
    kind: String,
    /// Numbers of 64 bits in the machine's order, unless the kind is text.
    octets: PyBackedBytes,
    texts: Vec<Option<PyBackedStr>>,
}

/// The attributes of a `datetime`.
#[derive(FromPyObject)]
struct Time {
    year: u16,
    month: u8,
    day: u8,
    hour: u8,
    minute: u8,
    second: u8,
}

#[pymethods]
impl Mapping {
    #[staticmethod]
    fn for_columns(descriptors: Vec<String>, names: Vec<String>) -> PyResult<Self> {
        let parse = |text: &String| {
            text.parse::<Descriptor>().map_err(|error| refuse(format_args!("`{text}`: {error}")))
        };
        let descriptors = descriptors.iter().map(parse).collect::<PyResult<Vec<_>>>()?;
        mapping::Mapping::for_columns(&descriptors, names).map(Self).map_err(refuse)
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        mapping::Mapping::from_json(text.as_bytes()).map(Self).map_err(refuse)
    }

    #[staticmethod]
    fn find(name: PathBuf) -> PyResult<Self> {
        let path = mapping::Mapping::find(&name, &mapping::Mapping::search_path());
        path.and_then(|path| mapping::Mapping::open(&path)).map(Self).map_err(refuse)
    }

    /// `now` is Section 1's time if no column gives one.
    fn with_settings(
        &self,
        header: HashMap<String, u16>,
        counts: Option<Vec<u32>>,
        now: Time,
    ) -> PyResult<Self> {
        let now = DateTime::new(now.year, now.month, now.day, now.hour, now.minute, now.second);
        let mut mapping = self.0.clone().with_default_time(now);
        for (key, value) in header {
            mapping = mapping.with_header(&key, value).map_err(refuse)?;
        }
        if let Some(counts) = counts {
            mapping = mapping.with_counts(&counts);
        }
        Ok(Self(mapping))
    }

    /// The messages end to end, and the warnings.
    fn encode(
        &self,
        py: Python<'_>,
        columns: Vec<Column>,
        tables: &Tables,
        rows_per_message: Option<usize>,
        compress: bool,
    ) -> PyResult<(Vec<u8>, Vec<String>)> {
        without_gil(py, || {
            let mut encoder = TableEncoder::with_decoder(&self.0, tables.decoder())
                .map_err(refuse)?
                .with_rows_per_message(rows_per_message.unwrap_or(usize::MAX))
                .with_compression(compress);
            let mut warnings: Vec<_> = encoder.warnings().iter().map(ToString::to_string).collect();
            let values: Vec<_> = columns.iter().map(Column::to_values).collect();
            let named: Vec<_> = columns.iter().map(|it| it.name.as_str()).zip(&values).collect();
            let mut octets = Vec::new();
            let mut last_look = Instant::now();
            for event in encoder.encode_columns(&named).map_err(refuse)? {
                match event.map_err(refuse)? {
                    Event::Message(report) => octets.extend_from_slice(report.as_bytes()),
                    Event::Warning(warning) => warnings.push(warning.to_string()),
                    Event::Lost(fault) => return Err(refuse(fault)),
                }
                if last_look.elapsed() > SIGNAL_INTERVAL {
                    Python::attach(|py| py.check_signals())?;
                    last_look = Instant::now();
                }
            }
            Ok((octets, warnings))
        })
    }
}

impl Column {
    fn to_values(&self) -> Values {
        let words = self.octets.as_chunks().0.iter().copied();
        match self.kind.as_str() {
            "integer" => Values::Integer(words.map(i64::from_ne_bytes).collect()),
            "float" => Values::Float(words.map(f64::from_ne_bytes).collect()),
            "time" => Values::Time(words.map(i64::from_ne_bytes).collect()),
            _ => Values::Text(self.texts.iter().map(Option::as_ref).collect()),
        }
    }
}

fn refuse(error: impl Display) -> PyErr {
    EncodeError::new_err(error.to_string())
}
