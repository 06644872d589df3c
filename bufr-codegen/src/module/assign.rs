//! Matching the lines of a spec's `[fields.*]` sections with the slots of their structs.

use super::values::is_bare;
use crate::error::{Fault, FaultKind};
use crate::slots::Slot;
use crate::spec::{FieldSpec, Spec, Target};

/// For each slot of the struct `name`, the line that names it. A line takes the first free slot that suits it.
pub fn assign<'a>(
    spec: &'a Spec,
    name: &str,
    slots: &[Slot],
    faults: &mut Vec<Fault>,
) -> Vec<Option<&'a FieldSpec>> {
    let mut given = vec![None; slots.len()];
    let sections = spec.structs.iter().filter(|section| section.name == name);
    for entry in sections.flat_map(|section| &section.fields) {
        let suitable: Vec<_> =
            (0..slots.len()).filter(|&index| suits(&entry.target, &slots[index])).collect();
        if let Some(&free) = suitable.iter().find(|&&index| given[index].is_none()) {
            given[free] = Some(entry);
            continue;
        }
        let what = match &entry.target {
            Target::Value(descriptor) => format!("field {descriptor}"),
            Target::Items(_) => "replication".into(),
            Target::Each(descriptor) => format!("replication of {descriptor} alone"),
        };
        let message = match suitable.len() {
            0 => format!(
                "`{name}` has no {what} of its own; `bufr generate --spec` lists what it has"
            ),
            count => format!("`{name}` has no further {what}: earlier lines name all {count}"),
        };
        faults.push(entry.place.fault(FaultKind::NotInTemplate, message));
    }
    given
}

/// Whether a line with this `target` can name `slot`.
fn suits(target: &Target, slot: &Slot) -> bool {
    match (target, slot) {
        (Target::Value(descriptor), Slot::Field { field, .. }) => field.descriptor == *descriptor,
        (Target::Items(_), Slot::Replication { .. }) => true,
        (Target::Each(descriptor), Slot::Replication { count, body, .. }) => {
            is_bare(*count, body) && suits(&Target::Value(*descriptor), &body[0])
        }
        _ => false,
    }
}
