//! `bufr ropp2bufr`.

use std::fs::File;
use std::path::PathBuf;

use anyhow::Context;
use bufr_formats::ropp::{Encoder, Profile, Reader, Thinning};
use bufr_formats::{Codes, Effect};

use super::account::{Account, counted};
use super::bulletins::{BulletinArgs, Outbox};
use super::common::{CodesArgs, CommonArgs};
use super::destination::Destination;
use super::ropp_files::{self, NamingArgs};
use crate::input::name_of;

const MAX_AGE_MINUTES: i64 = 23 * 60 + 50;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// ROPP netCDF files with one profile or many; - is standard input
    #[arg(value_name = "FILE", default_value = "ropp.nc")]
    files: Vec<PathBuf>,

    /// The file or folder to write [default: the first profile's occ_id, with .bufr]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Sample to at most this many levels, 0 for all, or thin as this control file says
    #[arg(short = 'p', long, value_name = "N|FILE", default_value = "375")]
    thin: PathBuf,

    /// Keep the order of the levels, where the default is ascending
    #[arg(short = 'u', long)]
    keep_order: bool,

    /// Leave out the bending angles of L1 and L2
    #[arg(short = 'l', long)]
    corrected_only: bool,

    /// Leave out pressure, temperature, humidity and the surface
    #[arg(short = 'm', long)]
    no_meteorology: bool,

    #[command(flatten)]
    naming: NamingArgs,

    #[command(flatten)]
    codes: CodesArgs,

    #[command(flatten)]
    pub common: CommonArgs,

    /// Refuse a profile with more levels than this in one block
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Reader::DEFAULT_MAX_LEVELS)]
    max_levels: usize,

    #[command(flatten)]
    bulletins: BulletinArgs,
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        let codes = self.codes.load_with_namelist()?;
        let encoder = self.encoder(&codes, account)?;
        let inputs =
            self.codes.and_files(&[&self.files[..], std::slice::from_ref(&self.thin)].concat());
        let mut outbox =
            Outbox::new(&self.bulletins, Destination::new(self.output.as_deref(), inputs)?)?;
        let oldest = self.bulletins.oldest(MAX_AGE_MINUTES);
        let (mut name, mut written) = (None, 0);
        self.for_each_profile(account, |account, place, profile| {
            if profile.start.is_some() && profile.start < oldest {
                account.skip(place, "profile older than the age limit; -t -1:00 lifts it");
                return Ok(());
            }
            let own_name = self.naming.bufr(&profile);
            let Ok(report) = encoder
                .report(profile, &mut account.tally)
                .map_err(|error| account.skip(place, error))
            else {
                return Ok(());
            };
            let Ok(message) =
                report.encode().map_err(|error| account.error("profile", place, error))
            else {
                return Ok(());
            };
            let origin =
                self.bulletins.origin.as_deref().or(report.origin.as_deref()).unwrap_or("ZZZZ");
            match outbox.push(&message, || report.heading(origin))? {
                Ok(()) => {
                    account.diagnose(format_args!("{place}: {}", counted(message.len(), "octet")));
                    name.get_or_insert(own_name);
                    written += 1;
                }
                Err(error) => {
                    account.error("profile", place, format_args!("{error}; thin it with -p"))
                }
            }
            Ok(())
        })?;
        outbox.finish(&name.unwrap_or_default(), &counted(written, "profile"), account)
    }

    fn encoder<'a>(&self, codes: &'a Codes, account: &mut Account) -> anyhow::Result<Encoder<'a>> {
        let mut encoder = Encoder::new(codes);
        encoder.keep_order = self.keep_order;
        encoder.corrected_only = self.corrected_only;
        encoder.no_meteorology = self.no_meteorology;
        encoder.thinning = match self.thin.to_str().and_then(|text| text.parse().ok()) {
            Some(max_levels) => Thinning::sample(max_levels),
            None => File::open(&self.thin)
                .map_err(Into::into)
                .and_then(|file| Thinning::read(file, &mut account.tally))
                .with_context(|| {
                    format!("cannot read the thinning file {}", name_of(&self.thin))
                })?,
        };
        Ok(encoder)
    }

    /// Hands over each profile that can be read, with words for its place.
    fn for_each_profile(
        &self,
        account: &mut Account,
        mut handle: impl FnMut(&mut Account, &str, Profile) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        for path in &self.files {
            let file = name_of(path);
            let Ok(reader) =
                ropp_files::open(path).map_err(|error| account.error("file", &file, error))
            else {
                continue;
            };
            let reader = reader.with_max_levels(self.max_levels);
            if reader.is_empty() {
                account.record(
                    Effect::Warning,
                    "empty file",
                    format_args!("{file}: there is no profile in it"),
                );
            }
            for index in 0..reader.len() {
                let place = format!("{file}: profile {}", index + 1);
                match reader.profile(index, &mut account.tally) {
                    Ok(profile) => {
                        account.has_read();
                        handle(account, &format!("{place} ({})", profile.occ_id()), profile)?;
                    }
                    Err(error) => account.error("profile", place, error),
                }
            }
        }
        Ok(())
    }
}
