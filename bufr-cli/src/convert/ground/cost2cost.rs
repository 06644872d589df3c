//! `bufr cost2cost`.

use std::path::PathBuf;

use super::files::{CostEvent, CostInputArgs, CostOutput};
use crate::convert::account::Account;
use crate::convert::common::CommonArgs;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    input: CostInputArgs,

    /// The file to write, or a folder in which it gets its standard name
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,

    #[command(flatten)]
    pub common: CommonArgs,
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        let mut output = CostOutput::new(&self.output, self.input.files.clone())?;
        self.input.for_each(account, |account, event| match event {
            CostEvent::Station(station) => output.push(&station, account),
            CostEvent::Pause => Ok(()),
        })?;
        output.finish()
    }
}
