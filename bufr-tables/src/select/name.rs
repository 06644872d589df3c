//! The name of an element, and the known names that are close to an unknown one.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use bufr_runtime::{Descriptor, Encoding};

use crate::bundled::{LOCAL, MASTER};
use crate::{Element, Field, Tables};

const MAX_NEAR_MATCHES: usize = 5;
/// Longer keys are no slip of the hand, and comparing them would take long.
const MAX_KEY_LEN: usize = 256;

pub(super) const ASSOCIATED_FIELD: &str = "associatedField";

/// The keys that ecCodes gives to the values of marker operators.
const MARKERS: [(Descriptor, &str); 4] = [
    (Descriptor::new(2, 23, 255), "substitutedValue"),
    (Descriptor::new(2, 24, 255), "firstOrderStatisticalValue"),
    (Descriptor::new(2, 25, 255), "differenceStatisticalValue"),
    (Descriptor::new(2, 32, 255), "replacedRetainedValue"),
];

/// A descriptor or a key.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Name {
    /// One element, or an operator that has data of its own.
    Descriptor(Descriptor),
    /// Every element with this key of ecCodes, or this mnemonic of NCEP.
    Key(String),
}

impl Name {
    /// Whether `field` goes by this name. A new reference value (2 03) goes by none.
    pub fn matches(&self, field: &Field) -> bool {
        if matches!(field.encoding, Encoding::NewReference { .. }) {
            return false;
        }
        match self {
            Self::Descriptor(descriptor) => field.descriptor == *descriptor,
            Self::Key(key) => {
                key_of(field) == Some(key)
                    || field.element.as_deref().is_some_and(|it| is_mnemonic_for(it, key))
            }
        }
    }

    /// Whether `tables` has a field of this name, for any master version and any centre.
    pub fn is_known(&self, tables: &Tables) -> bool {
        match self {
            Self::Descriptor(descriptor) => {
                let has_data = matches!((descriptor.x(), descriptor.y()), (4 | 5, 1..));
                (descriptor.f() == 2 && has_data)
                    || MARKERS.iter().any(|(marker, _)| marker == descriptor)
                    || tables.element(*descriptor).is_some()
                    || tables
                        .elements_of_sets()
                        .chain(bundled_elements())
                        .any(|element| element.descriptor == *descriptor)
            }
            Self::Key(key) => {
                operator_keys().any(|known| known == key)
                    || tables
                        .elements()
                        .chain(tables.elements_of_sets())
                        .chain(bundled_elements())
                        .any(|element| element.key == *key)
            }
        }
    }

    /// Up to five names in `tables` that are close to this one, the likeliest first.
    pub fn near_matches(&self, tables: &Tables) -> Vec<String> {
        match self {
            Self::Descriptor(descriptor) => {
                let near = tables.near_matches(*descriptor).into_iter();
                near.filter(|it| it.f() == 0).map(|it| it.to_string()).collect()
            }
            Self::Key(key) => {
                let elements: Vec<_> = tables.elements().chain(tables.elements_of_sets()).collect();
                let mut known: Vec<&str> = operator_keys().collect();
                known.extend(elements.iter().map(|element| element.key.as_str()));
                near_keys(key, known)
            }
        }
    }
}

impl From<Descriptor> for Name {
    fn from(descriptor: Descriptor) -> Self {
        Self::Descriptor(descriptor)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Descriptor(descriptor) => write!(out, "{descriptor}"),
            Self::Key(key) => out.write_str(key),
        }
    }
}

/// The elements of every bundled version and local set, with repeats.
fn bundled_elements() -> impl Iterator<Item = Arc<Element>> {
    [&MASTER.elements, &LOCAL.elements].into_iter().flat_map(|file| {
        let descriptors: BTreeSet<_> = file.descriptors().collect();
        descriptors.into_iter().flat_map(move |descriptor| {
            (0..=u8::MAX).filter_map(move |version| file.get(descriptor, version))
        })
    })
}

fn operator_keys<'a>() -> impl Iterator<Item = &'a str> {
    MARKERS.iter().map(|&(_, key)| key).chain([ASSOCIATED_FIELD, "text"])
}

/// The key of an element, or of an operator that has data of its own.
pub(super) fn key_of(field: &Field) -> Option<&str> {
    match field.encoding {
        Encoding::NewReference { .. } => None,
        Encoding::Associated { .. } => Some(ASSOCIATED_FIELD),
        Encoding::Inserted { .. } => Some("text"),
        Encoding::Marker { .. } => {
            MARKERS.iter().find(|(marker, _)| *marker == field.descriptor).map(|&(_, key)| key)
        }
        _ => field.element.as_deref().map(|element| element.key.as_str()),
    }
}

/// NCEP's tables give mnemonics to WMO's elements too. Those keep their usual key as a second name,
/// so that one query serves files of both kinds.
fn is_mnemonic_for(element: &Element, key: &str) -> bool {
    let is_mnemonic = !element.key.bytes().any(|byte| byte.is_ascii_lowercase());
    if !is_mnemonic || element.descriptor.is_local() {
        return false;
    }
    let usual = Tables::default().element(element.descriptor);
    usual.is_some_and(|usual| usual.key == key && usual.kind == element.kind)
}

/// Up to five of the `known` keys that are close to `key`, the likeliest first.
///
/// A key is close if it differs in case, in underscores or by a few letters, or if it contains `key`.
///
/// ```
/// use bufr_tables::select::near_keys;
///
/// let known = ["airTemperature", "dewpointTemperature", "windSpeed"];
/// assert_eq!(near_keys("air_temprature", known), ["airTemperature"]);
/// assert_eq!(near_keys("dewpoint", known), ["dewpointTemperature"]);
/// ```
pub fn near_keys<'a>(key: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let wanted = crate::entry::squeeze(key);
    if wanted.is_empty() || wanted.len() > MAX_KEY_LEN {
        return Vec::new();
    }
    let max_slips = (wanted.len() / 4).clamp(1, 3);
    let mut ranked = Vec::new();
    for candidate in known {
        let letters = crate::entry::squeeze(candidate);
        let surplus = letters.len().abs_diff(wanted.len());
        let slips = (surplus <= max_slips).then(|| edit_distance(&wanted, &letters));
        if let Some(slips) = slips.filter(|&slips| slips <= max_slips) {
            ranked.push((slips, candidate));
        } else if wanted.len() >= 3 && letters.contains(&wanted) {
            ranked.push((max_slips + surplus, candidate));
        }
    }
    ranked.sort_unstable();
    ranked.dedup();
    let others = ranked.into_iter().filter(|&(_, candidate)| candidate != key);
    others.take(MAX_NEAR_MATCHES).map(|(_, candidate)| candidate.to_owned()).collect()
}

/// The fewest insertions, deletions, changes and swaps of neighbours that turn `from` into `to`.
fn edit_distance(from: &str, to: &str) -> usize {
    let from = from.as_bytes();
    let to = to.as_bytes();
    // `distance[i][j]` is for the first `i` letters of `from` and the first `j` of `to`.
    let mut distance = vec![vec![0; to.len() + 1]; from.len() + 1];
    for i in 0..=from.len() {
        for j in 0..=to.len() {
            if i == 0 || j == 0 {
                distance[i][j] = i + j;
                continue;
            }
            let changed = distance[i - 1][j - 1] + usize::from(from[i - 1] != to[j - 1]);
            let mut best = changed.min(distance[i - 1][j] + 1).min(distance[i][j - 1] + 1);
            if i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1] {
                best = best.min(distance[i - 2][j - 2] + 1);
            }
            distance[i][j] = best;
        }
    }
    distance[from.len()][to.len()]
}
