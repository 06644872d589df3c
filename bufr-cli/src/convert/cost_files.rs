//! COST files as the input and the output of a converter.

use std::io::Write;
use std::path::{Path, PathBuf};

use bufr_formats::Effect;
use bufr_formats::cost::{self, FileName, Reader, Station};
use bufr_runtime::gts::Status;

use super::account::{Account, counted};
use super::destination::{Destination, output_name};
use super::spool::Spool;
use crate::input::{Source, name_of};

#[derive(clap::Args)]
pub struct CostInputArgs {
    /// COST-716 files, plain or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// Warn where a file's name does not match its contents
    #[arg(long)]
    check_name: bool,

    #[command(flatten)]
    status: StatusArgs,
}

#[derive(clap::Args)]
pub struct StatusArgs {
    /// Give all stations this status: oper, demo or test
    #[arg(long, value_parser = status)]
    pub status: Option<Status>,
}

fn status(text: &str) -> Result<Status, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "oper" => Ok(Status::Operational),
        "demo" => Ok(Status::Demonstration),
        "test" => Ok(Status::Test),
        _ => Err("expected oper, demo or test"),
    }
}

impl CostInputArgs {
    /// Hands over each station that quality control lets through, and records the rest.
    pub fn for_each(
        &self,
        account: &mut Account,
        mut handle: impl FnMut(&mut Account, Station) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        for path in &self.files {
            let file = name_of(path);
            let source = match Source::open(path) {
                Ok(source) => source,
                Err(error) => {
                    account.error("file", &file, error);
                    continue;
                }
            };
            let name = self.check_name.then(|| stated_name(path, account)).flatten();
            for block in Reader::new(source) {
                let Ok(block) =
                    block.map_err(|error| account.error("rest of a file", &file, error))
                else {
                    break;
                };
                account.has_read();
                for finding in &block.findings {
                    account.record(
                        finding.effect,
                        &finding.cause,
                        format_args!("{file}: {finding}"),
                    );
                }
                let Some(mut station) = block.station else { continue };
                for mismatch in name.iter().flat_map(|name| name.mismatches(&station)) {
                    let words = format_args!("{file}: station {}: {mismatch}", station.id);
                    account.record(
                        Effect::Warning,
                        "a file's name does not match its contents",
                        words,
                    );
                }
                station.status = self.status.status.or(station.status);
                handle(account, station)?;
            }
        }
        Ok(())
    }
}

fn stated_name(path: &Path, account: &mut Account) -> Option<FileName> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let parsed = name.strip_suffix(".gz").unwrap_or(&name).parse();
    parsed
        .map_err(|error| account.record(Effect::Warning, "a file's name is not a COST name", error))
        .ok()
}

/// One COST file, which in a folder is named after all that it holds.
pub struct CostOutput {
    destination: Destination,
    name: Option<FileName>,
    spool: Spool,
    samples: usize,
}

impl CostOutput {
    pub fn new(option: &Path, inputs: Vec<PathBuf>) -> anyhow::Result<Self> {
        let destination = Destination::new(Some(option), inputs)?;
        destination.check()?;
        Ok(Self { destination, name: None, spool: Spool::new(), samples: 0 })
    }

    pub fn push(&mut self, station: &Station, account: &mut Account) -> anyhow::Result<()> {
        let mut block = Vec::new();
        if let Err(error) = cost::write(station, &mut block) {
            account.error("station", "cannot write COST", error);
            return Ok(());
        }
        self.name.get_or_insert_with(|| FileName::of(station)).include(station);
        self.samples += station.samples.len();
        self.spool.push(&block)
    }

    /// Writes the file, and says what it holds.
    pub fn finish(self) -> anyhow::Result<String> {
        let Some(name) = self.name else { return Ok("wrote nothing".into()) };
        let path = self.destination.path(&name.to_string());
        let (blocks, samples) =
            (counted(self.spool.len(), "station block"), counted(self.samples, "sample"));
        let mut output = self.destination.create(&path)?;
        self.spool.drain(|block| Ok(output.write_all(block)?))?;
        output.finish()?;
        Ok(format!("wrote {blocks} with {samples} to {}", output_name(&path)))
    }
}
