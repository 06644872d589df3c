//! `bufr crex`. Its `dump` is in `crate::dump`, with the formats that it shares.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use bufr_formats::crex::{self, Converted, Edition, ErrorKind, Message, Options, Reader};

use crate::dump::crex::Dump;
use crate::input::{InputArgs, Source, name_of};
use crate::output::{Output, OutputArgs};
use crate::report;
use crate::table_args::TableArgs;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the values of CREX messages, in CREX's own units
    Dump(Dump),
    /// Convert CREX messages to BUFR
    ToBufr(ToBufr),
    /// Convert BUFR messages to CREX
    FromBufr(FromBufr),
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Dump(command) => command.run(),
            Self::ToBufr(command) => command.run(),
            Self::FromBufr(command) => command.run(),
        }
    }
}

#[derive(clap::Args)]
pub struct ToBufr {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: CrexFiles,
}

impl ToBufr {
    fn run(self) -> anyhow::Result<ExitCode> {
        let mut sink = Sink::new(self.output.create(&self.input.files)?.for_binary()?);
        self.input.for_each(|place, message| {
            sink.take(format_args!("{place} at line {}", message.line()), message.to_bufr())
        })?;
        sink.finish()
    }
}

#[derive(clap::Args)]
pub struct FromBufr {
    /// The edition of CREX. Edition 1 has no centre or time; edition 2 holds at most 999 subsets
    #[arg(long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=2))]
    edition: u8,
    /// Put a check digit before each value
    #[arg(long)]
    check_digits: bool,
    /// Write the members of every sequence, for a reader whose Table D is old
    #[arg(long)]
    spell_out: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    tables: TableArgs,
}

impl FromBufr {
    fn run(self) -> anyhow::Result<ExitCode> {
        let mut options = Options::default();
        options.edition = if self.edition == 1 { Edition::One } else { Edition::Two };
        options.check_digits = self.check_digits;
        options.spell_out = self.spell_out;
        let mut decoder = self.tables.decoder()?;
        let mut sink = Sink::new(self.output.create(&self.tables.inputs(&self.input.files))?);
        let mut file_index = 0;
        self.input.for_each(|found| {
            let place = &found.place;
            if std::mem::replace(&mut file_index, place.file_index) != place.file_index {
                decoder.forget_embedded_tables();
            }
            match decoder.decode(&found.message) {
                Ok(decoded) => {
                    decoded.warnings().for_each(|warning| sink.warn(place, warning));
                    sink.take(place, crex::from_bufr(&found.message, decoded, options))?;
                }
                Err(error) => {
                    report::failure(format_args!("{place}: {}", TableArgs::explain(&error)));
                }
            }
            Ok(())
        })?;
        sink.finish()
    }
}

/// Writes converted messages, and reports the others.
struct Sink {
    output: Output,
    /// Each warning is given once.
    warned: Vec<String>,
}

impl Sink {
    const MAX_REMEMBERED: usize = 100;

    fn new(output: Output) -> Self {
        Self { output, warned: Vec::new() }
    }

    fn warn(&mut self, place: impl Display, warning: impl Display) {
        let warning = warning.to_string();
        if !self.warned.contains(&warning) {
            report::warning(format_args!("{place}: {warning}"));
            self.warned.truncate(Self::MAX_REMEMBERED - 1);
            self.warned.push(warning);
        }
    }

    fn take(
        &mut self,
        place: impl Display,
        result: Result<Converted, crex::Error>,
    ) -> io::Result<()> {
        match result {
            Ok(converted) => {
                converted.warnings.iter().for_each(|warning| self.warn(&place, warning));
                self.output.write_all(&converted.bytes)?;
            }
            Err(error) => report::failure(format_args!("{place}: {error}")),
        }
        Ok(())
    }

    fn finish(self) -> anyhow::Result<ExitCode> {
        self.output.finish_unless_void()?;
        Ok(report::status())
    }
}

#[derive(clap::Args)]
pub struct CrexFiles {
    /// CREX files or GTS bulletins, plain or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
}

/// Where a message stands. It prints as `FILE: message 3`.
pub struct Place {
    pub file: String,
    /// Counts the messages of the file from 1, damaged ones included.
    number: u64,
    /// Counts on through all files.
    pub serial: u64,
}

impl Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: message {}", self.file, self.number)
    }
}

impl CrexFiles {
    /// Hands over each sound message, and reports and passes the rest.
    pub fn for_each(
        &self,
        mut handle: impl FnMut(&Place, &Message) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut serial = 0;
        for path in &self.files {
            let mut place = Place { file: name_of(path), number: 0, serial };
            match Source::open(path) {
                Ok(source) => read_file(source, &mut place, &mut handle)?,
                Err(error) => report::failure(format_args!("{}: {error}", place.file)),
            }
            serial = place.serial;
        }
        Ok(())
    }
}

/// Leaves `place` at the last message of the file.
fn read_file(
    source: Source<'_>,
    place: &mut Place,
    handle: &mut impl FnMut(&Place, &Message) -> io::Result<()>,
) -> io::Result<()> {
    for message in Reader::new(source) {
        if let Err(error) = &message
            && let ErrorKind::Io(cause) = error.kind()
        {
            report::failure(format_args!("{}: {cause}", place.file));
            return Ok(());
        }
        place.number += 1;
        place.serial += 1;
        match message {
            Ok(message) => handle(place, &message)?,
            Err(error) => report::failure(format_args!("{place}: {error}")),
        }
    }
    if place.number == 0 {
        report::failure(format_args!(
            "{}: no CREX message in it; one starts with `CREX++`",
            place.file
        ));
    }
    Ok(())
}
