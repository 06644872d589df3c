//! The names of ROM SAF's files (Product Output Format, version 2.6, section 5.2).
//!
//! ```
//! use bufr_formats::romsaf::{FileName, Mode};
//!
//! let FileName::Profile(mut name) = "atm20110129_021532_M02_G010_N0018_XXXX.nc".parse()? else {
//!     panic!("not the name of a profile");
//! };
//! assert_eq!((name.start.hour, name.mission.as_str()), (2, "M02"));
//!
//! (name.near_real_time, name.mode, name.version) = (false, Mode::Offline, "0010".into());
//! assert_eq!(name.to_string(), "atm_20110129_021532_M02_G010_O_0018_0010.nc");
//! # Ok::<(), bufr_formats::Error>(())
//! ```

use std::fmt;
use std::str::FromStr;

use bufr_runtime::DateTime;

use crate::ropp::{self, Profile};
use crate::{Error, calendar};

const PROFILE_KINDS: [&str; 10] =
    ["atm", "bfr", "bga", "bgf", "bgn", "bgo", "bgr", "dis", "occ", "wet"];
const MODES: [(Mode, &str); 6] = [
    (Mode::NearRealTime, "N"),
    (Mode::Offline, "O"),
    (Mode::Reprocessing, "R"),
    (Mode::Validation, "V"),
    (Mode::Test, "T"),
    (Mode::Interim, "I"),
];

/// The name of any ROM SAF file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileName {
    /// Levels 1 and 2.
    Profile(ProfileName),
    /// Level 3.
    Grid(GridName),
}

/// The name of a file with one occultation, at level 1 or 2.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProfileName {
    /// Whether the name has the near-real-time form, and not the offline one.
    pub near_real_time: bool,
    /// `atm`, `wet`, `occ`, `dis`, `bfr`, or `bg` and a letter.
    pub kind: String,
    /// The start of the occultation.
    pub start: DateTime,
    /// The receiving satellite, such as `M02` or `C004`.
    pub mission: String,
    /// The transmitter, such as `G010`, or the mission's own number of the occultation.
    pub occultation: String,
    /// How it was processed.
    pub mode: Mode,
    /// Up to four digits.
    pub software_version: u16,
    /// Offline, four digits for the product's version. In near-real time a free field, `XXXX`.
    pub version: String,
    /// `nc`, or `bin` for BUFR.
    pub extension: String,
}

/// The name of a file with gridded means, at level 3.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GridName {
    /// Whether this is the `trace` file that goes with a `zgrid` file.
    pub trace: bool,
    /// Six characters, such as `rbgmet`.
    pub product: String,
    /// Such as `metop` or `ecmwf@cosmic`.
    pub mission: String,
    /// A year, a month or an interval, such as `201103-201108`.
    pub period: String,
    /// How it was processed.
    pub mode: Mode,
    /// Up to four digits.
    pub software_version: u16,
    /// Up to four digits: 10 is version 1.0.
    pub product_version: u16,
}

/// The processing mode, which a name gives as one letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// `N`.
    NearRealTime,
    /// `O`: offline, or not time-critical.
    Offline,
    /// `R`.
    Reprocessing,
    /// `V`.
    Validation,
    /// `T`.
    Test,
    /// `I`: an interim climate data record.
    Interim,
}

impl ProfileName {
    /// The name of a file of this `kind` for `profile`, in the form that goes with `mode`, or `None`
    /// if the profile has no time. The software version is the profile's if it has four digits at most.
    pub fn of(profile: &Profile, kind: &str, mode: Mode) -> Option<Self> {
        let near_real_time = mode == Mode::NearRealTime;
        let mission = match ropp::identifier(&profile.leo_id).as_str() {
            "META" => "M02".into(),
            "METB" => "M01".into(),
            "METC" => "M03".into(),
            other => other.replace('_', "X"),
        };
        let digits = profile.processing.software_version.replace(['V', 'v', '.'], "");
        Some(Self {
            near_real_time,
            kind: kind.into(),
            start: profile.start?,
            mission,
            occultation: profile.transmitter_id(),
            mode,
            software_version: digits.parse().ok().filter(|&version| version < 10_000).unwrap_or(0),
            version: if near_real_time { "XXXX" } else { "0010" }.into(),
            extension: if kind == "bfr" { "bin" } else { "nc" }.into(),
        })
    }

