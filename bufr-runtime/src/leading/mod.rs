//! Optional descriptors before a template, and their values.

mod declared;
mod read;
mod write;

use core::fmt;
use core::ops::Range;

pub use declared::{LeadingElement, LeadingGroup, LeadingValue};
pub(crate) use read::LeadingReader;
pub use read::Prefix;
pub(crate) use write::LeadingSource;
pub use write::has_room_for_leading;

use crate::signature::fxy;
use crate::values::{TextValue, Value};
use crate::{Descriptor, Encoding, Error, ErrorKind};

/// The values that stand before the template in one subset. It needs no heap.
///
/// ```
/// use bufr_runtime::{DateTime, Decode, Descriptor, Encode, LeadingValue, Message};
/// use bufr_templates::ro::Occultation;
///
/// let sub_identifier = Descriptor::new(0, 1, 16);
/// let mut leading = Occultation::leading(&[sub_identifier])?;
/// leading.set(sub_identifier, LeadingValue::Number(104_i64.into()))?;
///
/// let header = Occultation::header(DateTime::new(2026, 1, 15, 12, 0, 0));
/// let bytes = Occultation::encoder(&header).leading(&[leading]).encode(&[Occultation::default()])?;
///
/// let message = Message::parse(&bytes)?;
/// assert_eq!(Occultation::decode_leading(&message)?, [leading]);
/// assert_eq!(Occultation::decode(&message)?, [Occultation::default()]);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Leading {
    groups: [Option<&'static LeadingGroup>; Self::MAX_GROUPS],
    /// The elements end to end: text as it is stored, and each number as a raw `u64`.
    octets: [u8; Self::MAX_OCTETS],
}

impl Leading {
    #[doc(hidden)]
    pub const MAX_GROUPS: usize = 8;
    #[doc(hidden)]
    pub const MAX_OCTETS: usize = 160;
    /// The most descriptors of Section 3 for a template that has leading ones, those included.
    #[doc(hidden)]
    pub const MAX_DESCRIPTORS: usize = 256;

    #[doc(hidden)]
    pub const fn len_octets(encoding: Encoding) -> usize {
        if encoding.is_text() { encoding.width_bits() / 8 } else { size_of::<u64>() }
    }

    /// These of the `declared` groups, with every value missing.
    pub(crate) fn of(
        declared: &'static [LeadingGroup],
        descriptors: impl Iterator<Item = Descriptor>,
    ) -> Result<Self, Error> {
        let mut leading = Self::default();
        for descriptor in descriptors {
            let group = declared.iter().find(|group| group.descriptor() == descriptor);
            let group = group.filter(|group| !leading.has(group));
            leading.add(group.ok_or(ErrorKind::NotLeading { descriptor })?);
        }
        Ok(leading)
    }

    pub(crate) fn has(&self, group: &LeadingGroup) -> bool {
        self.descriptors().any(|descriptor| descriptor == group.descriptor())
    }

    /// Appends `group` with missing values. The generator has checked that all groups fit together.
    pub(crate) fn add(&mut self, group: &'static LeadingGroup) {
        let known = self.elements().count();
        if let Some(free) = self.groups.iter_mut().find(|group| group.is_none()) {
            *free = Some(group);
        }
        for (element, range) in self.elements().skip(known) {
            _ = element.store(LeadingValue::Missing, &mut self.octets[range]);
        }
    }

    pub(crate) fn groups(&self) -> impl Iterator<Item = &'static LeadingGroup> + use<> {
        self.groups.into_iter().flatten()
    }

    /// Each element, and where its value lies in `octets`.
    fn elements(&self) -> impl Iterator<Item = (&'static LeadingElement, Range<usize>)> + use<> {
        let mut end = 0;
        self.groups().flat_map(LeadingGroup::elements).map(move |element| {
            end += element.len_octets();
            (element, end - element.len_octets()..end)
        })
    }

    fn find(&self, descriptor: Descriptor) -> Option<(&'static LeadingElement, Range<usize>)> {
        self.elements().find(|(element, _)| element.descriptor() == descriptor)
    }

    /// Whether nothing stands before the template.
    pub fn is_empty(&self) -> bool {
        self.groups[0].is_none()
    }

    /// What Section 3 lists before the template.
    pub fn descriptors(&self) -> impl Iterator<Item = Descriptor> + use<> {
        self.groups().map(LeadingGroup::descriptor)
    }

    /// Each element with its value, in wire order.
    pub fn iter(&self) -> impl Iterator<Item = (&'static LeadingElement, LeadingValue<'_>)> {
        self.elements().map(|(element, range)| (element, element.value(&self.octets[range])))
    }

    /// The value of the element `descriptor`, or `None` if that is not here.
    pub fn get(&self, descriptor: Descriptor) -> Option<LeadingValue<'_>> {
        let (element, range) = self.find(descriptor)?;
        Some(element.value(&self.octets[range]))
    }

    /// Changes the value of the element `descriptor`. A number is rounded to the element's scale.
    ///
    /// # Errors
    ///
    /// If the element is not here, or the value does not fit it.
    pub fn set(&mut self, descriptor: Descriptor, value: LeadingValue<'_>) -> Result<(), Error> {
        let (element, range) = self.find(descriptor).ok_or(ErrorKind::NotLeading { descriptor })?;
        element.store(value, &mut self.octets[range]).map_err(|kind| element.fault(kind))
    }
}

/// How generated code moves values to and from the fields of a struct. Each method does nothing if
/// the element is not here.
#[doc(hidden)]
impl Leading {
    pub fn read_number<T: Value>(&self, digits: u32, field: &mut T) -> Result<(), Error> {
        let Some((element, range)) = self.find(fxy(digits)) else { return Ok(()) };
        let value = T::from_raw(raw_of(&self.octets[range]), element.encoding().format());
        *field = value.map_err(|kind| element.fault(kind))?;
        Ok(())
    }

    pub fn read_text(&self, digits: u32, field: &mut impl TextValue) -> Result<(), Error> {
        let Some((element, range)) = self.find(fxy(digits)) else { return Ok(()) };
        field.read(&self.octets[range]).map_err(|kind| element.fault(kind))
    }

    pub fn write_number(&mut self, digits: u32, field: &impl Value) -> Result<(), Error> {
        let Some((element, range)) = self.find(fxy(digits)) else { return Ok(()) };
        let raw = field.to_raw(element.encoding().format()).map_err(|kind| element.fault(kind))?;
        store_raw(raw, &mut self.octets[range]);
        Ok(())
    }

    pub fn write_text(&mut self, digits: u32, field: &impl TextValue) -> Result<(), Error> {
        let Some((element, range)) = self.find(fxy(digits)) else { return Ok(()) };
        field.write(&mut self.octets[range]).map_err(|kind| element.fault(kind))
    }
}

/// Nothing stands before the template.
impl Default for Leading {
    fn default() -> Self {
        Self { groups: [None; Self::MAX_GROUPS], octets: [0; Self::MAX_OCTETS] }
    }
}

impl fmt::Debug for Leading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map()
            .entries(self.iter().map(|(element, value)| (element.name(), value)))
            .finish()
    }
}

fn raw_of(stored: &[u8]) -> u64 {
    stored.first_chunk().copied().map_or(0, u64::from_ne_bytes)
}

fn store_raw(raw: u64, stored: &mut [u8]) {
    stored.copy_from_slice(&raw.to_ne_bytes());
}
