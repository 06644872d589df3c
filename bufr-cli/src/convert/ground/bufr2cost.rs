//! `bufr bufr2cost`.

use std::path::PathBuf;

use bufr_formats::cost;
use bufr_runtime::Decode;
use bufr_templates::gnss::Observation;

use super::files::CostOutput;
use super::reading::StatusArgs;
use crate::convert::account::Account;
use crate::convert::common::{CodesArgs, CommonArgs};
use crate::input::InputArgs;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The file to write, or a folder in which it gets its standard name
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,

    #[command(flatten)]
    status: StatusArgs,

    #[command(flatten)]
    codes: CodesArgs,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        let codes = self.codes.load()?;
        let mut output = CostOutput::new(&self.output, self.codes.and_files(&self.input.files))?;
        account.read_messages(&self.input, |account, found| {
            if !account.accepts::<Observation>(&found) {
                return Ok(());
            }
            let observations = Observation::decode(&found.message).unwrap_or_else(|error| {
                account.error("message", &found.place, error);
                Vec::new()
            });
            let status = self.status.status.or_else(|| found.heading()?.ground_gnss_status());
            for mut station in cost::stations(&observations, &codes, &mut account.tally) {
                station.status = status;
                output.push(&station, account)?;
            }
            Ok(())
        })?;
        output.finish()
    }
}
