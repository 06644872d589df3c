//! `bufr dump`: any message, through `bufr-dynamic`.

#[cfg(feature = "crex")]
pub mod crex;
mod json;
mod labels;
mod printable;
mod printer;
mod rows;
mod surroundings;
mod text;

use std::process::ExitCode;

use bufr_dynamic::Warning;

use crate::input::InputArgs;
use crate::output::OutputArgs;
use crate::report;
use crate::table_args::TableArgs;
use labels::Labels;
pub use labels::OperatorNames;
use printer::Printer;

const EXAMPLES: &str = "\
Examples:
  bufr dump synop.bufr
  bufr dump --format csv --fields latitude,longitude,012101 synop.bufr
  bufr dump --tables local.csv radar.bufr";

/// How many distinct warnings of one file are remembered, so as not to repeat them.
const MAX_WARNINGS: usize = 100;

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
