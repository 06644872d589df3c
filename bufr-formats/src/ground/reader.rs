//! One reader for all formats.

use std::collections::VecDeque;
use std::io::{self, Chain, Cursor, Read};

use super::error::ReadError;
use super::format::Format;
use super::list::StationList;
use super::position::Position;
use super::{draft, netcdf, sinex};
use crate::Effect;
use crate::cost::{self, Block, Finding, NOWHERE, Station};

/// How far into a file its signature is looked for.
const MAX_START_LEN: usize = 4096;
/// The first octets of what `compress` writes.
const PACKED: &[u8] = b"\x1f\x9d";

/// The input, with the octets that showed its format put back.
type Input<R> = Chain<Cursor<Vec<u8>>, R>;

enum Source<R: Read> {
    Cost(cost::Reader<Input<R>>),
    Sinex(sinex::Reader<Input<R>>),
    Netcdf(std::vec::IntoIter<Block>),
}

/// Reads a file of any [`Format`] station by station. The [module](super) has an example.
///
/// A damaged value, sample or station costs only itself, and leaves a [`Finding`]. A COST file is
/// read as it comes. The other formats are held in memory, one file at a time.
pub struct Reader<'a, R: Read> {
    source: Source<R>,
    format: Option<Format>,
    list: Option<&'a StationList>,
    needs_positions: bool,
    /// The later blocks of a station that needs several.
    waiting: VecDeque<Station>,
}

impl<'a, R: Read> Reader<'a, R> {
    /// A reader of `input`, which needs no buffer of its own.
    ///
    /// # Errors
    ///
    /// If reading fails, or the input is netCDF that is damaged or of another kind.
    pub fn new(mut input: R) -> Result<Self, ReadError> {
        let start = read_start(&mut input)?;
        if start.starts_with(PACKED) {
            return Err(ReadError::Packed);
        }
        let is_netcdf = netcdf::has_signature(&start);
        let mut format = Format::of_text(&start);
        let input = Cursor::new(start).chain(input);
        let source = if is_netcdf {
            let (kind, blocks) = netcdf::read(input)?;
            format = Some(kind);
            Source::Netcdf(blocks.into_iter())
        } else if format == Some(Format::SinexTro) {
            Source::Sinex(sinex::Reader::new(input))
        } else {
            Source::Cost(cost::Reader::new(input))
        };
        Ok(Self { source, format, list: None, needs_positions: true, waiting: VecDeque::new() })
    }

    /// The format that the start of the input shows. If it shows none, COST-716 is tried.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// Checks each station against `list`, and takes from it what the file lacks.
    #[must_use]
    pub fn with_station_list(mut self, list: &'a StationList) -> Self {
        if let Source::Cost(reader) = &mut self.source {
            reader.allow_unknown_positions();
        }
        self.list = Some(list);
        self
    }

    /// Keeps the stations that have no position, with NaN for their latitude and longitude.
    /// They can be plotted, but are of no use in COST or BUFR.
    #[must_use]
    pub fn with_unknown_positions(mut self) -> Self {
        if let Source::Cost(reader) = &mut self.source {
            reader.allow_unknown_positions();
        }
        self.needs_positions = false;
        self
    }

    /// Gives a station its place. Returns its first block, and lets any others wait.
    fn complete(&mut self, mut station: Station, findings: &mut Vec<Finding>) -> Option<Station> {
        if let Some(list) = self.list {
            findings.extend(list.complete(&mut station));
        }
        let mut lacks = |effect, cause: &str| {
            let detail = format!("station {}", station.id);
            findings.push(Finding::new(NOWHERE, effect, cause, detail));
        };
        if self.needs_positions && Position::of(&station).is_none() {
            lacks(Effect::Error, "station left out: no position, which a station list can supply");
            return None;
        }
        if matches!(self.source, Source::Cost(_)) {
            return Some(station);
        }
        if station.geoid_height.is_none() {
            lacks(Effect::Missing, "no height above sea level, which a station list can supply");
        }
        self.waiting.extend(draft::split(station));
        self.waiting.pop_front()
    }
}

impl<R: Read> Iterator for Reader<'_, R> {
    type Item = Result<Block, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(station) = self.waiting.pop_front() {
            return Some(Ok(Block { station: Some(station), findings: Vec::new() }));
        }
        let block = match &mut self.source {
            Source::Cost(reader) => reader.next()?.map_err(ReadError::from),
            Source::Sinex(reader) => reader.next()?,
            Source::Netcdf(blocks) => Ok(blocks.next()?),
        };
        Some(block.map(|Block { station, mut findings }| {
            let station = station.and_then(|station| self.complete(station, &mut findings));
            Block { station, findings }
        }))
    }
}

/// Reads no further than it takes to know the format, since a live feed may then pause.
fn read_start(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    let mut buffer = [0; 512];
    while start.len() < MAX_START_LEN && Format::of_text(&start).is_none() {
        match input.read(&mut buffer) {
            Ok(0) => break,
            Ok(len) => start.extend_from_slice(&buffer[..len]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(start)
}
