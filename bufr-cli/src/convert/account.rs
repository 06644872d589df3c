//! The closing count of a converter, and the exit status that follows from it.

use std::fmt::Display;
use std::process::ExitCode;

use bufr_formats::{Effect, Tally};
use bufr_runtime::{Decode, ErrorKind, Message};

use super::common::CommonArgs;
use crate::input::{Event, Found, InputArgs};
use crate::{escape, report};

const FATAL: u8 = 3;
/// Beyond this many, faults are only counted, unless `-d` asks for all.
const MAX_REPORTS: usize = 100;

/// What a run has done so far.
pub struct Account {
    pub tally: Tally,
    /// Warnings about output that is complete and true to its input. They leave the exit status alone.
    advice: Tally,
    diagnostics: bool,
    reports: usize,
    has_read: bool,
}

impl Account {
    /// Runs a converter, which returns what it wrote in words.
    pub fn run(
        common: &CommonArgs,
        convert: impl FnOnce(&mut Self) -> anyhow::Result<String>,
    ) -> ExitCode {
        let mut account = Self {
            tally: Tally::default(),
            advice: Tally::default(),
            diagnostics: common.diagnostics,
            reports: 0,
            has_read: false,
        };
        let outcome = convert(&mut account);
        if let Err(error) = &outcome {
            report::failure(format_args!("{error:#}"));
        }
        account.close(outcome.as_deref().unwrap_or("stopped"));
        ExitCode::from(match account.tally.gravest() {
            _ if outcome.is_err() => FATAL,
            Some(Effect::Error) if !account.has_read => FATAL,
            Some(Effect::Error) => 2,
            Some(Effect::Warning | Effect::Skipped) => 1,
            _ => 0,
        })
    }

    /// Notes that some input was of the expected kind.
    pub fn has_read(&mut self) {
        self.has_read = true;
    }

    pub fn has_errors(&self) -> bool {
        self.tally.gravest() == Some(Effect::Error)
    }

    /// Counts one case of `cause`, and tells of it in `words` that give its place.
    pub fn record(&mut self, effect: Effect, cause: impl Display, words: impl Display) {
        self.tally.add(effect, 1, cause);
        self.tell(effect, words);
    }

    /// Warns of what a receiver may hold against the output. The exit status does not change.
    pub fn advise(&mut self, cause: impl Display, words: impl Display) {
        self.count_advice(cause);
        self.tell(Effect::Warning, words);
    }

    /// As [`advise`](Self::advise), but only in the closing count.
    pub fn count_advice(&mut self, cause: impl Display) {
        self.advice.add(Effect::Warning, 1, cause);
    }

    fn tell(&mut self, effect: Effect, words: impl Display) {
        let is_grave = effect >= Effect::Warning;
        self.reports += usize::from(is_grave);
        if self.diagnostics || (is_grave && self.reports <= MAX_REPORTS) {
            let words = words.to_string();
            match effect {
                Effect::Error => report::failure(escape::terminal(&words)),
                _ if is_grave => report::warning(escape::terminal(&words)),
                _ => report::note(escape::terminal(&words)),
            }
        }
    }

    /// Records that `what`, at `place`, could not be converted.
    pub fn error(&mut self, what: &str, place: impl Display, error: impl Display) {
        self.record(
            Effect::Error,
            format_args!("{what} left out after an error"),
            format_args!("{place}: {error}"),
        );
    }

    /// Records that a sound profile or message at `place` was not converted.
    pub fn skip(&mut self, place: impl Display, cause: impl Display) {
        self.record(Effect::Skipped, &cause, format_args!("{place}: skipped: {cause}"));
    }

    /// Tells of a step, if `-d` asks for that.
    pub fn diagnose(&self, words: impl Display) {
        if self.diagnostics {
            report::note(escape::terminal(&words.to_string()));
        }
    }

    /// Hands over each sound message of `input`, and records the rest.
    pub fn read_messages(
        &mut self,
        input: &InputArgs,
        mut handle: impl FnMut(&mut Self, Found<'_>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        input.for_each_event(&mut |event| {
            self.admit(event).map_or(Ok(()), |found| handle(self, found))
        })
    }

    /// The message, if the event is a sound one. Any other is recorded.
    pub fn admit<'a>(&mut self, event: Event<'a>) -> Option<Found<'a>> {
        match event {
            Event::Message(found) => {
                self.has_read();
                return Some(found);
            }
            Event::Failure(words) => {
                self.record(Effect::Error, "unreadable file or message", words)
            }
            Event::Warning(words) => self.record(Effect::Warning, "empty file", words),
            Event::Pause => {}
        }
        None
    }

    /// Whether a message lists the template `T`. If not, it is recorded as skipped.
    pub fn accepts<T: Decode>(&mut self, found: &Found<'_>) -> bool {
        if !holds::<T>(&found.message) {
            let first = found.message.descriptors().next().map(|first| format!(" ({first})"));
            let cause = format!("message of another template{}", first.unwrap_or_default());
            self.skip(&found.place, cause);
            return false;
        }
        if T::fit(&found.message).is_ok_and(|fit| fit.tail().len() > 0) {
            let cause = "values that follow the template are left out";
            self.record(Effect::Warning, cause, format_args!("{}: {cause}", found.place));
        }
        true
    }

    fn close(&self, written: &str) {
        let skipped = self.tally.total(Effect::Skipped) + self.tally.total(Effect::Error);
        let missing = counted(self.tally.total(Effect::Missing), "value");
        report::note(format_args!("{written}; skipped {skipped}; set {missing} to missing"));
        let mut lines = Vec::from_iter(self.tally.iter().chain(self.advice.iter()));
        lines.sort_by_key(|&(effect, ..)| effect);
        for (effect, count, cause) in lines {
            let label = match effect {
                Effect::Missing => "set to missing",
                Effect::Warning => "warning",
                Effect::Skipped => "skipped",
                Effect::Error => "error",
                _ => "note",
            };
            report::note(format_args!("  {label}: {count} x {}", escape::terminal(cause)));
        }
    }
}

/// Whether a message lists the template, even if it then cannot be decoded.
pub fn holds<T: Decode>(message: &Message<'_>) -> bool {
    !T::fit(message).is_err_and(|error| matches!(error.kind(), ErrorKind::OtherTemplate { .. }))
}

pub fn counted(count: usize, noun: &str) -> String {
    report::counted(count as u64, noun)
}
