//! What some messages offer to a query.

mod entry;

use std::collections::{HashMap, HashSet};

use bufr_dynamic::{Decoder, Resolved};
use bufr_runtime::{Descriptor, Message};
use bufr_tables::select::{Name, Places, Selector};

pub use entry::Entry;

use crate::plan::lookup::home;
use crate::read::{Data, ValueReader, ValueStore, Wanted};
use crate::value::Value;
use crate::{ColumnInfo, ColumnType, Error, Field, Frame, Query, Rows};

/// Only so many messages of one layout are searched for samples.
const SAMPLED_MESSAGES: usize = 64;
/// The layouts are forgotten beyond this many places. Their entries stay.
const MAX_PLACES: usize = 1 << 18;
/// Counts and bitmap bits say how the data is arranged, and nothing about the weather.
const STRUCTURE_CLASS: u8 = 31;

/// Lists the fields that messages have.
///
/// ```
/// use bufr_frames::Inventory;
///
/// # let bytes = include_bytes!("../../../samples/synthetic-rass.bufr");
/// let mut inventory = Inventory::default();
/// inventory.add(&bufr_runtime::Message::parse(bytes)?)?;
/// let height = inventory.entries().iter().find(|it| it.key() == "heightAboveStation").unwrap();
/// assert_eq!((height.unit(), height.replication(), height.sample()), ("m", "1", Some("150")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Inventory {
    decoder: Decoder,
    entries: Vec<Entry>,
    indices: HashMap<(String, Descriptor, String), usize>,
    layouts: HashMap<Resolved, KnownLayout>,
    places: usize,
    store: ValueStore,
    /// The fields outside all replications, of all layouts.
    of_subsets: Vec<Selector>,
    known_of_subsets: HashSet<String>,
    widest: Widest,
}

#[derive(Debug)]
struct KnownLayout {
    places: Places,
    reader: ValueReader,
    /// For each place, the index of its entry.
    entries: Vec<Option<usize>>,
    /// For each scope, how many values that are not missing its items have had.
    values: Vec<usize>,
    messages: usize,
}

/// The replication that holds the most values so far. It has no keys if subsets hold more.
#[derive(Debug, Default)]
struct Widest {
    values: usize,
    keys: Vec<String>,
}

impl Inventory {
    /// An inventory that chooses tables as `decoder` does.
    pub fn new(decoder: Decoder) -> Self {
        Self { decoder, ..Self::default() }
    }

    /// Drops the tables that earlier messages carried. Call it between files.
    pub fn start_file(&mut self) {
        self.decoder.forget_embedded_tables();
    }

    /// Adds the fields of `message`, unless it only carries tables.
    ///
    /// # Errors
    ///
    /// If the message cannot be read. Only the first 64 of each layout have their data read.
    pub fn add(&mut self, message: &Message<'_>) -> Result<(), Error> {
        if bufr_dynamic::holds_tables(message) {
            return Ok(self.decoder.decode(message).map(drop)?);
        }
        let resolved = self.decoder.resolve(message)?;
        if !self.layouts.contains_key(&resolved) {
            let layout =
                self.learn(Places::new(resolved.layout()).with_counts_of(resolved.tables()));
            self.layouts.insert(resolved.clone(), layout);
        }
        let layout = self.layouts.get_mut(&resolved).expect("the layout was just added");
        layout.messages += 1;
        if layout.messages <= SAMPLED_MESSAGES {
            layout.reader.read(self.decoder.decode_with(&resolved, message)?, &mut self.store);
            layout.sample(&self.store, &mut self.entries);
            self.widest.consider(layout);
        }
        Ok(())
    }

    fn learn(&mut self, places: Places) -> KnownLayout {
        self.places += places.all().len() + 1;
        if self.places > MAX_PLACES {
            self.layouts.clear();
            self.places = 0;
        }
        let labels = replication_labels(&places);
        let mut occurrences: HashMap<usize, usize> = HashMap::new();
        let mut entries = Vec::new();
        for place in places.all() {
            let index = place.key().map(|key| {
                let field = &place.field;
                let replication = labels[home(&places, place.scope)].clone();
                let identity = (key.to_owned(), field.descriptor, replication.clone());
                *self.indices.entry(identity).or_insert_with(|| {
                    let element = field.element.as_deref();
                    self.entries.push(Entry {
                        key: key.to_owned(),
                        descriptor: field.descriptor,
                        unit: element.map(|it| it.unit.clone()).unwrap_or_default(),
                        title: element.map(|it| it.name.clone()).unwrap_or_default(),
                        replication,
                        occurrences: 0,
                        sample: None,
                    });
                    self.entries.len() - 1
                })
            });
            if let Some(index) = index {
                let count = occurrences.entry(index).or_default();
                *count += 1;
                self.entries[index].occurrences = self.entries[index].occurrences.max(*count);
            }
            entries.push(index);
        }
        for selector in subset_fields(&places) {
            if self.known_of_subsets.insert(selector.to_string()) {
                self.of_subsets.push(selector);
            }
        }
        let reader = ValueReader::new(&places, &Wanted::everything(&places));
        KnownLayout { values: vec![0; places.scopes().len()], places, reader, entries, messages: 0 }
    }

