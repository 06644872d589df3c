//! Reading profiles from netCDF.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use netcdf_reader::{
    BytesStorage, DynStorage, FileStorage, NcFile, NcOpenOptions, NcSliceInfo, NcSliceInfoElem,
    NcVariable,
};

use super::blocks::{BackgroundStamp, Stamp};
use super::decoding::{Decoding, OutOfRange};
use super::profile::UNKNOWN;
use super::schema::{Block, Column, Variable};
use super::{Level1a, Level1b, Level2a, Level2b, Level2c, Processing, Profile, Reference};
use crate::{Effect, Error, Tally};

const TEXTS: [&str; 4] = ["leo_id", "gns_id", "stn_id", "bg_source"];
/// Deflate cannot do better than about 1,030 to 1.
const MAX_VALUES_PER_OCTET: u64 = 1000;
/// The header of a profile does not compress to less.
const MIN_OCTETS_PER_PROFILE: u64 = 16;
const MAX_READ_OCTETS: usize = 64 << 20;

/// An open ROPP file: netCDF classic or netCDF-4, with one profile or many.
/// The [module](super) has an example.
pub struct Reader {
    file: NcFile,
    len: usize,
    max_levels: usize,
    processing: Processing,
    /// For each of [`TEXTS`], one for each profile, or none.
    texts: [Vec<String>; 4],
}

impl Reader {
    /// The most levels in a block unless [`with_max_levels`](Self::with_max_levels) says otherwise.
    pub const DEFAULT_MAX_LEVELS: usize = 500_000;

