//! `bufr ucar2ropp`.

use std::path::PathBuf;
use std::slice;

use bufr_formats::Tally;
use bufr_formats::ropp::{self, Profile, Reader, Thinning};

use super::files::{Files, LevelLimit};
use super::naming::NamingArgs;
use super::outputs::{Grouping, Outputs, processing_date};
use super::thinning;
use super::umarf::UmarfArgs;
use crate::convert::account::Account;
use crate::convert::common::CommonArgs;
use crate::convert::destination::Destination;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// CDAAC's atmPrf and wetPf2 files, or retrievals of the AWS archive; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The file for all profiles, or a folder [default: each occ_id, with .nc]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Write all profiles to one file, even in a folder
    #[arg(short, long)]
    multi: bool,

    /// As -m, after the profiles that the file already has
    #[arg(short, long)]
    append: bool,

    /// Sample to at most this many levels, 0 for all, or thin as this control file says
    #[arg(short = 'p', long, value_name = "N|FILE", default_value = "0")]
    thin: PathBuf,

    /// Count the control file's heights from the geoid, not from the radius of curvature
    #[arg(short, long)]
    impact_altitudes: bool,

    /// Keep all levels in their order, where the default is ascending; this overrides -p
    #[arg(short = 'u', long)]
    keep_order: bool,

    #[command(flatten)]
    naming: NamingArgs,

    #[command(flatten)]
    umarf: UmarfArgs,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    limit: LevelLimit,
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        let thinning = thinning::load(&self.thin, &mut account.tally)?;
        let inputs = [&self.files[..], slice::from_ref(&self.thin)].concat();
        let catalogue = self.umarf.start(&inputs)?;
        let destination = Destination::new(self.output.as_deref(), inputs)?;
        let grouping = Grouping::of_flags(self.multi || destination.file.is_some(), self.append);
        let mut outputs = Outputs::new(grouping, self.naming.namer()?, destination, catalogue)?;
        let now = processing_date();

        let mut files = Files::new(&self.files, self.limit.max_levels);
        for index in 0..self.files.len() {
            files.read(index, account, |account, mut profile, place| {
                if !profile.has_levels() {
                    account.skip(place, "occultation without levels");
                    return Ok(());
                }
                profile.processing.processing_date.clone_from(&now);
                self.arrange(&mut profile, &thinning, &mut account.tally);
                outputs.push(slice::from_ref(&profile), || pack(&profile), place, account)
            })?;
        }
        outputs.finish(unpack)
    }

    fn arrange(&self, profile: &mut Profile, thinning: &Thinning, tally: &mut Tally) {
        if self.keep_order {
            return;
        }
        profile.make_ascending();
        if self.impact_altitudes {
            thinning.apply_above_geoid(profile, tally);
        } else {
            thinning.apply(profile, tally);
        }
    }
}

/// A profile waits as a ROPP file of its own. What that loses is counted for the real file.
fn pack(profile: &Profile) -> anyhow::Result<Vec<u8>> {
    let mut file = Vec::new();
    ropp::write(slice::from_ref(profile), &mut file, &mut Tally::default())?;
    Ok(file)
}

fn unpack(file: &[u8]) -> anyhow::Result<Vec<Profile>> {
    let reader = Reader::from_bytes(file.into())?.with_max_levels(usize::MAX);
    Ok(vec![reader.profile(0, &mut Tally::default())?])
}
