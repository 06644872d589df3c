//! `bufr cost2bufr`.

use std::path::{Path, PathBuf};

use anyhow::Context;
use bufr_formats::Effect;
use bufr_formats::cost::{Batch, Batcher};

use super::account::{Account, counted};
use super::bulletins::{BulletinArgs, Outbox};
use super::common::{CodesArgs, CommonArgs};
use super::cost_files::CostInputArgs;
use super::destination::Destination;

const MAX_AGE_MINUTES: i64 = 24 * 60;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    input: CostInputArgs,

    /// The file or folder to write [default: the first input's name, with .bufr]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// The encoding centre in Section 1 (Common Code Table C-11)
    #[arg(long, value_name = "CODE", default_value_t = Batcher::E_GVAP)]
    centre: u16,

    #[command(flatten)]
    codes: CodesArgs,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    bulletins: BulletinArgs,
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        let codes = self.codes.load()?;
        let is_bulletin = self.bulletins.framing().is_some();
        let origin = self.bulletins.origin.as_deref().or(codes.origin(self.centre));
        let origin = origin.or((!is_bulletin).then_some(""));
        let origin = origin.with_context(|| {
            format!("centre {} has no known ICAO indicator; give --origin", self.centre)
        })?;
        let destination =
            Destination::new(self.output.as_deref(), self.codes.and_files(&self.input.files))?;
        let mut outbox = Outbox::new(&self.bulletins, destination)?;
        let mut observations = 0;
        let mut send = |batches: Vec<Batch>, account: &mut Account| -> anyhow::Result<()> {
            for batch in batches {
                let (count, time) = (batch.observations.len(), batch.header.time);
                account.diagnose(format_args!(
                    "message with {} from {time}",
                    counted(count, "observation")
                ));
                let lacks_status = is_bulletin && batch.status.is_none();
                account.tally.add(
                    Effect::Warning,
                    lacks_status.into(),
                    "data without a status is headed as TEST; give --status",
                );
                match outbox.push(&batch.encode()?, || batch.heading(origin))? {
                    Ok(()) => observations += count,
                    Err(error) => account.error("message", time, error),
                }
            }
            Ok(())
        };

        let oldest = self.bulletins.oldest(MAX_AGE_MINUTES);
        let mut batcher = Batcher::new(self.centre, &codes);
        self.input.for_each(account, |account, mut station| {
            let too_old =
                station.samples.extract_if(.., |sample| Some(sample.time) < oldest).count();
            account.tally.add(
                Effect::Skipped,
                too_old,
                "sample older than the age limit; -t -1:00 lifts it",
            );
            send(batcher.push(&station, &mut account.tally), account)
        })?;
        send(batcher.finish(), account)?;
        outbox.finish(
            &default_name(&self.input.files[0]),
            &counted(observations, "observation"),
            account,
        )
    }
}

fn default_name(input: &Path) -> String {
    let name =
        input.file_name().filter(|name| *name != "-").unwrap_or("cost".as_ref()).to_string_lossy();
    let name = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    name.with_extension("bufr").to_string_lossy().into_owned()
}
