//! Telling files apart by their contents, and joining the two halves of an occultation.

use std::path::Path;

use super::error::ReadError;
use super::source::Source;
use super::{aws, levels, ucar};
use crate::Tally;
use crate::netcdf::File;
use crate::ropp::{self, Profile, Reader};

/// An open netCDF file of occultations. The [module](super) has an example.
#[allow(clippy::large_enum_variant, reason = "a value lives only until it is matched")]
#[non_exhaustive]
pub enum Contents {
    /// A ROPP file.
    Ropp(Reader),
    /// A file of CDAAC or of the AWS archive.
    Product(Product),
}

impl Contents {
    /// Opens a file, and finds out what it holds.
    ///
    /// # Errors
    ///
    /// If it is not netCDF, or is of none of the known kinds.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::new(File::open(path.as_ref())?)
    }

    /// Opens a file that is in memory.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, ReadError> {
        Self::new(File::from_bytes(bytes)?)
    }

    fn new(file: File) -> Result<Self, ReadError> {
        let has_any = |names: &[&str]| names.iter().any(|name| file.variable_at(name).is_some());
        let kind = if has_any(&["mission"]) && has_any(&["lat_bnd", "mnt"]) {
            return Err(ReadError::Level3);
        } else if has_any(&["leo_id"]) {
            return Ok(Self::Ropp(Reader::new(file)?));
        } else if has_any(&["Bend_ang"]) && has_any(&["Impact_parm", "Impact_height"]) {
            Kind::UcarDry
        } else if has_any(&["MSL_alt"]) && has_any(&["Vp", "sph"]) {
            Kind::UcarMoist
        } else if has_any(&[aws::FIRST.impact, aws::SECOND.impact]) {
            Kind::AwsDry
        } else if has_any(&[aws::FIRST.vapour_pressure, aws::SECOND.vapour_pressure]) {
            Kind::AwsMoist
        } else if has_any(&["exL1", "excessPhase", "excess_phase"]) {
            return Err(ReadError::ExcessPhase);
        } else {
            return Err(ReadError::OtherNetcdf);
        };
        let source = Source { file, max_levels: Reader::DEFAULT_MAX_LEVELS };
        Ok(Self::Product(Product { source, kind }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    UcarDry,
    UcarMoist,
    AwsDry,
    AwsMoist,
}

/// An open file of CDAAC or of the AWS archive. The [module](super) has an example.
pub struct Product {
    source: Source,
    kind: Kind,
}

impl Product {
    /// The same product with another limit on the levels of a block.
    #[must_use]
    pub fn with_max_levels(mut self, max_levels: usize) -> Self {
        self.source.max_levels = max_levels;
        self
    }

    /// Which half of which occultation this is, if the file says so.
    pub fn half(&self) -> Option<Half> {
        let occultation = match self.kind {
            Kind::UcarDry | Kind::UcarMoist => self.source.text("fileStamp")?,
            Kind::AwsDry | Kind::AwsMoist => aws::occultation(&self.source)?,
        };
        Some(Half { occultation, is_moist: matches!(self.kind, Kind::UcarMoist | Kind::AwsMoist) })
    }

    /// Reads the profile, with its levels in the file's order. Implausible values become missing,
    /// and levels without a coordinate are dropped.
    ///
    /// # Errors
    ///
    /// If the data is damaged, the variables differ in length, or there are too many levels.
    pub fn profile(&self, tally: &mut Tally) -> Result<Profile, ReadError> {
        let mut profile = match self.kind {
            Kind::UcarDry => ucar::dry(&self.source, tally)?,
            Kind::UcarMoist => ucar::moist(&self.source, tally)?,
            Kind::AwsDry => aws::dry(&self.source, tally)?,
            Kind::AwsMoist => aws::moist(&self.source, tally)?,
        };
        profile.drop_unplaced_levels(tally);
        levels::complete(&mut profile);
        levels::check_magnitudes(&profile, tally);
        Ok(profile)
    }
}

/// Identifies the dry or the moist half of an occultation, so that the other can be looked up.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Half {
    occultation: String,
    is_moist: bool,
}

impl Half {
    /// The other half of the same occultation.
    #[must_use]
    pub fn other(&self) -> Self {
        Self { occultation: self.occultation.clone(), is_moist: !self.is_moist }
    }

    /// Whether this half has pressure, temperature and humidity.
    pub fn is_moist(&self) -> bool {
        self.is_moist
    }
}

/// The profile of the dry half of an occultation, with level 2b from that of the moist half.
pub fn join(mut dry: Profile, moist: Profile) -> Profile {
    if moist.pcd.is_some_and(|pcd| pcd & ropp::pcd::METEOROLOGY_NOT_NOMINAL != 0) {
        let flags = ropp::pcd::NOT_NOMINAL | ropp::pcd::METEOROLOGY_NOT_NOMINAL;
        dry.pcd = Some(dry.pcd.unwrap_or(0) | flags);
    }
    dry.level2b = moist.level2b;
    dry
}
