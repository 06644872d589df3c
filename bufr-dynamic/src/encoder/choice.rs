//! Choosing the master version and the edition that a message states.

use std::collections::HashMap;
use std::sync::Arc;

use bufr_runtime::{Descriptor, Header, Message, MessageWriter};
use bufr_tables::Tables;

use super::{EncodeError, EncodeWarning};
use crate::plan::{Plan, Site, Storage};
use crate::{Decoder, Resolved, Warning};

/// Each remembered stand-in keeps a layout in memory, so beyond this many all are forgotten.
const MAX_KNOWN: usize = 32;

/// Finds plans, and remembers which master version stands in for one that lacks a descriptor.
#[derive(Debug, Default)]
pub(super) struct Versions {
    /// A message without data. It holds just what the decoder chooses tables by.
    probe: Vec<u8>,
    stand_ins: HashMap<Resolved, u8>,
}

impl Versions {
    /// The plan that `decoder` will read the message with. `header` gets the version of its tables.
    pub fn plan(
        &mut self,
        decoder: &mut Decoder,
        header: &mut Header<'_>,
        descriptors: &[Descriptor],
        warnings: &mut Vec<EncodeWarning>,
    ) -> Result<Arc<Plan>, EncodeError> {
        let mut resolved = self.resolve(decoder, header, descriptors)?;
        if let Some(chosen) = decoder.chosen_version() {
            header.master_version = chosen;
        } else if borrows(&resolved) {
            let stated = header.master_version;
            let written = self.stand_in(decoder, header, descriptors, &resolved);
            if written != stated {
                header.master_version = written;
                warnings.push(EncodeWarning::VersionChanged { stated, written });
                resolved = self.resolve(decoder, header, descriptors)?;
            }
        }
        warnings.extend(resolved.warnings().iter().cloned().map(EncodeWarning::Irregular));
        Ok(resolved.0)
    }

    fn resolve(
        &mut self,
        decoder: &mut Decoder,
        header: &Header<'_>,
        descriptors: &[Descriptor],
    ) -> Result<Resolved, EncodeError> {
        let mut naming = Header::new(header.master_version, header.time);
        naming.master_table = header.master_table;
        naming.centre = header.centre;
        naming.sub_centre = header.sub_centre;
        naming.category = header.category;
        naming.local_version = header.local_version;
        self.probe.clear();
        MessageWriter::new(&naming, descriptors, 0).write_into(&[], &mut self.probe)?;
        Ok(decoder.resolve(&Message::parse(&self.probe)?)?)
    }

    /// The nearest version that has every descriptor and can hold every value of `borrowing`. Later
    /// versions come first. If there is none, the stated version.
    fn stand_in(
        &mut self,
        decoder: &mut Decoder,
        header: &Header<'_>,
        descriptors: &[Descriptor],
        borrowing: &Resolved,
    ) -> u8 {
        if let Some(&known) = self.stand_ins.get(borrowing) {
            return known;
        }
        let stated = header.master_version;
        let old_sites = &borrowing.0.sites;
        let mut candidates: Vec<u8> = Tables::versions().collect();
        candidates.sort_by_key(|&version| (version < stated, version.abs_diff(stated)));
        let found = candidates.into_iter().find(|&version| {
            let mut header = *header;
            header.master_version = version;
            self.resolve(decoder, &header, descriptors).is_ok_and(|resolved| {
                let sites = &resolved.0.sites;
                !borrows(&resolved)
                    && sites.len() == old_sites.len()
                    && sites.iter().zip(old_sites).all(|(new, old)| holds_all_of(new, old))
            })
        });
        if self.stand_ins.len() == MAX_KNOWN {
            self.stand_ins.clear();
        }
        *self.stand_ins.entry(borrowing.clone()).or_insert(found.unwrap_or(stated))
    }
}

/// Whether the layout takes a descriptor from another version than its own.
fn borrows(resolved: &Resolved) -> bool {
    resolved.warnings().iter().any(|warning| matches!(warning, Warning::BorrowedDescriptors { .. }))
}

/// Whether `new` is the same element as `old`, with at least its range and precision.
fn holds_all_of(new: &Site, old: &Site) -> bool {
    let is_wide_enough = match (new.storage, old.storage) {
        (Storage::Number(new), Storage::Number(old)) => {
            new.scale >= old.scale && new.min() <= old.min() && new.max() >= old.max()
        }
        (Storage::Text { len_octets: new }, Storage::Text { len_octets: old }) => new >= old,
        _ => false,
    };
    new.descriptor == old.descriptor && is_wide_enough
}

/// Replaces edition 2, which is only read, by the lowest edition that holds the message.
pub(super) fn choose_edition(
    header: &mut Header<'_>,
    plan: &Plan,
    warnings: &mut Vec<EncodeWarning>,
) {
    let has_new_operators = plan.layout.needs_edition4();
    let has_new_fields = header.time.second != 0 || header.international_subcategory != 255;
    if header.edition == 2 {
        let has_wide_centre = header.centre.max(header.sub_centre) > 255;
        header.edition = if has_new_operators || has_new_fields || has_wide_centre { 4 } else { 3 };
    }
    if header.edition == 3 && has_new_operators {
        warnings.push(EncodeWarning::Irregular(Warning::OperatorOfEdition4 { edition: 3 }));
    }
    if header.edition == 3 && has_new_fields {
        warnings.push(EncodeWarning::NotInEdition3 {
            second: header.time.second,
            international_subcategory: header.international_subcategory,
        });
    }
}
