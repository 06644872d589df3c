//! Telling a name that some table has from a slip of the hand.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use bufr_tables::select::{Name, Places, Selector, near_keys};
use bufr_tables::{Element, Tables};

use super::columns::goes_by;
use crate::query::Source;
use crate::{Error, ErrorKind, Field, Query, Rows};

const MAX_MNEMONIC_LEN: usize = 8;
/// Tables in the input could bring new keys without end.
const MAX_KEYS_SEEN: usize = 1 << 14;

/// The names of a query that only tables in the input can have, and the keys that the input has.
#[derive(Debug, Default)]
pub(super) struct Names {
    pending: Vec<Name>,
    seen: BTreeSet<String>,
}

impl Names {
    /// `elements` are those that [`elements_named`] gives.
    pub fn new(query: &Query, tables: &Tables, elements: &[Arc<Element>]) -> Result<Self, Error> {
        let mut names = Self::default();
        for name in names_in(query) {
            if elements.iter().any(|element| goes_by(element, name)) {
                continue;
            }
            if may_be_embedded(name) {
                names.pending.push(name.clone());
            } else if !name.is_known(tables) {
                return Err(names.unknown(name, tables));
            }
        }
        Ok(names)
    }

    /// Takes note of a layout, and of the tables that it was resolved with.
    pub fn meet(&mut self, places: &Places, tables: &Tables) {
        self.pending.retain(|name| !places.all().iter().any(|place| name.matches(&place.field)));
        if !self.pending.is_empty() {
            let elements: Vec<_> = tables.elements().collect();
            self.pending.retain(|name| !elements.iter().any(|element| goes_by(element, name)));
        }
        for key in places.keys() {
            if self.seen.len() < MAX_KEYS_SEEN && !self.seen.contains(key) {
                self.seen.insert(key.to_owned());
            }
        }
    }

    /// Fails if the input has ended and a name is still unknown.
    pub fn require_all(&self, tables: &Tables) -> Result<(), Error> {
        let unknown = self.pending.iter().find(|name| !name.is_known(tables));
        unknown.map_or(Ok(()), |name| Err(self.unknown(name, tables)))
    }

    /// The keys in the input that are close to `key`.
    pub fn near_in_input(&self, key: &str) -> Vec<String> {
        near_keys(key, self.seen.iter().map(String::as_str))
    }

    fn unknown(&self, name: &Name, tables: &Tables) -> Error {
        let text = name.to_string();
        let mut near = self.near_in_input(&text);
        let special: Vec<&str> = Field::special_keys().collect();
        for other in [name.near_matches(tables), near_keys(&text, special)].concat() {
            if !near.contains(&other) {
                near.push(other);
            }
        }
        ErrorKind::UnknownField { name: text, near }.into()
    }
}

/// Whether `name` has the form of one of NCEP's mnemonics, or is a local descriptor.
fn may_be_embedded(name: &Name) -> bool {
    match name {
        Name::Descriptor(descriptor) => descriptor.is_local(),
        Name::Key(key) => {
            key.len() <= MAX_MNEMONIC_LEN && !key.bytes().any(|byte| byte.is_ascii_lowercase())
        }
    }
}

fn names_in(query: &Query) -> impl Iterator<Item = &Name> {
    let of_fields = query.all_fields().filter_map(|field| match &field.source {
        Source::Element(selector) => Some(selector),
        _ => None,
    });
    let of_rows = match &query.rows {
        Rows::Each(selector) => Some(selector),
        _ => None,
    };
    of_fields.chain(of_rows).flat_map(Selector::names)
}

/// The entries of `tables` for the names in `query`, as far as WMO's newest tables lead to them.
///
/// Listing all entries of `tables` would take longer than most small files do.
pub(super) fn elements_named(query: &Query, tables: &Tables) -> Vec<Arc<Element>> {
    static NEWEST: LazyLock<Vec<Arc<Element>>> =
        LazyLock::new(|| Tables::default().elements().collect());
    let mut descriptors = BTreeSet::new();
    for name in names_in(query) {
        match name {
            Name::Descriptor(descriptor) => _ = descriptors.insert(*descriptor),
            Name::Key(key) => descriptors
                .extend(NEWEST.iter().filter(|it| it.key == *key).map(|it| it.descriptor)),
        }
    }
    descriptors.into_iter().filter_map(|descriptor| tables.element(descriptor)).collect()
}
