//! Looking entries up.
//!
//! The first of these layers that has an entry gives it:
//!
//! 1. the user's entries for every version;
//! 2. the user's local tables for this centre and version;
//! 3. the bundled local tables for them;
//! 4. the user's master tables of this version;
//! 5. the bundled master tables.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bufr_runtime::Descriptor;

use super::{Master, Tables};
use crate::bundled::{Bundle, File, LOCAL, MASTER};
use crate::entries::Entries;
use crate::entry::{Code, Element, Sequence};
use crate::error::TableError;
use crate::fault::Fault;
use crate::scope::Scope;
use crate::set::Set;

/// An entry of Table B or Table D, and where its kind is kept.
trait Definition: Sized + 'static {
    /// The F of its descriptors.
    const F: u8;
    fn loaded(entries: &Entries) -> &BTreeMap<Descriptor, Arc<Self>>;
    fn bundled(bundle: &Bundle) -> &File<Self>;
}

impl Definition for Element {
    const F: u8 = 0;

    fn loaded(entries: &Entries) -> &BTreeMap<Descriptor, Arc<Self>> {
        &entries.elements
    }

    fn bundled(bundle: &Bundle) -> &File<Self> {
        &bundle.elements
    }
}

impl Definition for Sequence {
    const F: u8 = 3;

    fn loaded(entries: &Entries) -> &BTreeMap<Descriptor, Arc<Self>> {
        &entries.sequences
    }

    fn bundled(bundle: &Bundle) -> &File<Self> {
        &bundle.sequences
    }
}

/// Whether `set` is a master version that is newer than the bundled ones.
fn is_newer(set: &Set) -> bool {
    matches!(set.scope, Scope::Master { version } if version > Tables::LATEST_VERSION)
}

impl Tables {
    /// The Table B entry for `descriptor`.
    pub fn element(&self, descriptor: Descriptor) -> Option<Arc<Element>> {
        self.find(descriptor)
    }

    /// The Table D entry for `descriptor`.
    pub fn sequence(&self, descriptor: Descriptor) -> Option<Arc<Sequence>> {
        self.find(descriptor)
    }

    fn local_sets(&self) -> impl DoubleEndedIterator<Item = &Arc<Set>> {
        self.active.iter().filter(|set| set.scope.is_local())
    }

    fn master_sets(&self) -> impl DoubleEndedIterator<Item = &Arc<Set>> {
        self.active.iter().filter(|set| !set.scope.is_local())
    }

    /// The first two layers.
    fn overrides(&self) -> impl Iterator<Item = &Entries> {
        std::iter::once(&*self.own).chain(self.local_sets().map(|set| set.definitions()))
    }

    fn find<T: Definition>(&self, descriptor: Descriptor) -> Option<Arc<T>> {
        if descriptor.f() != T::F {
            return None;
        }
        for entries in self.overrides() {
            let entry = T::loaded(entries).get(&descriptor);
            if entry.is_some() || entries.damaged.contains_key(&descriptor) {
                return entry.cloned();
            }
        }
        let in_set = |set: &Arc<Set>| T::loaded(set.definitions()).get(&descriptor).cloned();
        let local = self.bundled_local.and_then(|set| T::bundled(&LOCAL).get(descriptor, set));
        if let Some(entry) = local.or_else(|| self.master_sets().find_map(in_set)) {
            return Some(entry);
        }
        match self.master {
            Master::Absent => None,
            Master::Nearest if !descriptor.is_local() => {
                let bundled = T::bundled(&MASTER).nearest(descriptor, self.bundled_version);
                bundled.or_else(|| self.sets.iter().filter(|set| is_newer(set)).find_map(in_set))
            }
            _ => T::bundled(&MASTER).get(descriptor, self.bundled_version),
        }
    }

    /// Why an added file does not give the entry for `descriptor`, though it has a line for it: the
    /// line cannot be read, or the file is for another centre or local version.
    ///
    /// The descriptor is then unknown, unless the line is in a copy of a bundled master table.
    pub fn fault_of(&self, descriptor: Descriptor) -> Option<TableError> {
        for entries in self.overrides().chain(self.master_sets().map(|set| set.definitions())) {
            if entries.defines(descriptor) {
                return None;
            }
            if let Some(fault) = entries.damaged.get(&descriptor) {
                return Some(fault.clone());
            }
        }
        if self.is_known(descriptor) {
            return None;
        }
        let has_it =
            |set: &&Arc<Set>| set.scope.is_local() && set.definitions().defines(descriptor);
        // The same centre's other versions are the likeliest to be meant.
        let is_of_centre = |set: &&Arc<Set>| self.origin.is_some_and(|it| set.scope.is_of(it));
        let set = self.sets.iter().filter(has_it).max_by_key(is_of_centre)?;
        // A set has its elements in its first file, and its sequences in its last.
        let files = set.definition_files();
        let file = if descriptor.f() == 0 { files.first() } else { files.last() };
        Some(TableError::new(Fault::OtherOrigin(set.scope)).in_file(file?))
    }

