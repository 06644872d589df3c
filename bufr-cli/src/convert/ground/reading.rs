//! Files of delays, in any format, as the input of a converter.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::Context;
use bufr_formats::Effect;
use bufr_formats::cost::{Block, FileName, Station};
use bufr_formats::ground::{Format, ReadError, Reader, StationList};
use bufr_runtime::gts::Status;

use crate::convert::account::Account;
use crate::input::{Source, name_of};

#[derive(clap::Args)]
pub struct DelayInputArgs {
    /// Files of delays, plain or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// A CSV list that supplies the positions and heights that files lack, and checks the others.
    /// Its columns are station, latitude, longitude and height_above_sea_level
    #[arg(long, value_name = "FILE")]
    stations: Option<PathBuf>,

    /// Warn of a station that lies further than this from its place in the list [default: 1000]
    #[arg(long, value_name = "METRES", requires = "stations")]
    position_tolerance: Option<u32>,

    /// Give all stations this processing centre, of up to four letters and digits
    #[arg(long, value_name = "NAME", value_parser = analysis_centre)]
    analysis_centre: Option<String>,

    /// Warn where a COST file's name does not match its contents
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

fn analysis_centre(text: &str) -> Result<String, &'static str> {
    let is_allowed = |octet: u8| octet.is_ascii_alphanumeric() || octet == b'_';
    if !(1..=4).contains(&text.len()) || !text.bytes().all(is_allowed) {
        return Err("expected up to four letters and digits, like GFZ or ROB_");
    }
    Ok(text.to_ascii_uppercase())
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
pub enum DelayEvent {
    /// It has passed quality control.
    Station(Box<Station>),
    /// The input has nothing more for now.
    Pause,
}

/// Takes the events of a run. Pauses come from within a read, so the reader shares it in a cell.
struct Receiver<'a> {
    account: &'a mut Account,
    handle: &'a mut dyn FnMut(&mut Account, DelayEvent) -> anyhow::Result<()>,
    /// What went wrong during a pause. It ends the run, unlike an error in reading.
    failure: Option<anyhow::Error>,
}

impl Receiver<'_> {
    fn pause(&mut self) -> io::Result<()> {
        (self.handle)(self.account, DelayEvent::Pause).map_err(|error| {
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

impl DelayInputArgs {
    /// All the files that are read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().chain(&self.stations).cloned().collect()
    }

    /// Hands over each station that quality control lets through, and records the rest.
    /// If a format is `expected`, files of any other are refused.
    pub fn for_each(
        &self,
        expected: Option<Format>,
        account: &mut Account,
        mut handle: impl FnMut(&mut Account, DelayEvent) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let list = self.station_list(account)?;
        let receiver = RefCell::new(Receiver { account, handle: &mut handle, failure: None });
        self.files
            .iter()
            .try_for_each(|path| self.read_file(path, expected, list.as_ref(), &receiver))
    }

    fn station_list(&self, account: &mut Account) -> anyhow::Result<Option<StationList>> {
        let Some(path) = &self.stations else { return Ok(None) };
        let file = name_of(path);
        let list = Source::open(path).map_err(ReadError::from).and_then(StationList::read);
        let list = list.with_context(|| format!("cannot read the station list {file}"))?;
        for finding in list.findings() {
            account.record(finding.effect, &finding.cause, format_args!("{file}: {finding}"));
        }
        Ok(Some(match self.position_tolerance {
            Some(metres) => list.with_tolerance(metres.into()),
            None => list,
        }))
    }

    fn read_file(
        &self,
        path: &Path,
        expected: Option<Format>,
        list: Option<&StationList>,
        receiver: &RefCell<Receiver<'_>>,
    ) -> anyhow::Result<()> {
        let on_pause = || receiver.borrow_mut().pause();
        let source = Source::open_live(path, &on_pause).map_err(ReadError::from);
        let mut reader = match source.and_then(Reader::new) {
            Ok(reader) => reader,
            Err(error) => return receiver.borrow_mut().unreadable("file", path, error),
        };
        if let Some(expected) = expected.filter(|&expected| reader.format() != Some(expected)) {
            let words = other_format(expected, reader.format());
            return receiver.borrow_mut().unreadable("file", path, words);
        }
        if let Some(list) = list {
            reader = reader.with_station_list(list);
        }
        let file = name_of(path);
        let checks_name = self.check_name && matches!(reader.format(), None | Some(Format::Cost));
        let name = checks_name.then(|| stated_name(path, receiver.borrow_mut().account)).flatten();
        for block in reader {
            let receiver = &mut *receiver.borrow_mut();
            let block = match block {
                Ok(block) => block,
                Err(error) => return receiver.unreadable("rest of a file", path, error),
            };
            record_findings(&block, &file, name.as_ref(), receiver.account);
            if let Some(mut station) = block.station {
                if let Some(centre) = &self.analysis_centre {
                    station.centre = centre.clone();
                }
                station.status = self.status.status.or(station.status);
                (receiver.handle)(receiver.account, DelayEvent::Station(Box::new(station)))?;
            }
        }
        Ok(())
    }
}

fn other_format(expected: Format, found: Option<Format>) -> String {
    match found {
        Some(found) => format!("it is {found}, not {expected}; `bufr cost2cost` reads either"),
        None if expected == Format::SinexTro => {
            "not a SINEX_TRO file: it does not start with %=TRO".into()
        }
        None => format!("not a {expected} file"),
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
