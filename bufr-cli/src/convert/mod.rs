//! The converters between BUFR and the other formats of the GNSS chains, and their quick-look plot.
//!
//! Each family of formats has a folder. The other files hold what the converters share.

mod account;
mod bulletins;
mod common;
mod destination;
mod ground;
mod legacy;
mod occultation;
mod outbox;
mod plot;
mod spool;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Subcommand;

use account::Account;
use ground::{bufr2cost, cost2bufr, cost2cost};
use occultation::{bufr2ropp, ropp2bufr};

/// The command line as the parser should see it, with the habits of the original tools translated.
pub fn arguments(arguments: Vec<OsString>) -> Vec<OsString> {
    legacy::arguments(arguments, Command::augment_subcommands)
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Draw occultations or zenith delays as SVG
    Plot(plot::Args),
    /// Encode COST-716 files of ground GNSS delays as BUFR or GTS bulletins
    Cost2bufr(cost2bufr::Args),
    /// Check COST-716 files, and write them again as version 2.2a
    Cost2cost(cost2cost::Args),
    /// Decode ground GNSS messages to a COST-716 file
    Bufr2cost(bufr2cost::Args),
    /// Encode ROPP netCDF files of radio occultations as BUFR or GTS bulletins
    Ropp2bufr(ropp2bufr::Args),
    /// Decode radio occultation messages to ROPP netCDF files
    Bufr2ropp(bufr2ropp::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        Ok(match self {
            Self::Plot(args) => args.run()?,
            Self::Cost2bufr(args) => Account::run(&args.common, |account| args.run(account)),
            Self::Cost2cost(args) => Account::run(&args.common, |account| args.run(account)),
            Self::Bufr2cost(args) => Account::run(&args.common, |account| args.run(account)),
            Self::Ropp2bufr(args) => Account::run(&args.common, |account| args.run(account)),
            Self::Bufr2ropp(args) => Account::run(&args.common, |account| args.run(account)),
        })
    }
}