    /// Whether an entry that was added for every version stores `descriptor` in another way than the
    /// entry beneath it does. That is how the tables of one master version spoil another's messages.
    pub fn is_changed(&self, descriptor: Descriptor) -> bool {
        let beneath = || Self { own: Arc::default(), ..self.clone() };
        if let Some(own) = self.own.elements.get(&descriptor) {
            return beneath().element(descriptor).is_some_and(|it| !it.is_stored_like(own));
        }
        let Some(own) = self.own.sequences.get(&descriptor) else { return false };
        beneath().sequence(descriptor).is_some_and(|it| it.members != own.members)
    }

    /// The code or flag table of an element, in order of value; empty if there is none.
    ///
    /// ```
    /// let statistics = bufr_tables::Tables::default().codes("008023".parse()?);
    /// assert_eq!((statistics[0].value, statistics[0].meaning.as_str()), (2, "Maximum value"));
    /// # Ok::<(), bufr_runtime::ParseDescriptorError>(())
    /// ```
    pub fn codes(&self, descriptor: Descriptor) -> Vec<Code> {
        if descriptor.f() != 0 {
            return Vec::new();
        }
        let loaded =
            |entries: &Entries| entries.codes.get(&descriptor).cloned().unwrap_or_default();
        let bundled = |bundle: &'static Bundle, version| {
            bundle.codes.all(descriptor, version).map(|code| (code.value, code.meaning.clone()))
        };
        // Later meanings replace earlier ones. The bundled codes are newer than most copies of a
        // master table, so those only fill gaps.
        let mut meanings = BTreeMap::new();
        meanings.extend(self.master_sets().rev().flat_map(|set| loaded(set.codes())));
        if self.master != Master::Absent {
            meanings.extend(bundled(&MASTER, self.bundled_version));
        }
        if let Some(set) = self.bundled_local {
            meanings.extend(bundled(&LOCAL, set));
        }
        meanings.extend(self.local_sets().rev().flat_map(|set| loaded(set.codes())));
        meanings.extend(loaded(&self.own));
        meanings.into_iter().map(|(value, meaning)| Code { value, meaning }).collect()
    }

    /// Every element, in order.
    pub fn elements(&self) -> impl Iterator<Item = Arc<Element>> {
        self.all()
    }

    /// Every sequence, in order.
    pub fn sequences(&self) -> impl Iterator<Item = Arc<Sequence>> {
        self.all()
    }

    /// The elements that added folders have for any centre, or for a version that is not bundled.
    /// There may be repeats.
    pub(crate) fn elements_of_sets(&self) -> impl Iterator<Item = Arc<Element>> {
        let sets = self.sets.iter().filter(|set| set.scope.is_local() || is_newer(set));
        sets.flat_map(|set| set.definitions().elements.values().cloned())
    }

    fn all<T: Definition>(&self) -> impl Iterator<Item = Arc<T>> {
        let mut candidates: BTreeSet<_> = T::loaded(&self.own).keys().copied().collect();
        for set in self.active.iter() {
            candidates.extend(T::loaded(set.definitions()).keys());
        }
        candidates.extend(T::bundled(&LOCAL).descriptors());
        candidates.extend(T::bundled(&MASTER).descriptors());
        candidates.into_iter().filter_map(|descriptor| self.find(descriptor))
    }

    fn is_known(&self, descriptor: Descriptor) -> bool {
        self.element(descriptor).is_some() || self.sequence(descriptor).is_some()
    }

    /// Up to five known descriptors that are one slip of the hand away, the likeliest first.
    pub fn near_matches(&self, descriptor: Descriptor) -> Vec<Descriptor> {
        let digits = descriptor.to_string().into_bytes();
        // Two swapped digits count as the likeliest slip, then a digit that is off by the least.
        let mut slips = Vec::new();
        for at in (0..digits.len()).rev() {
            if at > 0 {
                let mut swapped = digits.clone();
                swapped.swap(at - 1, at);
                slips.push((0, swapped));
            }
            for digit in b'0'..=b'9' {
                let mut changed = digits.clone();
                changed[at] = digit;
                slips.push((digit.abs_diff(digits[at]), changed));
            }
        }
        slips.sort_by_key(|&(distance, _)| distance);
        let slips = slips.iter().filter_map(|(_, text)| str::from_utf8(text).ok()?.parse().ok());
        slips.filter(|&slip| slip != descriptor && self.is_known(slip)).take(5).collect()
    }
}
