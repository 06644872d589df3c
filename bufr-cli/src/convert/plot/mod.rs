//! `bufr plot`.

mod canvas;
mod chart;
mod panels;
mod zonal;

use std::io::{Read, Write};
use std::path::Path;
use std::process::ExitCode;

use bufr_formats::ground::{self, Format};
use bufr_formats::level3::ZonalMeans;
use bufr_formats::ropp::{self, Profile};
use bufr_formats::{Codes, Effect, Tally};
use bufr_formats::{cdaac, cost};
use bufr_runtime::Decode;
use bufr_templates::gnss::Observation;
use bufr_templates::ro::Occultation;

use super::account::{counted, holds};
use super::occultation::files::{Files, Opened, read_whole};
use crate::input::{Found, InputArgs, Source, name_of};
use crate::output::OutputArgs;
use crate::{escape, report};
use panels::Selection;

#[derive(clap::Args)]
#[group(skip)]
#[command(mut_arg("files", |files| files.help("BUFR, zgrid files, or files that ropp2bufr or cost2bufr reads; - is BUFR on standard input")))]
#[command(after_help = "Example:\n  bufr plot delays.bufr --only ZIMM,WTZR -o delays.svg")]
pub struct Args {
    #[command(flatten)]
    output: OutputArgs,

    /// Draw only the stations, occultations and grids whose names contain one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,

    /// Draw at most this many occultations, and as many stations and grids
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
        let mut files = Files::new(&self.input.files, ropp::Reader::DEFAULT_MAX_LEVELS);
        for (index, path) in self.input.files.iter().enumerate() {
            let outcome = match start_of(path) {
                start if start.starts_with(b"CDF") || start.starts_with(b"\x89HDF") => {
                    add_netcdf(path, files.open(index), &mut selection)
                }
                start if Format::of_text(&start).is_some() => {
                    open_delays(path).and_then(|reader| add_delays(path, reader, &mut selection))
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
            !rows.is_empty() || !selection.grids.is_empty(),
            "nothing to draw: found no occultation, grid or zenith delay{hint}"
        );
        output.write_all(chart::draw(&rows, &selection.grids)?.as_bytes())?;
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

fn add_netcdf(
    path: &Path,
    as_occultations: anyhow::Result<Opened>,
    selection: &mut Selection,
) -> anyhow::Result<()> {
    let not_occultations = match as_occultations {
        Ok(opened) => return add_occultations(path, opened, selection),
        Err(error) if matches!(error.downcast_ref(), Some(cdaac::ReadError::Level3)) => {
            return add_grids(path, selection);
        }
        Err(error) => error,
    };
    match open_delays(path) {
        Err(error) if matches!(error.downcast_ref(), Some(ground::ReadError::OtherNetcdf)) => {
            Err(not_occultations)
        }
        reader => add_delays(path, reader?, selection),
    }
}

fn add_occultations(path: &Path, opened: Opened, selection: &mut Selection) -> anyhow::Result<()> {
    match opened {
        Opened::Ropp(reader) => {
            for index in 0..reader.len() {
                selection.add_profile(reader.profile(index, &mut Tally::default())?);
            }
        }
        Opened::Product(profile, tally) => {
            for (_, _, cause) in tally.iter().filter(|&(effect, ..)| effect == Effect::Warning) {
                report::note(escape::terminal(&format!("{}: {cause}", name_of(path))));
            }
            selection.add_profile(*profile);
        }
        Opened::Done => {}
    }
    Ok(())
}

/// A trace file has none, so a whole folder of level 3 can be given.
fn add_grids(path: &Path, selection: &mut Selection) -> anyhow::Result<()> {
    for grid in ZonalMeans::from_bytes(read_whole(Source::open(path)?)?)? {
        selection.add_grid(grid);
    }
    Ok(())
}

fn open_delays(path: &Path) -> anyhow::Result<ground::Reader<'static, Source<'static>>> {
    Ok(ground::Reader::new(Source::open(path)?)?.with_unknown_positions())
}

fn add_delays(
    path: &Path,
    reader: ground::Reader<'_, Source<'_>>,
    selection: &mut Selection,
) -> anyhow::Result<()> {
    for block in reader {
        let block = block?;
        for finding in &block.findings {
            let words = format!("{}: {finding}", name_of(path));
            match finding.effect {
                Effect::Error => report::failure(escape::terminal(&words)),
                // What concerns a whole file, such as a wrong unit, may explain an empty plot.
                Effect::Warning if block.station.is_none() => {
                    report::note(escape::terminal(&words))
                }
                _ => {}
            }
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
