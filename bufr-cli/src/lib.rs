//! The inside of the `bufr` command. It is not an interface, and may change in any release.

#![doc(hidden)]

mod check;
mod compiled;
mod convert;
mod decode;
mod dump;
mod encode;
mod escape;
mod filter;
mod generate;
#[cfg(feature = "grib")]
mod grib;
mod input;
mod ls;
mod output;
mod padded;
mod pipeline;
mod report;
mod table_args;
mod tables;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

const AFTER_HELP: &str = "\
Data goes to standard output, and everything else to standard error.
Exit status: 0 all was read; 1 something failed, and the rest was processed; 2 wrong usage.";

/// Decode, encode, inspect and convert WMO BUFR
#[derive(Parser)]
#[command(name = "bufr", version, after_help = AFTER_HELP, max_term_width = 100)]
enum Command {
    /// Decode messages of the compiled templates to JSON, CSV, Parquet or flat values
    Decode(decode::Decode),
    /// Write messages from the JSON of `decode` or `dump`
    Encode(encode::Encode),
    /// List messages with their headers, headings and templates
    Ls(ls::Ls),
    /// Validate messages without printing their data
    Check(check::Check),
    /// Print the values of any message, with names, units and code meanings
    Dump(dump::Dump),
    /// Look up, import and compare tables
    #[command(subcommand)]
    Tables(tables::Command),
    #[command(flatten)]
    Generate(generate::Command),
    #[command(flatten)]
    Convert(convert::Command),
    /// List GRIB2 fields, and unpack JPEG 2000 and PNG ones
    #[cfg(feature = "grib")]
    #[command(subcommand)]
    Grib(grib::Command),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(bufr completions bash)")]
    Completions {
        /// The shell that will run the script
        shell: clap_complete::Shell,
    },
}

/// Runs the command line of this process.
pub fn run() -> ExitCode {
    report::conclude(match Command::parse_from(convert::arguments(std::env::args_os().collect())) {
        Command::Decode(command) => command.run(),
        Command::Encode(command) => command.run(),
        Command::Ls(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Dump(command) => command.run(),
        Command::Tables(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Convert(command) => command.run(),
        #[cfg(feature = "grib")]
        Command::Grib(command) => command.run(),
        Command::Completions { shell } => print_completions(shell),
    })
}

fn print_completions(shell: clap_complete::Shell) -> anyhow::Result<ExitCode> {
    // The generator panics if a write fails, so it gets memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "bufr", &mut script);
    let mut out = output::Output::create(None, &[])?;
    out.write_all(&script)?;
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}