    /// The fields, in the order in which they first came.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The entries as a table of texts, with the columns `key`, `descriptor`, `unit`, `repeats` and
    /// `sample`.
    pub fn to_frame(&self) -> Frame {
        let names = ["key", "descriptor", "unit", "repeats", "sample"];
        let mut frame = Frame::empty(&names.map(|name| ColumnInfo::new(name, ColumnType::Text)));
        for entry in &self.entries {
            let texts = [
                Some(entry.key.clone()),
                Some(entry.descriptor.to_string()),
                Some(entry.unit.clone()),
                Some(entry.whereabouts()),
                entry.sample.clone(),
            ];
            for (column, text) in frame.columns.iter_mut().zip(texts) {
                column.push(&text.map_or(Value::Null, |text| Value::Text(text.into())), 1);
            }
        }
        frame
    }

    /// A query for every field that one row can hold. Rows are the items of the replication that
    /// holds the most values, or subsets if those hold more.
    pub fn widest_query(&self) -> Query {
        let field = |text: String| text.parse::<Field>().ok();
        if self.widest.keys.is_empty() {
            let fields = self.of_subsets.iter().map(Selector::to_string).filter_map(field);
            return Query::new(fields).with_rows(Rows::Subset);
        }
        Query::new(self.widest.keys.iter().cloned().filter_map(field))
    }
}

impl KnownLayout {
    fn sample(&mut self, store: &ValueStore, entries: &mut [Entry]) {
        for (index, place) in self.places.all().iter().enumerate() {
            let Some(entry) = self.entries[index] else { continue };
            let values = (0..store.len_of(index)).map(|item| store.value(index, item));
            let mut present = values.filter(|value| *value != Value::Null).peekable();
            let sample = &mut entries[entry].sample;
            if sample.is_none() {
                *sample = match present.peek() {
                    Some(Value::Text(text)) => Some(text.to_string()),
                    Some(Value::Wide(number)) => Some(number.to_string()),
                    other => other.and_then(Value::to_f64).map(|number| number.to_string()),
                };
            }
            if is_observation(place.field.descriptor) {
                self.values[home(&self.places, place.scope)] += present.count();
            }
        }
    }
}

impl Widest {
    fn consider(&mut self, layout: &KnownLayout) {
        let places = &layout.places;
        let most =
            layout.values.iter().copied().enumerate().rev().max_by_key(|&(_, values)| values);
        let Some((scope, values)) = most.filter(|&(_, values)| values > self.values) else {
            return;
        };
        self.values = values;
        self.keys.clear();
        if scope == Places::SUBSET {
            return;
        }
        let is_held = |own: usize| places.encloses(home(places, own), scope);
        for place in places.all() {
            if let Some(key) = place.key().filter(|_| is_held(place.scope))
                && place.field.descriptor.x() != STRUCTURE_CLASS
                && !self.keys.iter().any(|known| known == key)
            {
                self.keys.push(key.to_owned());
            }
        }
    }
}

/// Quality values that a bitmap ties to others would outnumber those, and so count for nothing.
fn is_observation(descriptor: Descriptor) -> bool {
    descriptor.f() == 0 && !matches!(descriptor.x(), STRUCTURE_CLASS | 33)
}

/// Each field outside all replications. A later one of a key has its rank, if that is always the same.
fn subset_fields(places: &Places) -> Vec<Selector> {
    // `None` once the key has come in a replication.
    let mut ranks: HashMap<&str, Option<usize>> = HashMap::new();
    let mut selectors = Vec::new();
    for place in places.all().iter().filter(|it| it.field.descriptor.x() != STRUCTURE_CLASS) {
        let Some(key) = place.key() else { continue };
        let is_first = !ranks.contains_key(key);
        let rank = ranks.entry(key).or_insert(Some(0));
        *rank = rank.filter(|_| place.scope == Places::SUBSET).map(|rank| rank + 1);
        let selector = Selector::new(Name::Key(key.to_owned()));
        if is_first && home(places, place.scope) == Places::SUBSET {
            selectors.push(selector);
        } else if let Some(rank) = *rank {
            selectors.push(selector.with_rank(rank));
        }
    }
    selectors
}

/// For each scope, its number among the replications of each scope around it, such as `1.2`.
fn replication_labels(places: &Places) -> Vec<String> {
    let mut labels = vec![String::new()];
    let mut children = vec![0; places.scopes().len()];
    for parent in places.scopes().iter().filter_map(|scope| scope.parent) {
        children[parent] += 1;
        let separator = if parent == Places::SUBSET { "" } else { "." };
        labels.push(format!("{}{separator}{}", labels[parent], children[parent]));
    }
    labels
}
