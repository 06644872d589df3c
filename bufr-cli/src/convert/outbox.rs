//! The output of the encoders: messages, or bulletins with headings and sequence numbers.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;
use bufr_check::{Checker, Severity};
use bufr_formats::Effect;
use bufr_formats::gts::{SequenceFault, reserve_numbers};
use bufr_runtime::Message;
use bufr_runtime::gts::{self, Envelope, Framing, Heading, Sequence};

use super::account::{Account, counted};
use super::bulletins::BulletinArgs;
use super::destination::{Destination, output_name};
use super::spool::Spool;
use crate::input::name_of;
use crate::output::Output;

/// Why a message is not sent.
#[derive(Debug)]
pub enum Refusal {
    Heading(gts::Error),
    TooLong { len: usize, limit: usize },
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Heading(error) => error.fmt(out),
            Self::TooLong { len, limit } => {
                write!(out, "it would have {len} octets, but --max-size is {limit}")
            }
        }
    }
}

/// Collects the messages of a run, so that they take their sequence numbers in one step.
pub struct Outbox<'a> {
    args: &'a BulletinArgs,
    destination: Destination,
    checker: Checker,
    /// The messages that wait. Each record is a heading or nothing, a line feed and a message.
    spool: Spool,
    /// Opened when the first message is written.
    output: Option<Output>,
    written: usize,
    /// `None` once it has proved unwritable, as it would give the same numbers again.
    sequence_file: Option<&'a Path>,
    next_number: Sequence,
}

impl<'a> Outbox<'a> {
    pub fn new(
        args: &'a BulletinArgs,
        destination: Destination,
        account: &mut Account,
    ) -> anyhow::Result<Self> {
        destination.check()?;
        args.warn_of_unusual_parts(account);
        Ok(Self {
            args,
            destination,
            checker: Checker::new(),
            spool: Spool::new(),
            output: None,
            written: 0,
            sequence_file: args.sequence_file(),
            next_number: Sequence::FIRST,
        })
    }

    /// Adds a message, with a warning for whatever its receivers may hold against it. The inner
    /// error says why this message is left out, and the outer one ends the run.
    pub fn push(
        &mut self,
        message: &[u8],
        heading: impl FnOnce() -> Result<Heading, gts::Error>,
        place: &str,
        account: &mut Account,
    ) -> anyhow::Result<Result<(), Refusal>> {
        let heading = match self.admit(message, heading, account) {
            Ok(heading) => heading.map(|heading| heading.to_string()).unwrap_or_default(),
            Err(refusal) => return Ok(Err(refusal)),
        };
        for finding in self.checker.check(&Message::parse(message)?) {
            if finding.severity() == Severity::Error {
                let cause = format!("message written that fails `bufr check` ({})", finding.rule());
                let words = format_args!("{place}: the message fails `bufr check`: {finding}");
                account.advise(cause, words);
            }
        }
        self.spool.push(&[heading.as_bytes(), b"\n", message].concat()).map(Ok)
    }

    /// Tests the size of a message, and returns its heading if it is to be a bulletin.
    fn admit(
        &self,
        message: &[u8],
        heading: impl FnOnce() -> Result<Heading, gts::Error>,
        account: &mut Account,
    ) -> Result<Option<Heading>, Refusal> {
        let len = message.len() + self.args.wrapping_len();
        if let Some(limit) = self.args.max_size.filter(|&limit| len > limit) {
            return Err(Refusal::TooLong { len, limit });
        }
        let Some(framing) = self.args.framing() else { return Ok(None) };
        let heading =
            heading().and_then(|it| self.args.with_group(it)).map_err(Refusal::Heading)?;
        Envelope::new(&heading, Sequence::FIRST, framing, message.len())
            .map_err(Refusal::Heading)?;

        if self.args.max_size.is_none() && len > gts::ADVISED_LEN {
            let advised = gts::ADVISED_LEN;
            let cause = format_args!("bulletin above the advised {advised} octets; see --max-size");
            account.count_advice(cause);
        }
        if self.args.origin.is_none() && !heading.has_standard_origin() {
            let cause =
                format_args!("bulletin with the origin {}; give --origin", heading.origin());
            account.count_advice(cause);
        }
        Ok(Some(heading))
    }

