//! The decoder and its cache of layouts.

use std::collections::HashMap;
use std::sync::Arc;

use bufr_runtime::{Descriptor, Message};
use bufr_tables::{Limits, Tables};

use crate::binding::Bindings;
use crate::choice::{self, Settings};
use crate::embedded::{self, Embedded};
use crate::interpreter::{self, Scratch};
use crate::plan::Plan;
use crate::store::Store;
use crate::{Decoded, Error, ErrorKind, Resolved, Warning};

/// The cache starts afresh beyond this many nodes and descriptors, which take some 60 MB.
const CACHE_WEIGHT: usize = 1 << 19;
/// What a cached layout weighs apart from those. It bounds the cache to 4,096 layouts.
const ENTRY_WEIGHT: usize = 1 << 7;

/// Reads any message. Keep one for many messages: it caches layouts and reuses its buffers.
///
/// ```
/// use bufr_dynamic::Decoder;
/// use bufr_tables::Tables;
///
/// let local = "descriptor,name,unit,scale,reference,width\n012192,Skin temperature,K,2,0,16";
/// let mut decoder = Decoder::new().with_tables(Tables::default().with_text(local)?);
///
/// # let bytes = b"BUFR\0\0\x31\x04\0\0\x16\0\0\0\0\0\0\0\0\0\0\x2e\0\x07\xe8\x01\x02\x03\x04\x05\0\0\x09\0\0\x01\x80\x0c\xc0\0\0\x06\0\x70\x8f7777";
/// let mut values = Vec::new();
/// decoder.decode(&bufr_runtime::Message::parse(bytes)?)?.fill_f64(&mut values);
/// assert_eq!(values, [288.15]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Decoder {
    settings: Settings,
    /// The set that table messages are still adding to.
    arriving: Option<Embedded>,
    /// The centre of the latest whole set, and the tables with that set on top.
    embedded: Option<(u16, Tables)>,
    cache: HashMap<Vec<u16>, Result<Arc<Plan>, Error>>,
    cache_weight: usize,
    /// The latest message's key in `cache`: what names its tables, and then its descriptors.
    key: Vec<u16>,
    plan: Option<Arc<Plan>>,
    store: Store,
    scratch: Scratch,
    /// The structs that have been bound to layouts.
    pub(crate) bindings: Bindings,
}

impl Decoder {
    /// A decoder with the bundled tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses the entries that were added to `tables`. Each message still names its own versions.
    #[must_use]
    pub fn with_tables(self, tables: Tables) -> Self {
        Self { settings: Settings { tables, ..self.settings }, ..Self::default() }
    }

    /// Uses this master version, whatever master table and version a message names.
    #[must_use]
    pub fn with_version(self, version: u8) -> Self {
        Self { settings: Settings { version: Some(version), ..self.settings }, ..Self::default() }
    }

