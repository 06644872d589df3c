//! The values of one subset, under the keys that ecCodes gives them.
//!
//! A mapping fixes every count, so all its subsets have the same values in the same order. They are
//! found by writing one blank message and reading it back. No rule of BUFR is repeated here.

use std::collections::HashMap;

use bufr_dynamic::{EncodeError, EncodeWarning, Encoder, Value};
use bufr_runtime::{Descriptor, Header, Message};
use bufr_tables::ElementKind;
use bufr_tables::select::near_keys;

use super::holder::Holder;
use super::lists::Lists;
use super::{Error, ErrorKind, Mapping, Warning};

/// Each value of a subset takes a few hundred octets here, and a row has far fewer than this.
const MAX_VALUES: usize = 1 << 18;

const SIGNIFICANCE: Descriptor = Descriptor::new(0, 31, 21);

#[derive(Debug)]
pub(super) struct Slot {
    pub descriptor: Descriptor,
    pub holder: Holder,
    key: String,
    /// Which occurrence of its key it is, from 1.
    rank: usize,
    /// The slots that follow `->` after this one's name, and the slot that this one follows.
    attributes: Vec<usize>,
    owner: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Slots {
    pub all: Vec<Slot>,
    pub new_references: Vec<i64>,
    /// The version and the length of the blank message, and what the encoder said of it.
    pub master_version: u8,
    pub len_octets: usize,
    pub warnings: Vec<EncodeWarning>,
    /// The slots of each key, and of each descriptor as six digits.
    occurrences: HashMap<String, Vec<usize>>,
}

impl Slots {
    pub fn new(
        mapping: &Mapping,
        header: &Header<'_>,
        encoder: &mut Encoder,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let mut slots = Self::default();
        let mut lists = Lists::new(mapping);
        let mut header = *header;
        header.compressed = false;

        *encoder = std::mem::take(encoder).with_max_values(MAX_VALUES);
        let blank = encoder.encode_with(&header, &mapping.descriptors, 1, |slot| {
            if slot.is_new_reference() {
                let reference = lists.new_references.next().unwrap_or(0);
                slots.new_references.push(reference);
                return reference.into();
            }
            slots.add(slot, &mut lists).blank()
        })?;
        slots.warnings = blank.warnings().to_vec();
        let blank = blank.to_vec();
        *encoder = std::mem::take(encoder).with_max_values(Message::DEFAULT_MAX_VALUES);
        warnings.extend(lists.spare());

        let message = Message::parse(&blank).map_err(EncodeError::from)?;
        slots.master_version = message.header().master_version;
        slots.len_octets = blank.len();
        slots.tie(encoder.decoder().decode(&message).map_err(EncodeError::from)?.values());
        Ok(slots)
    }

    fn add(&mut self, slot: bufr_dynamic::Slot<'_>, lists: &mut Lists<'_>) -> &Holder {
        let descriptor = slot.descriptor();
        let index = self.all.len();
        let key = slot.element().map_or_else(|| operator_key(descriptor), |it| it.key.clone());
        self.occurrences.entry(format!("{descriptor}")).or_default().push(index);
        let namesakes = self.occurrences.entry(key.clone()).or_default();
        if namesakes.last() != Some(&index) {
            namesakes.push(index);
        }
        let rank = namesakes.len();

        let is_structure =
            descriptor.f() == 0 && descriptor.x() == 31 && descriptor != SIGNIFICANCE;
        let holder = match (slot.format(), slot.element()) {
            // The length comes with the blank message.
            (None, _) => Holder::Text { len_octets: 0 },
            (Some(format), _) if is_structure && !format.has_missing => {
                Holder::Fixed(lists.next(descriptor, &format!("#{rank}#{key}")).into())
            }
            (Some(format), Some(element)) if element.kind == ElementKind::Number => {
                let unit = if element.unit == "Numeric" { "" } else { &element.unit };
                Holder::Quantity { format, unit: unit.into() }
            }
            (Some(format), _) => Holder::Code(format),
        };
        self.all.push(Slot { descriptor, holder, key, rank, attributes: Vec::new(), owner: None });
        &self.all[index].holder
    }

