//! `bufr plot`.

mod chart;
mod panels;

use std::io::{Read, Write};
use std::path::Path;
use std::process::ExitCode;

use bufr_formats::cost;
use bufr_formats::ropp::Profile;
use bufr_formats::{Codes, Effect, Tally};
use bufr_runtime::Decode;
use bufr_templates::gnss::Observation;
use bufr_templates::ro::Occultation;

use super::account::{counted, holds};
use super::occultation::files as ropp_files;
use crate::input::{Found, InputArgs, Source, name_of};
use crate::output::OutputArgs;
use crate::report;
use panels::Selection;

#[derive(clap::Args)]
#[group(skip)]
#[command(mut_arg("files", |files| files.help("BUFR, ROPP netCDF or COST-716 files; - is BUFR on standard input")))]
#[command(after_help = "Example:\n  bufr plot delays.bufr --only ZIMM,WTZR -o delays.svg")]
pub struct Args {
    #[command(flatten)]
    output: OutputArgs,

    /// Draw only the stations and occultations whose names contain one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,

    /// Draw at most this many occultations, and as many stations
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u8).range(1..))]
    max_lines: u8,

    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    pub fn run(&self) -> anyhow::Result<ExitCode> {
        let mut output = self.output.create(&self.input.files)?;
        let codes = Codes::default();
        let mut selection = Selection::new(&self.only, self.max_lines.into());
        let mut other_messages = 0;
        for path in &self.input.files {
            let outcome = match start_of(path) {
                start if start.starts_with(b"CDF") || start.starts_with(b"\x89HDF") => {
                    add_ropp(path, &mut selection)
                }
                start if memchr::memmem::find(&start, b"COST-716").is_some() => {
                    add_cost(path, &mut selection)
                }
                _ => InputArgs { files: vec![path.clone()], ..self.input }.for_each(|found| {
                    match add_message(&found, &codes, &mut selection) {
                        Ok(fits) => other_messages += usize::from(!fits),
                        Err(error) => report::failure(format_args!("{}: {error}", found.place)),
                    }
                    Ok(())
                }),
            };
            if let Err(error) = outcome {
                report::failure(format_args!("{}: {error}", name_of(path)));
            }
        }
        if other_messages > 0 {
            report::note(format_args!(
                "passed over {} of other templates",
                counted(other_messages, "message")
            ));
        }
        let rows = selection.rows();
        let hint = if self.only.is_empty() { "" } else { " that --only selects" };
        anyhow::ensure!(
            !rows.is_empty(),
            "nothing to draw: found no occultation or zenith delay{hint}"
        );
        output.write_all(chart::draw(&rows)?.as_bytes())?;
        output.finish()?;
        report::note(selection.summary());
        Ok(report::status())
    }
}

/// The first octets of a file that can be read twice.
fn start_of(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    if path != Path::new("-") && path.is_file() {
        // Whatever goes wrong here is reported when the file is read in earnest.
        let _ = Source::open(path).and_then(|source| source.take(1024).read_to_end(&mut start));
    }
    start
}

fn add_ropp(path: &Path, selection: &mut Selection) -> anyhow::Result<()> {
    let reader = ropp_files::open(path)?;
    for index in 0..reader.len() {
        selection.add_profile(reader.profile(index, &mut Tally::default())?);
    }
    Ok(())
}

fn add_cost(path: &Path, selection: &mut Selection) -> anyhow::Result<()> {
    for block in cost::Reader::new(Source::open(path)?) {
        let block = block?;
        for finding in block.findings.iter().filter(|finding| finding.effect == Effect::Error) {
            report::failure(format_args!("{}: {finding}", name_of(path)));
        }
        block.station.iter().for_each(|station| selection.add_station(station));
    }
    Ok(())
}

/// Returns whether the message is of a kind that can be drawn.
fn add_message(
    found: &Found<'_>,
    codes: &Codes,
    selection: &mut Selection,
) -> anyhow::Result<bool> {
    let message = &found.message;
    let tally = &mut Tally::default();
    if holds::<Occultation>(message) {
        for profile in Profile::from_message(message, codes, tally)? {
            selection.add_profile(profile);
        }
    } else if holds::<Observation>(message) {
        let stations = cost::stations(&Observation::decode(message)?, codes, tally);
        stations.iter().for_each(|station| selection.add_station(station));
    } else {
        return Ok(false);
    }
    Ok(true)
}
