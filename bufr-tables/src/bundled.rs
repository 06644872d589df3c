//! Look-up in the bundled CSV files.
//!
//! Each file is sorted by descriptor, and each row lists the versions in which it holds. A derive
//! macro runs this unoptimised, so rows are found by binary search and parsed once, on first use.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use bufr_runtime::Descriptor;

use crate::entry::{Code, Element, ElementKind, Sequence};

/// The master tables, by version.
pub(crate) static MASTER: Bundle = Bundle {
    elements: File::new(include_str!("../data/elements.csv"), element),
    sequences: File::new(include_str!("../data/sequences.csv"), sequence),
    codes: File::new(include_str!("../data/codes.csv"), code),
};

/// The local tables, by the set number that [`local_set`] gives.
pub(crate) static LOCAL: Bundle = Bundle {
    elements: File::new(include_str!("../data/local-elements.csv"), element),
    sequences: File::new(include_str!("../data/local-sequences.csv"), sequence),
    codes: File::new(include_str!("../data/local-codes.csv"), code),
};

const LOCAL_SETS: &str = include_str!("../data/local-sets.csv");

/// The set that holds a centre's tables. Some centres tie a local version to one master version.
pub(crate) fn local_set(centre: u16, sub_centre: u16, version: u8, master: u8) -> Option<u8> {
    let find = |master: &str| {
        let start = format!("{centre},{sub_centre},{version},{master},");
        LOCAL_SETS.lines().find_map(|line| line.strip_prefix(&start)?.parse().ok())
    };
    find(&master.to_string()).or_else(|| find(""))
}

/// The three files of the master tables, or of the local ones.
pub(crate) struct Bundle {
    pub elements: File<Element>,
    pub sequences: File<Sequence>,
    pub codes: File<Code>,
}

/// The rows of each descriptor in one class, by its Y.
type Class<T> = [OnceLock<Vec<Row<T>>>; 256];

