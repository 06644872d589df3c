//! Single messages, which are unpacked only on demand.

use bufr_dynamic::{Decoder, Resolved};
use bufr_frames::Error;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyString};

use crate::cells;
use crate::errors::{DecodeError, internal, without_gil};
use crate::input::{Consumer, Damage, Input, Place};
use crate::tables::Tables;

/// Finds one message at each step.
#[pyclass(module = "bufr._native")]
pub struct MessageFinder {
    decoder: Decoder,
    found: Option<Message>,
}

/// A message, with the layout that it has at its place in the file.
#[pyclass(frozen, module = "bufr._native")]
pub struct Message {
    octets: Vec<u8>,
    place: Place,
    layout: Result<Resolved, bufr_dynamic::Error>,
}

impl Consumer for MessageFinder {
    fn start_file(&mut self) {
        self.decoder.forget_embedded_tables();
    }

    fn learn_tables(&mut self, message: &bufr_runtime::Message<'_>) {
        // Its faults show when its values are asked for.
        let _ = self.decoder.decode(message);
    }

    fn push(&mut self, message: &bufr_runtime::Message<'_>, place: Place) -> Result<(), Error> {
        if bufr_dynamic::holds_tables(message) {
            self.learn_tables(message);
        }
        let layout = self.decoder.resolve(message);
        self.found = Some(Message { octets: message.as_bytes().to_vec(), place, layout });
        Ok(())
    }

    fn is_full(&self) -> bool {
        self.found.is_some()
    }
}

#[pymethods]
impl MessageFinder {
    #[new]
    fn new(tables: &Tables) -> Self {
        Self { decoder: tables.decoder(), found: None }
    }

    fn feed(&mut self, py: Python<'_>, input: &mut Input) -> PyResult<Option<Damage>> {
        input.feed(py, self)
    }

    fn take(&mut self) -> Option<Message> {
        self.found.take()
    }
}

#[pymethods]
impl Message {
    #[getter]
    fn number(&self) -> u64 {
        self.place.number
    }

    #[getter]
    fn offset(&self) -> u64 {
        self.place.offset
    }

    #[getter]
    fn heading(&self) -> Option<&str> {
        self.place.heading.as_ref().map(|heading| heading.as_str())
    }

    fn octets<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, &self.octets)
    }

    fn header<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let header = PyDict::new(py);
        for column in bufr_frames::header_values(&self.parse()?).columns() {
            header.set_item(column.info().name(), cells::of_cell(py, column.get(0))?)?;
        }
        Ok(header)
    }

    /// Calls `make` with the subset, descriptor, key, value and unit of each value. The warnings
    /// come second.
    fn values<'py>(&self, make: Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyList>, Vec<String>)> {
        let py = make.py();
        let refuse = |error: &bufr_dynamic::Error| DecodeError::new_err(error.to_string());
        let layout = self.layout.as_ref().map_err(refuse)?;
        let message = self.parse()?;
        let decoder = &mut Decoder::new();
        let decoded = without_gil(py, move || {
            decoder.decode_with(layout, &message).map_err(|it| refuse(&it))
        })?;
        let values = PyList::empty(py);
        for value in decoded.values() {
            let element = value.element();
            values.append(make.call1((
                value.subset() + 1,
                PyString::intern(py, &value.descriptor().to_string()),
                element.map(|element| PyString::intern(py, &element.key)),
                cells::of_datum(py, value.datum())?,
                element.map(|element| PyString::intern(py, &element.unit)),
            ))?)?;
        }
        Ok((values, decoded.warnings().map(ToString::to_string).collect()))
    }
}

impl Message {
    fn parse(&self) -> PyResult<bufr_runtime::Message<'_>> {
        bufr_runtime::Message::parse(&self.octets).map_err(internal)
    }
}
