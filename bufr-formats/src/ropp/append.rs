//! Adding profiles to a file without losing anything that it has.
//!
//! A longer profile needs longer dimensions, so the file is written anew. Its attributes and stored
//! numbers are copied, and a file for which that would not keep everything is refused.

use netcdf_reader::{NcAttribute, NcFormat, NcType, NcVariable};

use super::entries::{COMPONENTS, Entry, Numbers, RECORDS, TEXT_DIMENSIONS, Text, for_each_entry};
use super::layout::{Inherited, Layout};
use super::profile::Profile;
use super::read::Reader;
use crate::netcdf::Attributes;
use crate::{Effect, Error, Tally};

/// These would say something false about the values that are added.
const BINDING_ATTRIBUTES: [&str; 5] =
    ["_FillValue", "missing_value", "valid_min", "valid_max", "actual_range"];

/// Why profiles cannot be added to a file without loss.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AppendError {
    /// The file is netCDF-4 or CDF-5, which are only read.
    #[error("it is netCDF-4 or CDF-5, and would become classic netCDF")]
    NotClassic,
    /// The file has these variables, for which a [`Profile`] has no place.
    #[error("its variables {} would be lost", .0.join(", "))]
    OtherVariables(Vec<String>),
    /// The file has this dimension, which is not one of ROPP's.
    #[error("its dimension {0} would be lost")]
    OtherDimension(String),
    /// The attribute of this name cannot be copied, or would not hold for the new profiles.
    #[error("its attribute {0} would be lost")]
    Attribute(String),
    /// The variable of this name is not stored as the new profiles would be.
    #[error("its variable {0} has another type, size, unit, packing or frame than ROPP's")]
    UnusualVariable(String),
    /// The file has values outside its valid ranges, which wider ranges could make valid.
    #[error("it has invalid values that could become valid ({0})")]
    InvalidValues(String),
    /// The file cannot be read.
    #[error(transparent)]
    Unreadable(#[from] Error),
}

impl Layout {
    /// The layout of a file that starts with all that `reader`'s file has, attributes included.
    ///
    /// ```
    /// use bufr_formats::ropp::{self, Layout, Profile, Reader, Writer};
    ///
    /// let mut tally = bufr_formats::Tally::default();
    /// let mut file = Vec::new();
    /// ropp::write(&[Profile::default()], &mut file, &mut tally)?;
    /// let old = Reader::from_bytes(file)?;
    ///
    /// let added = Profile::default();
    /// let mut layout = Layout::extending(&old)?;
    /// layout.include(&added, &mut tally);
    /// let mut writer = Writer::new(layout, Vec::new())?;
    /// writer.copy(&old)?;
    /// writer.write(&added)?;
    /// assert_eq!(Reader::from_bytes(writer.finish()?)?.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If something of the file would be lost or change its meaning.
    pub fn extending(reader: &Reader) -> Result<Self, AppendError> {
        let mut layout = Self {
            processing: Some(reader.processing.clone()),
            inherited: inherit(reader)?,
            ..Self::default()
        };
        for_each_entry(&Profile::default(), &mut |entry| match entry {
            Entry::Text(variable, _) => layout.adopt_text(reader, variable),
            Entry::Numbers(numbers) => layout.adopt_numbers(reader, &numbers),
        })?;
        layout.check_dimensions(reader)?;

        let mut tally = Tally::default();
        for index in 0..reader.len() {
            layout.include(&reader.profile(index, &mut tally)?, &mut Tally::default());
        }
        if let Some((.., cause)) = tally.iter().find(|&(effect, ..)| effect == Effect::Missing) {
            return Err(AppendError::InvalidValues(cause.into()));
        }
        Ok(layout)
    }

    fn adopt_text(&mut self, reader: &Reader, ours: &Text) -> Result<(), AppendError> {
        if reader.file.variable(ours.name).is_none() {
            return Ok(());
        }
        let can_copy =
            |text: &str| text.len() < ours.size && !text.contains(char::REPLACEMENT_CHARACTER);
        if !(0..reader.len()).all(|index| reader.text(ours, index).is_some_and(can_copy)) {
            return Err(AppendError::UnusualVariable(ours.name.into()));
        }
        self.texts.insert(ours.name);
        Ok(())
    }

    fn adopt_numbers(&mut self, reader: &Reader, ours: &Numbers<'_>) -> Result<(), AppendError> {
        let name = ours.variable.name;
        let Some((theirs, stored)) = reader.file.variable(name).zip(reader.numbers.get(name))
        else {
            return Ok(());
        };
        let has_usual_type = match ours.variable.integer_missing {
            Some(_) => theirs.dtype == NcType::Int,
            None => matches!(theirs.dtype, NcType::Float | NcType::Double),
        };
        let decoding = stored.decoding.as_ref().ok().filter(|it| it.is_plain() && has_usual_type);
        let decoding = decoding.ok_or_else(|| AppendError::UnusualVariable(name.into()))?;
        self.ranges.insert(name, decoding.range);
        if let Some((dimension, &levels)) = ours.dimension.zip(stored.records.shape().last()) {
            self.levels.insert(dimension, levels as usize);
        }
        Ok(())
    }

    fn check_dimensions(&self, reader: &Reader) -> Result<(), AppendError> {
        let is_ours = |name: &str| {
            matches!(name, RECORDS | COMPONENTS)
                || TEXT_DIMENSIONS.iter().any(|&(other, _)| other == name)
                || self.levels.contains_key(name)
        };
        match reader.file.dimensions().iter().find(|dimension| !is_ours(&dimension.name)) {
            Some(dimension) => Err(AppendError::OtherDimension(dimension.name.clone())),
            None => Ok(()),
        }
    }
}

fn inherit(reader: &Reader) -> Result<Inherited, AppendError> {
    let file = &reader.file;
    if !matches!(file.format(), NcFormat::Classic | NcFormat::Offset64) {
        return Err(AppendError::NotClassic);
    }
    let others = reader.other_variables();
    if !others.is_empty() {
        return Err(AppendError::OtherVariables(others.into_iter().map(String::from).collect()));
    }
    if let Some(attribute) = file.attributes().iter().find(|it| !Attributes::can_write(it)) {
        return Err(AppendError::Attribute(attribute.name.clone()));
    }
    let mut inherited = Inherited {
        has_wide_offsets: file.format() == NcFormat::Offset64,
        global_attributes: file.attributes().into(),
        ..Inherited::default()
    };
    for variable in file.variables() {
        inherited.variable_attributes.insert(variable.name.clone(), attributes_of(variable)?);
    }
    Ok(inherited)
}

fn attributes_of(variable: &NcVariable) -> Result<Attributes, AppendError> {
    let is_lost = |attribute: &&NcAttribute| {
        BINDING_ATTRIBUTES.contains(&attribute.name.as_str()) || !Attributes::can_write(attribute)
    };
    match variable.attributes.iter().find(is_lost) {
        Some(lost) => Err(AppendError::Attribute(format!("{}:{}", variable.name, lost.name))),
        None => Ok(variable.attributes.as_slice().into()),
    }
}
