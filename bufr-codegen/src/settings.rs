//! The choice of tables and the defaults of Section 1, and which messages a template then fits.

use std::collections::BTreeSet;
use std::path::PathBuf;

use bufr_runtime::{Descriptor, Encoding};
use bufr_tables::{Layout, Node, TableError, Tables};

/// The numbers of Section 1 that a template can preset, with their largest values.
pub const HEADER_NUMBERS: [(&str, u16); 6] = [
    ("centre", u16::MAX),
    ("sub_centre", u16::MAX),
    ("category", 255),
    ("international_subcategory", 255),
    ("local_subcategory", 255),
    ("local_version", 255),
];

/// What attributes and specs both say about a template.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub table_paths: Vec<PathBuf>,
    pub master_version: Option<u8>,
    /// Take an entry that the master version lacks from the nearest that has it.
    pub fallback: bool,
    /// By the names in [`HEADER_NUMBERS`].
    pub header: Vec<(&'static str, u16)>,
    pub compressed: bool,
}

impl Settings {
    fn number(&self, name: &str) -> Option<u16> {
        self.header.iter().find(|(key, _)| *key == name).map(|&(_, value)| value)
    }

    /// The centre and version of the local tables, if both are named.
    fn local(&self) -> Option<(u16, u8)> {
        let version = self.number("local_version").filter(|version| (1..255).contains(version))?;
        Some((self.number("centre")?, version as u8))
    }

    /// WMO's tables, then the bundled local ones that the header names, then the user's own. Of a
    /// folder with several centres' tables, those that the header names apply.
    pub fn tables(&self) -> Result<Tables, TableError> {
        let mut tables = Tables::wmo(self.master_version.unwrap_or(Tables::LATEST_VERSION));
        if self.fallback {
            tables = tables.with_fallback();
        }
        if let Some((centre, version)) = self.local() {
            let sub_centre = self.number("sub_centre").unwrap_or(0);
            tables = tables.with_origin(centre, sub_centre, version);
        }
        self.table_paths.iter().try_fold(tables, |tables, path| tables.with_path(path))
    }
}

/// What a message must state to hold a template.
#[derive(Clone, Debug)]
pub struct Signature {
    /// Each descriptor, and how many of those after it lie inside it. Empty without sequences.
    pub expansion: Vec<(Descriptor, u16)>,
    pub versions: u128,
    pub local: Option<(u16, u8)>,
    pub is_self_contained: bool,
}

impl Signature {
    /// `descriptors` must resolve in `tables`.
    pub fn of(settings: &Settings, tables: &Tables, descriptors: &[Descriptor]) -> Self {
        let mut expansion = Vec::new();
        expand(tables, descriptors, &mut expansion);
        let used: BTreeSet<_> = expansion.iter().map(|&(descriptor, _)| descriptor).collect();
        let used: Vec<_> = used.into_iter().filter(|used| matches!(used.f(), 0 | 3)).collect();
        if expansion.len() == descriptors.len() || expansion.len() > usize::from(u16::MAX) {
            expansion.clear();
        }
        let wmo = Tables::wmo(tables.version()).with_fallback();
        let is_local = used.iter().any(|&used| compare(tables, &wmo, used) != Some(true));
        let chosen = settings.master_version.map_or(0, |version| 1 << version.min(127));
        Self {
            expansion,
            versions: fitting_versions(tables, &used) | chosen,
            local: settings.local().filter(|_| is_local),
            is_self_contained: is_self_contained(tables, descriptors),
        }
    }
}

/// Whether both tables define `descriptor` alike. `None` if only one has it.
fn compare(one: &Tables, other: &Tables, descriptor: Descriptor) -> Option<bool> {
    if descriptor.f() == 3 {
        return Some(one.sequence(descriptor)?.members == other.sequence(descriptor)?.members);
    }
    match (one.element(descriptor), other.element(descriptor)) {
        (Some(one), Some(other)) => Some(one.is_stored_like(&other)),
        (None, None) => Some(true),
        _ => None,
    }
}

/// The versions that define every entry in `used` as `tables` do.
fn fitting_versions(tables: &Tables, used: &[Descriptor]) -> u128 {
    let wmo = Tables::wmo(tables.version());
    let fits = |version: u8| {
        let (theirs, their_wmo) = (tables.with_version(version), Tables::wmo(version));
        // A user's copy of a whole release hides how the versions differ, so ask WMO's tables too.
        let is_overlaid = !tables.files().is_empty();
        used.iter().all(|&used| {
            compare(tables, &theirs, used) == Some(true)
                && !(is_overlaid && compare(&wmo, &their_wmo, used) == Some(false))
        })
    };
    let known = (0..=Tables::LATEST_VERSION).filter(|&version| fits(version));
    let known = known.fold(0, |set, version| set | 1 << version);
    // WMO no longer changes an entry, so later versions are taken to be like the newest.
    if known >> Tables::LATEST_VERSION == 0 {
        known
    } else {
        known | u128::MAX << Tables::LATEST_VERSION
    }
}

fn expand(tables: &Tables, mut list: &[Descriptor], out: &mut Vec<(Descriptor, u16)>) {
    while let Some((&descriptor, mut rest)) = list.split_first() {
        let at = out.len();
        out.push((descriptor, 0));
        if let (3, Some(sequence)) = (descriptor.f(), tables.sequence(descriptor)) {
            expand(tables, &sequence.members, out);
        } else if descriptor.f() == 1 {
            let covered = usize::from(descriptor.x()) + usize::from(descriptor.y() == 0);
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
fn is_self_contained(tables: &Tables, descriptors: &[Descriptor]) -> bool {
    fn depends_on_data(nodes: &[Node]) -> bool {
        nodes.iter().any(|node| match node {
            Node::Field(field) => Encoding::depends_on_data(field.encoding),
            Node::Sequence { nodes, .. } | Node::Replication { body: nodes, .. } => {
                depends_on_data(nodes)
            }
            Node::Bitmap(_) => false,
        })
    }
    let probe = [Descriptor::new(0, 12, 1), Descriptor::new(0, 1, 11)];
    match (
        Layout::resolve(tables, &[descriptors, &probe].concat()),
        Layout::resolve(tables, &probe),
    ) {
        (Ok(whole), Ok(probe)) => {
            whole.nodes().ends_with(probe.nodes()) && !depends_on_data(whole.nodes())
        }
        _ => false,
    }
}

/// Reads descriptors separated by commas or blanks, each as `012101`, `0-12-101` or `0 12 101`.
pub fn parse_descriptors(text: &str) -> Result<Vec<Descriptor>, String> {
    let mut words =
        text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    let mut descriptors = Vec::new();
    while let Some(word) = words.next() {
        let whole = match word.len() {
            1 => [word].into_iter().chain(words.by_ref().take(2)).collect::<Vec<_>>().join(" "),
            _ => word.to_owned(),
        };
        descriptors.push(whole.parse().map_err(|error| format!("found `{whole}`; {error}"))?);
    }
    if descriptors.is_empty() {
        return Err("expected at least one descriptor, such as 307022".into());
    }
    Ok(descriptors)
}

/// Reads exactly one descriptor.
pub fn parse_descriptor(text: &str) -> Result<Descriptor, String> {
    text.parse().map_err(|error| format!("found `{text}`; {error}"))
}
