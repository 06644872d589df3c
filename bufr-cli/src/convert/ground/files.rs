//! COST files as the input and the output of a converter.

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use bufr_formats::Effect;
use bufr_formats::cost::{self, Block, FileName, Reader, Station};
use bufr_runtime::gts::Status;

use crate::convert::account::{Account, counted};
use crate::convert::destination::{Destination, output_name};
use crate::convert::spool::Spool;
use crate::input::{Source, name_of};
use crate::output::Output;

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

/// What reading comes across, in input order.
pub enum CostEvent {
    /// It has passed quality control.
    Station(Box<Station>),
    /// The input has nothing more for now.
    Pause,
}

/// Takes the events of a run. Pauses come from within a read, so the reader shares it in a cell.
struct Receiver<'a> {
    account: &'a mut Account,
    handle: &'a mut dyn FnMut(&mut Account, CostEvent) -> anyhow::Result<()>,
    /// What went wrong during a pause. It ends the run, unlike an error in reading.
    failure: Option<anyhow::Error>,
}

impl Receiver<'_> {
    fn pause(&mut self) -> io::Result<()> {
        (self.handle)(self.account, CostEvent::Pause).map_err(|error| {
            self.failure = Some(error);
            io::ErrorKind::Other.into()
        })
    }

    /// Records that `what` cannot be read, unless it was a pause that failed.
    fn unreadable(
        &mut self,
        what: &str,
        path: &Path,
        error: impl std::fmt::Display,
    ) -> anyhow::Result<()> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        self.account.error(what, name_of(path), error);
        Ok(())
    }
}

impl CostInputArgs {
    /// Hands over each station that quality control lets through, and records the rest.
    pub fn for_each(
        &self,
        account: &mut Account,
        mut handle: impl FnMut(&mut Account, CostEvent) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let receiver = RefCell::new(Receiver { account, handle: &mut handle, failure: None });
        self.files.iter().try_for_each(|path| self.read_file(path, &receiver))
    }

    fn read_file(&self, path: &Path, receiver: &RefCell<Receiver<'_>>) -> anyhow::Result<()> {
        let on_pause = || receiver.borrow_mut().pause();
        let source = match Source::open_live(path, &on_pause) {
            Ok(source) => source,
            Err(error) => return receiver.borrow_mut().unreadable("file", path, error),
        };
        let file = name_of(path);
        let name =
            self.check_name.then(|| stated_name(path, receiver.borrow_mut().account)).flatten();
        for block in Reader::new(source) {
            let receiver = &mut *receiver.borrow_mut();
            let block = match block {
                Ok(block) => block,
                Err(error) => return receiver.unreadable("rest of a file", path, error),
            };
            record_findings(&block, &file, name.as_ref(), receiver.account);
            if let Some(mut station) = block.station {
                station.status = self.status.status.or(station.status);
                (receiver.handle)(receiver.account, CostEvent::Station(Box::new(station)))?;
            }
        }
        Ok(())
    }
}

fn record_findings(block: &Block, file: &str, name: Option<&FileName>, account: &mut Account) {
    account.has_read();
    for finding in &block.findings {
        account.record(finding.effect, &finding.cause, format_args!("{file}: {finding}"));
    }
    let Some((name, station)) = name.zip(block.station.as_ref()) else { return };
    for mismatch in name.mismatches(station) {
        let words = format_args!("{file}: station {}: {mismatch}", station.id);
        account.record(Effect::Warning, "a file's name does not match its contents", words);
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
    /// Holds the blocks while the file's name is not known.
    spool: Spool,
    /// The file that `-o` names, from the first block on.
    output: Option<Output>,
    blocks: usize,
    samples: usize,
}

impl CostOutput {
    pub fn new(option: &Path, inputs: Vec<PathBuf>) -> anyhow::Result<Self> {
        let destination = Destination::new(Some(option), inputs)?;
        destination.check()?;
        Ok(Self {
            destination,
            name: None,
            spool: Spool::new(),
            output: None,
            blocks: 0,
            samples: 0,
        })
    }

    pub fn push(&mut self, station: &Station, account: &mut Account) -> anyhow::Result<()> {
        let mut block = Vec::new();
        if let Err(error) = cost::write(station, &mut block) {
            account.error("station", "cannot write COST", error);
            return Ok(());
        }
        self.name.get_or_insert_with(|| FileName::of(station)).include(station);
        self.samples += station.samples.len();
        self.blocks += 1;
        if let (None, Some(path)) = (&self.output, &self.destination.file) {
            self.output = Some(self.destination.create(path)?);
        }
        match &mut self.output {
            Some(output) => Ok(output.write_all(&block)?),
            None => self.spool.push(&block),
        }
    }

    /// Writes the file, and says what it holds.
    pub fn finish(self) -> anyhow::Result<String> {
        let Some(name) = self.name else { return Ok("wrote nothing".into()) };
        let path = self.destination.path(&name.to_string());
        let blocks = counted(self.blocks, "station block");
        let samples = counted(self.samples, "sample");
        let mut output = self.output.map_or_else(|| self.destination.create(&path), Ok)?;
        self.spool.drain(|block| Ok(output.write_all(block)?))?;
        output.finish()?;
        Ok(format!("wrote {blocks} with {samples} to {}", output_name(&path)))
    }
}
