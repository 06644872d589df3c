//! `bufr dump`: any message, through `bufr-dynamic`.

#[cfg(feature = "crex")]
pub mod crex;
mod json;
mod labels;
mod printable;
mod rows;
mod text;

use std::io::{self, Write};
use std::process::ExitCode;

use bufr_dynamic::{Datum, Warning};

use crate::input::InputArgs;
use crate::output::{Output, OutputArgs};
use crate::table_args::TableArgs;
use crate::{escape, report};
use labels::Labels;
pub use labels::OperatorNames;

const EXAMPLES: &str = "\
Examples:
  bufr dump synop.bufr
  bufr dump --format csv --fields latitude,longitude,012101 synop.bufr
  bufr dump --tables local.csv radar.bufr";

/// How many distinct warnings of one file are remembered, so as not to repeat them.
const MAX_WARNINGS: usize = 100;
/// How many octets are gathered before they are passed to the output.
const PART_LEN: usize = 1 << 16;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Dump {
    /// The form of the output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Print only these elements, wherever they occur: descriptors, keys or names
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',')]
    fields: Vec<String>,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    tables: TableArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For reading: names, units, meanings and nesting
    Text,
    /// JSON Lines, a message a line, which `bufr encode` turns back into BUFR
    Json,
    /// A row for each value
    Csv,
    /// Message, subset, descriptor and value, between tabs
    Flat,
}

impl Dump {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let mut decoder = self.tables.decoder()?;
        let mut labels = Labels::new(&self.fields)?;
        let mut out = Printer::new(self.output.create(&self.tables.inputs(&self.input.files))?);
        let mut warned: Vec<Warning> = Vec::new();
        let mut file_index = 0;
        let mut has_read = false;
        self.input.for_each(|found| {
            if found.place.file_index != file_index {
                file_index = found.place.file_index;
                decoder.forget_embedded_tables();
                warned.clear();
            }
            let decoded = match decoder.decode(&found.message) {
                Ok(decoded) => decoded,
                Err(error) => {
                    report::failure(format_args!(
                        "{}: {}",
                        found.place,
                        TableArgs::explain(&error)
                    ));
                    return Ok(());
                }
            };
            for warning in decoded.warnings() {
                if !warned.contains(warning) {
                    report::warning(format_args!("{}: {warning}", found.place));
                    warned.truncate(MAX_WARNINGS - 1);
                    warned.push(warning.clone());
                }
            }
            if !has_read && self.format == Format::Csv {
                out.push(rows::CSV_HEADER);
            }
            has_read = true;
            labels.begin(found.message.header());
            let serial = found.place.serial;
            let subsets = decoded.subsets().map(|subset| subset.values());
            let tables = decoded.tables();
            match self.format {
                Format::Text => text::print(&found, decoded, &mut labels, &mut out)?,
                Format::Json => {
                    json::print(&found, decoded, self.tables.table_version, &mut labels, &mut out)?;
                }
                Format::Csv => rows::print_csv(serial, subsets, tables, &mut labels, &mut out)?,
                Format::Flat => rows::print_flat(serial, subsets, tables, &mut labels, &mut out)?,
            }
            Ok(out.pass_on()?)
        })?;
        if has_read {
            labels.warn_of_unmatched();
        }
        out.output.finish_unless_void()?;
        Ok(report::status())
    }
}

/// Gathers small pieces of output. One message can print as gigabytes, so it goes out in parts.
struct Printer {
    output: Output,
    pending: Vec<u8>,
}

impl Printer {
    fn new(output: Output) -> Self {
        Self { output, pending: Vec::new() }
    }

    #[inline]
    fn push(&mut self, text: &str) {
        self.pending.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn push_all<const N: usize>(&mut self, texts: [&str; N]) {
        texts.into_iter().for_each(|text| self.push(text));
    }

    #[inline]
    fn blanks(&mut self, count: usize) {
        self.pending.resize(self.pending.len() + count, b' ');
    }

    /// Prints an index as a number that counts from 1.
    fn ordinal(&mut self, index: usize) {
        bufr_runtime::Decimal::from(index as u64 + 1).append_to(&mut self.pending);
    }

    fn datum(&mut self, datum: Datum<'_>, missing: &str, quote: fn(&mut Vec<u8>, &str)) {
        match datum {
            Datum::Missing => self.push(missing),
            Datum::Number(number) => number.append_to(&mut self.pending),
            Datum::Text(octets) => quote(&mut self.pending, &escape::text(octets)),
        }
    }

    /// Ends a piece with `end`.
    #[inline]
    fn close(&mut self, end: &str) -> io::Result<()> {
        self.push(end);
        self.pass_on_if_full()
    }

    fn pass_on_if_full(&mut self) -> io::Result<()> {
        if self.pending.len() < PART_LEN { Ok(()) } else { self.pass_on() }
    }

    fn pass_on(&mut self) -> io::Result<()> {
        self.output.write_all(&self.pending)?;
        self.pending.clear();
        Ok(())
    }
}