/// One CSV file, and those of its rows that have been parsed.
pub(crate) struct File<T> {
    text: &'static str,
    parse: fn(Descriptor, &[Cow<'_, str>]) -> Option<T>,
    /// By the X of the descriptor.
    parsed: [OnceLock<Box<Class<T>>>; 64],
}

struct Row<T> {
    versions: Vec<RangeInclusive<u8>>,
    entry: Arc<T>,
}

impl<T> File<T> {
    pub const fn new(
        text: &'static str,
        parse: fn(Descriptor, &[Cow<'_, str>]) -> Option<T>,
    ) -> Self {
        Self { text, parse, parsed: [const { OnceLock::new() }; 64] }
    }

    /// The entries for `descriptor` in `version`. The caller has checked that F suits this file.
    pub fn all(&self, descriptor: Descriptor, version: u8) -> impl Iterator<Item = &Arc<T>> {
        let holds = move |row: &&Row<T>| row.versions.iter().any(|range| range.contains(&version));
        self.rows(descriptor).iter().filter(holds).map(|row| &row.entry)
    }

    pub fn get(&self, descriptor: Descriptor, version: u8) -> Option<Arc<T>> {
        self.all(descriptor, version).next().cloned()
    }

    /// The entry of the first version from `version` on that has one, or else of the last before.
    pub fn nearest(&self, descriptor: Descriptor, version: u8) -> Option<Arc<T>> {
        // `false` sorts first, so any later version is nearer than any earlier one.
        let distance = |range: &RangeInclusive<u8>| match version.checked_sub(*range.end()) {
            Some(behind @ 1..) => (true, behind),
            _ => (false, range.start().saturating_sub(version)),
        };
        let rows = self.rows(descriptor).iter();
        let row = rows.min_by_key(|row| row.versions.iter().map(distance).min())?;
        Some(Arc::clone(&row.entry))
    }

    /// The descriptor of every row, of whatever version.
    pub fn descriptors(&self) -> impl Iterator<Item = Descriptor> {
        self.text.lines().filter_map(|line| line.get(..6)?.parse().ok())
    }

    fn rows(&self, descriptor: Descriptor) -> &[Row<T>] {
        let class = self.parsed[usize::from(descriptor.x())]
            .get_or_init(|| Box::new([const { OnceLock::new() }; 256]));
        class[usize::from(descriptor.y())].get_or_init(|| {
            let key = descriptor.to_string();
            let lines = from_key(self.text, &key).lines().take_while(|line| line.starts_with(&key));
            lines.map(|line| self.row(descriptor, line).expect("bundled rows are valid")).collect()
        })
    }

    fn row(&self, descriptor: Descriptor, line: &str) -> Option<Row<T>> {
        let cells = cells(line);
        let [_, versions, rest @ ..] = &cells[..] else { return None };
        let range = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            Some(first.parse().ok()?..=last.parse().ok()?)
        };
        let versions = versions.split(' ').map(range).collect::<Option<_>>()?;
        Some(Row { versions, entry: Arc::new((self.parse)(descriptor, rest)?) })
    }
}

/// The text from the first row that is not less than `key`.
fn from_key<'a>(text: &'a str, key: &str) -> &'a str {
    let bytes = text.as_bytes();
    // Starting after a line feed also passes over the header.
    let row_after = |mut at: usize| {
        while at < bytes.len() && bytes[at] != b'\n' {
            at += 1;
        }
        bytes.len().min(at + 1)
    };
    let mut low = 0;
    let mut high = bytes.len();
    while low < high {
        let middle = low.midpoint(high);
        let row = &bytes[row_after(middle)..];
        if !row.is_empty() && row < key.as_bytes() {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    &text[row_after(low)..]
}

/// Splits one row. A `csv::Reader` takes longer to set up than a whole look-up does.
pub(crate) fn cells(line: &str) -> Vec<Cow<'_, str>> {
    let mut quoted = false;
    let ends_cell = |character: char| {
        quoted ^= character == '"';
        character == ',' && !quoted
    };
    let cells = line.split(ends_cell).map(|cell| {
        match cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')) {
            Some(inner) => Cow::Owned(inner.replace("\"\"", "\"")),
            None => Cow::Borrowed(cell),
        }
    });
    cells.collect()
}

fn element(descriptor: Descriptor, cells: &[Cow<'_, str>]) -> Option<Element> {
    let [key, name, unit, scale, reference, width] = cells else { return None };
    Some(Element {
        descriptor,
        key: key.to_string(),
        name: name.to_string(),
        unit: unit.to_string(),
        kind: ElementKind::of_unit(unit),
        scale: scale.parse().ok()?,
        reference: reference.parse().ok()?,
        width_bits: width.parse().ok()?,
    })
}

fn sequence(descriptor: Descriptor, cells: &[Cow<'_, str>]) -> Option<Sequence> {
    let [name, members] = cells else { return None };
    let members = members.split(' ').map(|member| member.parse().ok()).collect::<Option<_>>()?;
    Some(Sequence::new(descriptor, name, members))
}

fn code(_: Descriptor, cells: &[Cow<'_, str>]) -> Option<Code> {
    let [value, meaning] = cells else { return None };
    Some(Code { value: value.parse().ok()?, meaning: meaning.to_string() })
}

#[cfg(test)]
pub(crate) mod tests {
    use std::collections::BTreeSet;

    use super::*;

    pub fn assert_all_rows_are_found<T>(file: &File<T>) {
        let descriptors: BTreeSet<_> = file.descriptors().collect();
        let found: usize = descriptors.iter().map(|&descriptor| file.rows(descriptor).len()).sum();
        assert_eq!(found, file.text.lines().count() - 1);
    }

    #[test]
    fn binary_search_finds_and_parses_every_row() {
        for bundle in [&MASTER, &LOCAL] {
            assert_all_rows_are_found(&bundle.elements);
            assert_all_rows_are_found(&bundle.sequences);
            assert_all_rows_are_found(&bundle.codes);
        }
    }
}
