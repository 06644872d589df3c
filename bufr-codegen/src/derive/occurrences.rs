//! Finding the occurrence of a descriptor that a field means.

use bufr_runtime::{Count, Descriptor};
use bufr_tables::Field;

use crate::slots::Slot;

/// Ranks beyond this cannot be asked for.
const MAX_OCCURRENCES: usize = 1 << 16;
const MAX_LISTED: usize = 8;

/// Leads through replications to a slot: at each level its index, and the pass of a replication.
pub type Path = Vec<(usize, usize)>;

#[derive(Clone)]
pub struct Occurrence<'a> {
    /// Counted from 1 in wire order, with fixed replications unrolled and delayed ones taken once.
    pub rank: usize,
    pub path: Path,
    pub field: &'a Field,
    /// The numbers of the replications around it, outermost first.
    pub replications: Vec<usize>,
    pub is_delayed: bool,
    previous: Option<&'a Field>,
}

pub fn find(slots: &[Slot], descriptor: Descriptor) -> Vec<Occurrence<'_>> {
    let mut found = Vec::new();
    let (mut previous, mut replication) = (None, 0);
    for (index, slot) in slots.iter().enumerate() {
        match slot {
            Slot::Field { field, .. } => {
                if field.descriptor == descriptor {
                    let (path, replications) = (vec![(index, 0)], Vec::new());
                    found.push(Occurrence {
                        rank: 0,
                        path,
                        field,
                        replications,
                        is_delayed: false,
                        previous,
                    });
                }
                previous = Some(field);
            }
            Slot::Replication { count, body, .. } => {
                replication += 1;
                let (inner, is_fixed) = (find(body, descriptor), matches!(count, Count::Fixed(_)));
                let passes = 0..if is_fixed { count.max() } else { 1 };
                let all = passes.flat_map(|pass| {
                    inner.iter().map(move |occurrence| (pass, occurrence.clone()))
                });
                for (pass, mut occurrence) in all.take(MAX_OCCURRENCES.saturating_sub(found.len()))
                {
                    occurrence.path.insert(0, (index, pass));
                    occurrence.replications.insert(0, replication);
                    occurrence.is_delayed |= !is_fixed;
                    found.push(occurrence);
                }
            }
            Slot::Bitmap(_) => {}
        }
    }
    found.iter_mut().zip(1..).for_each(|(occurrence, rank)| occurrence.rank = rank);
    found
}

pub fn dotted(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(".")
}

/// One line for each occurrence, for an error message.
pub fn list(occurrences: &[Occurrence<'_>]) -> String {
    let line = |occurrence: &Occurrence<'_>| {
        let mut line = format!(
            "\n  rank = {}: {} bits",
            occurrence.rank,
            occurrence.field.encoding.width_bits()
        );
        if let Some(Field { descriptor, element: Some(element), .. }) = occurrence.previous {
            line += &format!(", after {descriptor} ({})", element.name);
        }
        match (&occurrence.replications[..], occurrence.is_delayed) {
            ([], _) => line,
            (numbers, true) => format!("{line}, in delayed replication {}", dotted(numbers)),
            (numbers, false) => format!(
                "{line}, in item {} of replication {}",
                occurrence.path[numbers.len() - 1].1 + 1,
                dotted(numbers)
            ),
        }
    };
    let mut lines: String = occurrences.iter().take(MAX_LISTED).map(line).collect();
    if let Some(last) = occurrences.get(MAX_LISTED..).and_then(<[_]>::last) {
        lines += &format!("\n  and so on, to rank = {}", last.rank);
    }
    lines
}
