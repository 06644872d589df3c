//! Reading profiles from netCDF.

use std::collections::BTreeMap;
use std::path::Path;

use super::blocks::{BackgroundStamp, Level2c, Stamp};
use super::decoding::{Decoding, OutOfRange, Unusable, is_marked_vector};
use super::entries::{
    BG_SOURCE, CENTRE, Entry, GNS_ID, LEO_ID, OCC_ID, STN_ID, TEXTS, Text, VERSION, visit_entries,
};
use super::profile::{Processing, Profile, UNKNOWN};
use super::schema::{Block, Column, MISSING};
use crate::netcdf::{File, Records};
use crate::{Effect, Error, Tally};

/// Deflate cannot do better than about 1,030 to 1.
const MAX_VALUES_PER_OCTET: u64 = 1000;
/// The header of a profile does not compress to less.
const MIN_OCTETS_PER_PROFILE: u64 = 16;

/// An open ROPP file: netCDF classic or netCDF-4, with one profile or many.
/// The [module](super) has an example.
///
/// Profiles can be read in any order. For netCDF-4 the file's order is the fastest.
pub struct Reader {
    pub(super) file: File,
    len: usize,
    max_levels: usize,
    pub(super) processing: Processing,
    /// The text variables that the file has, each with a text for each profile.
    texts: BTreeMap<&'static str, Vec<String>>,
    /// The numeric variables that the file has.
    pub(super) numbers: BTreeMap<&'static str, StoredVariable>,
}

/// How to read one numeric variable of a file.
pub(super) struct StoredVariable {
    pub records: Records,
    pub decoding: Result<Decoding, Unusable>,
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
        Self::new(File::open(path.as_ref())?)
    }

    /// Opens a file that is in memory.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, Error> {
        Self::new(File::from_bytes(bytes)?)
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
        let is_known =
            |name| self.numbers.contains_key(name) || TEXTS.iter().any(|text| text.name == name);
        let names = self.file.variables().iter().map(|variable| variable.name.as_str());
        names.filter(|&name| !is_known(name)).collect()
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
        let text = |variable| self.text(variable, index).map(String::from);
        let background: BackgroundStamp = self.single(index, tally)?;
        let surface: Level2c = self.single(index, tally)?;
        let mut profile = Profile {
            leo_id: text(&LEO_ID).unwrap_or_default(),
            gns_id: text(&GNS_ID).unwrap_or_default(),
            stn_id: text(&STN_ID).unwrap_or_default(),
            processing: self.processing_of(index),
            reference: self.single(index, tally)?,
            background: text(&BG_SOURCE).map(|source| background.with_source(source)),
            level1a: self.block(index, tally)?,
            level1b: self.block(index, tally)?,
            level2a: self.block(index, tally)?,
            level2b: self.block(index, tally)?,
            level2c: (surface != Level2c::default()).then_some(surface),
            bufr: self.single(index, tally)?,
            ..Profile::default()
        };
        self.single::<Stamp>(index, tally)?.apply(&mut profile, tally);
        profile.drop_unplaced_levels(tally);
        Ok(profile)
    }

    pub(crate) fn new(file: File) -> Result<Self, Error> {
        let len = count_profiles(&file)?;
        let mut texts = BTreeMap::new();
        for variable in TEXTS {
            match read_texts(&file, variable, len) {
                Ok(found) => texts.extend(found.map(|found| (variable.name, found))),
                // A profile builds its identifier anew, so it can do without the stored one.
                Err(_) if variable.name == OCC_ID.name => {}
                Err(error) => return Err(error),
            }
        }

        let global_fill = file.attribute("_FillValue").and_then(|fill| fill.as_f64());
        let mut numbers = BTreeMap::new();
        visit_entries(&Profile::default(), |entry| {
            if let Entry::Numbers(ours) = entry
                && let Some(theirs) = file.variable(ours.variable.name)
            {
                let records = file.records(theirs);
                let decoding = Decoding::new(ours.variable, theirs, global_fill);
                numbers.insert(ours.variable.name, StoredVariable { records, decoding });
            }
        });

        let mut processing = Processing::default();
        for (name, text) in processing.attributes() {
            let found = file.attribute(name).and_then(|value| value.as_string());
            *text = unless_unknown(trimmed(&found.unwrap_or_default()));
        }
        Ok(Self { file, len, max_levels: Self::DEFAULT_MAX_LEVELS, processing, texts, numbers })
    }

    /// One profile's text, if the file has the variable.
    pub(super) fn text(&self, variable: &Text, index: usize) -> Option<&str> {
        self.texts.get(variable.name)?.get(index).map(String::as_str)
    }

    /// One profile's numbers exactly as they are stored, if the file has the variable.
    pub(super) fn stored(&self, name: &str, index: usize) -> Option<Result<Vec<f64>, Error>> {
        Some(self.numbers.get(name)?.records.read(&self.file, index))
    }

    /// The global attributes, and in their place what the profile states for itself.
    fn processing_of(&self, index: usize) -> Processing {
        let own = |variable| self.text(variable, index).filter(|text| !text.is_empty());
        let mut processing = self.processing.clone();
        if let Some(centre) = own(&CENTRE) {
            processing.processing_centre = unless_unknown(centre);
        }
        if let Some(version) = own(&VERSION) {
            processing.software_version = unless_unknown(version);
        }
        processing
    }

    /// A block that has no levels. All its values are missing if the file lacks it.
    fn single<B: Block>(&self, index: usize, tally: &mut Tally) -> Result<B, Error> {
        Ok(self.block(index, tally)?.pop().unwrap_or_default())
    }

    /// The levels of a block; one if it has no dimension; none if the file lacks it.
    fn block<B: Block>(&self, index: usize, tally: &mut Tally) -> Result<Vec<B>, Error> {
        let find = |column: &Column<B>| self.numbers.get_key_value(column.variable.name);
        let Some((first_name, first)) = B::COLUMNS.iter().find_map(find) else {
            return Ok(Vec::new());
        };
        let count = B::DIMENSION.and(first.records.shape().last().copied()).unwrap_or(1);
        if count > self.max_levels.max(1) as u64 {
            let limit = self.max_levels;
            return Err(Error::TooLarge(format!(
                "{first_name} has {count} levels, but the limit is {limit}"
            )));
        }

        let mut levels = vec![B::default(); count as usize];
        for column in B::COLUMNS {
            let variable = &column.variable;
            let Some(stored) = self.numbers.get(variable.name) else {
                if !variable.optional {
                    tally.warn(format_args!("the file lacks the variable {}", variable.name));
                }
                continue;
            };
            let mut shape = vec![self.len as u64];
            shape.extend(variable.frame.map(|_| 3));
            shape.extend(B::DIMENSION.map(|_| count));
            if stored.records.shape() != shape {
                return Err(misshapen(
                    variable.name,
                    stored.records.shape(),
                    &format!("{shape:?}"),
                ));
            }
            let numbers = stored.records.read(&self.file, index)?;
            match &stored.decoding {
                Ok(decoding) => fill(&mut levels, column, &numbers, decoding, tally),
                Err(reason) if numbers.iter().any(|&number| number > MISSING) => {
                    tally.warn(format_args!("{} set to missing: {reason}", variable.name));
                }
                Err(_) => {}
            }
        }
        Ok(levels)
    }
}