    /// Opens a file, of which only the profiles that are asked for will be read.
    ///
    /// # Errors
    ///
    /// If it is not netCDF, not ROPP, or claims more values than a file of its size can hold.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(Arc::new(FileStorage::from_file(File::open(path)?).map_err(damaged)?))
    }

    /// Opens a file that is in memory.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, Error> {
        Self::new(Arc::new(BytesStorage::new(bytes)))
    }

    /// The same reader with another limit on the levels of a block.
    #[must_use]
    pub fn with_max_levels(self, max_levels: usize) -> Self {
        Self { max_levels, ..self }
    }

    /// The number of profiles.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no profile.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The names of the variables for which a [`Profile`] has no place.
    pub fn other_variables(&self) -> Vec<&str> {
        fn has<B: Block>(name: &str) -> bool {
            B::COLUMNS.iter().any(|column| column.variable.name == name)
        }
        let blocks = [
            has::<Stamp>,
            has::<BackgroundStamp>,
            has::<Reference>,
            has::<Level1a>,
            has::<Level1b>,
            has::<Level2a>,
            has::<Level2b>,
            has::<Level2c>,
        ];
        let names = self.file.variables().unwrap_or_default().iter().map(NcVariable::name);
        names
            .filter(|name| {
                *name != "occ_id" && !TEXTS.contains(name) && !blocks.iter().any(|has| has(name))
            })
            .collect()
    }

    /// Reads the profile at `index`, counted from 0, in ROPP's usual units. Values outside the
    /// file's own ranges become missing, and levels without a coordinate are dropped.
    ///
    /// # Errors
    ///
    /// If there is no such profile, its data is damaged, or it has too many levels.
    pub fn profile(&self, index: usize, tally: &mut Tally) -> Result<Profile, Error> {
        if index >= self.len {
            return Err(Error::Invalid(format!("the file has only {} profiles", self.len)));
        }
        let [leo_id, gns_id, stn_id, source] =
            self.texts.each_ref().map(|texts| texts.get(index).cloned());
        let background = self.block::<BackgroundStamp>(index, tally)?.pop().unwrap_or_default();
        let mut profile = Profile {
            leo_id: leo_id.unwrap_or_default(),
            gns_id: gns_id.unwrap_or_default(),
            stn_id: stn_id.unwrap_or_default(),
            processing: self.processing.clone(),
            reference: self.block(index, tally)?.pop().unwrap_or_default(),
            background: source.map(|source| background.with_source(source)),
            level1a: self.block(index, tally)?,
            level1b: self.block(index, tally)?,
            level2a: self.block(index, tally)?,
            level2b: self.block(index, tally)?,
            level2c: self
                .block(index, tally)?
                .pop()
                .filter(|surface| *surface != Level2c::default()),
            ..Profile::default()
        };
        self.block::<Stamp>(index, tally)?.pop().unwrap_or_default().apply(&mut profile, tally);
        profile.drop_unplaced_levels(tally);
        Ok(profile)
    }

    fn new(storage: DynStorage) -> Result<Self, Error> {
        let octets = storage.len();
        let options = NcOpenOptions {
            chunk_cache_bytes: 16 << 20,
            max_chunk_bytes: MAX_READ_OCTETS,
            max_read_bytes: MAX_READ_OCTETS,
            ..NcOpenOptions::default()
        };
        let file =
            NcFile::from_storage_with_options(storage, options).map_err(|error| match error {
                netcdf_reader::Error::InvalidMagic => Error::Invalid("not a netCDF file".into()),
                _ => damaged(error),
            })?;
        let variables = file.variables().map_err(damaged)?;
        let receiver =
            variables.iter().find(|variable| variable.name == "leo_id" && variable.ndim() == 2);
        let receiver = receiver.ok_or_else(|| {
            Error::Invalid(
                "not a ROPP file: it has no variable leo_id(dim_unlim, dim_char04)".into(),
            )
        })?;
        let len = receiver.dimensions[0].size;
        let values = variables
            .iter()
            .map(|variable| variable.num_elements().unwrap_or(u64::MAX))
            .fold(0, u64::saturating_add);
        if len > octets / MIN_OCTETS_PER_PROFILE || values / MAX_VALUES_PER_OCTET > octets {
            return Err(Error::TooLarge(format!(
                "the file claims {values} values in {len} profiles, but has only {octets} octets"
            )));
        }

        let mut processing = Processing::default();
        for (name, text) in processing.attributes() {
            let found =
                file.global_attribute(name).ok().and_then(|attribute| attribute.value.as_string());
            *text = found
                .map(|found| trimmed(&found))
                .filter(|found| found != UNKNOWN)
                .unwrap_or_default();
        }
        let mut texts = <[Vec<String>; 4]>::default();
        for (name, texts) in TEXTS.into_iter().zip(&mut texts) {
            let Ok(variable) = file.variable(name) else { continue };
            if !matches!(variable.shape()[..], [records, 1..=1024] if records == len) {
                return Err(misshapen(variable, "one short text for each profile"));
            }
            *texts = file.read_variable_as_strings(name).map_err(damaged)?;
            texts.iter_mut().for_each(|text| *text = trimmed(text));
        }
        Ok(Self {
            file,
            len: len as usize,
            max_levels: Self::DEFAULT_MAX_LEVELS,
            processing,
            texts,
        })
    }

    /// The levels of a block; one if it has no dimension; none if the file lacks it.
    fn block<B: Block>(&self, index: usize, tally: &mut Tally) -> Result<Vec<B>, Error> {
        let find = |column: &Column<B>| self.file.variable(column.variable.name).ok();
        let Some(first) = B::COLUMNS.iter().find_map(find) else { return Ok(Vec::new()) };
        let count = B::DIMENSION.and(first.dimensions.last()).map_or(1, |dimension| dimension.size);
        if count > self.max_levels.max(1) as u64 {
            let (name, limit) = (&first.name, self.max_levels);
            return Err(Error::TooLarge(format!(
                "{name} has {count} levels, but the limit is {limit}"
            )));
        }
        let mut levels = vec![B::default(); count as usize];
        for column in B::COLUMNS {
            let name = column.variable.name;
            match find(column) {
                Some(variable) => {
                    self.check_shape(&column.variable, variable, B::DIMENSION.map(|_| count))?;
                    self.fill(column, variable, index, &mut levels, tally)?;
                }
                None if column.variable.optional => {}
                None => tally.add(
                    Effect::Warning,
                    1,
                    format_args!("the file lacks the variable {name}"),
                ),
            }
        }
        Ok(levels)
    }

    fn check_shape(
        &self,
        ours: &Variable,
        theirs: &NcVariable,
        levels: Option<u64>,
    ) -> Result<(), Error> {
        let expected = [Some(self.len as u64), ours.frame.map(|_| 3), levels];
        let expected: Vec<_> = expected.into_iter().flatten().collect();
        if theirs.shape() == expected {
            Ok(())
        } else {
            Err(misshapen(theirs, &format!("{expected:?}")))
        }
    }

    fn fill<B: Block>(
        &self,
        column: &Column<B>,
        variable: &NcVariable,
        index: usize,
        levels: &mut [B],
        tally: &mut Tally,
    ) -> Result<(), Error> {
        let name = column.variable.name;
        let mut record = NcSliceInfo::all(variable.ndim());
        record.selections[0] = NcSliceInfoElem::Index(index as u64);
        let stored = self.file.read_variable_slice_as_f64(name, &record).map_err(damaged)?;
        let fill =
            self.file.global_attribute("_FillValue").ok().and_then(|fill| fill.value.as_f64());
        let decoding = match Decoding::new(&column.variable, variable, fill) {
            Ok(decoding) => decoding,
            Err(reason) => {
                let has_values = stored.iter().any(|&value| value > super::schema::MISSING);
                tally.add(
                    Effect::Warning,
                    has_values.into(),
                    format_args!("{name} set to missing: {reason}"),
                );
                return Ok(());
            }
        };
        let (mut stored, mut refused) = (stored.iter(), 0);
        for component in 0..column.variable.components() {
            for (level, &value) in levels.iter_mut().zip(&mut stored) {
                match decoding.value(value) {
                    Ok(value) => (column.get_mut)(level)[component] = value,
                    Err(OutOfRange) => refused += 1,
                }
            }
        }
        tally.add(
            Effect::Missing,
            refused,
            format_args!("{name} is outside the file's valid range"),
        );
        Ok(())
    }
}

fn trimmed(text: &str) -> String {
    text.split('\0').next().unwrap_or_default().trim().to_owned()
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("damaged netCDF: {error}"))
}

fn misshapen(variable: &NcVariable, expected: &str) -> Error {
    Error::Invalid(format!(
        "{} has the shape {:?}; expected {expected}",
        variable.name,
        variable.shape()
    ))
}
