//! The names of ROM SAF's files (Product Output Format, version 2.6, section 5.2).
//!
//! [`FileName`] reads any such name. [`Naming`] gives each profile of a run its name.
//! [`ArchiveAttributes`] describes a file to EUMETSAT's archive.
//!
//! ```
//! use bufr_formats::romsaf::{FileName, Mode};
//!
//! let FileName::Profile(mut name) = "atm20110129_021532_M02_G010_N0018_XXXX.nc".parse()? else {
//!     panic!("not the name of a profile");
//! };
//! assert_eq!((name.start.hour, name.mission.as_str()), (2, "M02"));
//!
//! name.near_real_time = false;
//! name.mode = Mode::Offline;
//! name.version = "0010".into();
//! assert_eq!(name.to_string(), "atm_20110129_021532_M02_G010_O_0018_0010.nc");
//! # Ok::<(), bufr_formats::Error>(())
//! ```

mod archive;
mod grid;
mod naming;
mod parts;
mod profile;
mod summary;

use std::fmt;
use std::str::FromStr;

use crate::Error;
pub use archive::ArchiveAttributes;
pub use grid::GridName;
pub use naming::{Form, Naming, NoSuchForm};
pub use parts::Mode;
pub(crate) use parts::is_word;
pub use profile::ProfileName;
pub(crate) use summary::Summary;

/// The name of any ROM SAF file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileName {
    /// Levels 1 and 2.
    Profile(ProfileName),
    /// Level 3.
    Grid(GridName),
}

impl FromStr for FileName {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (stem, extension) = text.rsplit_once('.').unwrap_or((text, ""));
        let profile = ProfileName::parse(stem, extension).map(Self::Profile);
        profile.or_else(|| GridName::parse(stem, extension).map(Self::Grid)).ok_or_else(|| {
            Error::Invalid(format!(
                "{text:?} is not a ROM SAF name like atm20110129_021532_M02_G010_N0018_XXXX.nc, \
                 atm_20110129_230533_C004_G010_O_0372_0010.nc or zgrid_rbgmet_metop_201107_R_0372_0010.nc"
            ))
        })
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Profile(name) => name.fmt(out),
            Self::Grid(name) => name.fmt(out),
        }
    }
}