/// Sets one field of each level. `stored` has all levels of the first component, then the next.
fn fill<B>(
    levels: &mut [B],
    column: &Column<B>,
    stored: &[f64],
    decoding: &Decoding,
    tally: &mut Tally,
) {
    let count = levels.len();
    let mut out_of_range = 0;
    for (index, level) in levels.iter_mut().enumerate() {
        let component =
            |number: usize| stored.get(number * count + index).copied().unwrap_or(MISSING);
        let places = (column.get_mut)(level);
        if places.len() == 3 && is_marked_vector([0, 1, 2].map(component)) {
            continue;
        }
        for (number, place) in places.iter_mut().enumerate() {
            match decoding.value(component(number)) {
                Ok(value) => *place = value,
                Err(OutOfRange) => out_of_range += 1,
            }
        }
    }
    let name = column.variable.name;
    tally.add(
        Effect::Missing,
        out_of_range,
        format_args!("{name} is outside the file's valid range"),
    );
}

/// Also refuses a file that claims more than its size allows.
fn count_profiles(file: &File) -> Result<usize, Error> {
    let Some(&[len, _]) = file.variable(LEO_ID.name).map(|it| it.shape()).as_deref() else {
        return Err(Error::Invalid(
            "not a ROPP file: it has no variable leo_id(dim_unlim, dim_char04)".into(),
        ));
    };
    let values = file.values();
    let octets = file.octets();
    if len > octets / MIN_OCTETS_PER_PROFILE || values / MAX_VALUES_PER_OCTET > octets {
        return Err(Error::TooLarge(format!(
            "the file claims {values} values in {len} profiles, but has only {octets} octets"
        )));
    }
    Ok(len as usize)
}

fn read_texts(file: &File, variable: &Text, profiles: usize) -> Result<Option<Vec<String>>, Error> {
    let Some(shape) = file.variable(variable.name).map(|it| it.shape()) else { return Ok(None) };
    if !matches!(shape[..], [records, 1..=1024] if records == profiles as u64) {
        return Err(misshapen(variable.name, &shape, "one short text for each profile"));
    }
    Ok(Some(file.texts(variable.name)?.iter().map(|text| trimmed(text).into()).collect()))
}

fn trimmed(text: &str) -> &str {
    text.split('\0').next().unwrap_or_default().trim()
}

fn unless_unknown(text: &str) -> String {
    if text == UNKNOWN { String::new() } else { text.into() }
}

fn misshapen(name: &str, shape: &[u64], expected: &str) -> Error {
    Error::Invalid(format!("{name} has the shape {shape:?}; expected {expected}"))
}
