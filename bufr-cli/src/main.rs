//! The `bufr` command.

mod chains;
mod escape;
mod generate;
mod input;
mod inspect;
mod output;
mod report;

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
    #[command(flatten)]
    Inspect(inspect::Command),
    #[command(flatten)]
    Generate(generate::Command),
    #[command(flatten)]
    Chains(chains::Command),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(bufr completions bash)")]
    Completions {
        /// The shell that will run the script
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    report::conclude(match Command::parse_from(chains::arguments(std::env::args_os().collect())) {
        Command::Inspect(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Chains(command) => command.run(),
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
