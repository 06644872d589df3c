//! Naming the files of a run after their profiles.

use super::parts::Mode;
use super::profile::{FREE_FIELD, ProfileName};
use crate::ropp::Profile;

/// The two forms of a name at levels 1 and 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// As in `atm20110129_021532_M02_G010_N0018_XXXX.nc`, for the modes N, T and V.
    NearRealTime,
    /// As in `atm_20110129_230533_C004_G010_O_0372_0010.nc`, for all modes but N.
    Offline,
}

/// A mode was asked for in a form that it does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("names of mode {mode} have only one form; those of T and V have both")]
pub struct NoSuchForm {
    mode: Mode,
}

/// The parts of a name that a profile does not give.
///
/// ```
/// use bufr_formats::romsaf::{Form, Mode, Naming};
///
/// let mut profile = bufr_formats::ropp::Profile::default();
/// profile.leo_id = "METB".into();
/// profile.gns_id = "G010".into();
/// profile.start = Some(bufr_runtime::DateTime::new(2011, 1, 29, 2, 15, 32));
///
/// let mut naming = Naming::new(Mode::Test).in_form(Form::NearRealTime)?;
/// naming.software_version = Some(372);
/// let name = naming.bufr(&profile).unwrap();
/// assert_eq!(name.to_string(), "bfr20110129_021532_M01_G010_T0372_XXXX.bin");
/// # Ok::<(), bufr_formats::romsaf::NoSuchForm>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Naming {
    /// The version of the processing system, up to 9999. By default it is each profile's own
    /// `software_version` if that has four digits at most, and otherwise 0.
    pub software_version: Option<u16>,
    /// The version of the product in the offline form, up to 9999. The default, 10, is version 1.0.
    pub product_version: u16,
    mode: Mode,
    form: Form,
}

impl Naming {
    /// Names of this mode. They have the offline form unless the mode is near-real time.
    pub fn new(mode: Mode) -> Self {
        let form = if mode == Mode::NearRealTime { Form::NearRealTime } else { Form::Offline };
        Self { software_version: None, product_version: 10, mode, form }
    }

    /// The same names in the given form.
    ///
    /// # Errors
    ///
    /// If the mode does not have that form.
    pub fn in_form(self, form: Form) -> Result<Self, NoSuchForm> {
        let exists = match form {
            Form::NearRealTime => self.mode.has_near_real_time_form(),
            Form::Offline => self.mode != Mode::NearRealTime,
        };
        if exists { Ok(Self { form, ..self }) } else { Err(NoSuchForm { mode: self.mode }) }
    }

    /// The name of a BUFR file, or `None` if the profile has no time.
    pub fn bufr(&self, profile: &Profile) -> Option<ProfileName> {
        self.name(profile, "bfr")
    }

    /// The name of a netCDF file, or `None` if the profile has no time. Its type is `atm` without
    /// level 2b, `wet` with level 2b alone, and otherwise `dis`.
    pub fn netcdf(&self, profile: &Profile) -> Option<ProfileName> {
        let kind = if profile.level2b.is_empty() {
            "atm"
        } else if profile.level1b.is_empty() && profile.level2a.is_empty() {
            "wet"
        } else {
            "dis"
        };
        self.name(profile, kind)
    }

    fn name(&self, profile: &Profile, kind: &str) -> Option<ProfileName> {
        let mut name = ProfileName::of(profile, kind, self.mode)?;
        name.software_version = self.software_version.unwrap_or(name.software_version);
        name.near_real_time = self.form == Form::NearRealTime;
        name.version = match self.form {
            Form::NearRealTime => FREE_FIELD.into(),
            Form::Offline => format!("{:04}", self.product_version),
        };
        Some(name)
    }
}
