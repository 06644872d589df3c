//! A classic netCDF file that is put together in memory, with one record at most.

use std::io::Write;

use netcdf_reader::NcAttrValue;
use netcdf3::DataType;

use crate::Error;
use crate::netcdf::{Attributes, Definition, Header};

pub(super) const FLOAT_FILL: f32 = -9.9999e7;
pub(super) const INTEGER_FILL: i32 = -999;

pub(super) struct NewFile {
    /// The name of the unlimited dimension.
    pub record_dimension: Option<&'static str>,
    pub dimensions: Vec<(&'static str, usize)>,
    pub attributes: Attributes,
    pub variables: Vec<Variable>,
}

impl NewFile {
    pub fn write(self, mut output: impl Write) -> Result<(), Error> {
        let mut definitions = Vec::new();
        let mut fixed = Vec::new();
        let mut record = Vec::new();
        for Variable { definition, octets } in self.variables {
            let first = definition.dimensions.first().copied();
            if first.is_some() && first == self.record_dimension {
                record.push(octets);
            } else {
                fixed.push(octets);
            }
            definitions.push(definition);
        }
        let header = Header {
            has_wide_offsets: false,
            record_dimension: self.record_dimension,
            records: 1,
            dimensions: self.dimensions,
            attributes: self.attributes,
            variables: definitions,
        };
        output.write_all(&header.to_bytes()?)?;
        for octets in fixed.iter().chain(&record) {
            debug_assert!(octets.len() % 4 == 0, "netCDF would pad this variable");
            output.write_all(octets)?;
        }
        Ok(())
    }
}

/// A variable with all its values. Its attributes are added in their order.
pub(super) struct Variable {
    definition: Definition,
    octets: Vec<u8>,
}

impl Variable {
    fn new(name: &str, data_type: DataType, dimensions: &[&'static str], octets: Vec<u8>) -> Self {
        let definition = Definition {
            name: name.into(),
            data_type,
            dimensions: dimensions.into(),
            attributes: Attributes::default(),
        };
        Self { definition, octets }
    }

    /// A missing value becomes [`FLOAT_FILL`].
    pub fn floats<T: Into<Option<f64>>>(
        name: &str,
        dimensions: &[&'static str],
        values: impl IntoIterator<Item = T>,
    ) -> Self {
        let stored =
            values.into_iter().map(|value| value.into().map_or(FLOAT_FILL, |it| it as f32));
        Self::new(name, DataType::F32, dimensions, stored.flat_map(f32::to_be_bytes).collect())
    }

    pub fn integers(
        name: &str,
        dimensions: &[&'static str],
        values: impl IntoIterator<Item = i32>,
    ) -> Self {
        let octets = values.into_iter().flat_map(i32::to_be_bytes).collect();
        Self::new(name, DataType::I32, dimensions, octets)
    }

    /// Each text is cut, or padded with NULs, to `len` octets.
    pub fn texts(
        name: &str,
        dimensions: &[&'static str],
        len: usize,
        texts: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        let mut octets = Vec::new();
        for text in texts {
            let end = octets.len() + len;
            octets.extend_from_slice(text.as_ref().as_bytes());
            octets.resize(end, 0);
        }
        Self::new(name, DataType::U8, dimensions, octets)
    }

    pub fn with(mut self, attribute: &str, text: &str) -> Self {
        self.definition.attributes.supply_text(attribute, text);
        self
    }

    pub fn with_range(self, min: impl Into<f64>, max: impl Into<f64>) -> Self {
        self.with_numbers("valid_range", &[min.into(), max.into()])
    }

    pub fn with_fill(self, fill: impl Into<f64>) -> Self {
        self.with_numbers("_FillValue", &[fill.into()])
    }

    /// The attribute gets the variable's type, as the conventions ask.
    fn with_numbers(mut self, attribute: &str, numbers: &[f64]) -> Self {
        let value = match self.definition.data_type {
            DataType::I32 => NcAttrValue::Ints(numbers.iter().map(|&it| it as i32).collect()),
            _ => NcAttrValue::Floats(numbers.iter().map(|&it| it as f32).collect()),
        };
        self.definition.attributes.set(attribute, value);
        self
    }
}
