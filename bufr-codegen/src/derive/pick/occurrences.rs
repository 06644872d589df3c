//! The occurrences of an element in a region, and the errors that list them.

use bufr_runtime::{Count, Descriptor};
use bufr_tables::select::{Name, near_keys};
use bufr_tables::{Field, Tables};

use super::claims::Step;
use super::region::{Region, dotted, is_optional};
use crate::derive::checks::title;
use crate::slots::Slot;

/// Ranks beyond this cannot be asked for.
const MAX_OCCURRENCES: usize = 1 << 16;
const MAX_LISTED: usize = 8;

#[derive(Clone)]
pub struct Occurrence<'a> {
    /// Counted from 1 in wire order, with fixed replications unrolled and delayed ones taken once.
    pub rank: usize,
    pub path: Vec<Step>,
    pub field: &'a Field,
    /// The number and the count of each replication around it, outermost first.
    pub replications: Vec<usize>,
    pub counts: Vec<Count>,
    previous: Option<&'a Field>,
}

impl Occurrence<'_> {
    /// Whether the data decides if it is there.
    pub fn is_delayed(&self) -> bool {
        self.counts.iter().any(|count| !matches!(count, Count::Fixed(_)))
    }

    /// Whether the data can hold it more than once.
    pub fn is_repeated(&self) -> bool {
        self.counts.iter().any(|&count| !matches!(count, Count::Fixed(_)) && !is_optional(count))
    }

    /// How many optional blocks lie around it, before any other replication.
    pub fn outer_blocks(&self) -> usize {
        self.counts.iter().take_while(|&&count| is_optional(count)).count()
    }
}

/// A descriptor also names the new reference values (2 03) that are given for it.
fn is_named(field: &Field, name: &Name) -> bool {
    match name {
        Name::Descriptor(descriptor) => field.descriptor == *descriptor,
        Name::Key(_) => name.matches(field),
    }
}

pub fn find<'a>(slots: &'a [Slot], name: &Name) -> Vec<Occurrence<'a>> {
    let mut found = Vec::new();
    let mut previous = None;
    let mut replication = 0;
    for (position, slot) in slots.iter().enumerate() {
        match slot {
            Slot::Field { field, .. } => {
                if is_named(field, name) {
                    found.push(Occurrence {
                        rank: 0,
                        path: vec![Step::first(position)],
                        field,
                        replications: Vec::new(),
                        counts: Vec::new(),
                        previous,
                    });
                }
                previous = Some(field);
            }
            Slot::Replication { count, body, .. } => {
                replication += 1;
                let inner = find(body, name);
                let passes = match count {
                    Count::Fixed(passes) if !inner.is_empty() => usize::from(*passes),
                    _ => 1,
                };
                let all =
                    (0..passes).flat_map(|pass| inner.iter().map(move |it| (pass, it.clone())));
                for (pass, mut occurrence) in all.take(MAX_OCCURRENCES.saturating_sub(found.len()))
                {
                    occurrence.path.insert(0, Step { position, pass: Some(pass) });
                    occurrence.replications.insert(0, replication);
                    occurrence.counts.insert(0, *count);
                    found.push(occurrence);
                }
            }
            Slot::Bitmap(_) => {}
        }
    }
    found.iter_mut().zip(1..).for_each(|(occurrence, rank)| occurrence.rank = rank);
    found
}

/// One line for each occurrence, for an error message.
pub fn list(occurrences: &[Occurrence<'_>]) -> String {
    let mut lines: String = occurrences.iter().take(MAX_LISTED).map(line).collect();
    if let Some(last) = occurrences.get(MAX_LISTED..).and_then(<[_]>::last) {
        lines += &format!("\n  and so on, to rank = {}", last.rank);
    }
    lines
}

fn line(occurrence: &Occurrence<'_>) -> String {
    let width_bits = occurrence.field.encoding.width_bits();
    let mut line = format!("\n  rank = {}: {width_bits} bits", occurrence.rank);
    if let Some(previous) = occurrence.previous.filter(|field| field.element.is_some()) {
        line += &format!(", after {}", title(previous));
    }
    let numbers = dotted(&occurrence.replications);
    match occurrence.path.iter().rev().nth(1) {
        None => line,
        Some(_) if occurrence.is_delayed() => format!("{line}, in delayed replication {numbers}"),
        Some(step) => {
            format!("{line}, in item {} of replication {numbers}", step.pass.unwrap_or(0) + 1)
        }
    }
}

/// Says that `region` has nothing of this name, and what it has that comes close.
pub fn absence(region: &Region<'_>, wanted: &Name, tables: &Tables) -> String {
    let owner = region.title();
    let near = match wanted {
        Name::Descriptor(descriptor) => near_descriptors(region, *descriptor, tables),
        Name::Key(key) => near_keys(key, keys_in(region)),
    };
    let near: String = near.iter().map(|line| format!("\n  {line}")).collect();
    let near = if near.is_empty() { near } else { format!("; the nearest in it are:{near}") };
    match wanted {
        Name::Descriptor(descriptor) if descriptor.f() != 0 => {
            format!("{wanted} is not a value in {owner}; a field takes an element, such as 012101")
        }
        _ if !wanted.is_known(tables) => {
            format!("the tables have no element {wanted}, and nor has {owner}{near}")
        }
        Name::Descriptor(descriptor) => {
            format!("{} is not in {owner}{near}", named(*descriptor, tables))
        }
        Name::Key(_) => format!("{wanted} is not in {owner}{near}"),
    }
}

fn keys_in<'a>(region: &Region<'a>) -> impl Iterator<Item = &'a str> {
    let places = &region.source.places;
    let scope = region.scope;
    let inside = places.all().iter().filter(move |place| places.encloses(scope, place.scope));
    inside.filter_map(|place| place.key())
}

fn near_descriptors(region: &Region<'_>, wanted: Descriptor, tables: &Tables) -> Vec<String> {
    let slips = tables.near_matches(wanted);
    let mut near: Vec<_> = region.elements().into_iter().flatten().collect();
    near.retain(|it| tables.element(*it).is_some() && (it.x() == wanted.x() || slips.contains(it)));
    near.sort();
    near.dedup();
    near.into_iter().map(|descriptor| named(descriptor, tables)).collect()
}

fn named(descriptor: Descriptor, tables: &Tables) -> String {
    match tables.element(descriptor) {
        Some(element) => format!("{descriptor} ({})", element.name),
        None => descriptor.to_string(),
    }
}
