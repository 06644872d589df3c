//! `bufr decode`.
//!
//! The main thread finds messages and their templates and cuts them into jobs. A job decodes,
//! filters and formats; its pieces come back to the main thread in order, to be written.

mod csv;
mod fields;
mod flat;
mod job;
mod json;
#[cfg(feature = "parquet")]
mod parquet;
mod plan;
mod sink;
mod sorter;
mod spares;
mod stations;
mod table;
mod text;

use std::io::Write;
use std::process::ExitCode;

use crate::compiled::{self, Template};
use crate::filter::Filter;
use crate::input::{Event, InputArgs};
use crate::output::{Output, OutputArgs};
use crate::pipeline::ThreadArgs;
use crate::report;
use fields::Selector;
use job::Batch;
use sink::Sink;
use sorter::Sorter;
use table::Table;

#[derive(clap::Args)]
#[command(after_help = "\
Messages of other templates are counted on standard error; `bufr dump` reads them.

Examples:
  bufr decode profiles.bufr > profiles.jsonl
  bufr decode --format csv --fields time,impact_parameter,bending_angle profiles.bufr
  bufr decode --format parquet --station ZIMM --from 2024-01-01 -o zimm.parquet *.bufr.gz")]
pub struct Decode {
    /// How to print the values
    #[arg(long, value_enum, default_value_t = Format::Json)]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
    /// Keep only these fields, by name or descriptor
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',')]
    fields: Vec<Selector>,
    /// In a table, give one row for each item of this replication, or for each of the `subsets`
    #[arg(long, value_name = "NAME")]
    block: Option<String>,
    /// Read only this template [default: all; in a table, the first that is found]
    #[arg(long, value_name = "NAME", value_parser = compiled::name_parser())]
    template: Option<&'static Template>,
    /// List the blocks, fields and units of the templates in the files instead
    #[arg(long, conflicts_with_all = ["format", "fields", "block"])]
    list_fields: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    filter: Filter,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// JSON Lines, one message a line, which `bufr encode` reads
    Json,
    /// A table with one row a level or an observation
    Csv,
    /// One line a value: message, subset, descriptor, value
    Flat,
    /// The same table as CSV, with types and units
    #[cfg(feature = "parquet")]
    Parquet,
}

impl Format {
    fn is_table(self) -> bool {
        !matches!(self, Self::Json | Self::Flat)
    }

    fn is_text(self) -> bool {
        matches!(self, Self::Json | Self::Flat | Self::Csv)
    }
}

impl Decode {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        if self.list_fields {
            return self.print_fields();
        }
        let mut sorter = Sorter::new(&self)?;
        let mut sink = Sink::new(self.output.create(&self.input.files)?, self.format)?;
        self.threads.process(
            &self.input,
            || Batch::new(self.format, self.input.max_values),
            |event, batch| match event {
                Event::Message(found) => sorter.sort(found, batch),
                Event::Failure(fault) => batch.add_piece(job::Piece::Failure(fault.to_string())),
                Event::Warning(fault) => batch.add_piece(job::Piece::Warning(fault.to_string())),
                Event::Pause if self.format.is_text() => batch.close(),
                Event::Pause => {}
            },
            |piece| sink.write(piece),
        )?;
        sorter.report(sink.subsets(), &self.filter);
        sink.finish()?;
        Ok(report::status())
    }

    fn print_fields(&self) -> anyhow::Result<ExitCode> {
        let mut out = self.output.create(&self.input.files)?;
        let mut listed = Vec::new();
        self.input.for_each(|found| {
            let Ok(Some(compiled::Fit { template, .. })) = compiled::identify(&found.message)
            else {
                return Ok(());
            };
            if !listed.contains(&template.index)
                && self.template.is_none_or(|only| only.name == template.name)
            {
                listed.push(template.index);
                print_blocks(template, &mut out)?;
            }
            Ok(())
        })?;
        if listed.is_empty() {
            report::failure("no message has a compiled template; `bufr dump` reads any message");
        }
        out.finish_unless_void()?;
        Ok(report::status())
    }
}

/// Each block with the columns that it adds to those around it.
fn print_blocks(template: &'static Template, out: &mut Output) -> std::io::Result<()> {
    for table in Table::all(template) {
        writeln!(out, "--template {} --block {}", template.name, table.block)?;
        let depth = table.columns.last().map_or(0, |column| column.depth);
        for column in table.columns.iter().filter(|column| column.depth == depth) {
            let element = column.field.map(|field| format!("{}  {}", field.descriptor, field.unit));
            let origin = column.lifted_from().map(|list| format!("  (one of the {list})"));
            let line = format!(
                "  {:<44} {}{}",
                column.name,
                element.unwrap_or_default(),
                origin.unwrap_or_default()
            );
            writeln!(out, "{}", line.trim_end())?;
        }
    }
    Ok(())
}
