//! The commands that need tables.

mod dump;
mod table_args;
mod tables;

use std::process::ExitCode;

pub use table_args::TableArgs;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the values of any message, with names, units and code meanings
    Dump(dump::Dump),
    /// Look up, import and compare tables
    #[command(subcommand)]
    Tables(tables::Command),
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Dump(dump) => dump.run(),
            Self::Tables(command) => command.run(),
        }
    }
}
