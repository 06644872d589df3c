//! Writing the values before a template.

use super::{Leading, LeadingGroup, raw_of};
use crate::bits::Writer;
use crate::fields::FieldWriter;
use crate::{Descriptor, Error, ErrorKind};

/// Whether each of `templates` is short enough to be listed after leading descriptors.
pub const fn has_room_for_leading(mut templates: &[&[Descriptor]]) -> bool {
    while let [first, rest @ ..] = templates {
        if first.len() + Leading::MAX_GROUPS > Leading::MAX_DESCRIPTORS {
            return false;
        }
        templates = rest;
    }
    true
}

/// The leading values of each subset: those that were given, and those that the structs hold.
pub(crate) struct LeadingSource<'a> {
    /// One for each subset, or none.
    pub given: &'a [Leading],
    /// Sets the values that the struct of this index holds.
    pub from_struct: &'a dyn Fn(usize, &mut Leading) -> Result<(), Error>,
    /// The groups that the message has, with missing values.
    pub blank: Leading,
}

impl Leading {
    /// The groups of a message of `subsets` subsets: those of `given`, and those of `declared` whose
    /// index `is_held` by some struct. One subset that has a group is enough for all to get it.
    pub(crate) fn of_message(
        declared: &'static [LeadingGroup],
        given: &[Self],
        subsets: usize,
        is_held: &dyn Fn(usize) -> bool,
    ) -> Result<Self, Error> {
        if !given.is_empty() && given.len() != subsets {
            let kind = ErrorKind::WrongCount { count: given.len(), expected: subsets };
            return Err(Error::from(kind).in_field(&"leading"));
        }
        let mut blank = Self::default();
        for descriptor in given.iter().flat_map(Self::descriptors) {
            let group = declared.iter().find(|group| group.descriptor() == descriptor);
            let group = group.ok_or(ErrorKind::NotLeading { descriptor })?;
            if !blank.has(group) {
                blank.add(group);
            }
        }
        for (index, group) in declared.iter().enumerate() {
            if !blank.has(group) && is_held(index) {
                blank.add(group);
            }
        }
        Ok(blank)
    }
}

impl LeadingSource<'_> {
    fn of_subset(&self, index: usize) -> Result<Leading, Error> {
        let mut leading = self.blank;
        for (element, value) in self.given.get(index).into_iter().flat_map(Leading::iter) {
            leading.set(element.descriptor(), value)?;
        }
        (self.from_struct)(index, &mut leading)?;
        Ok(leading)
    }

    /// Writes the values of one uncompressed subset.
    pub fn write_subset(&self, index: usize, writer: &mut Writer<'_>) -> Result<(), Error> {
        if self.blank.is_empty() {
            return Ok(());
        }
        let leading = self.of_subset(index)?;
        for (element, range) in leading.elements() {
            let stored = &leading.octets[range];
            if element.encoding().is_text() {
                writer.octets(stored);
            } else {
                writer.put_wide(raw_of(stored), element.encoding().width_bits() as u32);
            }
        }
        Ok(())
    }

    /// Writes the values of `rows` subsets as compressed columns.
    pub fn write_columns(
        &self,
        rows: usize,
        output: &mut FieldWriter<'_, '_>,
    ) -> Result<(), Error> {
        if self.blank.is_empty() {
            return Ok(());
        }
        // The columns' sources cannot name a field, so faults are looked for first.
        for index in 0..rows {
            self.of_subset(index).map_err(|error| error.in_subset(index))?;
        }
        let octets_of = |row: usize| self.of_subset(row).unwrap_or(self.blank).octets;
        for (element, range) in self.blank.elements() {
            let written = if element.encoding().is_text() {
                let scratch = &mut [0; 2 * Leading::MAX_OCTETS][..2 * range.len()];
                output.texts(rows, scratch, &mut |row, octets| {
                    octets.copy_from_slice(&octets_of(row)[range.clone()]);
                    Ok(())
                })
            } else {
                output.numbers(element.encoding(), rows, &mut |start, raws, _| {
                    for (row, raw) in (start..).zip(raws) {
                        *raw = raw_of(&octets_of(row)[range.clone()]);
                    }
                    Ok(())
                })
            };
            written.map_err(|error| element.fault(error.kind()))?;
        }
        Ok(())
    }
}
