//! From tables to messages.

mod columns;
mod files;
mod forms;
mod values;

use bufr_dynamic::{Datum, Decoder};
use bufr_frames::mapping::{Error, Event, Events, Mapping, Report, TableEncoder};
use bufr_runtime::{DateTime, Message};

const STATION_CSV: &str = include_str!("../../../../samples/synthetic-station.csv");
const STATION_JSON: &str = include_str!("../../../../samples/synthetic-station.json");

/// All that came of a table. Warnings and faults are as they print.
#[derive(Debug, Default, PartialEq)]
struct Outcome {
    reports: Vec<Report>,
    warnings: Vec<String>,
    lost: Vec<String>,
}

impl Outcome {
    fn of(events: Result<Events<'_>, Error>) -> Self {
        let mut outcome = Self::default();
        for event in events.unwrap() {
            match event.unwrap() {
                Event::Message(report) => outcome.reports.push(report),
                Event::Warning(warning) => outcome.warnings.push(warning.to_string()),
                Event::Lost(fault) => outcome.lost.push(fault.to_string()),
            }
        }
        outcome
    }

    fn messages(&self) -> Vec<Message<'_>> {
        self.reports.iter().map(|report| Message::parse(report.as_bytes()).unwrap()).collect()
    }

    /// The values of each subset, with a blank between them and `-` for a missing one.
    fn subsets(&self) -> Vec<String> {
        let mut decoder = Decoder::new();
        let mut subsets = Vec::new();
        for message in self.messages() {
            for subset in decoder.decode(&message).unwrap().subsets() {
                let values = subset.values().map(|value| match value.datum() {
                    Datum::Missing => "-".into(),
                    Datum::Number(number) => number.to_string(),
                    Datum::Text(text) => bufr_runtime::print::text(text).into_owned(),
                });
                subsets.push(values.collect::<Vec<_>>().join(" "));
            }
        }
        subsets
    }

    /// The subsets of a table that gave nothing to complain of.
    #[track_caller]
    fn clean_subsets(&self) -> Vec<String> {
        assert!(self.warnings.is_empty() && self.lost.is_empty(), "{self:?}");
        self.subsets()
    }
}

/// A mapping file with further top-level `members`. Each of `entries` is a key, a blank, a value,
/// and perhaps a comma and more members.
fn mapping_file(descriptors: &str, members: &str, entries: &[&str]) -> String {
    let entry = |entry: &&str| {
        let (key, rest) = entry.split_once(' ').unwrap();
        let (value, more) = rest.split_at(rest.find(", \"").unwrap_or(rest.len()));
        format!(r#"{{"eccodes_key": "{key}", "value": "{value}"{more}}}"#)
    };
    let data: Vec<_> = entries.iter().map(entry).collect();
    let header = entry(&format!("unexpandedDescriptors array:{descriptors}").as_str());
    format!(r#"{{{members} "header": [{header}], "data": [{}]}}"#, data.join(","))
}

fn try_encoder(json: &str) -> Result<TableEncoder, Error> {
    let mapping = Mapping::from_json(json.as_bytes())?;
    TableEncoder::new(&mapping.with_default_time(DateTime::new(2026, 1, 15, 6, 0, 0)))
}

fn encoder(descriptors: &str, entries: &[&str]) -> TableEncoder {
    try_encoder(&mapping_file(descriptors, "", entries)).unwrap()
}

fn station_encoder() -> TableEncoder {
    try_encoder(STATION_JSON).unwrap()
}

fn encode(encoder: &mut TableEncoder, csv: impl AsRef<[u8]>) -> Outcome {
    Outcome::of(encoder.encode_csv(csv.as_ref()))
}
