//! `bufr ropp2bufr`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use bufr_formats::ropp::{Encoder, Profile, Reader, Thinning};
use bufr_formats::{Codes, Effect, Error};

use super::files;
use super::naming::{Namer, NamingArgs};
use crate::convert::account::{Account, counted};
use crate::convert::bulletins::BulletinArgs;
use crate::convert::common::{CodesArgs, CommonArgs};
use crate::convert::destination::Destination;
use crate::convert::outbox::Outbox;
use crate::input::name_of;

/// ROPP leaves a bulletin 10 minutes to travel before the GTS would find it a day old.
const MAX_AGE: Duration = Duration::from_secs(24 * 3600 - 600);
/// The origin of a centre that has no known ICAO location indicator.
const NO_ORIGIN: &str = "ZZZZ";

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
        let mut inputs = self.codes.and_files(&self.files);
        inputs.push(self.thin.clone());
        let mut run = Run {
            args: self,
            encoder: self.encoder(&codes, account)?,
            namer: self.naming.namer()?,
            outbox: Outbox::new(
                &self.bulletins,
                Destination::new(self.output.as_deref(), inputs)?,
                account,
            )?,
            first_name: None,
            written: 0,
        };
        for path in &self.files {
            run.convert_file(path, account)?;
        }
        let name = run.first_name.unwrap_or_default();
        run.outbox.finish(&name, &counted(run.written, "profile"), account)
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
}

/// What a run needs from one profile to the next.
struct Run<'a> {
    args: &'a Args,
    encoder: Encoder<'a>,
    namer: Namer,
    outbox: Outbox<'a>,
    /// The output is named after the first profile in it.
    first_name: Option<String>,
    written: usize,
}

impl Run<'_> {
    fn convert_file(&mut self, path: &Path, account: &mut Account) -> anyhow::Result<()> {
        // netCDF is read only when all of it has come, which from a pipe may take long.
        if path == Path::new("-") || !path.is_file() {
            self.outbox.pause(account)?;
        }
        let file = name_of(path);
        let Ok(reader) = files::open(path).map_err(|error| account.error("file", &file, error))
        else {
            return Ok(());
        };
        let reader = reader.with_max_levels(self.args.max_levels);
        if reader.is_empty() {
            let words = format_args!("{file}: there is no profile in it");
            account.record(Effect::Warning, "empty file", words);
        }
        for index in 0..reader.len() {
            let place = format!("{file}: profile {}", index + 1);
            match reader.profile(index, &mut account.tally) {
                Ok(profile) => {
                    account.has_read();
                    let place = format!("{place} ({})", profile.occ_id());
                    self.convert(profile, &place, account)?;
                }
                Err(error @ Error::UnsupportedFilter { .. }) => {
                    account.error("file", &file, error);
                    break;
                }
                Err(error) => account.error("profile", place, error),
            }
        }
        Ok(())
    }

    fn convert(
        &mut self,
        profile: Profile,
        place: &str,
        account: &mut Account,
    ) -> anyhow::Result<()> {
        let bulletins = &self.args.bulletins;
        if let Some((window, start)) = bulletins.window(MAX_AGE).zip(profile.start)
            && let Err(untimely) = window.check(start)
        {
            account.skip(place, format_args!("profile {untimely}; -t -1:00 lets it pass"));
            return Ok(());
        }
        let name = self.namer.bufr(&profile);
        let report = self.encoder.report(profile, &mut account.tally);
        let Ok(report) = report.map_err(|error| account.skip(place, error)) else { return Ok(()) };
        let Ok(message) = report.encode().map_err(|error| account.error("profile", place, error))
        else {
            return Ok(());
        };
        let origin = bulletins.origin.as_deref().or(report.origin.as_deref()).unwrap_or(NO_ORIGIN);
        match self.outbox.push(&message, || report.heading(origin), place, account)? {
            Ok(()) => {
                account.diagnose(format_args!("{place}: {}", counted(message.len(), "octet")));
                self.first_name.get_or_insert(name);
                self.written += 1;
            }
            Err(refusal) => {
                account.error("profile", place, format_args!("{refusal}; thin it with -p"))
            }
        }
        Ok(())
    }
}
