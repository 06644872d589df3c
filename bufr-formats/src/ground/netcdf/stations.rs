//! Gathering the records of a file into stations.

use std::collections::HashMap;

use super::records::Records;
use super::variable::{Values, Variable};
use crate::Effect;
use crate::cost::{Block, Finding, HEIGHTS, NOWHERE, Quantity, Sample, Station, flags, unreadable};
use crate::ground::error::ReadError;
use crate::ground::plausible::{self, median, vapour_explains_delay};
use crate::ground::position::Position;
use crate::ground::{draft, identifier};

/// The names and units of one producer's variables.
pub(super) struct Schema {
    pub id: &'static str,
    pub latitude: Variable,
    pub longitude: Variable,
    /// Above sea level.
    pub height: Variable,
    pub measurements: &'static [(Quantity, Variable)],
}

/// The contents of a file. Each list has an entry for each record.
pub(super) struct Table {
    ids: Vec<String>,
    latitudes: Values,
    longitudes: Values,
    heights: Values,
    /// In seconds since 1970.
    times: Values,
    pub measurements: Vec<(Quantity, Values)>,
    /// In minutes.
    pub intervals: Values,
    /// Whether the weather was measured at the station, where the file says.
    pub has_sensor: Vec<Option<bool>>,
    pub sites: Vec<String>,
    /// Those that concern the whole file.
    pub findings: Vec<Finding>,
}

impl Table {
    pub fn read(records: &Records<'_>, schema: &Schema, times: Values) -> Result<Self, ReadError> {
        let mut findings = Vec::new();
        let mut measurements = Vec::new();
        for &(quantity, variable) in schema.measurements {
            measurements.push((quantity, variable.read_as(quantity, records, &mut findings)?));
        }
        check_vapour(&mut measurements, &mut findings);
        Ok(Self {
            ids: records.texts(schema.id)?.ok_or(ReadError::Absent { name: schema.id })?,
            latitudes: schema.latitude.read(records, &mut findings)?,
            longitudes: schema.longitude.read(records, &mut findings)?,
            heights: schema.height.read(records, &mut findings)?,
            times,
            measurements,
            intervals: vec![None; records.len],
            has_sensor: vec![None; records.len],
            sites: vec![String::new(); records.len],
            findings,
        })
    }

    /// A block for each station, after one with the findings that concern them all.
    /// `common` has what all stations share.
    pub fn into_blocks(mut self, common: &Station) -> Vec<Block> {
        let mut findings = std::mem::take(&mut self.findings);
        let mut drafts: Vec<(Station, Vec<Finding>)> = Vec::new();
        // Two stations can share an identifier, so their positions tell them apart.
        let mut indices = HashMap::new();
        for record in 0..self.ids.len() {
            if self.measurements.iter().all(|(_, values)| values[record].is_none()) {
                let cause = "time without a measurement left out";
                findings.push(Finding::new(NOWHERE, Effect::Note, cause, self.place(record)));
                continue;
            }
            let Some(id) = identifier::parse(&self.ids[record]) else {
                let name = "station identifier";
                let finding = unreadable(NOWHERE, name, identifier::EXPECTED, &self.ids[record]);
                findings.push(finding.losing("sample"));
                continue;
            };
            let position = [self.latitudes[record], self.longitudes[record]];
            let key = (id.clone(), position.map(|degrees| degrees.map(f64::to_bits)));
            let index = *indices.entry(key).or_insert(drafts.len());
            if index == drafts.len() {
                drafts.push(self.station(record, Station { id, ..common.clone() }));
            }
            let (station, findings) = &mut drafts[index];
            self.add_sample(record, station, findings);
        }
        if self.ids.is_empty() {
            let cause = "file without zenith delays";
            findings.push(Finding::new(NOWHERE, Effect::Warning, cause, "it has no records"));
        }
        let mut blocks = vec![Block { station: None, findings }];
        blocks.extend(drafts.into_iter().map(|(station, findings)| draft::tidy(station, findings)));
        blocks
    }

    fn place(&self, record: usize) -> String {
        match self.times[record].and_then(draft::time) {
            Some(time) => format!("station {} at {time}", self.ids[record]),
            None => format!("station {} in record {}", self.ids[record], record + 1),
        }
    }

    /// Completes the header of a station from its first record.
    fn station(&self, record: usize, mut station: Station) -> (Station, Vec<Finding>) {
        let mut findings = Vec::new();
        if let (Some(latitude), Some(longitude)) = (self.latitudes[record], self.longitudes[record])
        {
            match Position::new(latitude, longitude) {
                Some(position) => position.give_to(&mut station),
                None => {
                    let detail = format!("station {} has {latitude}, {longitude}", station.id);
                    let cause = "impossible position";
                    findings.push(Finding::new(NOWHERE, Effect::Missing, cause, detail));
                }
            }
        }
        station.geoid_height = self.heights[record];
        if let Some(height) = station.geoid_height.take_if(|height| !HEIGHTS.contains(height)) {
            let detail = format!("station {} gives {height}", station.id);
            findings.push(plausible::outside("height above the geoid", &HEIGHTS, NOWHERE, detail));
        }
        station.sample_interval =
            self.intervals[record].and_then(|minutes| draft::interval(minutes, &mut findings));
        station.site = self.sites[record].clone();
        (station, findings)
    }

    fn add_sample(&self, record: usize, station: &mut Station, findings: &mut Vec<Finding>) {
        let place = self.place(record);
        let Some(time) = self.times[record].and_then(draft::time) else {
            let cause = "sample left out: no valid time";
            return findings.push(Finding::new(NOWHERE, Effect::Error, cause, place));
        };
        let mut sample = Sample { time, ..Sample::default() };
        match self.has_sensor[record] {
            Some(true) => {
                sample.flags = Some(flags::SATELLITES | flags::WEATHER_OBSERVED);
                station.flags = station.flags.map(|set| set | flags::LOCAL_SENSOR);
            }
            Some(false) => sample.flags = Some(flags::SATELLITES),
            None => {}
        }
        for (quantity, values) in &self.measurements {
            let Some(value) = values[record] else { continue };
            findings.extend(plausible::store(&mut sample, *quantity, value, NOWHERE, &place).err());
        }
        station.samples.push(sample);
    }
}

/// Catches centimetres that are called millimetres, which the size of either alone does not show.
fn check_vapour(measurements: &mut Vec<(Quantity, Values)>, findings: &mut Vec<Finding>) {
    let size = |wanted| {
        let (_, values) = measurements.iter().find(|(quantity, _)| *quantity == wanted)?;
        median(values.iter().flatten().copied())
    };
    let Some(wet_delay) = size(Quantity::WetDelay) else { return };
    let Some(water_vapour) = size(Quantity::WaterVapour) else { return };
    if !vapour_explains_delay(wet_delay, water_vapour) {
        measurements.retain(|(it, _)| !matches!(it, Quantity::WetDelay | Quantity::WaterVapour));
        findings.push(plausible::vapour_contradiction(NOWHERE));
    }
}