    /// Takes the lengths of texts, and what each value is about, from the blank message.
    fn tie<'a>(&mut self, values: impl Iterator<Item = Value<'a>>) {
        let mut significance = None;
        // The latest attribute of each key at each subject. A second follows the first: `x->a->a`.
        let mut latest = HashMap::new();
        for (index, value) in values.take(self.all.len()).enumerate() {
            if let Some(text) = value.stored_text() {
                self.all[index].holder = Holder::Text { len_octets: text.len() };
            }
            if value.descriptor() == SIGNIFICANCE {
                significance = Some(index);
            }
            let Some(subject) = value.subject().map(Value::index) else { continue };
            let owner = latest.insert((subject, self.all[index].key.clone()), index);
            self.attach(index, owner.unwrap_or(subject));
            if let (true, Some(significance)) = (is_associated(value.descriptor()), significance) {
                self.attach(significance, index);
            }
        }
    }

    fn attach(&mut self, attribute: usize, owner: usize) {
        if let Some(slot) = self.all.get_mut(owner) {
            slot.attributes.push(attribute);
            self.all[attribute].owner.get_or_insert(owner);
        }
    }

    /// The slots of a key or descriptor, in wire order.
    pub fn occurrences(&self, name: &str) -> &[usize] {
        let digits = name.parse::<Descriptor>().map(|descriptor| descriptor.to_string());
        self.occurrences.get(digits.as_deref().unwrap_or(name)).map_or(&[], Vec::as_slice)
    }

    /// The slot of a key such as `#2#airTemperature->associatedField`. No rank means the first.
    pub fn find(&self, key: &str) -> Result<usize, Error> {
        let unknown = |near| Error::from(ErrorKind::UnknownKey { key: key.into(), near });
        let (rank, path) = match key.strip_prefix('#').and_then(|rest| rest.split_once('#')) {
            Some((rank, path)) => (rank.parse::<usize>().map_err(|_| unknown(Vec::new()))?, path),
            None => (1, key),
        };
        let mut names = path.split("->").map(str::trim);
        let name = names.next().unwrap_or_default();
        let occurrences = self.occurrences(name);
        if occurrences.is_empty() {
            return Err(unknown(near_keys(name, self.occurrences.keys().map(String::as_str))));
        }
        let Some(&element) = occurrences.get(rank.wrapping_sub(1)) else {
            let occurrences = occurrences.len();
            return Err(ErrorKind::NoSuchRank { key: key.into(), occurrences }.into());
        };
        names.try_fold(element, |owner, name| {
            let attributes = self.all[owner].attributes.iter().copied();
            let found = attributes.clone().find(|&attribute| self.all[attribute].key == name);
            found.ok_or_else(|| unknown(attributes.map(|it| self.full_key(it)).collect()))
        })
    }

    /// The key that [`find`](Self::find) takes for this slot, with its rank.
    pub fn full_key(&self, index: usize) -> String {
        // Beyond this depth a rank names the slot just as well.
        const MAX_DEPTH: usize = 16;
        let mut slot = &self.all[index];
        let mut attributes = String::new();
        for _ in 0..MAX_DEPTH {
            let Some(owner) = slot.owner else { break };
            attributes.insert_str(0, &format!("->{}", slot.key));
            slot = &self.all[owner];
        }
        format!("#{}#{}{attributes}", slot.rank, slot.key)
    }
}

fn is_associated(descriptor: Descriptor) -> bool {
    descriptor.f() == 2 && descriptor.x() == 4
}

/// The key of a value that has no entry in Table B.
fn operator_key(descriptor: Descriptor) -> String {
    let key = match (descriptor.f(), descriptor.x()) {
        (2, 4) => "associatedField",
        (2, 5) => "text",
        (2, 23) => "substitutedValue",
        (2, 24) => "firstOrderStatisticalValue",
        (2, 25) => "differenceStatisticalValue",
        (2, 32) => "replacedRetainedValue",
        _ => return descriptor.to_string(),
    };
    key.into()
}
