//! Grouping observations into hourly messages.

use std::collections::BTreeMap;

use bufr_runtime::gts::{self, Area, Heading, Status};
use bufr_runtime::{DateTime, Encode, Header};
use bufr_templates::gnss::Observation;

use super::from_bufr::time;
use super::station::Station;
use super::to_bufr::observations;
use crate::field::get;
use crate::{Codes, Effect, Error, Tally};

/// The specification's limit for one message.
const MAX_OBSERVATIONS: usize = 500;
/// Beyond this many waiting observations, which take about 10 MB, messages are given out early.
const MAX_WAITING: usize = 20_000;

/// The contents of one message: up to 500 observations of one hour, analysis centre and status.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Batch {
    /// With the time of the earliest observation, and compressed unless there is only one.
    pub header: Header<'static>,
    /// That of the stations.
    pub status: Option<Status>,
    /// By station, then time.
    pub observations: Vec<Observation>,
}

impl Batch {
    /// The message.
    ///
    /// # Errors
    ///
    /// If the fields have been changed to what BUFR cannot hold.
    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        Ok(Observation::encode(&self.header, &self.observations)?)
    }

    /// The same observations in messages of at most `max_octets` each, as few as their order allows.
    /// An observation that is too long by itself still gets a message.
    ///
    /// # Errors
    ///
    /// As for [`encode`](Self::encode).
    pub fn split(&self, max_octets: usize) -> Result<Vec<Self>, Error> {
        let mut batches = Vec::new();
        let mut rest = self.observations.as_slice();
        while !rest.is_empty() {
            let (first, later) = rest.split_at(self.most_that_fit(rest, max_octets)?);
            batches.push(Self::new(self.header, self.status, first));
            rest = later;
        }
        Ok(batches)
    }

    /// How many of the first `observations` fit in a message; at least one.
    ///
    /// The length of compressed data depends on its values, so it is found by trial. It never
    /// falls when an observation is added, which allows a bisection.
    fn most_that_fit(
        &self,
        observations: &[Observation],
        max_octets: usize,
    ) -> Result<usize, Error> {
        let mut fitting = 1;
        let mut too_many = observations.len() + 1;
        let mut tried = observations.len();
        while too_many - fitting > 1 {
            let trial = Self::new(self.header, self.status, &observations[..tried]);
            if trial.encode()?.len() <= max_octets {
                fitting = tried;
            } else {
                too_many = tried;
            }
            tried = fitting.midpoint(too_many);
        }
        Ok(fitting)
    }

    /// Sets the time and the compression of `header` to suit the observations.
    fn new(
        mut header: Header<'static>,
        status: Option<Status>,
        observations: &[Observation],
    ) -> Self {
        header.time = observations.iter().filter_map(time).min().unwrap_or(header.time);
        header.compressed = observations.len() > 1;
        Self { header, status, observations: observations.to_vec() }
    }

    /// The heading `ISX?14`, `15` or `16` from `origin`, where `?` is the letter of the stations'
    /// area. Data without a status is headed as a test.
    ///
    /// # Errors
    ///
    /// If `origin` is not an ICAO location indicator.
    pub fn heading(&self, origin: &str) -> Result<Heading, gts::Error> {
        let positions =
            self.observations.iter().filter_map(|it| get(it.latitude).zip(get(it.longitude)));
        Heading::ground_gnss(
            Area::covering(positions),
            self.status.unwrap_or(Status::Test),
            origin,
            self.header.time,
        )
    }
}

/// What the observations of one message share. Messages are given out in the order of these fields.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    hour: DateTime,
    analysis_centre: String,
    sub_centre: u16,
    status: Option<Status>,
}

impl Group {
    /// Sorts the observations by station and time, and cuts them into messages.
    fn batches(&self, centre: u16, mut observations: Vec<Observation>) -> Vec<Batch> {
        observations.sort_by_cached_key(|it| (*it.name.raw(), it.minute.raw()));
        let mut header = Observation::header(self.hour);
        header.centre = centre;
        header.sub_centre = self.sub_centre;
        let chunks = observations.chunks(MAX_OBSERVATIONS);
        chunks.map(|chunk| Batch::new(header, self.status, chunk)).collect()
    }
}

/// Turns the stations of any number of files into messages, in bounded memory.
/// The [module](super) has an example.
#[derive(Clone, Debug)]
pub struct Batcher<'a> {
    centre: u16,
    codes: &'a Codes,
    groups: BTreeMap<Group, Vec<Observation>>,
    waiting: usize,
}

impl<'a> Batcher<'a> {
    /// The Met Office, which encodes E-GVAP's data. Sub-centres have a meaning only under it.
    pub const E_GVAP: u16 = 74;

    /// A batcher for the encoding centre with this code.
    pub fn new(centre: u16, codes: &'a Codes) -> Self {
        Self { centre, codes, groups: BTreeMap::new(), waiting: 0 }
    }

    /// Adds a station. It returns messages only when very many observations are waiting.
    #[must_use = "these messages do not come again"]
    pub fn push(&mut self, station: &Station, tally: &mut Tally) -> Vec<Batch> {
        let name = station.centre_id();
        let sub_centre =
            if self.centre == Self::E_GVAP { self.codes.analysis_centre(name) } else { Some(0) };
        if sub_centre.is_none() {
            tally.warn(format_args!(
                "unknown analysis centre {name:?}, so the sub-centre is missing"
            ));
        }
        for observation in observations(station, self.codes, tally) {
            let Some(time) = time(&observation) else {
                tally.add(Effect::Skipped, 1, "sample without a valid time");
                continue;
            };
            let group = Group {
                hour: DateTime { minute: 0, ..time },
                analysis_centre: name.into(),
                sub_centre: sub_centre.unwrap_or(u16::MAX),
                status: station.status,
            };
            self.groups.entry(group).or_default().push(observation);
            self.waiting += 1;
        }
        if self.waiting > MAX_WAITING { self.make_room() } else { Vec::new() }
    }

    /// All waiting messages, in the order of their hours, for when a live feed pauses. Later
    /// observations of the same hours get messages of their own.
    #[must_use = "these messages do not come again"]
    pub fn flush(&mut self) -> Vec<Batch> {
        self.waiting = 0;
        let groups = std::mem::take(&mut self.groups).into_iter();
        groups.flat_map(|(group, observations)| group.batches(self.centre, observations)).collect()
    }

    /// The remaining messages, in the order of their hours.
    #[must_use]
    pub fn finish(mut self) -> Vec<Batch> {
        self.flush()
    }

    /// Gives out messages until a quarter of the room is free.
    fn make_room(&mut self) -> Vec<Batch> {
        // Full messages go first, since giving them out early costs no extra message.
        let mut batches = Vec::new();
        for (group, observations) in &mut self.groups {
            let in_full_messages = observations.len() - observations.len() % MAX_OBSERVATIONS;
            let rest = observations.split_off(in_full_messages);
            batches.extend(group.batches(self.centre, std::mem::replace(observations, rest)));
        }
        self.groups.retain(|_, observations| !observations.is_empty());
        self.waiting = self.groups.values().map(Vec::len).sum();
        while self.waiting > MAX_WAITING * 3 / 4
            && let Some((group, observations)) = self.groups.pop_first()
        {
            self.waiting -= observations.len();
            batches.extend(group.batches(self.centre, observations));
        }
        batches
    }
}
