//! `bufr grid`.
//!
//! ```text
//! main thread   finds the messages, and pairs the netCDF files -> batches
//! any thread    decodes or reads each profile, screens it, and interpolates it
//! main thread   adds the profiles up in their order, so the threads do not change a digit
//! ```

mod batch;
mod inputs;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bufr_formats::Effect;
use bufr_formats::level3::{Grid, Gridder, Labels, Mission, Unfit};
use bufr_formats::romsaf::Mode;
use bufr_templates::ro::Occultation;

use super::files::LevelLimit;
use super::outputs::processing_date;
use super::umarf::{Catalogue, UmarfArgs};
use crate::convert::account::{Account, counted};
use crate::convert::common::{CodesArgs, CommonArgs};
use crate::convert::destination::Destination;
use crate::input::{InputArgs, name_of};
use crate::pipeline::{Pipeline, ThreadArgs};
use batch::{Batch, Outcome, Settings};
use inputs::Input;

#[derive(clap::Args)]
#[group(skip)]
#[command(mut_arg("files", |files| files.help("BUFR, files that ropp2bufr reads, or folders of them; - is BUFR on standard input")))]
pub struct Args {
    /// The folder for a zgrid and a trace file of each month and quantity
    #[arg(short, long, value_name = "FOLDER", default_value = ".")]
    output: PathBuf,

    /// The mission in the files' names [default: that of the receivers, or multi]
    #[arg(long, value_name = "NAME")]
    mission: Option<Mission>,

    /// The mode in the files' names: O (offline), R (reprocessing), I (interim), T, V or N
    #[arg(long, default_value = "O")]
    mode: Mode,

    /// The software version in the files' names
    #[arg(long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u16).range(..10_000))]
    software_version: u16,

    /// The product version: 10 is version 1.0
    #[arg(long, value_name = "N", default_value_t = 10)]
    #[arg(value_parser = clap::value_parser!(u16).range(..10_000))]
    product_version: u16,

    /// Who makes the files, for their attributes
    #[arg(long, value_name = "TEXT", default_value = "UNKNOWN")]
    institution: String,

    #[command(flatten)]
    umarf: UmarfArgs,

    #[command(flatten)]
    codes: CodesArgs,

    #[command(flatten)]
    threads: ThreadArgs,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    limit: LevelLimit,
}

/// The occultations so far.
#[derive(Default)]
struct Progress {
    gridder: Gridder,
    read: usize,
    gridded: usize,
}

impl Args {
    pub fn run(&self, account: &mut Account) -> anyhow::Result<String> {
        anyhow::ensure!(self.output != Path::new("-"), "-o must name a folder");
        let settings = Arc::new(Settings {
            codes: self.codes.load_with_namelist()?,
            max_values: self.input.max_values,
            max_levels: self.limit.max_levels,
        });
        let files = inputs::files_within(&self.input.files, &self.output, account);
        // The empty name leaves a separator at the end, which marks a folder.
        let folder = self.output.join("");
        let destination = Destination::new(Some(&folder), self.codes.and_files(&files))?;
        let mut catalogue = self.umarf.start(&destination.inputs)?;

        let Progress { gridder, read, gridded } = self.read(&files, &settings, account)?;
        let occultations = counted(read, "occultation");
        if gridded == 0 {
            account.tally.add(Effect::Warning, 1, "there is nothing to grid");
            catalogue.finish()?;
            return Ok(format!("wrote nothing from {occultations}"));
        }
        let labels = self.labels(&gridder);
        for grid in gridder.grids() {
            write(grid, &labels, &destination, &mut catalogue, account)?;
        }
        catalogue.finish()?;
        let grids = counted(gridder.grids().count(), "grid");
        Ok(format!("wrote {grids} from {gridded} of {occultations} to {}", name_of(&self.output)))
    }

    fn read(
        &self,
        files: &[PathBuf],
        settings: &Arc<Settings>,
        account: &mut Account,
    ) -> anyhow::Result<Progress> {
        // Both the reading and the delivery of results have things to record.
        let account = RefCell::new(account);
        let mut progress = Progress::default();
        let mut deliver = |outcomes: Vec<Outcome>| {
            for outcome in outcomes {
                progress.add(outcome, &mut account.borrow_mut());
            }
            Ok(())
        };
        let mut pipeline = Pipeline::new(&self.threads, &mut deliver);
        let mut batch = Batch::new(Arc::clone(settings));
        for input in inputs::arrange(files) {
            match input {
                Input::Bufr(files) => {
                    InputArgs { files, ..self.input }.for_each_event(&mut |event| {
                        let found = account.borrow_mut().admit(event);
                        if let Some(found) = found
                            && account.borrow_mut().accepts::<Occultation>(&found)
                        {
                            batch.add_message(&found);
                        }
                        batch.take_if_full().map_or(Ok(()), |full| pipeline.submit(full))
                    })?;
                }
                Input::Netcdf(files) => {
                    batch.add_netcdf(files);
                    batch.take_if_full().map_or(Ok(()), |full| pipeline.submit(full))?;
                }
            }
        }
        pipeline.finish(batch)?;
        Ok(progress)
    }

    fn labels(&self, gridder: &Gridder) -> Labels {
        let mut labels = Labels::new(self.mission.clone().unwrap_or_else(|| gridder.mission()));
        labels.mode = self.mode;
        labels.software_version = self.software_version;
        labels.product_version = self.product_version;
        labels.institution.clone_from(&self.institution);
        labels.processing_date = processing_date();
        labels
    }
}

impl Progress {
    fn add(&mut self, outcome: Outcome, account: &mut Account) {
        let Some((regridded, place)) = outcome.record(account) else { return };
        self.read += 1;
        match regridded {
            Ok(occultation) => {
                self.gridder.add(occultation);
                self.gridded += 1;
            }
            // Every real month has these, and screening them out is part of the job.
            Err(cause @ Unfit::NotNominal) => account.record(
                Effect::Note,
                format_args!("left out: {cause}"),
                format_args!("{place}: left out: {cause}"),
            ),
            Err(cause) => account.skip(place, cause),
        }
    }
}

/// Writes the two files of a grid.
fn write(
    grid: &Grid,
    labels: &Labels,
    destination: &Destination,
    catalogue: &mut Catalogue,
    account: &mut Account,
) -> anyhow::Result<()> {
    let mut name = grid.name(labels);
    let occultations = counted(grid.occultations(), "occultation");
    account.diagnose(format_args!("{name}: {occultations}"));
    let repeats = grid.repeats();
    if repeats > 0 {
        let words = format_args!("{name}: it counts {} again", counted(repeats, "occultation"));
        account.advise("grid with occultations that were given more than once", words);
    }
    for is_trace in [false, true] {
        name.trace = is_trace;
        let path = destination.in_folder(&name.to_string());
        let mut output = destination.create(&path)?;
        if is_trace {
            grid.write_trace(labels, &mut output)?;
        } else {
            grid.write_zgrid(labels, &mut output)?;
        }
        output.finish()?;
        if catalogue.is_wanted() {
            catalogue.add_product(grid.archive_attributes(), &path);
        }
    }
    Ok(())
}
