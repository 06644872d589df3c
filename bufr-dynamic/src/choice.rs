//! Choosing the tables for a message.

use std::collections::BTreeSet;

use bufr_runtime::{Descriptor, Message};
use bufr_tables::{Layout, LayoutError, LayoutErrorKind, Limits, Node, Tables};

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
        let descriptors: Vec<_> = message.descriptors().collect();
        let resolve = |tables: &Tables| Layout::resolve_within(tables, &descriptors, self.limits);

        let stated = self.version.unwrap_or(header.master_version);
        let master = tables.with_version(stated);
        if master.version() != stated {
            warnings.push(Warning::UnknownVersion { stated, used: master.version() });
        }
        let local = |sub_centre| master.with_local(header.centre, sub_centre, header.local_version);
        let exact = local(header.sub_centre);
        let mut of_centre = local(0).filter(|_| exact.is_none());
        let mut strict = exact.unwrap_or(master);
        let mut borrows = false;
        loop {
            let tables = if borrows { strict.with_fallback() } else { strict.clone() };
            let error = match resolve(&tables) {
                Ok(layout) => {
                    warnings.extend(borrows.then(|| borrowed(&layout, &strict)).flatten());
                    warnings.extend(layout.irregularities().iter().copied().map(Warning::Layout));
                    return Ok(Plan::new(layout, tables, warnings));
                }
                Err(error) => error,
            };
            match unknown(&error) {
                Some(descriptor) if !borrows && !descriptor.is_local() => borrows = true,
                Some(_) if of_centre.is_some() => {
                    strict = of_centre.take().unwrap_or(strict);
                    let (centre, sub_centre) = (header.centre, header.sub_centre);
                    warnings.push(Warning::TablesOfCentre { centre, sub_centre });
                }
                _ => return Err(Error::in_layout(error, header)),
            }
        }
    }
}

fn unknown(error: &LayoutError) -> Option<Descriptor> {
    match *error.kind() {
        LayoutErrorKind::UnknownDescriptor { descriptor, .. } => Some(descriptor),
        _ => None,
    }
}

fn borrowed(layout: &Layout, strict: &Tables) -> Option<Warning> {
    let mut lacking = BTreeSet::new();
    let mut pending: Vec<_> = layout.nodes().iter().collect();
    while let Some(node) = pending.pop() {
        match node {
            Node::Field(field) if field.element.is_some() => {
                lacking.extend(Some(field.descriptor).filter(|&it| strict.element(it).is_none()));
            }
            // The label of a replication's factor.
            Node::Sequence { descriptor, .. } if descriptor.f() == 0 => {
                lacking.extend(Some(*descriptor).filter(|&it| strict.element(it).is_none()));
            }
            Node::Sequence { descriptor, nodes } => {
                lacking.extend(Some(*descriptor).filter(|&it| strict.sequence(it).is_none()));
                pending.extend(nodes);
            }
            Node::Replication { body, .. } => pending.extend(body),
            Node::Field(_) | Node::Bitmap(_) => {}
        }
    }
    let descriptors = Vec::from_iter(lacking);
    (!descriptors.is_empty())
        .then(|| Warning::BorrowedDescriptors { version: strict.version(), descriptors })
}
