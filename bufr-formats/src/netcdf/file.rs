//! Reading netCDF classic and netCDF-4 files.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use netcdf_reader::{
    BytesStorage, DynStorage, FileStorage, NcAttrValue, NcAttribute, NcDimension, NcFile, NcFormat,
    NcOpenOptions, NcSliceInfo, NcSliceInfoElem, NcVariable,
};

use crate::Error;

const MAX_READ_OCTETS: usize = 64 << 20;
/// How many values of a netCDF-4 file are read ahead, over all its variables. They take 16 MB.
const READ_AHEAD_VALUES: u64 = 2 << 20;

/// An open netCDF file of any format.
pub(crate) struct File {
    inner: NcFile,
    octets: u64,
}

impl File {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let storage = FileStorage::from_file(std::fs::File::open(path)?);
        Self::new(Arc::new(storage.map_err(|error| explain(error.into()))?))
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, Error> {
        Self::new(Arc::new(BytesStorage::new(bytes)))
    }

    fn new(storage: DynStorage) -> Result<Self, Error> {
        let octets = storage.len();
        let options = NcOpenOptions {
            chunk_cache_bytes: 16 << 20,
            max_chunk_bytes: MAX_READ_OCTETS,
            max_read_bytes: MAX_READ_OCTETS,
            ..NcOpenOptions::default()
        };
        let inner = NcFile::from_storage_with_options(storage, options).map_err(explain)?;
        // netCDF-4 describes its contents on first use. Once that has worked, it cannot fail.
        inner.root_group().map_err(explain)?;
        Ok(Self { inner, octets })
    }

    pub fn format(&self) -> NcFormat {
        self.inner.format()
    }

    /// The size of the file.
    pub fn octets(&self) -> u64 {
        self.octets
    }

    /// How many values the variables claim to have.
    pub fn values(&self) -> u64 {
        let counts = self.variables().iter().map(|it| it.num_elements().unwrap_or(u64::MAX));
        counts.fold(0, u64::saturating_add)
    }

    pub fn dimensions(&self) -> &[NcDimension] {
        self.inner.dimensions().unwrap_or_default()
    }

    pub fn variables(&self) -> &[NcVariable] {
        self.inner.variables().unwrap_or_default()
    }

    pub fn variable(&self, name: &str) -> Option<&NcVariable> {
        self.variables().iter().find(|variable| variable.name == name)
    }

    /// A variable that may lie in a group, as `pre_Abel/bending_angle` does.
    pub fn variable_at(&self, path: &str) -> Option<&NcVariable> {
        if path.contains('/') { self.inner.variable(path).ok() } else { self.variable(path) }
    }

    /// The global attributes.
    pub fn attributes(&self) -> &[NcAttribute] {
        self.inner.global_attributes().unwrap_or_default()
    }

    pub fn attribute(&self, name: &str) -> Option<&NcAttrValue> {
        let found = self.attributes().iter().find(|attribute| attribute.name == name);
        found.map(|attribute| &attribute.value)
    }

    /// The texts of a character variable, one for each record.
    pub fn texts(&self, name: &str) -> Result<Vec<String>, Error> {
        self.inner.read_variable_as_strings(name).map_err(explain)
    }

    /// All numbers of a variable as they are stored, the last dimension varying fastest.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>, Error> {
        Ok(self.inner.read_variable_as_f64(name).map_err(explain)?.iter().copied().collect())
    }

    /// A reader of a numeric variable whose first dimension counts the records.
    pub fn records(&self, variable: &NcVariable) -> Records {
        let shape = variable.shape();
        let len = shape.first().copied().unwrap_or(0);
        let window_len = match self.format() {
            NcFormat::Nc4 | NcFormat::Nc4Classic => {
                let values_in_a_record = self.values() / len.max(1);
                READ_AHEAD_VALUES / values_in_a_record.max(1)
            }
            _ => 1,
        };
        Records {
            name: variable.name.clone(),
            shape,
            window_len: window_len.max(1),
            window: Mutex::default(),
        }
    }
}

/// Reads one variable record by record.
///
/// Each read from netCDF-4 searches the variable's index of chunks, which takes longer the more
/// records there are. So a window of many records is read at once, and kept.
pub(crate) struct Records {
    name: String,
    shape: Vec<u64>,
    window_len: u64,
    window: Mutex<Window>,
}

#[derive(Default)]
struct Window {
    records: Range<u64>,
    /// `None` if some of these records cannot be read.
    values: Option<Vec<f64>>,
}

impl Records {
    /// The lengths of the variable's dimensions.
    pub fn shape(&self) -> &[u64] {
        &self.shape
    }

    /// The numbers of one record as `file` stores them, the last dimension varying fastest.
    pub fn read(&self, file: &File, index: usize) -> Result<Vec<f64>, Error> {
        let index = index as u64;
        let len = self.shape.first().copied().unwrap_or(0);
        if self.window_len == 1 || index >= len {
            return self.read_range(file, index..index + 1);
        }
        let mut window = self.window.lock().unwrap_or_else(PoisonError::into_inner);
        if !window.records.contains(&index) {
            let start = index - index % self.window_len;
            let records = start..len.min(start + self.window_len);
            *window = Window { values: self.read_range(file, records.clone()).ok(), records };
        }
        // A damaged record must not take its neighbours with it.
        let Some(values) = &window.values else { return self.read_range(file, index..index + 1) };
        let record_len = values.len() / (window.records.end - window.records.start) as usize;
        let start = (index - window.records.start) as usize * record_len;
        Ok(values[start..start + record_len].to_vec())
    }

    fn read_range(&self, file: &File, records: Range<u64>) -> Result<Vec<f64>, Error> {
        let mut slice = NcSliceInfo::all(self.shape.len());
        if let Some(first) = slice.selections.first_mut() {
            *first = NcSliceInfoElem::Slice { start: records.start, end: records.end, step: 1 };
        }
        let values = file.inner.read_variable_slice_as_f64(&self.name, &slice).map_err(explain)?;
        Ok(values.as_slice().map_or_else(|| values.iter().copied().collect(), <[f64]>::to_vec))
    }
}

fn explain(error: netcdf_reader::Error) -> Error {
    if matches!(error, netcdf_reader::Error::InvalidMagic) {
        return Error::Invalid("not a netCDF file".into());
    }
    // The library gives the number of a filter that it lacks only as text.
    let text = error.to_string();
    let filter = text.split_once("unsupported filter: filter id ");
    match filter.and_then(|(_, id)| id.parse().ok()) {
        Some(id) => Error::UnsupportedFilter { id },
        None => Error::Invalid(format!("damaged netCDF: {text}")),
    }
}