    fn parse(stem: &str, extension: &str) -> Option<Self> {
        let (kind, rest) = stem.split_at_checked(3)?;
        let near_real_time = !rest.starts_with('_');
        let ([date, time, mission, occultation], (mode, software), version) =
            match rest.split('_').collect::<Vec<_>>()[..] {
                ["", date, time, mission, occultation, mode, software, version] => {
                    four_digits(version)?;
                    ([date, time, mission, occultation], (mode, software), version)
                }
                [date, time, mission, occultation, both, free] => {
                    ([date, time, mission, occultation], both.split_at_checked(1)?, free)
                }
                _ => return None,
            };
        let is_valid = PROFILE_KINDS.contains(&kind)
            && matches!(extension, "nc" | "bin")
            && (date.len(), time.len()) == (8, 6)
            && [mission, occultation, version].into_iter().all(is_word);
        is_valid.then_some(Self {
            near_real_time,
            kind: kind.into(),
            start: calendar::from_digits(&[date, time].concat())?,
            mission: mission.into(),
            occultation: occultation.into(),
            mode: mode.parse().ok()?,
            software_version: four_digits(software)?,
            version: version.into(),
            extension: extension.into(),
        })
    }
}

impl GridName {
    /// The name of a `zgrid` file of product version 1.0 and software version 0.
    ///
    /// ```
    /// use bufr_formats::romsaf::{GridName, Mode};
    ///
    /// let mut name = GridName::new("rbgmet", "metop", "201107", Mode::Reprocessing);
    /// name.software_version = 372;
    /// assert_eq!(name.to_string(), "zgrid_rbgmet_metop_201107_R_0372_0010.nc");
    /// ```
    pub fn new(product: &str, mission: &str, period: &str, mode: Mode) -> Self {
        let [product, mission, period] = [product, mission, period].map(String::from);
        Self {
            trace: false,
            product,
            mission,
            period,
            mode,
            software_version: 0,
            product_version: 10,
        }
    }

    fn parse(stem: &str, extension: &str) -> Option<Self> {
        let parts: Vec<_> = stem.split('_').collect();
        let [kind @ ("zgrid" | "trace"), product, mission, period, mode, software, version] =
            parts[..]
        else {
            return None;
        };
        let is_date = |date: &str| {
            matches!(date.len(), 4 | 6 | 8) && date.bytes().all(|byte| byte.is_ascii_digit())
        };
        let is_valid = extension == "nc"
            && product.len() == 6
            && is_word(product)
            && is_word(mission)
            && period.splitn(2, ['-', '–']).all(is_date);
        is_valid.then_some(Self {
            trace: kind == "trace",
            software_version: four_digits(software)?,
            product_version: four_digits(version)?,
            ..Self::new(product, mission, period, mode.parse().ok()?)
        })
    }
}

fn is_word(text: &str) -> bool {
    !text.is_empty()
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'@' | b'-'))
}

fn four_digits(text: &str) -> Option<u16> {
    text.parse().ok().filter(|_| text.len() == 4 && !text.starts_with('+'))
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

impl FromStr for Mode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mode = MODES.iter().find(|entry| entry.1 == text).map(|entry| entry.0);
        mode.ok_or_else(|| {
            Error::Invalid(format!("expected N, O, R, V, T or I as the mode, found {text:?}"))
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(MODES.iter().find(|entry| entry.0 == *self).map_or("", |entry| entry.1))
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

impl fmt::Display for ProfileName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, mission, occultation, mode, software_version, version, extension, .. } =
            self;
        let gap = if self.near_real_time { "" } else { "_" };
        let digits = calendar::digits(self.start);
        let (date, time) = digits.split_at(8);
        write!(out, "{kind}{gap}{date}_{time}_{mission}_{occultation}_")?;
        write!(out, "{mode}{gap}{software_version:04}_{version}.{extension}")
    }
}

impl fmt::Display for GridName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { product, mission, period, mode, software_version, product_version, .. } = self;
        let kind = if self.trace { "trace" } else { "zgrid" };
        write!(
            out,
            "{kind}_{product}_{mission}_{period}_{mode}_{software_version:04}_{product_version:04}.nc"
        )
    }
}
