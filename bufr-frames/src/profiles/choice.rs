//! The fields of a profile when the user names none.

use bufr_tables::select::Computed;

use crate::{Entry, Field};

/// Counts and bitmap bits say how the data is arranged, and nothing about the weather.
const STRUCTURE_CLASS: u8 = 31;
/// A replication of these alone belongs to a bitmap, and has no levels of its own.
const QUALITY_CLASS: u8 = 33;

/// The fields outside all replications, and then those of each replication of the subset.
pub(super) fn groups(entries: &[Entry]) -> Vec<Vec<Field>> {
    let entries: Vec<_> = entries.iter().filter(|it| is_value(it)).collect();
    let of_subset: Vec<_> =
        entries.iter().copied().filter(|it| it.replication().is_empty()).collect();
    let mut seen: Vec<_> = of_subset.iter().map(|entry| entry.key()).collect();
    let computed = Computed::ALL.iter().filter(|it| seen.contains(&it.parts()[0]));
    let mut groups = vec![fields(computed.map(|it| it.key()).chain(seen.iter().copied()))];

    let outermost = entries.iter().map(|it| it.replication()).filter(|it| is_outermost(it));
    for label in distinct(outermost) {
        let members = members(&entries, label);
        // A query finds a replication by its keys, so one without a key of its own is out of reach.
        let is_own =
            |it: &&&Entry| it.descriptor().x() != QUALITY_CLASS && !seen.contains(&it.key());
        let Some(own) = members.iter().find(is_own) else { continue };
        let mark = |field: Field| if field.name() == own.key() { field.required() } else { field };
        groups.push(fields(members.iter().map(|it| it.key())).into_iter().map(mark).collect());
        seen.extend(members.iter().map(|entry| entry.key()));
    }
    groups.retain(|fields| !fields.is_empty());
    groups
}

fn is_value(entry: &Entry) -> bool {
    entry.descriptor().f() == 0 && entry.descriptor().x() != STRUCTURE_CLASS
}

fn is_outermost(label: &str) -> bool {
    !label.is_empty() && !label.contains('.')
}

/// The entries of the replication `label`, and of the first replication within it.
fn members<'a>(entries: &[&'a Entry], label: &str) -> Vec<&'a Entry> {
    let is_within = |other: &&str| other.rsplit_once('.').is_some_and(|(outer, _)| outer == label);
    let inner = entries.iter().map(|entry| entry.replication()).find(is_within);
    let is_member = |it: &&Entry| it.replication() == label || Some(it.replication()) == inner;
    entries.iter().copied().filter(is_member).collect()
}

fn fields<'a>(keys: impl Iterator<Item = &'a str>) -> Vec<Field> {
    distinct(keys).into_iter().filter_map(|key| key.parse().ok()).collect()
}

fn distinct<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut found = Vec::new();
    for text in texts {
        if !found.contains(&text) {
            found.push(text);
        }
    }
    found
}
