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

use bufr_formats::ground::Format;
use clap::Subcommand;

use account::Account;
use ground::{bufr2cost, cost2bufr, to_cost};
use occultation::{bufr2ropp, grid, ropp2bufr, ucar2ropp};

/// The command line as the parser should see it, with the habits of the original tools translated.
pub fn arguments(arguments: Vec<OsString>) -> Vec<OsString> {
    legacy::arguments(arguments, Command::augment_subcommands)
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Draw occultations, their grids or zenith delays as SVG
    Plot(plot::Args),
    /// Encode ground GNSS delays from COST-716, SINEX_TRO or netCDF as BUFR or GTS bulletins
    Cost2bufr(cost2bufr::Args),
    /// Check COST-716 files, and write them again as version 2.2a
    Cost2cost(to_cost::Args),
    /// Convert SINEX_TRO files of ground GNSS delays to COST-716
    Sinex2cost(to_cost::Args),
    /// Convert UCAR's SuomiNet netCDF files to COST-716
    Ucar2cost(to_cost::Args),
    /// Convert NOAA's GPS-Met netCDF files to COST-716; tested on synthetic files only
    Noaa2cost(to_cost::Args),
    /// Decode ground GNSS messages to a COST-716 file
    Bufr2cost(bufr2cost::Args),
    /// Encode radio occultations from ROPP, CDAAC or AWS netCDF as BUFR or GTS bulletins
    Ropp2bufr(ropp2bufr::Args),
    /// Convert radio occultations from UCAR's CDAAC or the AWS archive to ROPP netCDF
    Ucar2ropp(ucar2ropp::Args),
    /// Decode radio occultation messages to ROPP netCDF files
    Bufr2ropp(bufr2ropp::Args),
    /// Make monthly zonal means of radio occultations, as level 3 netCDF files
    Grid(grid::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        Ok(match self {
            Self::Plot(args) => args.run()?,
            Self::Cost2bufr(args) => Account::run(&args.common, |account| args.run(account)),
            Self::Cost2cost(args) => args.run(None),
            Self::Sinex2cost(args) => args.run(Some(Format::SinexTro)),
            Self::Ucar2cost(args) => args.run(Some(Format::SuomiNet)),
            Self::Noaa2cost(args) => args.run(Some(Format::GpsMet)),
            Self::Bufr2cost(args) => Account::run(&args.common, |account| args.run(account)),
            Self::Ropp2bufr(args) => Account::run(&args.common, |account| args.run(account)),
            Self::Ucar2ropp(args) => Account::run(&args.common, |account| args.run(account)),
            Self::Bufr2ropp(args) => Account::run(&args.common, |account| args.run(account)),
            Self::Grid(args) => Account::run(&args.common, |account| args.run(account)),
        })
    }
}
