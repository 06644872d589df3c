//! The part of a layout from which one struct picks: the subset, or the body of a replication.

use std::hash::{DefaultHasher, Hash, Hasher};

use bufr_runtime::{Count, Descriptor};
use bufr_tables::select::{Part, Places};

use super::sources::Source;
use crate::derive::items::Spanned;
use crate::slots::Slot;

#[derive(Clone)]
pub struct Region<'a> {
    pub source: &'a Source,
    /// Its scope in the source's places.
    pub scope: usize,
    pub slots: &'a [Slot],
    /// The numbers of the replications that lead to it, as `bufr tables` prints them.
    pub numbers: Vec<usize>,
}

/// A replication within a region, directly or inside optional blocks.
#[derive(Clone)]
pub struct Replication<'a> {
    /// The index of a slot at each level.
    pub positions: Vec<usize>,
    pub count: Count,
    pub body: Region<'a>,
}

impl<'a> Region<'a> {
    pub fn subset(source: &'a Source) -> Self {
        Self { source, scope: Places::SUBSET, slots: &source.slots, numbers: Vec::new() }
    }

    /// The replications that lie directly in it.
    pub fn replications(&self) -> Vec<Replication<'a>> {
        let parts = &self.source.places.scopes()[self.scope].parts;
        let mut found = Vec::new();
        for (position, pair) in self.slots.iter().zip(parts).enumerate() {
            if let (Slot::Replication { count, body, .. }, &Part::Replication(scope)) = pair {
                let numbers = [&self.numbers[..], &[found.len() + 1]].concat();
                let body = Region { source: self.source, scope, slots: body, numbers };
                found.push(Replication { positions: vec![position], count: *count, body });
            }
        }
        found
    }

    /// The replications that a list can hold: those directly in it, and those in its optional blocks.
    pub fn reachable(&self) -> Vec<Replication<'a>> {
        let mut found = Vec::new();
        for outer in self.replications() {
            let inner = if is_optional(outer.count) { outer.body.reachable() } else { Vec::new() };
            let position = outer.positions[0];
            found.push(outer);
            for mut inner in inner {
                inner.positions.insert(0, position);
                found.push(inner);
            }
        }
        found
    }

    pub fn numbered(&self, number: Spanned<usize>) -> syn::Result<Replication<'a>> {
        let all = self.replications();
        all.get(number.value - 1).cloned().ok_or_else(|| {
            let owner = match self.numbers[..] {
                [] => "the template".into(),
                _ => format!("replication {}", dotted(&self.numbers)),
            };
            let message = format!(
                "there is no replication {}: {owner} has {}; `bufr tables` numbers them",
                number.value,
                all.len()
            );
            syn::Error::new(number.span, message)
        })
    }

    /// The replication that stands here for `wanted`, which lies in the region `first` of another
    /// layout. Numbers hold only within one template, so this goes by what a replication holds.
    pub fn counterpart(
        &self,
        first: &Region<'_>,
        wanted: &Replication<'_>,
    ) -> Option<Replication<'a>> {
        let elements = wanted.body.elements();
        let is_alike = |other: &Replication<'_>| other.body.elements() == elements;
        let mut twins = first.reachable().into_iter().filter(is_alike);
        let earlier_twins = twins.position(|twin| twin.positions == wanted.positions)?;
        if let Some(same) = self.reachable().into_iter().filter(is_alike).nth(earlier_twins) {
            return Some(same);
        }
        // Another version of the same template may have more or fewer elements in it.
        let own = self.replications();
        let is_parallel = self.source.template == first.source.template
            && own.len() == first.replications().len();
        own.into_iter().nth(wanted.body.numbers.last()? - 1).filter(|_| is_parallel)
    }

    /// Its descriptors, whatever their widths. A replication is `None`, before and after its own.
    pub fn elements(&self) -> Vec<Option<Descriptor>> {
        fn collect(slots: &[Slot], out: &mut Vec<Option<Descriptor>>) {
            for slot in slots {
                match slot {
                    Slot::Field { field, .. } => out.push(Some(field.descriptor)),
                    Slot::Replication { body, .. } => {
                        out.push(None);
                        collect(body, out);
                        out.push(None);
                    }
                    Slot::Bitmap(_) => {}
                }
            }
        }
        let mut elements = Vec::new();
        collect(self.slots, &mut elements);
        elements
    }

    /// Equal for regions that are stored alike. Parent and child are expanded by one build of the macro.
    pub fn fingerprint(&self) -> u64 {
        fingerprint(self.slots)
    }

    /// The index of a slot at each level, from here to `place`. `None` if that lies outside.
    pub fn positions_of(&self, place: usize) -> Option<Vec<usize>> {
        let places = &self.source.places;
        let place = &places.all()[place];
        let mut positions = vec![place.position];
        let mut scope = place.scope;
        while scope != self.scope {
            positions.push(places.scopes()[scope].position);
            scope = places.scopes()[scope].parent?;
        }
        positions.reverse();
        Some(positions)
    }

    /// The slot at each level of `positions`.
    pub fn slots_along(&self, positions: &[usize]) -> Vec<&'a Slot> {
        let mut slots = self.slots;
        let descend = |&position: &usize| {
            let slot = &slots[position];
            if let Slot::Replication { body, .. } = slot {
                slots = body;
            }
            slot
        };
        positions.iter().map(descend).collect()
    }

    /// How errors name it.
    pub fn title(&self) -> String {
        match self.numbers[..] {
            [] => format!("template {}", self.source.text),
            _ => format!("replication {} of template {}", dotted(&self.numbers), self.source.text),
        }
    }
}

/// Whether a replication is a block that is there once or not at all (0 31 000).
pub fn is_optional(count: Count) -> bool {
    count == Count::Delayed { width_bits: 1 }
}

pub fn dotted(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(".")
}

fn fingerprint(slots: &[Slot]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for slot in slots {
        match slot {
            Slot::Field { field, .. } => (field.descriptor, field.encoding).hash(&mut hasher),
            Slot::Replication { count, body, .. } => (count, fingerprint(body)).hash(&mut hasher),
            Slot::Bitmap(operator) => operator.hash(&mut hasher),
        }
    }
    // Zero means that a struct names no replication.
    hasher.finish() | 1
}
