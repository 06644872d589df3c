//! Naming outputs after profiles.

use bufr_formats::romsaf::{Form, Mode, Naming};
use bufr_formats::ropp::Profile;

#[derive(clap::Args)]
pub struct NamingArgs {
    /// Name outputs as ROM SAF does in this mode: N (near-real time), O, R, V, T or I
    #[arg(long, value_name = "MODE")]
    romsaf_names: Option<Mode>,

    /// The form of ROM SAF's names; modes T and V have both [default: nrt for N, otherwise offline]
    #[arg(long, value_name = "FORM", requires = "romsaf_names")]
    romsaf_form: Option<FormArg>,

    /// The software version in ROM SAF's names [default: the profile's, or 0000]
    #[arg(long, value_name = "N", requires = "romsaf_names")]
    #[arg(value_parser = clap::value_parser!(u16).range(..10_000))]
    software_version: Option<u16>,

    /// The product version in ROM SAF's offline names: 10 is version 1.0
    #[arg(long, value_name = "N", default_value_t = 10, requires = "romsaf_names")]
    #[arg(value_parser = clap::value_parser!(u16).range(..10_000))]
    product_version: u16,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormArg {
    Nrt,
    Offline,
}

impl NamingArgs {
    pub fn namer(&self) -> anyhow::Result<Namer> {
        let Some(mode) = self.romsaf_names else { return Ok(Namer { romsaf: None }) };
        let mut naming = match self.romsaf_form {
            None => Naming::new(mode),
            Some(FormArg::Nrt) => Naming::new(mode).in_form(Form::NearRealTime)?,
            Some(FormArg::Offline) => Naming::new(mode).in_form(Form::Offline)?,
        };
        naming.software_version = self.software_version;
        naming.product_version = self.product_version;
        Ok(Namer { romsaf: Some(naming) })
    }
}

/// Gives ROM SAF's names where they are asked for, and otherwise ROPP's.
pub struct Namer {
    romsaf: Option<Naming>,
}

impl Namer {
    pub fn bufr(&self, profile: &Profile) -> String {
        let name = self.romsaf.and_then(|naming| naming.bufr(profile));
        name.map_or_else(|| ropp_name(profile, "bufr"), |name| name.to_string())
    }

    pub fn netcdf(&self, profile: &Profile) -> String {
        let name = self.romsaf.and_then(|naming| naming.netcdf(profile));
        name.map_or_else(|| ropp_name(profile, "nc"), |name| name.to_string())
    }
}

fn ropp_name(profile: &Profile, extension: &str) -> String {
    format!("{}.{extension}", profile.occ_id().to_ascii_lowercase())
}
