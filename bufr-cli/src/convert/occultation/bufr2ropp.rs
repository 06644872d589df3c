//! `bufr bufr2ropp`.

use std::ops::Range;
use std::path::PathBuf;

use bufr_formats::ropp::Profile;
use bufr_formats::{Codes, Effect, Tally};
use bufr_runtime::Message;
use bufr_templates::ro::Occultation;

use super::naming::NamingArgs;
use super::outputs::{Grouping, Outputs, processing_date};
use super::umarf::UmarfArgs;
use crate::convert::account::{Account, holds};
use crate::convert::common::{CodesArgs, CommonArgs};
use crate::convert::destination::Destination;
use crate::input::{Found, InputArgs};

#[derive(clap::Args)]
#[group(skip)]
#[command(mut_arg("files", |files| files.required(false).default_value("ropp.bufr")))]
pub struct Args {
    /// The file for the first profile, or for all with -m; or a folder [default: each occ_id, with .nc]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Write all profiles to one file
    #[arg(short, long)]
    multi: bool,

    /// As -m, after the profiles that the file already has
    #[arg(short, long)]
    append: bool,

    /// Start at this occultation message of each input, counted from 1
    #[arg(short, long, value_name = "N", default_value_t = 1)]
    first: u64,

    /// Decode at most this many occultation messages of each input; 0 for all
    #[arg(short = 'n', long, value_name = "N")]
    count: Option<u64>,

    #[command(flatten)]
    naming: NamingArgs,

    #[command(flatten)]
    umarf: UmarfArgs,

    #[command(flatten)]
    codes: CodesArgs,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        let inputs = self.codes.and_files(&self.input.files);
        let run =
            Run { args: self, codes: self.codes.load_with_namelist()?, now: processing_date() };
        let namer = self.naming.namer()?;
        let catalogue = self.umarf.start(&inputs)?;
        let destination = Destination::new(self.output.as_deref(), inputs)?;
        let grouping = Grouping::of_flags(self.multi, self.append);
        let mut outputs = Outputs::new(grouping, namer, destination, catalogue)?;
        run.for_each(account, |account, found, profiles| {
            outputs.push(&profiles, || Ok(found.message.as_bytes().into()), &found.place, account)
        })?;
        outputs.finish(|octets| {
            let message = Message::parse(octets)?.with_max_values(self.input.max_values);
            // The first pass has counted what is lost.
            let mut profiles = run.profiles(&message, &mut Tally::default())?;
            profiles.retain(Profile::has_levels);
            Ok(profiles)
        })
    }

    /// The numbers of the occultation messages that `-f` and `-n` select in each input.
    fn selected(&self) -> Range<u64> {
        let first = self.first.max(1);
        let count = self.count.filter(|&count| count > 0).unwrap_or(u64::MAX);
        first..first.saturating_add(count)
    }
}

struct Run<'a> {
    args: &'a Args,
    codes: Codes,
    /// The time of processing, which all profiles bear.
    now: String,
}

impl Run<'_> {
    fn profiles(
        &self,
        message: &Message<'_>,
        tally: &mut Tally,
    ) -> Result<Vec<Profile>, bufr_formats::Error> {
        let mut profiles = Profile::from_message(message, &self.codes, tally)?;
        for profile in &mut profiles {
            profile.processing.processing_date.clone_from(&self.now);
        }
        Ok(profiles)
    }

    /// Hands over each selected message that has profiles with levels, and those profiles.
    fn for_each(
        &self,
        account: &mut Account,
        mut handle: impl FnMut(&mut Account, &Found<'_>, Vec<Profile>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let mut current_file = 0;
        let mut number_in_file = 0;
        account.read_messages(&self.args.input, |account, found| {
            if found.place.file_index != current_file {
                current_file = found.place.file_index;
                number_in_file = 0;
            }
            if holds::<Occultation>(&found.message) {
                number_in_file += 1;
                if !self.args.selected().contains(&number_in_file) {
                    account.tally.add(Effect::Note, 1, "message left out by -f or -n");
                    return Ok(());
                }
            }
            if !account.accepts::<Occultation>(&found) {
                return Ok(());
            }
            let mut profiles =
                self.profiles(&found.message, &mut account.tally).unwrap_or_else(|error| {
                    account.error("message", &found.place, error);
                    Vec::new()
                });
            for _ in profiles.extract_if(.., |profile| !profile.has_levels()) {
                account.skip(&found.place, "occultation without levels");
            }
            if profiles.is_empty() { Ok(()) } else { handle(account, &found, profiles) }
        })
    }
}
