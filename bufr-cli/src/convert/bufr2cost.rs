//! `bufr bufr2cost`.

use std::path::PathBuf;

use bufr_formats::cost;
use bufr_runtime::gts::{Heading, Status};
use bufr_templates::gnss::Observation;

use super::account::Account;
use super::common::{CodesArgs, CommonArgs};
use super::cost_files::{CostOutput, StatusArgs};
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
            let Some(observations) = account.decode::<Observation>(&found) else { return Ok(()) };
            let status =
                self.status.status.or_else(|| status_of(&Heading::preceding(found.before)?));
            for mut station in cost::stations(&observations, &codes, &mut account.tally) {
                station.status = status;
                output.push(&station, account)?;
            }
            Ok(())
        })?;
        output.finish()
    }
}

fn status_of(heading: &Heading) -> Option<Status> {
    match &heading.designator().strip_prefix("ISX")?[1..] {
        "14" => Some(Status::Operational),
        "15" => Some(Status::Demonstration),
        "16" => Some(Status::Test),
        _ => None,
    }
}
