//! Finished rows, which Arrow's consumers and NumPy read in place.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{Array, RecordBatch, RecordBatchIterator};
use arrow_ipc::reader::StreamReader;
use arrow_ipc::writer::StreamWriter;
use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{ArrowError, DataType, SchemaRef};
use bufr_frames::Frame;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyCapsule, PyIterator, PyList, PyString};

use crate::errors::{internal, without_gil};
use crate::geometry;

/// The rows as one record batch. Null numbers and times keep the marks that frames give them.
#[pyclass(frozen, module = "bufr._native")]
pub struct Table(RecordBatch);

/// What `bufr._table` needs to know of a column.
#[derive(IntoPyObject)]
struct ColumnInfo {
    name: String,
    kind: &'static str,
    unit: Option<String>,
    descriptors: Vec<String>,
    nulls: usize,
}

impl Table {
    /// A table of the first `columns` of `frame`.
    pub fn of_columns(frame: Frame, columns: usize) -> PyResult<Self> {
        let batch = frame.into_record_batch().project(&Vec::from_iter(0..columns));
        batch.and_then(geometry::join).map(Self).map_err(internal)
    }

    fn array(&self, column: usize) -> PyResult<&dyn Array> {
        let array = self.0.columns().get(column);
        array.map(AsRef::as_ref).ok_or_else(|| PyIndexError::new_err("there is no such column"))
    }
}

#[pymethods]
impl Table {
    #[getter]
    pub fn rows(&self) -> usize {
        self.0.num_rows()
    }

    fn columns(&self) -> Vec<ColumnInfo> {
        let mut infos = Vec::new();
        for (field, array) in self.0.schema_ref().fields().iter().zip(self.0.columns()) {
            let descriptors = field.metadata().get("descriptor").map_or("", |it| it.as_str());
            infos.push(ColumnInfo {
                name: field.name().clone(),
                kind: kind_of(field.data_type()),
                unit: field.metadata().get("unit").cloned(),
                descriptors: descriptors.split_whitespace().map(str::to_owned).collect(),
                nulls: array.null_count(),
            });
        }
        infos
    }

    /// Where the values of a column that is not text begin. They stay there while the table lives.
    fn address(&self, column: usize) -> PyResult<usize> {
        let array = self.array(column)?;
        let values = array.as_fixed_size_list_opt().map_or(array, |lists| lists.values().as_ref());
        Ok(values.to_data().buffers()[0].as_ptr().expose_provenance())
    }

    /// The first `rows` texts of a column. A run of equal texts shares one object.
    fn texts<'py>(
        &self,
        py: Python<'py>,
        column: usize,
        rows: usize,
    ) -> PyResult<Bound<'py, PyList>> {
        let array = self.array(column)?;
        let texts: Box<dyn Iterator<Item = Option<&str>>> = match array.data_type() {
            DataType::Utf8 => Box::new(array.as_string::<i32>().iter()),
            DataType::LargeUtf8 => Box::new(array.as_string::<i64>().iter()),
            _ => return Err(PyValueError::new_err("the column holds no texts")),
        };
        let list = PyList::empty(py);
        let mut latest_text = None;
        let mut latest_object = None;
        for text in texts.take(rows) {
            if text != latest_text {
                latest_text = text;
                latest_object = text.map(|text| PyString::new(py, text));
            }
            list.append(&latest_object)?;
        }
        Ok(list)
    }

    /// A table of one column, which shares its memory.
    fn select(&self, column: usize) -> PyResult<Self> {
        self.array(column)?;
        self.0.project(&[column]).map(Self).map_err(internal)
    }

    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let schema = FFI_ArrowSchema::try_from(self.0.schema_ref().as_ref()).map_err(internal)?;
        PyCapsule::new_with_value(py, schema, c"arrow_schema")
    }

    /// The protocol lets a producer ignore the schema that is asked for.
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        stream(py, self.0.schema(), [Ok(self.0.clone())].into_iter())
    }

    /// Arrow's stream format, for pickles and copies.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let write = || {
            let mut writer = StreamWriter::try_new(Vec::new(), self.0.schema_ref())?;
            writer.write(&self.0)?;
            writer.into_inner()
        };
        Ok(PyBytes::new(py, &without_gil(py, || write().map_err(internal))?))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, octets: &[u8]) -> PyResult<Self> {
        without_gil(py, || {
            let batch = StreamReader::try_new(octets, None).ok().and_then(|mut it| it.next()?.ok());
            batch.map(Self).ok_or_else(|| PyValueError::new_err("these octets are no table"))
        })
    }
}

fn kind_of(data_type: &DataType) -> &'static str {
    match data_type {
        DataType::Int64 => "integer",
        DataType::Float64 => "float",
        DataType::Timestamp(..) => "time",
        DataType::FixedSizeList(..) => "point",
        _ => "text",
    }
}

/// An Arrow stream with the columns of `model`, which asks `tables` for each batch when it is due.
#[pyfunction]
pub fn stream_of_tables<'py>(
    model: &Table,
    tables: Bound<'py, PyIterator>,
) -> PyResult<Bound<'py, PyCapsule>> {
    let py = tables.py();
    let tables = tables.unbind();
    let schema = model.0.schema();
    let next = move || {
        let batch = Python::try_attach(|py| {
            let table = tables.bind(py).clone().next()?;
            let batch = table.and_then(|table| Ok(table.cast::<Table>()?.get().0.clone()));
            // Arrow passes the text on as a C string.
            Some(batch.map_err(|error| error.to_string().replace('\0', " ")))
        })??;
        let batch = batch.map_err(|text| ArrowError::ExternalError(text.into()));
        Some(batch.and_then(|it| RecordBatch::try_new(Arc::clone(&schema), it.columns().to_vec())))
    };
    stream(py, model.0.schema(), std::iter::from_fn(next))
}

fn stream(
    py: Python<'_>,
    schema: SchemaRef,
    batches: impl Iterator<Item = Result<RecordBatch, ArrowError>> + Send + 'static,
) -> PyResult<Bound<'_, PyCapsule>> {
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)));
    PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
}
