//! `bufr cost2bufr`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bufr_formats::Effect;
use bufr_formats::cost::{Batch, Batcher, Station};
use bufr_formats::gts::TimeWindow;

use super::reading::{DelayEvent, DelayInputArgs};
use crate::convert::account::{Account, counted};
use crate::convert::bulletins::BulletinArgs;
use crate::convert::common::{CodesArgs, CommonArgs};
use crate::convert::destination::Destination;
use crate::convert::outbox::Outbox;

/// The specification lets no older data be sent.
const MAX_AGE: Duration = Duration::from_secs(24 * 3600);

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    input: DelayInputArgs,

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
        let origin = self.bulletins.origin.as_deref().or(codes.ground_origin(self.centre));
        anyhow::ensure!(
            origin.is_some() || self.bulletins.framing().is_none(),
            "centre {} has no known ICAO indicator; give --origin",
            self.centre
        );
        let inputs = self.codes.and_files(&self.input.paths());
        let destination = Destination::new(self.output.as_deref(), inputs)?;
        let mut sender = Sender {
            bulletins: &self.bulletins,
            origin: origin.unwrap_or_default(),
            outbox: Outbox::new(&self.bulletins, destination, account)?,
            observations: 0,
        };

        let mut batcher = Batcher::new(self.centre, &codes);
        self.input.for_each(None, account, |account, event| match event {
            DelayEvent::Station(mut station) => {
                // A feed may run for days, so the window moves with the clock.
                if let Some(window) = self.bulletins.window(MAX_AGE) {
                    drop_untimely_samples(&mut station, window, account);
                }
                sender.send(batcher.push(&station, &mut account.tally), account)
            }
            DelayEvent::Pause if sender.outbox.is_live() => {
                sender.send(batcher.flush(), account)?;
                sender.outbox.pause(account)
            }
            DelayEvent::Pause => Ok(()),
        })?;
        sender.send(batcher.finish(), account)?;
        let contents = counted(sender.observations, "observation");
        sender.outbox.finish(&default_name(&self.input.files[0]), &contents, account)
    }
}

/// Turns batches into messages of the size that is asked for.
struct Sender<'a> {
    bulletins: &'a BulletinArgs,
    origin: &'a str,
    outbox: Outbox<'a>,
    /// How many have been sent.
    observations: usize,
}

impl Sender<'_> {
    fn send(&mut self, batches: Vec<Batch>, account: &mut Account) -> anyhow::Result<()> {
        for batch in batches {
            let parts = match self.bulletins.max_size {
                Some(max_size) => batch.split(max_size - self.bulletins.wrapping_len())?,
                None => vec![batch],
            };
            parts.iter().try_for_each(|part| self.send_one(part, account))?;
        }
        Ok(())
    }

    fn send_one(&mut self, batch: &Batch, account: &mut Account) -> anyhow::Result<()> {
        let count = batch.observations.len();
        let place = format!("{} from {}", counted(count, "observation"), batch.header.time);
        account.diagnose(format_args!("message with {place}"));
        if self.bulletins.framing().is_some() && batch.status.is_none() {
            let cause = "data without a status is headed as TEST; give --status";
            account.tally.add(Effect::Warning, 1, cause);
        }
        match self.outbox.push(&batch.encode()?, || batch.heading(self.origin), &place, account)? {
            Ok(()) => self.observations += count,
            Err(refusal) => account.error("message", place, refusal),
        }
        Ok(())
    }
}

fn drop_untimely_samples(station: &mut Station, window: TimeWindow, account: &mut Account) {
    station.samples.retain(|sample| {
        let Err(untimely) = window.check(sample.time) else { return true };
        account.tally.add(
            Effect::Skipped,
            1,
            format_args!("sample {untimely}; -t -1:00 lets it pass"),
        );
        false
    });
}

fn default_name(input: &Path) -> String {
    let name =
        input.file_name().filter(|name| *name != "-").unwrap_or("cost".as_ref()).to_string_lossy();
    let name = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    name.with_extension("bufr").to_string_lossy().into_owned()
}
