//! Entries held in memory, as opposed to the bundled ones.

use std::collections::BTreeMap;
use std::sync::Arc;

use bufr_runtime::Descriptor;

use crate::entry::{Element, Sequence};
use crate::error::TableError;

/// What some table files define.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entries {
    pub elements: BTreeMap<Descriptor, Arc<Element>>,
    pub sequences: BTreeMap<Descriptor, Arc<Sequence>>,
    pub codes: BTreeMap<Descriptor, BTreeMap<u64, String>>,
    /// Descriptors whose definition could not be read. Unless another line defines them, they hide
    /// the entries beneath, which they were probably meant to override.
    pub damaged: BTreeMap<Descriptor, TableError>,
    /// Every line that was left out, in the order of reading.
    pub warnings: Vec<TableError>,
}

impl Entries {
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty() && self.sequences.is_empty() && self.codes.is_empty()
    }

    pub fn defines(&self, descriptor: Descriptor) -> bool {
        self.elements.contains_key(&descriptor) || self.sequences.contains_key(&descriptor)
    }

    /// Puts `later` on top of these entries.
    pub fn extend(&mut self, later: Self) {
        for descriptor in later.damaged.keys() {
            self.elements.remove(descriptor);
            self.sequences.remove(descriptor);
        }
        self.elements.extend(later.elements);
        self.sequences.extend(later.sequences);
        for (descriptor, codes) in later.codes {
            self.codes.entry(descriptor).or_default().extend(codes);
        }
        self.damaged.extend(later.damaged);
        self.warnings.extend(later.warnings);
    }

    /// A table without keys must not rename the fields that it only widens. So an element that has
    /// the name of a `known` one, and no key of its own, takes that one's key.
    pub fn adopt_keys(&mut self, known: impl Fn(Descriptor) -> Option<Arc<Element>>) {
        for (&descriptor, element) in &mut self.elements {
            if let Some(known) = known(descriptor)
                && known.name.eq_ignore_ascii_case(&element.name)
                && element.has_derived_key()
            {
                Arc::make_mut(element).key.clone_from(&known.key);
            }
        }
    }
}
