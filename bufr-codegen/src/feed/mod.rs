//! The layouts in a file of mixed messages, and a struct that reads them all.

mod error;
mod fields;
mod lists;
mod starter;

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::fmt;

use bufr_runtime::{Descriptor, Message};
use bufr_tables::select::{Place, Places, Selector};
use bufr_tables::{Layout, LayoutError, Tables};

pub use error::StarterError;

/// A survey of the layouts that some messages use.
///
/// ```
/// use bufr_codegen::Feed;
/// use bufr_runtime::Message;
/// use bufr_tables::Tables;
///
/// # let bytes = b"BUFR\0\0\x31\x04\0\0\x16\0\0\0\0\0\0\0\0\0\0\x2e\0\x07\xe8\x01\x02\x03\x04\x05\0\0\x09\0\0\x01\x80\x0c\x65\0\0\x06\0\x70\x8f7777";
/// let message = Message::parse(bytes)?;
/// let mut feed = Feed::new();
/// feed.add(&message, &Tables::wmo(message.header().master_version))?;
///
/// let source = feed.starter_struct("Reading", &["airTemperature".parse()?])?;
/// assert!(source.contains("pub air_temperature: Option<f64>,"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Feed {
    layouts: Vec<FeedLayout>,
    /// The index in `layouts` for each combination of descriptors and tables that has been met.
    known: HashMap<(Vec<Descriptor>, TableNames), usize>,
}

/// The numbers by which a message names its tables.
#[derive(Debug, PartialEq, Eq, Hash)]
struct TableNames {
    master_version: u8,
    local_version: u8,
    centre: u16,
    sub_centre: u16,
}

/// The messages of a [`Feed`] that have the same descriptors and store them alike.
#[derive(Debug)]
pub struct FeedLayout {
    descriptors: Vec<Descriptor>,
    places: Places,
    versions: BTreeSet<u8>,
    messages: u64,
    subsets: u64,
}

impl Feed {
    /// A survey of no messages.
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts `message`, which is to be read with `tables`.
    ///
    /// # Errors
    ///
    /// If its descriptors have no layout in those tables. It is then not counted.
    pub fn add(&mut self, message: &Message<'_>, tables: &Tables) -> Result<(), LayoutError> {
        let header = message.header();
        let names = TableNames {
            master_version: header.master_version,
            local_version: header.local_version,
            centre: header.centre,
            sub_centre: header.sub_centre,
        };
        let key = (message.descriptors().collect::<Vec<_>>(), names);
        let index = match self.known.get(&key) {
            Some(&index) => index,
            None => self.index_of(&key.0, tables)?,
        };
        self.known.insert(key, index);
        let layout = &mut self.layouts[index];
        layout.versions.insert(header.master_version);
        layout.messages += 1;
        layout.subsets += message.subsets() as u64;
        Ok(())
    }

    fn index_of(
        &mut self,
        descriptors: &[Descriptor],
        tables: &Tables,
    ) -> Result<usize, LayoutError> {
        let places = Places::new(&Layout::resolve(tables, descriptors)?);
        let is_same =
            |known: &FeedLayout| known.descriptors == descriptors && known.is_stored_like(&places);
        if let Some(index) = self.layouts.iter().position(is_same) {
            return Ok(index);
        }
        self.layouts.push(FeedLayout {
            descriptors: descriptors.to_vec(),
            places,
            versions: BTreeSet::new(),
            messages: 0,
            subsets: 0,
        });
        Ok(self.layouts.len() - 1)
    }

    /// The layouts, the one with most subsets first.
    pub fn layouts(&self) -> Vec<&FeedLayout> {
        let mut layouts: Vec<_> = self.layouts.iter().collect();
        layouts.sort_by_key(|layout| Reverse(layout.subsets));
        layouts
    }

    /// The source of a struct `name` that derives `Bufr` and reads `fields` from every layout.
    ///
    /// Fields that lie in a replication go into a list of a second struct. The struct names each
    /// list of descriptors that the derive can compile it for, and its documentation names the
    /// others, which only `decode_as` reads.
    ///
    /// # Errors
    ///
    /// If no layout has one of the fields, a struct cannot hold it, or `name` is none for a type.
    pub fn starter_struct(&self, name: &str, fields: &[Selector]) -> Result<String, StarterError> {
        starter::source(&self.layouts(), name, fields)
    }
}

impl FeedLayout {
    /// What Section 3 lists.
    pub fn descriptors(&self) -> &[Descriptor] {
        &self.descriptors
    }

    /// The master table versions that its messages state, in ascending order.
    pub fn versions(&self) -> impl Iterator<Item = u8> {
        self.versions.iter().copied()
    }

    /// How many messages have it.
    pub fn messages(&self) -> u64 {
        self.messages
    }

    /// How many subsets those hold.
    pub fn subsets(&self) -> u64 {
        self.subsets
    }

    fn is_stored_like(&self, other: &Places) -> bool {
        let storage = |place: &Place| (place.field.descriptor, place.field.encoding);
        self.places.all().iter().map(storage).eq(other.all().iter().map(storage))
    }

    fn listed(&self) -> String {
        self.descriptors.iter().map(Descriptor::to_string).collect::<Vec<_>>().join(" ")
    }
}

/// A table with one line for each layout.
impl fmt::Display for Feed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let versions = |layout: &FeedLayout| {
            layout.versions().map(|version| version.to_string()).collect::<Vec<_>>().join(",")
        };
        let widths = self.layouts.iter().map(|layout| versions(layout).len());
        let width = widths.fold("versions".len(), usize::max);
        writeln!(out, "messages   subsets  {:width$}  descriptors", "versions")?;
        for layout in self.layouts() {
            let FeedLayout { messages, subsets, .. } = layout;
            let versions = versions(layout);
            writeln!(out, "{messages:8} {subsets:9}  {versions:width$}  {}", layout.listed())?;
        }
        Ok(())
    }
}