    /// Bounds the expansion of descriptors. [`Message::with_max_values`] bounds the values.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { settings: Settings { limits, ..self.settings }, ..Self::default() }
    }

    /// Another decoder with the same tables, version and limits, which has met no message.
    #[must_use]
    pub fn fresh(&self) -> Self {
        Self { settings: self.settings.clone(), ..Self::default() }
    }

    /// The tables that were given to [`with_tables`](Self::with_tables), or else the bundled ones.
    pub fn tables(&self) -> &Tables {
        &self.settings.tables
    }

    /// Drops the tables that earlier messages carried. Call it between files.
    pub fn forget_embedded_tables(&mut self) {
        self.arriving = None;
        if self.embedded.take().is_some() {
            self.clear_cache();
        }
    }

    /// Reads every value of `message`. If it carries tables, as NCEP's files begin by doing, they
    /// serve the messages that follow.
    ///
    /// # Errors
    ///
    /// If a descriptor is unknown or breaks the rules, the data does not fit the descriptors, or a
    /// limit is exceeded.
    pub fn decode(&mut self, message: &Message<'_>) -> Result<Decoded<'_>, Error> {
        let plan = self.cached_plan(message)?;
        self.read(plan, message)
    }

    /// Chooses the tables for `message` and resolves its descriptors. Its data is not read.
    ///
    /// # Errors
    ///
    /// If a descriptor is unknown or breaks the rules.
    pub fn resolve(&mut self, message: &Message<'_>) -> Result<Resolved, Error> {
        self.cached_plan(message).map(Resolved)
    }

    /// Like [`decode`](Self::decode), with what any decoder has [resolved](Self::resolve) for this
    /// message. This decoder's own tables play no part, and the message's descriptors are not
    /// looked at.
    ///
    /// # Errors
    ///
    /// If the data does not fit the layout, or a limit is exceeded.
    pub fn decode_with(
        &mut self,
        resolved: &Resolved,
        message: &Message<'_>,
    ) -> Result<Decoded<'_>, Error> {
        self.read(Arc::clone(&resolved.0), message)
    }

    fn read(&mut self, plan: Arc<Plan>, message: &Message<'_>) -> Result<Decoded<'_>, Error> {
        interpreter::read(&plan, message, &mut self.store, &mut self.scratch)
            .map_err(|error| choice::blame_tables(error, &plan))?;
        if let edition @ ..4 = message.header().edition
            && plan.layout.needs_edition4()
        {
            self.store.warn(Warning::OperatorOfEdition4 { edition });
        }
        if embedded::holds_tables(message) {
            let arriving = self.arriving.get_or_insert_default();
            arriving.centre = message.header().centre;
            if !arriving.absorb(Decoded { plan: &plan, store: &self.store }) {
                self.store.warn(Warning::BadTableEntry);
            }
        }
        Ok(Decoded { plan: self.plan.insert(plan), store: &self.store })
    }

    /// The tables that [`decode`](Self::decode) would use for `message`. Its data is not read.
    ///
    /// # Errors
    ///
    /// If a descriptor is unknown or breaks the rules.
    pub fn tables_for(&mut self, message: &Message<'_>) -> Result<Tables, Error> {
        Ok(self.cached_plan(message)?.tables.clone())
    }

    /// The version that was given to [`with_version`](Self::with_version).
    pub(crate) fn chosen_version(&self) -> Option<u8> {
        self.settings.version
    }

    fn clear_cache(&mut self) {
        self.cache.clear();
        self.cache_weight = 0;
    }

    fn cached_plan(&mut self, message: &Message<'_>) -> Result<Arc<Plan>, Error> {
        let holds_tables = embedded::holds_tables(message);
        if let Some(set) = self.arriving.take_if(|_| !holds_tables) {
            self.embedded = Some((set.centre, set.over(&self.settings.tables)));
            self.clear_cache();
        }
        let header = message.header();
        self.key.clear();
        self.key.extend([header.centre, header.sub_centre, holds_tables.into()]);
        let versions = [header.master_table, header.master_version, header.local_version];
        self.key.extend(versions.map(u16::from));
        self.key.extend(message.descriptors().map(Descriptor::to_bits));
        if let Some(known) = self.cache.get(&self.key) {
            return known.clone();
        }

        let plan = self.new_plan(message, holds_tables).map(Arc::new);
        let weight = ENTRY_WEIGHT + self.key.len() + plan.as_ref().map_or(0, |plan| plan.weight);
        if self.cache_weight + weight > CACHE_WEIGHT {
            self.clear_cache();
        }
        self.cache_weight += weight;
        self.cache.insert(self.key.clone(), plan.clone());
        plan
    }

    /// Embedded tables may redefine WMO's entries, so other centres' messages get them only in need.
    fn new_plan(&self, message: &Message<'_>, holds_tables: bool) -> Result<Plan, Error> {
        let plan = |tables| self.settings.plan(tables, message);
        match self.embedded.as_ref().filter(|_| !holds_tables) {
            None => plan(&self.settings.tables),
            Some((centre, embedded)) if *centre == message.header().centre => plan(embedded),
            Some((_, embedded)) => match plan(&self.settings.tables) {
                Err(error) if matches!(error.kind(), ErrorKind::Layout(_)) => plan(embedded),
                outcome => outcome,
            },
        }
    }
}
