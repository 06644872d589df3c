//! The output of the encoders: messages, or bulletins with headings and sequence numbers.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;
use bufr_runtime::DateTime;
use bufr_runtime::gts::{self, Envelope, Framing, Heading, Sequence};
use jiff::{SignedDuration, Timestamp, tz::Offset};

use super::account::{Account, counted};
use super::destination::{Destination, output_name};
use super::sequence;
use super::spool::Spool;

#[derive(clap::Args)]
#[command(next_help_heading = "GTS bulletins")]
pub struct BulletinArgs {
    /// Add a heading and a trailer to each message
    #[arg(short, long)]
    gts: bool,

    /// As -g, with the 10-octet length prefix; also written -gi
    #[arg(long)]
    gts_prefix: bool,

    /// Keep the last sequence number in this file; without it numbers start at 001
    #[arg(short, long, value_name = "FILE")]
    sequence_file: Option<PathBuf>,

    /// Skip older data; -1:00 for no limit [default: about a day with -g, otherwise none]
    #[arg(short = 't', long, value_name = "HH:MM", allow_hyphen_values = true, value_parser = minutes)]
    max_age: Option<i64>,

    /// The ICAO location indicator in headings [default: that of the centre]
    #[arg(long, value_name = "CCCC", value_parser = origin)]
    pub origin: Option<String>,

    /// Add this group to headings: RRA for delayed data, CCA for a correction, and so on
    #[arg(long, value_name = "BBB", value_parser = group)]
    bbb: Option<String>,
}

fn minutes(text: &str) -> Result<i64, &'static str> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let parts = unsigned.split_once(|character: char| !character.is_ascii_digit());
    match parts.map(|(hours, minutes)| (hours.parse::<u32>(), minutes.parse::<u8>())) {
        Some((Ok(_), Ok(0..60))) if text.starts_with('-') => Ok(-1),
        Some((Ok(hours), Ok(minutes @ 0..60))) => Ok(60 * i64::from(hours) + i64::from(minutes)),
        _ => Err("expected hours and minutes, like 23:50, or -1:00 for no limit"),
    }
}

fn origin(text: &str) -> Result<String, gts::Error> {
    let heading =
        Heading::new("IUTX14", &text.to_ascii_uppercase(), DateTime::new(2000, 1, 1, 0, 0, 0))?;
    Ok(heading.origin().into())
}

fn group(text: &str) -> Result<String, gts::Error> {
    let text = text.to_ascii_uppercase();
    "IUTX14 ZZZZ 010000".parse::<Heading>()?.with_group(&text).map(|_| text)
}

impl BulletinArgs {
    pub fn framing(&self) -> Option<Framing> {
        if self.gts_prefix { Some(Framing::Prefixed) } else { self.gts.then_some(Framing::Plain) }
    }

    /// The earliest time that is not too old. Bulletins have a limit unless `-t` lifts it.
    pub fn oldest(&self, default_minutes: i64) -> Option<DateTime> {
        let minutes = match self.max_age {
            None | Some(0) => self.framing().map(|_| default_minutes)?,
            Some(minutes) => Some(minutes).filter(|&minutes| minutes > 0)?,
        };
        let time = Offset::UTC
            .to_datetime(Timestamp::now().checked_sub(SignedDuration::from_mins(minutes)).ok()?);
        let [month, day, hour, minute, second] =
            [time.month(), time.day(), time.hour(), time.minute(), time.second()]
                .map(i8::cast_unsigned);
        Some(DateTime::new(time.year().try_into().ok()?, month, day, hour, minute, second))
    }

    fn sequence_file(&self) -> Option<&Path> {
        self.framing().and(self.sequence_file.as_deref())
    }
}

/// Collects the messages of a run, so that they take their sequence numbers in one step.
pub struct Outbox<'a> {
    args: &'a BulletinArgs,
    destination: Destination,
    /// Each record is a heading or nothing, a line feed and a message.
    spool: Spool,
}

impl<'a> Outbox<'a> {
    pub fn new(args: &'a BulletinArgs, destination: Destination) -> anyhow::Result<Self> {
        destination.check()?;
        Ok(Self { args, destination, spool: Spool::new() })
    }

    /// Adds a message, or returns the inner error if it cannot become a bulletin.
    pub fn push(
        &mut self,
        message: &[u8],
        heading: impl FnOnce() -> Result<Heading, gts::Error>,
    ) -> anyhow::Result<Result<(), gts::Error>> {
        let checked = |framing| {
            let heading = heading()?;
            let heading =
                self.args.bbb.as_ref().map_or(Ok(heading), |group| heading.with_group(group))?;
            Envelope::new(&heading, Sequence::FIRST, framing, message.len())
                .map(|_| heading.to_string())
        };
        match self.args.framing().map_or(Ok(String::new()), checked) {
            Ok(heading) => self.spool.push(&[heading.as_bytes(), b"\n", message].concat()).map(Ok),
            Err(error) => Ok(Err(error)),
        }
    }

    /// Writes the file, under `name` unless `-o` gave one, and says what it holds.
    pub fn finish(
        self,
        name: &str,
        contents: &str,
        account: &mut Account,
    ) -> anyhow::Result<String> {
        let (count, framing) = (self.spool.len(), self.args.framing());
        if count == 0 {
            return self.remove_stale_output(account);
        }
        let path = self.destination.path(name);
        let mut output = self.destination.create(&path)?.for_binary()?;
        let mut number = Sequence::FIRST;
        if let Some(file) = self.args.sequence_file() {
            let is_output = std::path::absolute(file)? == std::path::absolute(&path)?;
            anyhow::ensure!(
                !is_output,
                "{} cannot be both output and sequence file",
                output_name(&path)
            );
            let others = [&self.destination.inputs[..], std::slice::from_ref(&path)].concat();
            number = sequence::take(file, count, &others, account)?;
        }
        self.spool.drain(|record| {
            let (heading, message) =
                record.split_at(memchr::memchr(b'\n', record).map_or(0, |at| at + 1));
            let Some(framing) = framing else { return Ok(output.write_all(message)?) };
            let heading = str::from_utf8(heading)?.parse()?;
            let envelope = Envelope::new(&heading, number, framing, message.len())?;
            account.diagnose(format_args!("bulletin {number}: {heading}"));
            number = number.next();
            Ok(output.write_all(&[envelope.head(), message, envelope.trailer()].concat())?)
        })?;
        output.write_all(framing.map_or(b"", Framing::end_of_file))?;
        output.finish()?;
        let messages = counted(count, if framing.is_some() { "bulletin" } else { "message" });
        Ok(format!("wrote {messages} with {contents} to {}", output_name(&path)))
    }

    /// Scripts send the output if it exists, so the last run's must not stay. After an error it
    /// does: a mistyped input should not destroy it.
    fn remove_stale_output(&self, account: &Account) -> anyhow::Result<String> {
        let is_plain_file = |path: &&Path| {
            *path != Path::new("-") && path.symlink_metadata().is_ok_and(|it| it.is_file())
        };
        match self.destination.file.as_deref().filter(is_plain_file) {
            Some(path) if !account.has_errors() => {
                std::fs::remove_file(path)
                    .with_context(|| format!("cannot remove {}", output_name(path)))?;
                Ok(format!("wrote nothing, and removed the old {}", output_name(path)))
            }
            _ => Ok("wrote nothing".into()),
        }
    }
}
