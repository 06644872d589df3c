//! Grouping observations into hourly messages.

use std::collections::BTreeMap;

use bufr_runtime::gts::{self, Area, Heading, Status};
use bufr_runtime::{DateTime, Encode, Header};
use bufr_templates::gnss::Observation;

use super::from_bufr::time;
use super::{Station, observations};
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
    /// With the time of the first observation, and compressed unless there is only one.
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

    /// `ISX?14`, `15` or `16` from `origin`. Data without a status is headed as a test.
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

/// The hour, the analysis centre with its code, and the status.
type Group = (DateTime, String, u16, Option<Status>);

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
            tally.add(
                Effect::Warning,
                1,
                format_args!("unknown analysis centre {name:?}, so the sub-centre is missing"),
            );
        }
        for observation in observations(station, self.codes, tally) {
            let Some(time) = time(&observation) else {
                tally.add(Effect::Skipped, 1, "sample without a valid time");
                continue;
            };
            let group = (
                DateTime { minute: 0, ..time },
                name.into(),
                sub_centre.unwrap_or(u16::MAX),
                station.status,
            );
            self.groups.entry(group).or_default().push(observation);
            self.waiting += 1;
        }
        if self.waiting <= MAX_WAITING {
            return Vec::new();
        }
        // Full messages go first, since giving them out early costs no extra message.
        let mut batches = Vec::new();
        for (group, observations) in &mut self.groups {
            let rest =
                observations.split_off(observations.len() / MAX_OBSERVATIONS * MAX_OBSERVATIONS);
            batches.extend(split(self.centre, group, std::mem::replace(observations, rest)));
        }
        self.groups.retain(|_, observations| !observations.is_empty());
        self.waiting = self.groups.values().map(Vec::len).sum();
        while self.waiting > MAX_WAITING * 3 / 4
            && let Some((group, observations)) = self.groups.pop_first()
        {
            self.waiting -= observations.len();
            batches.extend(split(self.centre, &group, observations));
        }
        batches
    }

    /// The remaining messages, in the order of their hours.
    #[must_use]
    pub fn finish(self) -> Vec<Batch> {
        self.groups
            .into_iter()
            .flat_map(|(group, observations)| split(self.centre, &group, observations))
            .collect()
    }
}

fn split(
    centre: u16,
    &(hour, _, sub_centre, status): &Group,
    mut observations: Vec<Observation>,
) -> Vec<Batch> {
    observations
        .sort_by_cached_key(|it| (*it.name.raw(), get(it.minute).map(|minute| minute as u8)));
    let batch = |observations: &[Observation]| {
        let mut header = Observation::header(time(&observations[0]).unwrap_or(hour));
        (header.centre, header.sub_centre, header.compressed) =
            (centre, sub_centre, observations.len() > 1);
        Batch { header, status, observations: observations.to_vec() }
    };
    observations.chunks(MAX_OBSERVATIONS).map(batch).collect()
}
