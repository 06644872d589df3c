//! `bufr csv2bufr mappings`.

use std::io::Write;
use std::process::ExitCode;

use bufr_frames::mapping::{self, Mapping};
use bufr_runtime::Descriptor;

use super::number_variable;
use crate::escape::{name_of, terminal};
use crate::output::{Output, OutputArgs};
use crate::report;
use crate::table_args::TableArgs;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print a starter mapping, with every key and its range
    #[command(after_help = "Example:\n  bufr csv2bufr mappings create 301150 307080 --counts 2,0")]
    Create(Box<Create>),
    /// List the mappings in $CSV2BUFR_TEMPLATES or the current folder, and /opt/csv2bufr/templates
    List,
}

#[derive(clap::Args)]
pub struct Create {
    /// The descriptors of the messages
    #[arg(value_name = "DESCRIPTOR", required = true, value_delimiter = ',')]
    descriptors: Vec<Descriptor>,
    /// The counts of the delayed replications, in order; those left out are 1
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    counts: Vec<u32>,
    #[command(flatten)]
    output: OutputArgs,
    /// Accepted for scripts that were written for WMO's csv2bufr
    #[arg(short, long, value_name = "LEVEL", hide = true)]
    verbosity: Option<String>,
    #[command(flatten)]
    tables: TableArgs,
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Create(create) => create.run()?,
            Self::List => list()?,
        }
        Ok(report::status())
    }
}

impl Create {
    fn run(mut self) -> anyhow::Result<()> {
        if self.tables.table_version.is_none() {
            self.tables.table_version = number_variable("BUFR_TABLE_VERSION", u8::MAX)?;
        }
        let json = mapping::starter(&self.descriptors, &self.counts, self.tables.decoder()?)?;
        let mut out = self.output.create(&self.tables.inputs(&[]))?;
        out.write_all(json.as_bytes())?;
        out.finish()
    }
}

fn list() -> anyhow::Result<()> {
    let folders = Mapping::search_path();
    let mut mappings = Mapping::list(&folders).peekable();
    if mappings.peek().is_none() {
        let names: Vec<_> = folders.iter().map(|folder| name_of(folder)).collect();
        report::note(format_args!("no mapping is in {}", names.join(" or ")));
    }
    let mut out = Output::create(None, &[])?;
    for (path, mapping) in mappings {
        let [id, label] = [mapping.id(), mapping.label()].map(terminal);
        writeln!(out, "{}\t{id}\t{label}", name_of(&path))?;
    }
    out.finish()
}
