//! The inside of the `bufr` command. It is not an interface, and may change in any release.

#![doc(hidden)]

mod check;
mod compare;
mod convert;
mod copy;
#[cfg(feature = "crex")]
mod crex;
mod csv2bufr;
mod decode;
mod dump;
mod encode;
mod escape;
mod filter;
mod generate;
#[cfg(feature = "grib")]
mod grib;
mod help;
mod input;
mod ls;
mod output;
mod pipeline;
mod query;
mod report;
mod table_args;
mod tables;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// Decode, encode, inspect and convert WMO BUFR
#[derive(Parser)]
#[command(name = "bufr", version, override_help = help::overview(), max_term_width = 100)]
enum Command {
    /// Make a table of chosen fields from any messages: CSV, JSON, Parquet or Arrow
    Query(query::Query),
    /// Decode messages of the compiled templates to JSON, CSV, Parquet or flat values
    Decode(decode::Decode),
    /// Write messages from the JSON of `decode` or `dump`
    Encode(encode::Encode),
    /// Write messages from CSV, by the mapping files of WMO's csv2bufr
    Csv2bufr(csv2bufr::Csv2bufr),
    /// List messages with their headers, headings and templates
    Ls(ls::Ls),
    /// Validate messages without printing their data
    Check(check::Check),
    /// Print the values of any message, with names, units and code meanings
    Dump(dump::Dump),
    /// Choose whole messages, split a file, or set header keys
    Copy(copy::Copy),
    /// Tell the values in which two files differ
    Compare(compare::Compare),
    /// Look up, import and compare tables
    #[command(subcommand)]
    Tables(tables::Command),
    #[command(flatten)]
    Generate(generate::Command),
    #[command(flatten)]
    Convert(convert::Command),
    /// Print CREX, and convert it to and from BUFR
    #[cfg(feature = "crex")]
    #[command(subcommand)]
    Crex(crex::Command),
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
    run_with(std::env::args_os().collect())
}

/// Runs this command line, which starts with the name of the program.
pub fn run_with(arguments: Vec<OsString>) -> ExitCode {
    let arguments = csv2bufr::arguments(convert::arguments(arguments));
    report::conclude(match Command::parse_from(arguments) {
        Command::Query(command) => command.run(),
        Command::Decode(command) => command.run(),
        Command::Encode(command) => command.run(),
        Command::Csv2bufr(command) => command.run(),
        Command::Ls(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Dump(command) => command.run(),
        Command::Copy(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Tables(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Convert(command) => command.run(),
        #[cfg(feature = "crex")]
        Command::Crex(command) => command.run(),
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
