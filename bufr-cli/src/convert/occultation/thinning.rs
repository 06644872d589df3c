//! The value of `-p`.

use std::fs::File;
use std::path::Path;

use anyhow::Context;
use bufr_formats::Tally;
use bufr_formats::ropp::Thinning;

use crate::input::name_of;

/// `option` is a number of levels, or else the name of a control file.
pub fn load(option: &Path, tally: &mut Tally) -> anyhow::Result<Thinning> {
    if let Some(max_levels) = option.to_str().and_then(|text| text.parse().ok()) {
        return Ok(Thinning::sample(max_levels));
    }
    File::open(option)
        .map_err(Into::into)
        .and_then(|file| Thinning::read(file, tally))
        .with_context(|| format!("cannot read the thinning file {}", name_of(option)))
}
