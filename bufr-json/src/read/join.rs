//! Gathering the subsets of messages that can share one.

use bufr_dynamic::{Decoded, Draft, DraftSubset, Value};
use bufr_runtime::gts::Heading;
use bufr_runtime::{DateTime, Descriptor, Header, Message};

use super::{MAX_SUBSETS, Warning};

/// Half of what a message can hold, since compression can make data longer.
const MAX_DATA_BITS: usize = 8 << 23;
/// Groups are searched one by one, so beyond this many the oldest is closed.
const MAX_GROUPS: usize = 256;

/// Which of the assembler's encoders writes a message.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Writer {
    OfDumps,
    OfTemplates,
}

/// The groups that are still open, in the order of their first messages.
#[derive(Debug)]
pub(super) struct Joiner {
    groups: Vec<Group>,
    /// The most values of all groups together. It bounds the memory, and each joined message.
    max_values: usize,
}

impl Joiner {
    pub fn new(max_values: usize) -> Self {
        Self { groups: Vec::new(), max_values }
    }

    /// Adds `part` to its group, and returns the groups that had to be closed to make room.
    pub fn add(&mut self, part: Group) -> Vec<Group> {
        let held: usize = self.groups.iter().map(|group| group.values).sum();
        let mut closed =
            if held + part.values > self.max_values { self.take_all() } else { Vec::new() };
        match self.groups.iter_mut().find(|group| group.is_alike(&part)) {
            Some(group) if group.has_room_for(&part) => group.absorb(part),
            Some(group) => closed.push(std::mem::replace(group, part)),
            None => self.groups.push(part),
        }
        if self.groups.len() > MAX_GROUPS {
            closed.push(self.groups.remove(0));
        }
        closed
    }

    pub fn take_all(&mut self) -> Vec<Group> {
        std::mem::take(&mut self.groups)
    }
}

/// One message, or several that will be written as one.
#[derive(Debug)]
pub(super) struct Group {
    pub writer: Writer,
    pub heading: Option<Heading>,
    /// What all parts must share: the header without its time, compression and local octets.
    origin: Header<'static>,
    descriptors: Vec<Descriptor>,
    /// The earliest of the parts' times.
    time: DateTime,
    all_are_compressed: bool,
    bare_references: bool,
    section1_local: LocalOctets,
    section2: LocalOctets,
    subsets: Vec<DraftSubset>,
    parts: usize,
    /// The number of values and new references.
    values: usize,
    /// The size of the data, uncompressed.
    bits: usize,
}

#[derive(Debug, PartialEq)]
enum LocalOctets {
    Shared(Option<Vec<u8>>),
    Differing,
}

impl LocalOctets {
    fn absorb(&mut self, other: &Self) {
        if self != other {
            *self = Self::Differing;
        }
    }

    fn shared(&self) -> Option<&[u8]> {
        match self {
            Self::Shared(octets) => octets.as_deref(),
            Self::Differing => None,
        }
    }
}

impl Group {
    pub fn of(
        message: &Message<'_>,
        decoded: Decoded<'_>,
        writer: Writer,
        heading: Option<Heading>,
    ) -> Self {
        let Draft { header, descriptors, subsets, bare_references, .. } =
            Draft::from_decoded(message, decoded);
        let references: usize = subsets.iter().map(|subset| subset.new_references.len()).sum();
        Self {
            writer,
            heading,
            origin: origin_of(&header),
            descriptors,
            time: header.time,
            all_are_compressed: header.compressed,
            bare_references,
            section1_local: LocalOctets::Shared(Some(header.section1_local.into())),
            section2: LocalOctets::Shared(header.section2.map(Vec::from)),
            parts: 1,
            values: decoded.len() + references,
            bits: decoded.values().map(width_bits).sum::<usize>() + 64 * references,
            subsets,
        }
    }

    fn is_alike(&self, other: &Self) -> bool {
        self.writer == other.writer
            && self.origin == other.origin
            && self.descriptors == other.descriptors
    }

    fn has_room_for(&self, part: &Self) -> bool {
        self.subsets.len() + part.subsets.len() <= MAX_SUBSETS
            && self.bits + part.bits <= MAX_DATA_BITS
    }

    fn absorb(&mut self, mut part: Self) {
        self.heading.take_if(|heading| Some(&*heading) != part.heading.as_ref());
        self.time = self.time.min(part.time);
        self.all_are_compressed &= part.all_are_compressed;
        self.section1_local.absorb(&part.section1_local);
        self.section2.absorb(&part.section2);
        self.subsets.append(&mut part.subsets);
        self.parts += part.parts;
        self.values += part.values;
        self.bits += part.bits;
    }

    pub fn is_compressed(&self) -> bool {
        self.all_are_compressed
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let sections = [(1, &self.section1_local), (2, &self.section2)];
        let dropped = sections.into_iter().filter(|(_, octets)| **octets == LocalOctets::Differing);
        dropped.map(|(section, _)| Warning::LocalOctetsDropped { section }).collect()
    }

    /// Moves the subsets into a draft.
    pub fn draft(&mut self) -> Draft<'_> {
        let mut header: Header<'_> = self.origin;
        header.time = self.time;
        // A stated compression would excuse what other decoders misread. Joining must not add that.
        header.compressed = self.all_are_compressed && self.parts == 1;
        header.section1_local = self.section1_local.shared().unwrap_or_default();
        header.section2 = self.section2.shared();
        let mut draft = Draft::new(header, self.descriptors.clone());
        draft.subsets = std::mem::take(&mut self.subsets);
        draft.bare_references = self.bare_references;
        draft
    }
}

fn origin_of(header: &Header<'_>) -> Header<'static> {
    let mut origin = Header::new(header.master_version, DateTime::default());
    origin.edition = header.edition;
    origin.master_table = header.master_table;
    origin.centre = header.centre;
    origin.sub_centre = header.sub_centre;
    origin.update_sequence = header.update_sequence;
    origin.category = header.category;
    origin.international_subcategory = header.international_subcategory;
    origin.local_subcategory = header.local_subcategory;
    origin.local_version = header.local_version;
    origin.observed = header.observed;
    origin
}

fn width_bits(value: Value<'_>) -> usize {
    match value.format() {
        Some(format) => format.width_bits.into(),
        None => 8 * value.stored_text().map_or(0, <[u8]>::len),
    }
}
