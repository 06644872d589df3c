//! Descriptive names for replications: `levels`, `clouds`, `total_sunshine_periods`.

use bufr_runtime::Count;
use bufr_tables::{Element, ElementKind};

use crate::idents::{field_name, key_of, words};
use crate::slots::Slot;

/// A key's words from one of these on say when or where, and no longer what.
const CONNECTIVES: [&str; 10] =
    ["at", "by", "for", "from", "in", "integrated", "or", "over", "to", "with"];
/// A name does not begin or end with one of these.
const FILLERS: [&str; 4] = ["a", "and", "of", "the"];
const MAX_WORDS: usize = 4;

/// What a replication is called.
pub struct GroupName {
    /// The field that holds the items.
    pub field: String,
    /// One item, in snake case.
    pub item: String,
}

/// The name of the replication of `body`. `before` are the slots before it in its struct.
pub fn describe(count: Count, body: &[Slot], before: &[Slot]) -> GroupName {
    let topic = topic(body);
    if count == (Count::Delayed { width_bits: 1 }) {
        let block = format!("{topic}_block");
        return GroupName { field: block.clone(), item: block };
    }
    let has_earlier_levels = before.iter().any(|slot| match slot {
        Slot::Replication { count, body, .. } => count.max() > 1 && is_level(body),
        _ => false,
    });
    let item = match (is_level(body), has_earlier_levels) {
        (true, false) => "level".into(),
        (true, true) => format!("{topic}_level"),
        (false, _) if is_period(body) => format!("{topic}_period"),
        (false, _) => topic,
    };
    GroupName { field: field_name(&plural(&item)), item }
}

/// The elements of `slots` and of the replications among them.
fn elements(slots: &[Slot]) -> Vec<&Element> {
    let mut all = Vec::new();
    for slot in slots {
        match slot {
            Slot::Field { field, .. } => all.extend(field.element.as_deref()),
            Slot::Replication { body, .. } => all.extend(elements(body)),
            Slot::Bitmap(_) => {}
        }
    }
    all
}

/// Whether each item has a vertical coordinate, other than the height of the station or a sensor.
fn is_level(body: &[Slot]) -> bool {
    elements(body).iter().any(|element| {
        let is_of_station = matches!(element.descriptor.y(), 1 | 30..=33);
        let is_angle = element.unit.to_ascii_lowercase().starts_with("deg");
        element.descriptor.x() == 7
            && element.kind == ElementKind::Number
            && !is_of_station
            && !is_angle
    })
}

fn is_period(body: &[Slot]) -> bool {
    let is_time_period =
        |it: &&Element| it.descriptor.x() == 4 && matches!(it.descriptor.y(), 21..=26);
    elements(body).iter().any(is_time_period)
}

/// What the items measure: the words that the keys of all measured elements share, or else those of
/// the first.
fn topic(body: &[Slot]) -> String {
    let all = elements(body);
    // Classes below 10 are coordinates, 31 holds counts and 33 quality marks.
    let is_measured = |it: &&Element| !matches!(it.descriptor.x(), ..10 | 31 | 33);
    let mut measured: Vec<_> = all.iter().copied().filter(is_measured).collect();
    if measured.is_empty() {
        measured = all.into_iter().filter(|it| ![8, 31].contains(&it.descriptor.x())).collect();
    }
    let keys: Vec<_> = measured.iter().map(|element| words(key_of(element))).collect();
    let Some(first) = keys.first() else { return "group".into() };
    // A number joins the word before it, as in `windShearIn1KmLayer`.
    let is_connective = |word: &str| CONNECTIVES.contains(&word.trim_end_matches(char::is_numeric));
    let subject = first.iter().take_while(|word| !is_connective(word));
    let subject: Vec<_> = subject.map(String::as_str).collect();
    let mut shared = subject.clone();
    shared.retain(|word| keys.iter().all(|key| key.iter().any(|own| own == word)));
    shortened(&shared).or_else(|| shortened(&subject)).unwrap_or_else(|| "group".into())
}

fn shortened(words: &[&str]) -> Option<String> {
    let says_something = |word: &&str| !FILLERS.contains(word);
    let words = &words[words.iter().position(says_something)?..];
    let words = &words[..words.len().min(MAX_WORDS)];
    let words = &words[..=words.iter().rposition(says_something)?];
    Some(field_name(&words.join("_")))
}

fn plural(noun: &str) -> String {
    match noun.as_bytes() {
        [.., b's'] => noun.into(),
        [.., b'x'] | [.., b'c' | b's', b'h'] => format!("{noun}es"),
        [.., before, b'y'] if !b"aeiou".contains(before) => {
            format!("{}ies", &noun[..noun.len() - 1])
        }
        _ => format!("{noun}s"),
    }
}
