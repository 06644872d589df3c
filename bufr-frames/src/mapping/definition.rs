//! A mapping as its author stated it, before any table of descriptors is consulted.

use bufr_runtime::{DateTime, Descriptor};

use super::cell::Part;
use super::csv::Dialect;
use super::header::HeaderKey;
use super::{Error, Warning};

/// Says which descriptors a message has, and which column or constant fills each of its values.
///
/// ```
/// use bufr_frames::mapping::Mapping;
///
/// let json = br##"{
///     "header": [{"eccodes_key": "unexpandedDescriptors", "value": "array:301011, 12101"}],
///     "data": [{"eccodes_key": "#1#airTemperature", "value": "data:celsius",
///               "scale": "const:0", "offset": "const:273.15"}]
/// }"##;
/// let mapping = Mapping::from_json(json)?.with_header("bufrHeaderCentre", 78)?;
/// assert!(mapping.has_header("bufrHeaderCentre"));
/// # Ok::<(), bufr_frames::mapping::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Mapping {
    pub(super) id: String,
    pub(super) label: String,
    pub(super) descriptors: Vec<Descriptor>,
    pub(super) structure: Structure,
    pub(super) header: Vec<Entry>,
    pub(super) data: Vec<Entry>,
    /// The whole WIGOS identifier, for the names of files.
    pub(super) station: Option<Source>,
    pub(super) default_time: Option<DateTime>,
    pub(super) dialect: Dialect,
    pub(super) warnings: Vec<Warning>,
}

/// The values that decide a subset's layout. They are the same in every row.
#[derive(Clone, Debug, Default)]
pub(super) struct Structure {
    /// The counts of all delayed replications. If there are any, the next three lists are empty.
    pub counts: Vec<i64>,
    /// The counts of 0 31 000, 0 31 001 and 0 31 002.
    pub counts_by_factor: [Vec<i64>; 3],
    pub bitmap_bits: Vec<i64>,
    pub new_references: Vec<i64>,
}

/// What ecCodes calls the lists of [`Structure::counts_by_factor`].
pub(super) const COUNT_LISTS: [&str; 3] = [
    "inputShortDelayedDescriptorReplicationFactor",
    "inputDelayedDescriptorReplicationFactor",
    "inputExtendedDelayedDescriptorReplicationFactor",
];
pub(super) const BITMAP_LIST: &str = "inputDataPresentIndicator";
pub(super) const REFERENCE_LIST: &str = "inputOverriddenReferenceValues";

/// Where one value comes from, and what is done to it.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: String,
    pub value: Source,
    /// The least and the greatest valid value, before scaling.
    pub limits: Option<[Source; 2]>,
    pub scale: Option<Source>,
    pub offset: Option<Source>,
    /// Whether it is dropped in silence if the layout lacks its key, or another entry has it.
    pub is_implied: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Source {
    Constant(String),
    Column { name: String, part: Option<Part> },
}

impl Entry {
    pub fn new(key: impl Into<String>, value: Source) -> Self {
        Self { key: key.into(), value, limits: None, scale: None, offset: None, is_implied: false }
    }
}

impl Mapping {
    /// The `id` in the file's metadata. It may be empty.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The `label` in the file's metadata. It may be empty.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Whether the mapping gives a value to this key of the header.
    pub fn has_header(&self, key: &str) -> bool {
        self.header.iter().any(|entry| entry.key == key)
    }

    /// Gives a key of the header, such as `bufrHeaderCentre`, one value for all rows.
    ///
    /// # Errors
    ///
    /// If the header has no such key.
    pub fn with_header(mut self, key: &str, value: u16) -> Result<Self, Error> {
        HeaderKey::named(key)?;
        self.header.retain(|entry| entry.key != key);
        self.header.push(Entry::new(key, Source::Constant(value.to_string())));
        Ok(self)
    }

    /// Sets the counts of all delayed replications, in wire order. Those left out are 1.
    #[must_use]
    pub fn with_counts(mut self, counts: &[u32]) -> Self {
        self.structure.counts = counts.iter().map(|&count| count.into()).collect();
        self.structure.counts_by_factor = Default::default();
        self
    }

    /// Sets the time that Section 1 states if neither the header nor the data is given a year.
    #[must_use]
    pub fn with_default_time(mut self, time: DateTime) -> Self {
        self.default_time = Some(time);
        self
    }
}
