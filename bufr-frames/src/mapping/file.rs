//! Reading csv2bufr's mapping files.

use std::collections::BTreeMap;

use bufr_runtime::Descriptor;
use bufr_tables::select::near_keys;
use serde_json::Value;

use super::cell::Part;
use super::definition::{BITMAP_LIST, COUNT_LISTS, Entry, REFERENCE_LIST, Source};
use super::schema::{File, FileEntry, malformed};
use super::{Error, ErrorKind, Mapping, Warning};
use crate::Cell;

/// The columns that `wigos_station_identifier` adds to the table.
const WIGOS_COLUMNS: [&str; 4] = ["_wsi_series", "_wsi_issuer", "_wsi_issue_number", "_wsi_local"];

/// Members that change nothing. Quotation marks are always understood, so `quoting` is one.
const IGNORED: [&str; 5] = ["conformsTo", "quoting", "$schema", "comment", "description"];

/// The members that a slip of the hand may have been meant for.
const MEMBERS: [&str; 13] = [
    COUNT_LISTS[0],
    COUNT_LISTS[1],
    COUNT_LISTS[2],
    "number_header_rows",
    "column_names_row",
    "delimiter",
    "quoting",
    "quotechar",
    "wigos_station_identifier",
    "valid_min",
    "valid_max",
    "scale",
    "offset",
];

impl Mapping {
    /// Reads a mapping file of schema version 2 or 3, in UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    ///
    /// If it is not JSON, names no descriptors, or has a member of the wrong form.
    pub fn from_json(json: &[u8]) -> Result<Self, Error> {
        let file: File = serde_json::from_str(&bufr_tables::decode_text(json))
            .map_err(|error| Error::from(ErrorKind::Json(error)))?;
        let metadata = |name| file.metadata[name].as_str().unwrap_or_default().to_owned();
        let mut mapping = Self {
            id: metadata("id"),
            label: metadata("label"),
            dialect: file.dialect()?,
            ..Self::default()
        };
        mapping.structure.counts_by_factor =
            [&file.short_counts, &file.counts, &file.extended_counts]
                .map(|counts| counts.iter().map(|count| count.0.into()).collect());
        mapping.warn_of_members(&file.others);
        if let Some(station) = file.wigos_station_identifier {
            mapping.station = mapping.source("wigos_station_identifier", &station.into())?;
        }
        for entry in &file.header {
            mapping.add_to_header(entry)?;
        }
        for entry in &file.data {
            mapping.add_to_data(entry)?;
        }
        if mapping.descriptors.is_empty() {
            return Err(ErrorKind::NoDescriptors.into());
        }
        Ok(mapping)
    }

    fn add_to_header(&mut self, entry: &FileEntry) -> Result<(), Error> {
        self.warn_of_members(&entry.others);
        let key = entry.eccodes_key.trim();
        if key == "unexpandedDescriptors" {
            let descriptors = list::<Descriptor>(entry, "`array:` and descriptors such as 307080")?;
            if self.descriptors.is_empty() {
                self.descriptors = descriptors;
            } else {
                self.warnings.push(Warning::MappedTwice { key: key.into() });
            }
        } else if let Some(numbers) = self.structure_list(key) {
            *numbers = list(entry, "`array:` and whole numbers")?;
        } else if let Some(value) = self.source(key, &entry.value)? {
            let entry = self.entry(entry, key, value)?;
            self.header.push(entry);
        }
        Ok(())
    }

    fn structure_list(&mut self, key: &str) -> Option<&mut Vec<i64>> {
        match key {
            BITMAP_LIST => Some(&mut self.structure.bitmap_bits),
            REFERENCE_LIST => Some(&mut self.structure.new_references),
            _ => {
                let factor = COUNT_LISTS.iter().position(|&name| name == key)?;
                Some(&mut self.structure.counts_by_factor[factor])
            }
        }
    }

