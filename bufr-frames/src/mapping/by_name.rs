//! The mapping that the names of a table's columns imply.

use bufr_runtime::Descriptor;
use bufr_tables::select::Computed;

use super::cell::Part;
use super::definition::{Entry, Source};
use super::header::{HeaderKey, TIME_KEYS};
use super::plan::{DATA_TIME_KEYS, WIGOS_KEYS};
use super::{Error, ErrorKind, Mapping};

impl Mapping {
    /// A mapping in which each column's name says where it goes. Other elements are missing.
    ///
    /// | A name | Fills |
    /// |---|---|
    /// | `airTemperature`, `012101` | The first such element |
    /// | `#2#timePeriod` | The second with that key |
    /// | `airTemperature->associatedField` | The value that is tied to the element |
    /// | `dataCategory`, `bufrHeaderCentre`, ... | That key of the header |
    /// | `data_datetime`, `typical_datetime` | The first year to second of the data, or Section 1's time |
    /// | `WIGOS_station_id`, `WMO_station_id` | The parts of that identifier |
    ///
    /// ```
    /// use bufr_frames::Values;
    /// use bufr_frames::mapping::{Event, Mapping, TableEncoder};
    ///
    /// let times = Values::Time(vec![1_768_456_800_000, 1_768_460_400_000]);
    /// let temperatures = Values::Float(vec![271.35, f64::NAN]);
    /// let columns = [("data_datetime", &times), ("airTemperature", &temperatures)];
    ///
    /// let descriptors = ["301011".parse()?, "301012".parse()?, "012101".parse()?];
    /// let mapping = Mapping::for_columns(&descriptors, columns.map(|(name, _)| name))?;
    /// let mut encoder = TableEncoder::new(&mapping)?.with_rows_per_message(100);
    /// let Some(Ok(Event::Message(report))) = encoder.encode_columns(&columns)?.next() else {
    ///     panic!("both rows are valid");
    /// };
    /// assert_eq!(report.rows(), 1..=2);
    /// assert_eq!(report.time().to_string(), "2026-01-15T06:00:00Z");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there are no descriptors. A name that they lack is found by
    /// [`TableEncoder::new`](super::TableEncoder::new).
    pub fn for_columns(
        descriptors: &[Descriptor],
        names: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, Error> {
        if descriptors.is_empty() {
            return Err(ErrorKind::NoDescriptors.into());
        }
        let mut mapping = Self { descriptors: descriptors.to_vec(), ..Self::default() };
        for name in names {
            mapping.add_column(name.as_ref());
        }
        // A column of its own comes before a part of another.
        mapping.header.sort_by_key(|entry| entry.is_implied);
        mapping.data.sort_by_key(|entry| entry.is_implied);
        Ok(mapping)
    }

    fn add_column(&mut self, name: &str) {
        let whole = Source::Column { name: name.into(), part: None };
        match Computed::from_key(name) {
            Some(Computed::DateTime) => self.data.extend(parts(name, DATA_TIME_KEYS, Part::TIME)),
            Some(Computed::WigosStationId) => {
                self.data.extend(parts(name, WIGOS_KEYS, Part::WIGOS));
            }
            Some(Computed::WmoStationId) => {
                let keys = ["blockNumber", "stationNumber"];
                self.data.extend(parts(name, keys, [Part::WmoBlock, Part::WmoStation]));
            }
            _ if name == "typical_datetime" => {
                self.header.extend(parts(name, TIME_KEYS, Part::TIME));
            }
            _ if HeaderKey::find(name).is_some() => self.header.push(Entry::new(name, whole)),
            _ => self.data.push(Entry::new(name, whole)),
        }
    }
}

/// An entry for each part of a column. The layout must have the first, and may lack the others.
fn parts<const N: usize>(
    column: &str,
    keys: [&str; N],
    parts: [Part; N],
) -> impl Iterator<Item = Entry> {
    keys.into_iter().zip(parts).enumerate().map(move |(index, (key, part))| {
        let source = Source::Column { name: column.into(), part: Some(part) };
        Entry { is_implied: index > 0, ..Entry::new(key, source) }
    })
}
