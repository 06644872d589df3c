//! Choosing the tables for a message.

use std::collections::BTreeSet;

use bufr_runtime::ErrorKind::TooManyValues;
use bufr_runtime::{Descriptor, Header, Message};
use bufr_tables::{Layout, LayoutErrorKind, Limits, Node, Tables};

use crate::plan::Plan;
use crate::{Error, ErrorKind, Warning};

/// What the caller has chosen.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub tables: Tables,
    pub version: Option<u8>,
    pub limits: Limits,
}

impl Settings {
    /// Starts with `tables` at the versions that `message` names, and looks further afield only for
    /// descriptors that they lack.
    pub fn plan(&self, tables: &Tables, message: &Message<'_>) -> Result<Plan, Error> {
        let header = message.header();
        let mut warnings = Vec::new();
        match header.master_table {
            0 => {}
            // WMO has no master table 3. ecCodes keeps a copy of table 0 under that number.
            stated if stated == 3 || self.version.is_some() => {
                warnings.push(Warning::OtherMasterTable { stated });
            }
            stated => return Err(Error::new(ErrorKind::MasterTable(stated))),
        }
        let stated = self.version.unwrap_or(header.master_version);
        let master = tables.with_version(stated);
        if master.version() != stated {
            warnings.push(Warning::UnknownVersion { stated, used: master.version() });
        }

        let Header { centre, sub_centre, local_version, .. } = *header;
        let mut strict = master.with_origin(centre, sub_centre, local_version);
        // The centre's own tables are in reserve for a sub-centre that has none.
        let mut of_centre = match master.with_local(centre, sub_centre, local_version) {
            Some(_) => None,
            None => master.with_local(centre, 0, local_version),
        };
        let mut borrows = false;
        let descriptors: Vec<_> = message.descriptors().collect();
        loop {
            let tables = if borrows { strict.with_fallback() } else { strict.clone() };
            let error = match Layout::resolve_within(&tables, &descriptors, self.limits) {
                Ok(layout) => {
                    warnings.extend(doubts(&layout, &strict));
                    warnings.extend(layout.irregularities().iter().copied().map(Warning::Layout));
                    return Ok(Plan::new(layout, tables, warnings));
                }
                Err(error) => error,
            };
            let LayoutErrorKind::UnknownDescriptor { descriptor, .. } = *error.kind() else {
                return Err(Error::in_layout(error, header));
            };
            if !borrows && !descriptor.is_local() {
                borrows = true;
            } else if let Some(tables) = of_centre.take() {
                strict = tables;
                warnings.push(Warning::TablesOfCentre { centre, sub_centre });
            } else {
                return Err(Error::in_layout(error, header));
            }
        }
    }
}

/// Adds to an error in the data the entries of `plan` that added tables have changed, since those
/// are its likeliest cause.
#[cold]
pub(crate) fn blame_tables(error: Error, plan: &Plan) -> Error {
    let changed = changed_entries(&entries_used(&plan.layout), &plan.tables);
    let is_limit = matches!(error.kind(), ErrorKind::Data(TooManyValues { .. }));
    if changed.is_empty() || is_limit {
        return error;
    }
    error.with_changed_entries(plan.tables.version(), changed)
}

/// Warnings about the entries that `layout` uses. `strict` are its tables, without what they borrow
/// from other versions.
fn doubts(layout: &Layout, strict: &Tables) -> Vec<Warning> {
    let used = entries_used(layout);
    let version = strict.version();
    let mut warnings = Vec::new();

    let is_lacking =
        |&it: &Descriptor| strict.element(it).is_none() && strict.sequence(it).is_none();
    let descriptors: Vec<_> = used.iter().copied().filter(is_lacking).collect();
    if !descriptors.is_empty() {
        warnings.push(Warning::BorrowedDescriptors { version, descriptors });
    }

    // A change that matches no version is deliberate, and needs no warning.
    let mut descriptors = changed_entries(&used, strict);
    descriptors.retain(|&descriptor| is_as_in_some_version(descriptor, strict));
    if !descriptors.is_empty() {
        warnings.push(Warning::TablesOfOtherVersion { version, descriptors });
    }

    for descriptor in used {
        if let Some(fault) = strict.fault_of(descriptor) {
            warnings.push(Warning::UnreadableLine { descriptor, fault });
        }
    }
    warnings
}

/// Those of `used` that table files have changed. Tables that a file of messages carries are left
/// out, as they are the producer's own word.
fn changed_entries(used: &BTreeSet<Descriptor>, tables: &Tables) -> Vec<Descriptor> {
    let mut changed: Vec<_> = used.iter().copied().filter(|&it| tables.is_changed(it)).collect();
    if !changed.is_empty() && tables.files().is_empty() {
        changed.clear();
    }
    changed
}

fn is_as_in_some_version(descriptor: Descriptor, tables: &Tables) -> bool {
    Tables::versions().map(Tables::wmo).any(|wmo| {
        if let (Some(ours), Some(theirs)) = (tables.element(descriptor), wmo.element(descriptor)) {
            return ours.is_stored_like(&theirs);
        }
        let both = tables.sequence(descriptor).zip(wmo.sequence(descriptor));
        both.is_some_and(|(ours, theirs)| ours.members == theirs.members)
    })
}

/// The elements and sequences that `layout` took from the tables.
fn entries_used(layout: &Layout) -> BTreeSet<Descriptor> {
    let mut used = BTreeSet::new();
    let mut pending: Vec<_> = layout.nodes().iter().collect();
    while let Some(node) = pending.pop() {
        match node {
            Node::Field(field) => used.extend(field.element.as_ref().map(|it| it.descriptor)),
            // This also takes in the label of a replication's factor, which is an element.
            Node::Sequence { descriptor, nodes } => {
                used.insert(*descriptor);
                pending.extend(nodes);
            }
            Node::Replication { body, .. } => pending.extend(body),
            Node::Bitmap(_) => {}
        }
    }
    used
}
