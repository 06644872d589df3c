//! The work that goes to a thread: reading profiles, and bringing them to the grid's heights.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use bufr_formats::level3::{Regridded, Unfit};
use bufr_formats::ropp::Profile;
use bufr_formats::{Codes, Tally};
use bufr_runtime::{Decode, List, Message};
use bufr_templates::ro::Occultation;

use crate::convert::occultation::entry::Entry;
use crate::convert::occultation::files::Files;
use crate::input::{Found, Place, explain};
use crate::pipeline::Job;

/// A batch is full at this weight: some 40 messages, which take a few milliseconds.
const FULL_WEIGHT: usize = 1 << 19;
/// A message weighs its octets and this. A netCDF file takes as long as many messages.
const MESSAGE_WEIGHT: usize = 1 << 10;
const NETCDF_WEIGHT: usize = FULL_WEIGHT / 4;
/// One file or message may have any number of profiles, so they are handed over in pieces.
const OUTCOMES_PER_PIECE: usize = 32;

pub type Outcome = Entry<Result<Regridded, Unfit>>;

/// What all batches need to know.
pub struct Settings {
    pub codes: Codes,
    pub max_values: usize,
    pub max_levels: usize,
}

pub struct Batch {
    settings: Arc<Settings>,
    /// The messages, back to back.
    octets: Vec<u8>,
    items: Vec<Item>,
    weight: usize,
}

enum Item {
    Message { octets: Range<usize>, place: Place },
    Netcdf(Vec<PathBuf>),
}

impl Batch {
    pub fn new(settings: Arc<Settings>) -> Self {
        Self { settings, octets: Vec::new(), items: Vec::new(), weight: 0 }
    }

    pub fn add_message(&mut self, found: &Found<'_>) {
        let start = self.octets.len();
        self.octets.extend_from_slice(found.message.as_bytes());
        let octets = start..self.octets.len();
        self.weight += MESSAGE_WEIGHT + octets.len();
        self.items.push(Item::Message { octets, place: found.place.clone() });
    }

    pub fn add_netcdf(&mut self, files: Vec<PathBuf>) {
        self.weight += NETCDF_WEIGHT;
        self.items.push(Item::Netcdf(files));
    }

    /// Leaves an empty batch in the place of a full one.
    pub fn take_if_full(&mut self) -> Option<Self> {
        let is_full = self.weight >= FULL_WEIGHT;
        is_full.then(|| std::mem::replace(self, Self::new(Arc::clone(&self.settings))))
    }
}

impl Job for Batch {
    type Piece = Vec<Outcome>;

    fn run(self, emit: &mut dyn FnMut(Vec<Outcome>)) {
        let mut piece = Vec::new();
        let mut regrid = |entry: Entry<Profile>| {
            piece.push(entry.map(Regridded::new));
            if piece.len() == OUTCOMES_PER_PIECE {
                emit(std::mem::take(&mut piece));
            }
        };
        let mut subsets = List::new();
        for item in self.items {
            match item {
                Item::Message { octets, place } => {
                    self.settings.decode(&self.octets[octets], &place, &mut subsets, &mut regrid);
                }
                Item::Netcdf(paths) => {
                    let mut files = Files::new(&paths, self.settings.max_levels);
                    for index in 0..paths.len() {
                        files.entries(index).for_each(&mut regrid);
                    }
                }
            }
        }
        emit(piece);
    }
}

impl Settings {
    /// `subsets` only lends its memory.
    fn decode(
        &self,
        octets: &[u8],
        place: &Place,
        subsets: &mut List<Occultation>,
        mut handle: impl FnMut(Entry<Profile>),
    ) {
        let decoded = Message::parse(octets).and_then(|message| {
            Occultation::decode_into(&message.with_max_values(self.max_values), subsets)
        });
        if let Err(error) = decoded {
            let error = explain(&error);
            return handle(Entry::Fault { what: "message", place: place.to_string(), error });
        }
        for (index, occultation) in subsets.iter().enumerate() {
            let mut tally = Tally::default();
            let profile = Profile::from_bufr(occultation, &self.codes, &mut tally);
            let place = match subsets.len() {
                1 => place.to_string(),
                _ => format!("{place}, subset {}", index + 1),
            };
            handle(Entry::Profile { profile, tally, place });
        }
    }
}
