//! Which messages a template fits: its descriptors, and the table versions that lay it out alike.

use std::collections::BTreeSet;
use std::sync::Arc;

use bufr_runtime::Descriptor;
use bufr_tables::{Element, Layout, Node, Sequence, Tables};

use crate::settings::Settings;

/// What a message must state to hold a template.
#[derive(Clone, Debug)]
pub struct Signature {
    /// Each descriptor, and how many of those after it lie inside it. Empty without sequences.
    pub expansion: Vec<(Descriptor, u16)>,
    pub versions: Versions,
    /// The versions whose published tables have all of WMO's entries that the template uses. A
    /// user's own tables can make it fit others too, but other decoders could not read those.
    pub published: Versions,
    /// The centre and version of the local tables that the layout depends on.
    pub local: Option<(u16, u8)>,
}

/// A set of master table versions, one bit each. Bit 127 stands for all from there on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Versions(pub u128);

impl Versions {
    pub const ALL: Self = Self(u128::MAX);

    /// The versions that pass `test`. WMO no longer changes an entry, so those after the newest
    /// bundled one are taken to be like it.
    pub fn such_that(mut test: impl FnMut(u8) -> bool) -> Self {
        let passing = (0..=Tables::LATEST_VERSION).filter(|&version| test(version));
        let known = Self(passing.fold(0, |set, version| set | 1 << version));
        match known.contains(Tables::LATEST_VERSION) {
            true => Self(known.0 | u128::MAX << Tables::LATEST_VERSION),
            false => known,
        }
    }

    pub fn contains(self, version: u8) -> bool {
        self.0 >> version.min(127) & 1 != 0
    }

    pub fn oldest(self) -> Option<u8> {
        (self.0 != 0).then(|| self.0.trailing_zeros() as u8)
    }

    /// The oldest version from which on all are in the set, or else the newest bundled one.
    pub fn since(self) -> u8 {
        let newest_lacking = (0..Tables::LATEST_VERSION).rev().find(|&it| !self.contains(it));
        newest_lacking.map_or(0, |version| version + 1)
    }
}

/// An entry of Table B or D, as some tables define it.
enum Entry {
    Element(Arc<Element>),
    Sequence(Arc<Sequence>),
    Undefined,
}

impl Entry {
    fn of(tables: &Tables, descriptor: Descriptor) -> Self {
        let entry = match descriptor.f() {
            3 => tables.sequence(descriptor).map(Self::Sequence),
            _ => tables.element(descriptor).map(Self::Element),
        };
        entry.unwrap_or(Self::Undefined)
    }

    fn is_defined(&self) -> bool {
        !matches!(self, Self::Undefined)
    }

    /// Operator 2 06 lets an element pass that no table defines, so two of those are alike too.
    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Element(one), Self::Element(other)) => {
                Arc::ptr_eq(one, other) || one.is_stored_like(other)
            }
            (Self::Sequence(one), Self::Sequence(other)) => {
                Arc::ptr_eq(one, other) || one.members == other.members
            }
            (Self::Undefined, Self::Undefined) => true,
            _ => false,
        }
    }

    fn contradicts(&self, other: &Self) -> bool {
        self.is_defined() && other.is_defined() && !self.is_like(other)
    }
}

/// The entries that a list of descriptors uses.
pub struct Usage<'a> {
    tables: &'a Tables,
    expansion: Vec<(Descriptor, u16)>,
    entries: Vec<(Descriptor, Entry)>,
}

impl<'a> Usage<'a> {
    /// `descriptors` must resolve in `tables`.
    pub fn of(tables: &'a Tables, descriptors: &[Descriptor]) -> Self {
        let mut expansion = Vec::new();
        expand(tables, descriptors, &mut expansion);
        let used: BTreeSet<_> = expansion.iter().map(|&(descriptor, _)| descriptor).collect();
        let used = used.into_iter().filter(|used| matches!(used.f(), 0 | 3));
        let entries = used.map(|used| (used, Entry::of(tables, used))).collect();
        if expansion.len() == descriptors.len() || expansion.len() > usize::from(u16::MAX) {
            expansion.clear();
        }
        Self { tables, expansion, entries }
    }

