//! The tables of CREX, the text twin of BUFR. This module needs the feature `crex`.
//!
//! CREX shares BUFR's elements and code tables. It gives each element a unit, scale and width of
//! its own, and has its own Table D. Versions here are those of CREX's tables.
//!
//! ```
//! use bufr_tables::crex;
//!
//! let temperature = crex::element("012101".parse()?, 45).unwrap();
//! assert_eq!(temperature.unit.as_deref(), Some("C"));
//! assert_eq!((temperature.scale, temperature.width_chars), (2, 4));
//! # Ok::<(), bufr_runtime::ParseDescriptorError>(())
//! ```

mod descriptor;

use std::borrow::Cow;
use std::sync::Arc;

use bufr_runtime::Descriptor as BufrDescriptor;
pub use descriptor::{Descriptor, ParseDescriptorError};

use crate::bundled::{File, cells};

static ELEMENTS: File<Element> =
    File::new(include_str!("../../data/crex-elements.csv"), parse_element);
static SEQUENCES: File<Sequence> =
    File::new(include_str!("../../data/crex-sequences.csv"), parse_sequence);
const UNITS: &str = include_str!("../../data/crex-units.csv");

/// CREX's columns of an entry of Table B.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element {
    /// The unit, if it is not BUFR's.
    pub unit: Option<String>,
    /// The number of decimal places.
    pub scale: i16,
    /// The number of characters, not counting a minus sign.
    pub width_chars: u16,
}

/// An entry of CREX's Table D.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sequence {
    /// The title. It is empty if the table has none.
    pub name: String,
    /// The descriptors that it stands for.
    pub members: Vec<Descriptor>,
}

/// CREX's columns for an element, unless WMO has left them empty.
pub fn element(descriptor: BufrDescriptor, version: u8) -> Option<Arc<Element>> {
    (descriptor.f() == 0).then(|| ELEMENTS.nearest(descriptor, version)).flatten()
}

/// The CREX sequence that has the number of 3 XX YYY.
pub fn sequence(descriptor: BufrDescriptor, version: u8) -> Option<Arc<Sequence>> {
    (descriptor.f() == 3).then(|| SEQUENCES.nearest(descriptor, version)).flatten()
}

/// The symbol of an entry of Common Code Table C-6, which operator `C07` refers to.
pub fn unit(figure: u16) -> Option<Cow<'static, str>> {
    let start = format!("{figure},");
    cells(UNITS.lines().find(|line| line.starts_with(&start))?).pop()
}

fn parse_element(_: BufrDescriptor, cells: &[Cow<'_, str>]) -> Option<Element> {
    let [unit, scale, width] = cells else { return None };
    Some(Element {
        unit: (!unit.is_empty()).then(|| unit.to_string()),
        scale: scale.parse().ok()?,
        width_chars: width.parse().ok()?,
    })
}

fn parse_sequence(_: BufrDescriptor, cells: &[Cow<'_, str>]) -> Option<Sequence> {
    let [name, members] = cells else { return None };
    let members = members.split(' ').map(|member| member.parse().ok()).collect::<Option<_>>()?;
    Some(Sequence { name: name.to_string(), members })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bundled::tests::assert_all_rows_are_found;

    #[test]
    fn binary_search_finds_and_parses_every_row() {
        assert_all_rows_are_found(&ELEMENTS);
        assert_all_rows_are_found(&SEQUENCES);
    }

    #[test]
    fn radiation_was_narrower_before_version_6() {
        let width = |version| element(BufrDescriptor::new(0, 14, 28), version).unwrap().width_chars;
        assert_eq!([0, 5, 6, 99].map(width), [5, 5, 6, 6]);
    }

    #[test]
    fn descriptors_print_as_they_are_read() {
        for text in
            "B12001 D07042 R02000 R99999 C01005 C02-02 C02999 C05300 C07201 C41999".split(' ')
        {
            assert_eq!(text.parse::<Descriptor>().unwrap().to_string(), text);
        }
        for text in
            "B1200 B120011 B64001 B12256 b12001 B+1001 C01-02 C03001 C41001 C01000 Bé001".split(' ')
        {
            assert!(text.parse::<Descriptor>().is_err(), "{text}");
        }
    }
}
