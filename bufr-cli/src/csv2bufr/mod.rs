//! `bufr csv2bufr`, which also takes the command lines of WMO's csv2bufr.

mod folder;
mod mappings;
mod transform;

use std::ffi::OsString;
use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;
use std::str::FromStr;

use crate::report::Usage;
use transform::Transform;

const NAME: &str = "csv2bufr";

/// Under the name `csv2bufr`, the program is this command.
pub fn arguments(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let program = arguments.first().and_then(|program| Path::new(program).file_stem());
    if program.is_some_and(|program| program == NAME) {
        arguments.splice(..1, ["bufr".into(), NAME.into()]);
    }
    arguments
}

#[derive(clap::Args)]
#[command(version, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(after_help = "\
A row that cannot be written is reported, the others are written, and the exit status is 1.

Examples:
  bufr csv2bufr mappings create 301150 307080 -o mapping.json
  bufr csv2bufr station.csv --bufr-template mapping.json --centre 78 -o reports.bufr
  bufr csv2bufr station.csv --bufr-template mapping.json --output-dir outgoing")]
pub struct Csv2bufr {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    transform: Transform,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Print a starter mapping, or list the mappings at hand
    #[command(subcommand)]
    Mappings(mappings::Command),
    /// The same conversion, as WMO's csv2bufr spells it
    #[command(subcommand)]
    Data(Data),
}

#[derive(clap::Subcommand)]
enum Data {
    /// Write a file for each row, by default in the current folder
    Transform(Box<Transform>),
}

impl Csv2bufr {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self.command {
            None => self.transform.run(None),
            Some(Command::Data(Data::Transform(transform))) => transform.run(Some(Path::new("."))),
            Some(Command::Mappings(command)) => command.run(),
        }
    }
}

/// The value of one of csv2bufr's environment variables, unless it is unset or empty.
fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}

fn number_variable<T: FromStr + Display>(name: &str, max: T) -> Result<Option<T>, Usage> {
    let parse = |text: String| {
        let complaint = || Usage(format!("{name} is `{text}`; expected a number from 0 to {max}"));
        text.trim().parse().map_err(|_| complaint())
    };
    variable(name).map(parse).transpose()
}
