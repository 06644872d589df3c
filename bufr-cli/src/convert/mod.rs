//! The converters of the operational chains, and their quick-look plot.

mod account;
mod bufr2cost;
mod bufr2ropp;
mod bulletins;
mod common;
mod cost2bufr;
mod cost2cost;
mod cost_files;
mod destination;
mod legacy;
mod lock;
mod plot;
mod ropp2bufr;
mod ropp_files;
mod sequence;
mod spool;

use std::process::ExitCode;

use account::Account;
pub use legacy::arguments;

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
