//! Opening ROPP files, and naming outputs after profiles.

use std::io::Read;
use std::path::Path;

use bufr_formats::romsaf::{Mode, ProfileName};
use bufr_formats::ropp::{Profile, Reader};

use crate::input::Source;

/// Pipes and gzip cannot be read in place, and so are held in memory.
const MAX_PIPED_OCTETS: u64 = 128 << 20;

pub fn open(path: &Path) -> anyhow::Result<Reader> {
    let source = Source::open(path)?;
    if path != Path::new("-") && path.is_file() && !source.is_gzip() {
        return Ok(Reader::open(path)?);
    }
    let mut bytes = Vec::new();
    let len = source.take(MAX_PIPED_OCTETS).read_to_end(&mut bytes)? as u64;
    let limit = MAX_PIPED_OCTETS >> 20;
    anyhow::ensure!(
        len < MAX_PIPED_OCTETS,
        "piped or gzip netCDF must be under {limit} MiB; give a plain file"
    );
    Ok(Reader::from_bytes(bytes)?)
}

#[derive(clap::Args)]
pub struct NamingArgs {
    /// Name outputs as ROM SAF does in this mode: N (near-real time), O, R, V, T or I
    #[arg(long, value_name = "MODE")]
    romsaf_names: Option<Mode>,

    /// The product version in ROM SAF's offline names: 10 is version 1.0
    #[arg(long, value_name = "N", default_value_t = 10, requires = "romsaf_names")]
    #[arg(value_parser = clap::value_parser!(u16).range(..10_000))]
    product_version: u16,
}

impl NamingArgs {
    pub fn bufr(&self, profile: &Profile) -> String {
        self.name(profile, "bfr", "bufr")
    }

    /// ROM SAF's type of file follows from the levels that it holds.
    pub fn netcdf(&self, profile: &Profile) -> String {
        let kind = match (
            profile.level1b.is_empty() && profile.level2a.is_empty(),
            profile.level2b.is_empty(),
        ) {
            (_, true) => "atm",
            (true, false) => "wet",
            (false, false) => "dis",
        };
        self.name(profile, kind, "nc")
    }

    fn name(&self, profile: &Profile, kind: &str, extension: &str) -> String {
        let Some(mut name) =
            self.romsaf_names.and_then(|mode| ProfileName::of(profile, kind, mode))
        else {
            return format!("{}.{extension}", profile.occ_id().to_ascii_lowercase());
        };
        if !name.near_real_time {
            name.version = format!("{:04}", self.product_version);
        }
        name.to_string()
    }
}
