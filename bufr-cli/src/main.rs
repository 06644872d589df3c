//! The `bufr` command.

mod chains;
mod generate;
mod inspect;

use std::process::ExitCode;

use clap::Parser;

/// Decode, encode, inspect and convert WMO BUFR
#[derive(Parser)]
#[command(name = "bufr", version)]
enum Command {
    #[command(flatten)]
    Inspect(inspect::Command),
    #[command(flatten)]
    Generate(generate::Command),
    #[command(flatten)]
    Chains(chains::Command),
}

fn main() -> anyhow::Result<ExitCode> {
    match Command::parse_from(chains::arguments(std::env::args_os().collect())) {
        Command::Inspect(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Chains(command) => command.run(),
    }
}
