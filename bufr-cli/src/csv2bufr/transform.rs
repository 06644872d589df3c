//! CSV files to messages.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Context;
use bufr_frames::mapping::{Event, Invalid, Mapping, Report, TableEncoder};

use super::folder::Folder;
use super::{number_variable, variable};
use crate::escape::name_of;
use crate::input::Source;
use crate::output::{Output, OutputArgs};
use crate::report;
use crate::table_args::TableArgs;

#[derive(clap::Args)]
pub struct Transform {
    /// CSV, plain or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// A mapping of WMO's csv2bufr: its path, or its name or id in $CSV2BUFR_TEMPLATES
    #[arg(long, visible_alias = "mapping", value_name = "MAPPING", required = true)]
    bufr_template: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Write a file for each message, named WIGOS_<station>_<time>.bufr4; none is ever replaced
    #[arg(long, value_name = "FOLDER", conflicts_with = "output")]
    output_dir: Option<PathBuf>,
    /// Put up to N consecutive rows in one message [default: the mapping's numberOfSubsets, or 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    rows_per_message: Option<u16>,
    /// Put as many rows in one message as it can hold
    #[arg(long, conflicts_with = "rows_per_message")]
    join: bool,
    /// Compress the messages
    #[arg(long)]
    compress: bool,
    /// The originating centre [default: the mapping's, or $BUFR_ORIGINATING_CENTRE, or missing]
    #[arg(long, visible_alias = "center", value_name = "N")]
    centre: Option<u16>,
    /// The sub-centre [default: the mapping's, or $BUFR_ORIGINATING_SUBCENTRE, or missing]
    #[arg(long, visible_alias = "sub-center", value_name = "N")]
    sub_centre: Option<u16>,
    /// One more spelling of a missing value, such as -999; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// Lose a row that has a value beyond the mapping's limits, instead of making that missing
    #[arg(long)]
    strict: bool,
    /// Write every invalid value as missing, with a warning, instead of losing its row
    #[arg(long, alias = "out-of-range-as-missing", conflicts_with = "strict")]
    invalid_as_missing: bool,
    /// Accepted for scripts that were written for WMO's csv2bufr
    #[arg(short, long, value_name = "LEVEL", hide = true)]
    verbosity: Option<String>,
    #[command(flatten)]
    tables: TableArgs,
}

enum Destination {
    Stream(Output),
    Folder(Folder),
}

impl Transform {
    /// `default_folder` takes the messages if no output is named.
    pub fn run(self, default_folder: Option<&Path>) -> anyhow::Result<ExitCode> {
        let name = self.bufr_template.as_deref().context("--bufr-template is required")?;
        let mapping_path = Mapping::find(name, &Mapping::search_path())?;
        let mapping_name = name_of(&mapping_path);
        let mapping = Mapping::open(&mapping_path).context(mapping_name.clone())?;
        let mapping = self.with_origin(mapping)?;
        let encoder = TableEncoder::with_decoder(&mapping, self.tables.decoder()?);
        let mut encoder = self.configure(encoder.context(mapping_name.clone())?);
        for warning in encoder.warnings() {
            report::warning(format_args!("{mapping_name}: {warning}"));
        }

        let default_folder = default_folder.filter(|_| self.output.output.is_none());
        let mut destination = match self.output_dir.as_deref().or(default_folder) {
            Some(folder) => Destination::Folder(Folder::create(folder)?),
            None => {
                let inputs = [self.tables.inputs(&self.files), vec![mapping_path]].concat();
                Destination::Stream(self.output.create(&inputs)?.for_binary()?)
            }
        };
        for path in &self.files {
            convert(path, &mut encoder, &mut destination)?;
        }
        match destination {
            Destination::Stream(out) => out.finish_unless_void()?,
            Destination::Folder(folder) => folder.finish(),
        }
        Ok(report::status())
    }

    /// A flag overrides the mapping, and the mapping overrides the environment.
    fn with_origin(&self, mut mapping: Mapping) -> anyhow::Result<Mapping> {
        for (key, flag, variable) in [
            ("bufrHeaderCentre", self.centre, "BUFR_ORIGINATING_CENTRE"),
            ("bufrHeaderSubCentre", self.sub_centre, "BUFR_ORIGINATING_SUBCENTRE"),
        ] {
            let value = match flag {
                None if !mapping.has_header(key) => number_variable(variable, u16::MAX)?,
                flag => flag,
            };
            if let Some(value) = value {
                mapping = mapping.with_header(key, value)?;
            }
        }
        Ok(mapping)
    }

    fn configure(&self, mut encoder: TableEncoder) -> TableEncoder {
        if let Some(rows) = self.rows_per_message.or(self.join.then_some(u16::MAX)) {
            encoder = encoder.with_rows_per_message(rows.into());
        }
        if self.compress {
            encoder = encoder.with_compression(true);
        }
        for spelling in self.missing.iter().chain(&variable("CSV2BUFR_MISSING_VALUE")) {
            encoder = encoder.with_missing(spelling);
        }
        let nullifies = variable("CSV2BUFR_NULLIFY_INVALID");
        let is_strict = self.strict || nullifies.is_some_and(|it| !it.eq_ignore_ascii_case("true"));
        encoder.with_invalid(match (self.invalid_as_missing, is_strict) {
            (true, _) => Invalid::Missing,
            (_, true) => Invalid::LoseRow,
            _ => Invalid::AsMapped,
        })
    }
}

/// Converts one file, and reports its faults. It fails only if the output does.
fn convert(
    path: &Path,
    encoder: &mut TableEncoder,
    destination: &mut Destination,
) -> anyhow::Result<()> {
    let name = name_of(path);
    let source = Source::open(path).map_err(Into::into);
    let events = match source.and_then(|source| encoder.encode_csv(source)) {
        Ok(events) => events,
        Err(error) => {
            report::failure(format_args!("{name}: {error}"));
            return Ok(());
        }
    };
    for event in events {
        match event {
            Ok(Event::Message(report)) => destination.write(&report, &name)?,
            Ok(Event::Warning(warning)) => report::warning(format_args!("{name}: {warning}")),
            Ok(Event::Lost(fault)) => {
                report::failure(format_args!("{name}: {fault}; the row is not written"));
            }
            Err(error) => report::failure(format_args!("{name}: {error}")),
        }
    }
    Ok(())
}

impl Destination {
    fn write(&mut self, report: &Report, input_name: &str) -> anyhow::Result<()> {
        match self {
            Self::Stream(out) => Ok(out.write_all(report.as_bytes())?),
            Self::Folder(folder) => folder.write(report, input_name),
        }
    }
}
