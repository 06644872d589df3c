//! The header of a classic netCDF file.
//!
//! The `netcdf3` library writes only the header. Its records need a seekable output, and time that
//! grows with the square of their number, so each format writes its own.

use std::cell::RefCell;
use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::rc::Rc;

use netcdf_reader::{NcAttrValue, NcAttribute};
use netcdf3::{DataSet, DataType, FileWriter, InvalidDataSet, Version};

use crate::Error;

/// All that a classic file states before its data.
pub(crate) struct Header {
    /// Whether this is the variant of the format that has 64-bit offsets.
    pub has_wide_offsets: bool,
    /// The name of the unlimited dimension, if there is one.
    pub record_dimension: Option<&'static str>,
    pub records: usize,
    /// The name and length of each other dimension.
    pub dimensions: Vec<(&'static str, usize)>,
    pub attributes: Attributes,
    pub variables: Vec<Definition>,
}

/// One variable of a [`Header`].
pub(crate) struct Definition {
    pub name: String,
    pub data_type: DataType,
    pub dimensions: Vec<&'static str>,
    pub attributes: Attributes,
}

/// The attributes of a file or a variable, in their order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes(Vec<NcAttribute>);

impl From<&[NcAttribute]> for Attributes {
    fn from(attributes: &[NcAttribute]) -> Self {
        Self(attributes.to_vec())
    }
}

impl Attributes {
    /// Sets an attribute, in place of any of that name.
    pub fn set(&mut self, name: &str, value: NcAttrValue) {
        match self.0.iter_mut().find(|attribute| attribute.name == name) {
            Some(attribute) => attribute.value = value,
            None => self.0.push(NcAttribute { name: name.into(), value }),
        }
    }

    /// Adds an attribute, unless there is one of that name.
    pub fn supply(&mut self, name: &str, value: NcAttrValue) {
        if self.0.iter().all(|attribute| attribute.name != name) {
            self.set(name, value);
        }
    }

    /// As [`supply`](Self::supply), for a text.
    pub fn supply_text(&mut self, name: &str, text: &str) {
        self.supply(name, NcAttrValue::Chars(text.into()));
    }

    /// Whether an attribute can be written as it was read. Text that was not UTF-8 cannot.
    pub fn can_write(attribute: &NcAttribute) -> bool {
        use NcAttrValue::{Bytes, Chars, Doubles, Floats, Ints, Shorts};
        match &attribute.value {
            Chars(text) => !text.contains(char::REPLACEMENT_CHARACTER),
            value => matches!(value, Bytes(_) | Shorts(_) | Ints(_) | Floats(_) | Doubles(_)),
        }
    }

    fn add_to_file(&self, set: &mut DataSet) -> Result<(), InvalidDataSet> {
        for NcAttribute { name, value } in &self.0 {
            match value.clone() {
                NcAttrValue::Chars(text) => set.add_global_attr_string(name, text)?,
                NcAttrValue::Bytes(values) => set.add_global_attr_i8(name, values)?,
                NcAttrValue::Shorts(values) => set.add_global_attr_i16(name, values)?,
                NcAttrValue::Ints(values) => set.add_global_attr_i32(name, values)?,
                NcAttrValue::Floats(values) => set.add_global_attr_f32(name, values)?,
                other => set.add_global_attr_f64(name, other.as_f64_vec().unwrap_or_default())?,
            }
        }
        Ok(())
    }

    fn add_to_variable(&self, set: &mut DataSet, variable: &str) -> Result<(), InvalidDataSet> {
        for NcAttribute { name, value } in &self.0 {
            match value.clone() {
                NcAttrValue::Chars(text) => set.add_var_attr_string(variable, name, text)?,
                NcAttrValue::Bytes(values) => set.add_var_attr_i8(variable, name, values)?,
                NcAttrValue::Shorts(values) => set.add_var_attr_i16(variable, name, values)?,
                NcAttrValue::Ints(values) => set.add_var_attr_i32(variable, name, values)?,
                NcAttrValue::Floats(values) => set.add_var_attr_f32(variable, name, values)?,
                other => {
                    set.add_var_attr_f64(variable, name, other.as_f64_vec().unwrap_or_default())?
                }
            }
        }
        Ok(())
    }
}

impl Header {
    /// The octets before the data.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let refused = |error: &dyn std::fmt::Debug| {
            Error::Invalid(format!("netCDF cannot hold this data: {error:?}"))
        };
        let set = self.data_set().map_err(|error| refused(&error))?;
        let version = if self.has_wide_offsets { Version::Offset64Bit } else { Version::Classic };
        let buffer = SharedBuffer::default();
        FileWriter::open_seek_write("", Box::new(buffer.clone()))
            .and_then(|mut writer| writer.set_def(&set, version, 0))
            .map_err(|error| refused(&error))?;
        Ok(buffer.0.take().into_inner())
    }

    fn data_set(&self) -> Result<DataSet, InvalidDataSet> {
        let mut set = DataSet::new();
        if let Some(name) = self.record_dimension {
            set.set_unlimited_dim(name, self.records)?;
        }
        for &(name, len) in &self.dimensions {
            set.add_fixed_dim(name, len)?;
        }
        self.attributes.add_to_file(&mut set)?;
        for variable in &self.variables {
            set.add_var(&variable.name, &variable.dimensions, variable.data_type.clone())?;
            variable.attributes.add_to_variable(&mut set, &variable.name)?;
        }
        Ok(set)
    }
}

/// Memory that can be read after `netcdf3` has taken it for its own.
#[derive(Clone, Default)]
struct SharedBuffer(Rc<RefCell<Cursor<Vec<u8>>>>);

impl Write for SharedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for SharedBuffer {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.borrow_mut().seek(position)
    }
}