    /// Whether someone may be waiting for each message, as at the end of a pipe.
    pub fn is_live(&self) -> bool {
        self.destination.is_stream()
    }

    /// Writes out the messages that wait, if the output is live.
    pub fn pause(&mut self, account: &mut Account) -> anyhow::Result<()> {
        match self.destination.file.clone() {
            Some(path) if self.is_live() => self.deliver(&path, account),
            _ => Ok(()),
        }
    }

    /// Writes the file, under `name` unless `-o` gave one, and says what it holds.
    pub fn finish(
        mut self,
        name: &str,
        contents: &str,
        account: &mut Account,
    ) -> anyhow::Result<String> {
        let path = self.destination.path(name);
        self.deliver(&path, account)?;
        let Some(mut output) = self.output.take() else { return self.remove_stale_output(account) };
        let framing = self.args.framing();
        output.write_all(framing.map_or(b"", Framing::end_of_file))?;
        output.finish()?;
        let messages =
            counted(self.written, if framing.is_some() { "bulletin" } else { "message" });
        Ok(format!("wrote {messages} with {contents} to {}", output_name(&path)))
    }

    fn deliver(&mut self, path: &Path, account: &mut Account) -> anyhow::Result<()> {
        if self.spool.len() == 0 {
            return Ok(());
        }
        let mut output = match self.output.take() {
            Some(output) => output,
            None => self.destination.create(path)?.for_binary()?,
        };
        if let Some(file) = self.sequence_file {
            check_sequence_file(file, path, &self.destination.inputs)?;
            self.take_numbers(file, account);
        }
        self.written += self.spool.len();
        std::mem::replace(&mut self.spool, Spool::new()).drain(|record| {
            let heading_len = memchr::memchr(b'\n', record).map_or(0, |end| end + 1);
            let (heading, message) = record.split_at(heading_len);
            let Some(framing) = self.args.framing() else { return Ok(output.write_all(message)?) };
            let heading = str::from_utf8(heading)?.parse()?;
            let envelope = Envelope::new(&heading, self.next_number, framing, message.len())?;
            account.diagnose(format_args!("bulletin {}: {heading}", self.next_number));
            self.next_number = self.next_number.next();
            Ok(output.write_all(&[envelope.head(), message, envelope.trailer()].concat())?)
        })?;
        self.output = Some(output);
        Ok(())
    }

    fn take_numbers(&mut self, file: &Path, account: &mut Account) {
        let reservation = reserve_numbers(file, self.spool.len());
        self.next_number = reservation.first;
        for fault in reservation.faults {
            let cause = if matches!(fault, SequenceFault::NotRecorded(_)) {
                self.sequence_file = None;
                "the sequence number is not recorded"
            } else {
                "no sequence number on record, so the first bulletin is 001"
            };
            account.record(Effect::Warning, cause, format_args!("{}: {fault}", name_of(file)));
        }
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

/// The sequence file is overwritten, so it must be none of the run's other files.
fn check_sequence_file(file: &Path, output: &Path, inputs: &[PathBuf]) -> anyhow::Result<()> {
    // Comparing opens both files, which a FIFO would notice.
    let is_same = |other: &Path| {
        file.is_file() && other.is_file() && same_file::is_same_file(file, other).unwrap_or(false)
    };
    let name = name_of(file);
    let is_output = is_same(output) || std::path::absolute(file)? == std::path::absolute(output)?;
    anyhow::ensure!(!is_output, "{name} cannot be both output and sequence file");
    let is_input = inputs.iter().any(|input| is_same(input));
    anyhow::ensure!(!is_input, "{name} is also an input; choose another sequence file");
    Ok(())
}
