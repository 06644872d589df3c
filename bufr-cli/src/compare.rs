//! `bufr compare`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Context;
use bufr_frames::compare::{Comparer, Difference, Rules, Tolerance};
use bufr_runtime::{Message, MessageReader, ReadError};
use bufr_tables::select::Name;
use serde_json::json;

use crate::input::{DEFAULT_MAX_GAP, Source, name_of};
use crate::output::{Output, OutputArgs};
use crate::report::{self, Usage, counted};
use crate::table_args::TableArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Messages are paired in order, and so are their subsets. Compression, edition and padding do not count.
Exit status: 0 the values are equal; 1 they differ, or something could not be read; 2 wrong usage.

Example:
  bufr compare old.bufr new.bufr --ignore second --absolute airTemperature=0.05")]
pub struct Compare {
    /// A BUFR file, plain or gzip; - is standard input
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The file to compare it with
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Pass over these keys or descriptors
    #[arg(short = 'b', long, value_name = "KEY,...", value_delimiter = ',')]
    ignore: Vec<Name>,
    /// Let all quantities, or those of one key, differ by this much
    #[arg(short = 'A', long, value_name = "[KEY=]AMOUNT,...", value_delimiter = ',')]
    absolute: Vec<Tolerance>,
    /// Let all quantities, or those of one key, differ by this part of their size
    #[arg(short = 'R', long, value_name = "[KEY=]PART,...", value_delimiter = ',')]
    relative: Vec<Tolerance>,
    /// Compare Sections 1 and 2 as well
    #[arg(long)]
    headers: bool,
    /// Print at most this many differences; all are counted
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_differences: u64,
    /// How to print the differences
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    tables: TableArgs,
    /// Refuse a message that expands to more values than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Message::DEFAULT_MAX_VALUES)]
    max_values: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// One line a difference
    Text,
    /// JSON Lines
    Json,
}

impl Compare {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let paths = [self.first.clone(), self.second.clone()];
        if paths.iter().all(|path| path == Path::new("-")) {
            anyhow::bail!(Usage("only one of the files can be standard input".into()));
        }
        let mut comparer = Comparer::new(self.rules(), self.tables.decoder()?)
            .map_err(|error| Usage(error.to_string()))?;
        let mut first = Side::open(&self.first, self.max_values)?;
        let mut second = Side::open(&self.second, self.max_values)?;
        let names = [first.name.clone(), second.name.clone()];
        let mut out = self.output.create(&paths)?;

        let mut differences = 0;
        let mut number = 0;
        while !(first.has_ended && second.has_ended) {
            number += 1;
            let (Some(a), Some(b)) = (first.next(), second.next()) else { continue };
            let mut written = Ok(());
            let compared = comparer.compare(&a, &b, |difference| {
                differences += 1;
                if differences <= self.max_differences && written.is_ok() {
                    written = self.write(number, &difference, &mut out);
                }
            });
            written?;
            if let Err(error) = compared {
                report::failure(format_args!("{}: message {number}: {error}", names[error.side]));
            }
        }
        out.finish()?;
        self.conclude(differences, [&first, &second]);
        Ok(report::status())
    }

    fn rules(&self) -> Rules {
        let mut rules = Rules::default().with_headers(self.headers);
        rules = self.ignore.iter().cloned().fold(rules, Rules::ignoring);
        rules = self.absolute.iter().cloned().fold(rules, Rules::with_absolute);
        self.relative.iter().cloned().fold(rules, Rules::with_relative)
    }

    fn write(&self, message: u64, difference: &Difference, out: &mut Output) -> io::Result<()> {
        match self.format {
            Format::Text => writeln!(out, "message {message}: {difference}"),
            Format::Json => {
                let line = json!({
                    "message": message,
                    "subset": difference.subset().map(|index| index + 1),
                    "name": difference.name(),
                    "descriptor": difference.descriptor().map(|it| it.to_string()),
                    "values": difference.values(),
                    "ends_subset": difference.ends_subset(),
                });
                writeln!(out, "{line}")
            }
        }
    }

    fn conclude(&self, differences: u64, sides: [&Side; 2]) {
        let [first, second] = sides;
        if first.messages != second.messages {
            report::mark_failed();
            let messages = counted(first.messages, "message");
            let Side { name, messages: other_count, .. } = second;
            report::note(format_args!(
                "{} has {messages}, and {name} has {other_count}",
                first.name
            ));
        }
        if differences > 0 {
            report::mark_failed();
            let count = counted(differences, "difference");
            if differences > self.max_differences {
                report::note(format_args!("{count}; a larger --max-differences prints more"));
            } else {
                report::note(count);
            }
        }
    }
}

/// One of the two files.
struct Side {
    name: String,
    reader: MessageReader<Source<'static>>,
    /// So far, damaged ones included.
    messages: u64,
    has_ended: bool,
}

impl Side {
    fn open(path: &Path, max_values: usize) -> anyhow::Result<Self> {
        let name = name_of(path);
        let source = Source::open(path).with_context(|| name.clone())?;
        let max_gap = if source.is_gzip() { DEFAULT_MAX_GAP } else { u64::MAX };
        let reader = MessageReader::new(source).with_max_gap(max_gap).with_max_values(max_values);
        Ok(Self { name, reader, messages: 0, has_ended: false })
    }

    /// `None` at the end, and for a damaged message, which keeps its place in the pairing.
    fn next(&mut self) -> Option<Message<'_>> {
        if self.has_ended {
            return None;
        }
        let Some(next) = self.reader.next_message() else {
            self.has_ended = true;
            if self.messages == 0 {
                report::failure(format_args!("{}: there is no BUFR message in it", self.name));
            }
            return None;
        };
        match next {
            Ok(_) | Err(ReadError::Damaged { .. }) => self.messages += 1,
            Err(_) => self.has_ended = true,
        }
        next.inspect_err(|error| report::failure(format_args!("{}: {error}", self.name))).ok()
    }
}
