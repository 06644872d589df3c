//! Streams the messages of files, standard input and gzip.
//!
//! ```text
//! #[command(flatten)] input: InputArgs
//!
//! let mut out = self.output.create(&self.input.files)?;
//! self.input.for_each(|found| {
//!     match print(&found.message) {
//!         Ok(text) => out.write_all(&text)?,
//!         Err(error) => report::failure(format_args!("{}: {error}", found.place)),
//!     }
//!     Ok(())
//! })?;
//! out.finish_unless_void()?;
//! Ok(report::status())
//! ```

mod progress;
mod scanner;
mod source;

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bufr_runtime::{Error, ErrorKind, Message};

use crate::report::{self, counted};
use progress::Progress;
use scanner::Scanner;
pub use source::{Source, name_of};

/// A file full of false markers would otherwise give an error for every eight octets.
const MAX_REPORTS_IN_A_ROW: u64 = 100;

const DEFAULT_MAX_GAP: u64 = 1 << 26;

/// The files to read, and the limits on what they may claim.
#[derive(clap::Args)]
pub struct InputArgs {
    /// BUFR files or GTS bulletins, plain or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// Refuse a message that expands to more values than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Message::DEFAULT_MAX_VALUES)]
    pub max_values: usize,

    /// Give up on gzip input that expands to this many octets without a message
    #[arg(long, value_name = "OCTETS", help_heading = "Limits", default_value_t = DEFAULT_MAX_GAP)]
    pub max_gap: u64,
}

/// Where a message stands. It prints as `FILE: message 3 at offset 1024`.
#[derive(Clone, Debug)]
pub struct Place {
    /// The file's name, safe to print.
    pub file: Arc<str>,
    /// Counts the messages of the file from 1, damaged ones included.
    pub number: u64,
    /// Counts on through all files. This is the `message` of the flat format and of tables.
    pub serial: u64,
    /// Where `BUFR` stands in the file, after decompression.
    pub offset: u64,
}

impl Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: message {} at offset {}", self.file, self.number, self.offset)
    }
}

/// A message whose sections are sound.
pub struct Found<'a> {
    pub place: Place,
    /// Up to 128 octets between the previous message and this one, where a GTS heading would be.
    pub before: &'a [u8],
    /// With `--max-values` applied.
    pub message: Message<'a>,
}

/// What reading comes across, in input order.
pub enum Event<'a> {
    Message(Found<'a>),
    /// A damaged message or an unreadable file, in words that name it.
    Failure(String),
    /// A file with nothing in it.
    Warning(String),
}

type Handler<'a> = dyn FnMut(Event<'_>) -> anyhow::Result<()> + 'a;

impl InputArgs {
    /// For a command that has no flags for the limits.
    pub fn with_default_limits(files: Vec<PathBuf>) -> Self {
        Self { files, max_values: Message::DEFAULT_MAX_VALUES, max_gap: DEFAULT_MAX_GAP }
    }

    /// Hands over each sound message, and reports and passes the rest. Only an error from `handle`
    /// ends it early.
    pub fn for_each(
        &self,
        mut handle: impl FnMut(Found<'_>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        self.for_each_event(&mut |event| {
            match event {
                Event::Message(found) => handle(found)?,
                Event::Failure(text) => report::failure(text),
                Event::Warning(text) => report::warning(text),
            }
            Ok(())
        })
    }

    /// Like [`for_each`](Self::for_each), but leaves the reporting to `handle`.
    pub fn for_each_event(&self, handle: &mut Handler<'_>) -> anyhow::Result<()> {
        let mut progress = Progress::new(&self.files);
        let mut serial = 0;
        for path in &self.files {
            serial = self.read_file(path, serial, &mut progress, handle)?;
        }
        report::clear_progress();
        Ok(())
    }

    /// Returns the serial number of the file's last message.
    fn read_file(
        &self,
        path: &Path,
        serial: u64,
        progress: &mut Progress,
        handle: &mut Handler<'_>,
    ) -> anyhow::Result<u64> {
        let mut place = Place { file: name_of(path).into(), number: 0, serial, offset: 0 };
        let file = place.file.clone();
        let source = match Source::open(path) {
            Ok(source) => source,
            Err(error) => {
                return handle(Event::Failure(format!("{file}: {error}"))).map(|()| serial);
            }
        };
        let foreign_format = source.foreign_format();
        let max_gap = if source.is_gzip() { self.max_gap } else { u64::MAX };
        let mut scanner = Scanner::new(source, max_gap);
        let mut damaged_in_a_row = 0;
        while let Some(candidate) = scanner.next() {
            place.number += 1;
            place.serial += 1;
            place.offset = candidate.offset;
            match candidate.message {
                Ok(message) => {
                    count_unreported(&file, std::mem::take(&mut damaged_in_a_row), handle)?;
                    let message = message.with_max_values(self.max_values);
                    let before = candidate.before;
                    handle(Event::Message(Found { place: place.clone(), before, message }))?;
                }
                Err(error) => {
                    damaged_in_a_row += 1;
                    if damaged_in_a_row <= MAX_REPORTS_IN_A_ROW {
                        handle(Event::Failure(format!("{place}: {error}")))?;
                    }
                }
            }
            progress.update(place.serial);
        }
        count_unreported(&file, damaged_in_a_row, handle)?;
        match scanner.finish() {
            Err(error) => handle(Event::Failure(format!("{file}: {error}")))?,
            Ok(0) => handle(Event::Warning(format!("{file}: there is nothing in it")))?,
            Ok(len) if place.number == 0 => {
                let hint = foreign_format.map(|name| format!("; it looks like {name}"));
                let (len, hint) = (counted(len, "octet"), hint.unwrap_or_default());
                handle(Event::Failure(format!("{file}: no BUFR message in its {len}{hint}")))?;
            }
            Ok(_) => {}
        }
        Ok(place.serial)
    }
}

/// The text of a decoding error, with the flag that lifts a limit.
pub fn explain(error: &Error) -> String {
    match error.kind() {
        ErrorKind::TooManyValues { .. } => format!("{error}; a larger --max-values would read it"),
        _ => error.to_string(),
    }
}

fn count_unreported(file: &str, in_a_row: u64, handle: &mut Handler<'_>) -> anyhow::Result<()> {
    match in_a_row.saturating_sub(MAX_REPORTS_IN_A_ROW) {
        0 => Ok(()),
        more => {
            let more = counted(more, "more damaged message");
            handle(Event::Failure(format!("{file}: {more} after that")))
        }
    }
}
