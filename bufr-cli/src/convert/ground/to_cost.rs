//! `bufr cost2cost`, `ucar2cost`, `noaa2cost` and `sinex2cost`, which differ only in what they accept.

use std::path::PathBuf;
use std::process::ExitCode;

use bufr_formats::ground::Format;

use super::files::CostOutput;
use super::reading::{DelayEvent, DelayInputArgs};
use crate::convert::account::Account;
use crate::convert::common::CommonArgs;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    input: DelayInputArgs,

    /// The file to write, or a folder in which it gets its standard name
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,

    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    /// If a format is `expected`, files of any other are refused.
    pub fn run(&self, expected: Option<Format>) -> ExitCode {
        Account::run(&self.common, |account| self.convert(expected, account))
    }

    fn convert(&self, expected: Option<Format>, account: &mut Account) -> anyhow::Result<String> {
        let mut output = CostOutput::new(&self.output, self.input.paths())?;
        self.input.for_each(expected, account, |account, event| match event {
            DelayEvent::Station(station) => output.push(&station, account),
            DelayEvent::Pause => Ok(()),
        })?;
        output.finish()
    }
}