    fn add_to_data(&mut self, entry: &FileEntry) -> Result<(), Error> {
        self.warn_of_members(&entry.others);
        let key = entry.eccodes_key.trim();
        let is_array = entry.value.as_str().is_some_and(|text| text.trim().starts_with("array:"));
        if is_array && !key.starts_with('#') {
            // As in ecCodes, the items of an array go to the occurrences of the key in turn.
            for (item, rank) in list(entry, "`array:` and numbers")?.into_iter().zip(1..) {
                let entry = self.entry(entry, &format!("#{rank}#{key}"), Source::Constant(item))?;
                self.data.push(entry);
            }
        } else if let Some(value) = self.source(key, &entry.value)? {
            let entry = self.entry(entry, key, value)?;
            self.data.push(entry);
        }
        Ok(())
    }

    fn entry(&mut self, entry: &FileEntry, key: &str, value: Source) -> Result<Entry, Error> {
        let min = self.source(key, &entry.valid_min)?;
        let max = self.source(key, &entry.valid_max)?;
        Ok(Entry {
            // WMO's own files rely on a lone limit having no effect: -0.01 m is a trace of snow.
            limits: min.zip(max).map(|(min, max)| [min, max]),
            scale: self.source(key, &entry.scale)?,
            offset: self.source(key, &entry.offset)?,
            ..Entry::new(key, value)
        })
    }

    /// What `value` names, unless it is empty.
    fn source(&mut self, key: &str, value: &Value) -> Result<Option<Source>, Error> {
        const FORMS: &str = "`data:COLUMN` or `const:VALUE`";
        let text = match value {
            Value::Null => return Ok(None),
            Value::Number(number) => return Ok(Some(Source::Constant(number.to_string()))),
            Value::String(text) if text.trim().is_empty() => return Ok(None),
            Value::String(text) => text,
            _ => return Err(malformed(key, value, FORMS)),
        };
        match text.split_once(':').map(|(kind, rest)| (kind.trim(), rest.trim())) {
            Some(("const", constant)) => Ok(Some(Source::Constant(constant.into()))),
            Some(("array", item)) if !item.contains(',') => Ok(Some(Source::Constant(item.into()))),
            Some(("data", name)) if !name.is_empty() => self.column(name).map(Some),
            Some(("metadata", _)) => {
                self.warnings.push(Warning::Metadata { key: key.into() });
                Ok(None)
            }
            _ => Err(malformed(key, value, FORMS)),
        }
    }

    /// A column of the table, or a part of the station's identifier.
    fn column(&self, name: &str) -> Result<Source, Error> {
        let part = WIGOS_COLUMNS.iter().position(|&it| it == name).map(|index| Part::WIGOS[index]);
        match (part, &self.station) {
            (Some(part), Some(Source::Column { name, .. })) => {
                Ok(Source::Column { name: name.clone(), part: Some(part) })
            }
            (Some(part), Some(Source::Constant(id))) => match part.of(Cell::Text(id)) {
                Ok(cell) => Ok(Source::Constant(cell.to_string())),
                Err(_) => Err(malformed(
                    "wigos_station_identifier",
                    &id.as_str().into(),
                    "an identifier such as 0-20000-0-10393",
                )),
            },
            _ => Ok(Source::Column { name: name.into(), part: None }),
        }
    }

    fn warn_of_members(&mut self, members: &BTreeMap<String, Value>) {
        for name in members.keys() {
            if IGNORED.contains(&name.as_str()) || name.starts_with('_') {
                continue;
            }
            let near = near_keys(name, MEMBERS).into_iter().next();
            let warning = Warning::UnknownMember { name: name.clone(), near };
            if self.warnings.last() != Some(&warning) {
                self.warnings.push(warning);
            }
        }
    }
}

/// The items of an entry's `array:`, or its one `const:`.
fn list<T: std::str::FromStr>(entry: &FileEntry, expected: &'static str) -> Result<Vec<T>, Error> {
    let error = || malformed(&entry.eccodes_key, &entry.value, expected);
    let text = entry.value.as_str().ok_or_else(error)?.trim();
    let items = text.strip_prefix("array:").or(text.strip_prefix("const:")).ok_or_else(error)?;
    let items = items.trim().trim_end_matches(',').split_terminator(',');
    items.map(|item| item.trim().parse().map_err(|_| error())).collect()
}
