//! Reading any variable as one value for each record.

use netcdf_reader::{NcDimension, NcType, NcVariable};

use crate::ground::error::ReadError;
use crate::netcdf::File;

/// A day of SuomiNet's global network has 40,000.
const MAX_RECORDS: usize = 500_000;
/// The longest name of a station or site.
const MAX_TEXT_LEN: u64 = 256;

/// The places in a file's variable of total delays.
pub(super) struct Records<'a> {
    pub file: &'a File,
    dimensions: &'a [NcDimension],
    pub len: usize,
}

impl<'a> Records<'a> {
    pub fn new(file: &'a File, delay: &'static str) -> Result<Self, ReadError> {
        let variable = file.variable(delay).ok_or(ReadError::Absent { name: delay })?;
        let len = variable.shape().into_iter().fold(1, u64::saturating_mul);
        if len > MAX_RECORDS as u64 {
            return Err(ReadError::TooLarge { limit: MAX_RECORDS, unit: "samples" });
        }
        Ok(Self { file, dimensions: variable.dimensions(), len: len as usize })
    }

    /// The numbers as the file stores them.
    pub fn numbers(
        &self,
        name: &'static str,
        variable: &NcVariable,
    ) -> Result<Vec<f64>, ReadError> {
        self.spread(name, variable.dimensions(), || Ok(self.file.numbers(name)?))
    }

    /// A text for each record, or `None` if the file lacks the variable.
    pub fn texts(&self, name: &'static str) -> Result<Option<Vec<String>>, ReadError> {
        let Some(variable) = self.file.variable(name) else { return Ok(None) };
        let dimensions = match variable.dimensions() {
            [outer @ .., last] if self.position(last).is_none() && last.size <= MAX_TEXT_LEN => {
                outer
            }
            all => all,
        };
        let trimmed = |text: &String| text.split('\0').next().unwrap_or_default().trim().to_owned();
        let read = || Ok(self.file.texts(name)?.iter().map(trimmed).collect());
        self.spread(name, dimensions, read).map(Some)
    }

    /// A character for each record. It is a blank where the file has none.
    pub fn letters(&self, name: &'static str) -> Result<Vec<char>, ReadError> {
        let variable = self.file.variable(name);
        let Some(variable) =
            variable.filter(|it| matches!(it.dtype, NcType::Char | NcType::String))
        else {
            return Ok(vec![' '; self.len]);
        };
        // The library joins the letters along the last dimension, and drops trailing NULs.
        let row_len = variable.shape().last().map_or(1, |&len| len as usize);
        self.spread(name, variable.dimensions(), || {
            let rows = self.file.texts(name)?;
            let row_len = if rows.len() == self.len { 1 } else { row_len };
            let padded = rows.iter().map(|row| row.chars().chain(std::iter::repeat(' ')));
            Ok(padded.flat_map(|row| row.take(row_len)).collect())
        })
    }

    fn position(&self, dimension: &NcDimension) -> Option<usize> {
        self.dimensions.iter().position(|it| it.name == dimension.name && it.size == dimension.size)
    }

    /// Repeats the values that `read` gives along the dimensions that they do not have.
    fn spread<T: Clone>(
        &self,
        name: &'static str,
        dimensions: &[NcDimension],
        read: impl FnOnce() -> Result<Vec<T>, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let names = |list: &[NcDimension]| list.iter().map(|it| it.name.clone()).collect();
        let misfit = || ReadError::Dimensions {
            variable: name,
            found: names(dimensions),
            expected: names(self.dimensions),
        };
        if self.len == 0 {
            return Ok(Vec::new());
        }
        // How far a step along each dimension of the records moves among the values.
        let mut strides = vec![0; self.dimensions.len()];
        let mut count = 1;
        for dimension in dimensions.iter().rev() {
            let position = self.position(dimension).filter(|&position| strides[position] == 0);
            strides[position.ok_or_else(misfit)?] = count;
            count *= dimension.size as usize;
        }
        let values = read()?;
        if values.len() != count {
            return Err(misfit());
        }
        let value_of = |mut record: usize| {
            let mut index = 0;
            for (dimension, stride) in self.dimensions.iter().zip(&strides).rev() {
                index += record % dimension.size as usize * stride;
                record /= dimension.size as usize;
            }
            values[index].clone()
        };
        Ok((0..self.len).map(value_of).collect())
    }
}
