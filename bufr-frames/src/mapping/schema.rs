//! The members of a mapping file, as JSON has them.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::csv::Dialect;
use super::{Error, ErrorKind};

#[derive(Deserialize)]
#[serde(expecting = "a mapping, which is an object with `header` and `data`")]
pub(super) struct File {
    #[serde(default)]
    pub metadata: Value,
    #[serde(default, rename = "inputShortDelayedDescriptorReplicationFactor")]
    pub short_counts: Vec<Whole>,
    #[serde(default, rename = "inputDelayedDescriptorReplicationFactor")]
    pub counts: Vec<Whole>,
    #[serde(default, rename = "inputExtendedDelayedDescriptorReplicationFactor")]
    pub extended_counts: Vec<Whole>,
    number_header_rows: Option<Whole>,
    column_names_row: Option<Whole>,
    delimiter: Option<String>,
    quotechar: Option<String>,
    pub wigos_station_identifier: Option<String>,
    pub header: Vec<FileEntry>,
    pub data: Vec<FileEntry>,
    #[serde(flatten)]
    pub others: BTreeMap<String, Value>,
}

#[derive(Deserialize)]
#[serde(expecting = "an entry, which is an object with `eccodes_key` and `value`")]
pub(super) struct FileEntry {
    pub eccodes_key: String,
    pub value: Value,
    #[serde(default)]
    pub valid_min: Value,
    #[serde(default)]
    pub valid_max: Value,
    #[serde(default)]
    pub scale: Value,
    #[serde(default)]
    pub offset: Value,
    #[serde(flatten)]
    pub others: BTreeMap<String, Value>,
}

/// A count or a row, written as `2`, `2.0` or `"2"`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Whole(pub u32);

impl TryFrom<Value> for Whole {
    type Error = serde_json::Error;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
        match number {
            Some(number) if number == f64::from(number as u32) => Ok(Self(number as u32)),
            _ => {
                Err(serde::de::Error::custom(format_args!("expected a whole number, not {value}")))
            }
        }
    }
}

impl File {
    pub fn dialect(&self) -> Result<Dialect, Error> {
        let names_row = self.column_names_row.map_or(1, |row| row.0);
        let header_rows = self.number_header_rows.map_or(names_row, |rows| rows.0);
        if !(1..=header_rows).contains(&names_row) {
            let expected = "a row from 1 to `number_header_rows`";
            return Err(malformed("column_names_row", &names_row.into(), expected));
        }
        let usual = Dialect::default();
        Ok(Dialect {
            names_row: names_row.into(),
            rows_after_names: (header_rows - names_row).into(),
            delimiter: character("delimiter", &self.delimiter)?.unwrap_or(usual.delimiter),
            quote: character("quotechar", &self.quotechar)?.unwrap_or(usual.quote),
        })
    }
}

fn character(member: &str, text: &Option<String>) -> Result<Option<u8>, Error> {
    let text = text.as_deref().unwrap_or_default();
    match text.as_bytes() {
        [] => Ok(None),
        b"\\t" | b"tab" | b"[tab]" => Ok(Some(b'\t')),
        &[octet] if !matches!(octet, b'\n' | b'\r') => Ok(Some(octet)),
        _ => Err(malformed(member, &text.into(), "one ASCII character")),
    }
}

pub(super) fn malformed(key: &str, value: &Value, expected: &'static str) -> Error {
    ErrorKind::Malformed { key: key.into(), found: value.to_string(), expected }.into()
}
