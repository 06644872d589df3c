//! `bufr ropp2bufr`.

use std::path::PathBuf;
use std::time::Duration;

use bufr_formats::Codes;
use bufr_formats::ropp::{Encoder, Profile};

use super::files::{Files, LevelLimit, can_be_read_twice};
use super::naming::{Namer, NamingArgs};
use super::thinning;
use super::umarf::{Catalogue, UmarfArgs};
use crate::convert::account::{Account, counted};
use crate::convert::bulletins::BulletinArgs;
use crate::convert::common::{CodesArgs, CommonArgs};
use crate::convert::destination::Destination;
use crate::convert::outbox::Outbox;

/// ROPP leaves a bulletin 10 minutes to travel before the GTS would find it a day old.
const MAX_AGE: Duration = Duration::from_secs(24 * 3600 - 600);
/// The origin of a centre that has no known ICAO location indicator.
const NO_ORIGIN: &str = "ZZZZ";

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// netCDF files of ROPP, CDAAC or the AWS archive; - is standard input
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
    umarf: UmarfArgs,

    #[command(flatten)]
    codes: CodesArgs,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    limit: LevelLimit,

    #[command(flatten)]
    bulletins: BulletinArgs,
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        let codes = self.codes.load_with_namelist()?;
        let mut inputs = self.codes.and_files(&self.files);
        inputs.push(self.thin.clone());
        let encoder = self.encoder(&codes, account)?;
        let namer = self.naming.namer()?;
        let catalogue = self.umarf.start(&inputs)?;
        let destination = Destination::new(self.output.as_deref(), inputs)?;
        let outbox = Outbox::new(&self.bulletins, destination, account)?;
        let mut run =
            Run { args: self, encoder, namer, outbox, catalogue, first_name: None, written: 0 };

        let mut files = Files::new(&self.files, self.limit.max_levels);
        for (index, path) in self.files.iter().enumerate() {
            // netCDF is read only when all of it has come, which from a pipe may take long.
            if !can_be_read_twice(path) {
                run.outbox.pause(account)?;
            }
            files.read(index, account, |account, profile, place| {
                run.convert(profile, place, account)
            })?;
        }

        let name = run.first_name.unwrap_or_default();
        let written = run.outbox.finish(&name, &counted(run.written, "profile"), account)?;
        if run.written > 0 {
            let destination = Destination::new(self.output.as_deref(), Vec::new())?;
            run.catalogue.close_product(&destination.path(&name));
        }
        run.catalogue.finish()?;
        Ok(written)
    }

    fn encoder<'a>(&self, codes: &'a Codes, account: &mut Account) -> anyhow::Result<Encoder<'a>> {
        let mut encoder = Encoder::new(codes);
        encoder.keep_order = self.keep_order;
        encoder.corrected_only = self.corrected_only;
        encoder.no_meteorology = self.no_meteorology;
        encoder.thinning = thinning::load(&self.thin, &mut account.tally)?;
        Ok(encoder)
    }
}

/// What a run needs from one profile to the next.
struct Run<'a> {
    args: &'a Args,
    encoder: Encoder<'a>,
    namer: Namer,
    outbox: Outbox<'a>,
    catalogue: Catalogue,
    /// The output is named after the first profile in it.
    first_name: Option<String>,
    written: usize,
}

impl Run<'_> {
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
        let catalogued = self.catalogue.is_wanted().then(|| profile.clone());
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
                catalogued.iter().for_each(|profile| self.catalogue.include(profile));
            }
            Err(refusal) => {
                account.error("profile", place, format_args!("{refusal}; thin it with -p"))
            }
        }
        Ok(())
    }
}
