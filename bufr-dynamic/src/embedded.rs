//! Tables that a file carries in messages of its own, as NCEP's do.

use std::collections::BTreeMap;

use bufr_runtime::{Descriptor, Message};
use bufr_tables::{Element, Sequence, Tables};

use crate::{Datum, Decoded};

const TABLES_CATEGORY: u8 = 11;

// The Y of the class 00 elements that spell out an entry. A sign is followed by its digits.
const DESCRIPTOR_F: u8 = 10;
const DESCRIPTOR_X: u8 = 11;
const DESCRIPTOR_Y: u8 = 12;
const NAME: u8 = 13;
const NAME_CONTINUED: u8 = 14;
const UNIT: u8 = 15;
const SCALE_SIGN: u8 = 16;
const REFERENCE_SIGN: u8 = 18;
const WIDTH: u8 = 20;
const MEMBER: u8 = 30;

/// Whether `message` defines table entries, as the first messages of NCEP's files do.
///
/// A [`Decoder`](crate::Decoder) must decode such a message before it can resolve those that follow.
pub fn holds_tables(message: &Message<'_>) -> bool {
    let is_of_tables = |it: Descriptor| matches!(it.f(), 0 | 3) && it.x() == 0;
    message.header().category == TABLES_CATEGORY && message.descriptors().any(is_of_tables)
}

/// One set of tables, which may take several messages.
#[derive(Debug, Default)]
pub(crate) struct Embedded {
    pub centre: u16,
    elements: BTreeMap<Descriptor, Element>,
    sequences: BTreeMap<Descriptor, Sequence>,
}

/// The texts of the entry being read, by the Y of their class 00 descriptor.
#[derive(Default)]
struct EntryTexts(BTreeMap<u8, String>);

impl Embedded {
    pub fn over(&self, tables: &Tables) -> Tables {
        tables.with_entries(self.elements.values().cloned(), self.sequences.values().cloned())
    }

    /// Adds the entries of a table message, and tells whether all could be read.
    pub fn absorb(&mut self, decoded: Decoded<'_>) -> bool {
        let mut draft = EntryTexts::default();
        let mut members = Vec::new();
        let mut is_sound = true;
        for value in decoded.values() {
            let text = match value.datum() {
                Datum::Text(octets) => printable(octets),
                Datum::Missing => String::new(),
                Datum::Number(_) => continue,
            };
            let descriptor = value.descriptor();
            match (descriptor.f(), descriptor.x(), descriptor.y()) {
                (0, 0, MEMBER) => members.push(text.trim().parse().ok()),
                (0, 0, y) => {
                    if y == DESCRIPTOR_F {
                        is_sound &= self.add_sequence(&std::mem::take(&mut draft), &mut members);
                    }
                    draft.0.insert(y, text);
                    if y == WIDTH {
                        let element = draft.element();
                        is_sound &= element.is_some();
                        self.elements.extend(element.map(|it| (it.descriptor, it)));
                    }
                }
                // The name of a sequence.
                (2, 5, _) => drop(draft.0.insert(NAME, text)),
                _ => {}
            }
        }
        self.add_sequence(&draft, &mut members) && is_sound
    }

    fn add_sequence(&mut self, draft: &EntryTexts, members: &mut Vec<Option<Descriptor>>) -> bool {
        if members.is_empty() {
            return true;
        }
        let members: Option<Vec<_>> = members.drain(..).collect();
        let (Some(descriptor), Some(members)) = (draft.descriptor(3), members) else {
            return false;
        };
        self.sequences.insert(descriptor, Sequence::new(descriptor, &draft.name(), members));
        true
    }
}

impl EntryTexts {
    fn text(&self, y: u8) -> &str {
        self.0.get(&y).map_or("", String::as_str)
    }

    fn descriptor(&self, f: u8) -> Option<Descriptor> {
        let parts = [DESCRIPTOR_F, DESCRIPTOR_X, DESCRIPTOR_Y].map(|y| self.text(y).trim());
        parts.join(" ").parse().ok().filter(|descriptor: &Descriptor| descriptor.f() == f)
    }

    fn name(&self) -> String {
        // A word may run on from the first line, which has 32 characters.
        let name = format!("{:32}{}", self.text(NAME), self.text(NAME_CONTINUED));
        name.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// A sign, and then its digits.
    fn signed(&self, y: u8) -> Option<i64> {
        [self.text(y).trim(), self.text(y + 1).trim()].concat().parse().ok()
    }

    fn element(&self) -> Option<Element> {
        let scale = self.signed(SCALE_SIGN)?.try_into().ok()?;
        let reference = self.signed(REFERENCE_SIGN)?;
        let unit = self.text(UNIT).trim();
        let width_bits = self.text(WIDTH).trim().parse().ok()?;
        let mut element =
            Element::new(self.descriptor(0)?, &self.name(), unit, scale, reference, width_bits);
        // NCEP gives the first eight characters of a name to the mnemonic that its users know.
        let line = format!("{:9}", self.text(NAME));
        let mnemonic = line.get(..9).filter(|it| it.ends_with(' ')).map(str::trim_end);
        if let Some(mnemonic) = mnemonic.filter(|it| !it.is_empty() && !it.contains(' ')) {
            mnemonic.clone_into(&mut element.key);
        }
        Some(element)
    }
}

fn printable(octets: &[u8]) -> String {
    octets
        .iter()
        .map(|&octet| if octet.is_ascii_graphic() { char::from(octet) } else { ' ' })
        .collect()
}