    /// What a message must state. Only the `wanted` versions are looked at.
    pub fn signature(self, settings: &Settings, wanted: Versions) -> Signature {
        let wmo = Tables::wmo(self.tables.version()).with_fallback();
        let is_local = self.entries.iter().any(|(it, entry)| !entry.is_like(&Entry::of(&wmo, *it)));
        let fitting = Versions::such_that(|version| wanted.contains(version) && self.fits(version));
        let chosen = settings.master_version.map_or(0, |version| 1 << version.min(127));
        Signature {
            versions: Versions(fitting.0 | chosen),
            // Without the user's files, a version that lacks an entry does not fit at all.
            published: if self.is_overlaid() { self.published() } else { Versions::ALL },
            local: settings.local().filter(|_| is_local),
            expansion: self.expansion,
        }
    }

    fn is_overlaid(&self) -> bool {
        !self.tables.files().is_empty()
    }

    /// Whether `version` defines every entry as these tables do.
    fn fits(&self, version: u8) -> bool {
        let theirs = self.tables.with_version(version);
        if !self.entries.iter().all(|(it, entry)| entry.is_like(&Entry::of(&theirs, *it))) {
            return false;
        }
        // A user's copy of a whole release hides how the versions differ, so ask WMO's tables too.
        !self.is_overlaid() || self.changes_since(version).next().is_none()
    }

    /// The entries that WMO defines differently in `version` and in that of these tables.
    fn changes_since(&self, version: u8) -> impl Iterator<Item = &(Descriptor, Entry)> {
        let ours = Tables::wmo(self.tables.version());
        let theirs = Tables::wmo(version);
        let differs = move |it| Entry::of(&ours, it).contradicts(&Entry::of(&theirs, it));
        self.entries.iter().filter(move |(descriptor, _)| differs(*descriptor))
    }

    /// Whether a user's file, written for `version`, hides how WMO's entries differ from it here.
    pub fn is_masked_by(&self, version: u8) -> bool {
        let wmo = Tables::wmo(self.tables.version());
        let is_masked = |(it, entry): &(Descriptor, Entry)| !entry.is_like(&Entry::of(&wmo, *it));
        self.is_overlaid() && self.changes_since(version).any(is_masked)
    }

    /// The versions whose published tables have every entry that is not a local one.
    pub fn published(&self) -> Versions {
        Versions::such_that(|version| {
            let wmo = Tables::wmo(version);
            let is_needed =
                |(it, entry): &&(Descriptor, Entry)| !it.is_local() && entry.is_defined();
            self.entries.iter().filter(is_needed).all(|(it, _)| Entry::of(&wmo, *it).is_defined())
        })
    }

    /// The versions that define no entry differently. They may lack some.
    pub fn uncontradicted(&self) -> Versions {
        Versions::such_that(|version| self.changes_since(version).next().is_none())
    }
}

fn expand(tables: &Tables, mut list: &[Descriptor], out: &mut Vec<(Descriptor, u16)>) {
    while let Some((&descriptor, mut rest)) = list.split_first() {
        let at = out.len();
        out.push((descriptor, 0));
        if let Some(sequence) = tables.sequence(descriptor) {
            expand(tables, &sequence.members, out);
        } else if descriptor.f() == 1 {
            let has_factor = descriptor.y() == 0;
            let covered = usize::from(descriptor.x()) + usize::from(has_factor);
            if let Some((body, after)) = rest.split_at_checked(covered) {
                expand(tables, body, out);
                rest = after;
            }
        }
        out[at].1 = (out.len() - at - 1) as u16;
        list = rest;
    }
}

/// Tries whether a number and a text after `descriptors` are stored as they are on their own.
pub fn is_self_contained(tables: &Tables, descriptors: &[Descriptor]) -> bool {
    let probe = [Descriptor::new(0, 12, 1), Descriptor::new(0, 1, 11)];
    let Ok(whole) = Layout::resolve(tables, &[descriptors, &probe].concat()) else { return false };
    let Ok(alone) = Layout::resolve(tables, &probe) else { return false };
    whole.nodes().ends_with(alone.nodes()) && !depends_on_data(whole.nodes())
}

fn depends_on_data(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| match node {
        Node::Field(field) => field.encoding.depends_on_data(),
        Node::Sequence { nodes, .. } | Node::Replication { body: nodes, .. } => {
            depends_on_data(nodes)
        }
        Node::Bitmap(_) => false,
    })
}
