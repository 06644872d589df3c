//! Choosing the replication whose items a list of structs stands for.
//!
//! A replication's number holds only in the struct's own template. In another layout the list takes
//! the replication that is the same as the template's, or else the one that offers most of its
//! fields. It never takes one that is more like another replication of the template, so that a
//! list of wind shears stays empty where a sounding has only levels.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use bufr_runtime::mapping::{Container, Holds, Mapping};
use bufr_runtime::{Count, Descriptor};
use bufr_tables::select::{Computed, Part};

use super::binder::{Binder, Hint, Region};
use super::values::parse;

/// What the replication of a list holds in the struct's own template.
#[derive(Debug)]
pub(super) struct Likeness {
    /// Its descriptors, with those of nested replications.
    descriptors: Vec<Descriptor>,
    /// How many replications before it have those same descriptors.
    earlier_twins: usize,
    keys: BTreeSet<String>,
    /// The keys of each other replication beside it.
    others: Vec<BTreeSet<String>>,
}

impl Binder<'_> {
    pub fn choose_replication(
        &self,
        mapping: &Mapping,
        container: Container,
        number: Option<usize>,
        region: &Region,
        hint: &mut Hint,
    ) -> Option<usize> {
        if !self.is_own_template {
            return self.choose_by_likeness(mapping, container, region, hint.likeness.as_ref());
        }
        let beside = self.replications_directly_in(region);
        let chosen = match number {
            Some(number) if self.is_first_template => beside.get(number - 1).copied(),
            // The derive takes the same replication, or its place in another version of the template.
            Some(number) => {
                let likeness = hint.likeness.as_ref()?;
                let alike = self.choose_by_likeness(mapping, container, region, Some(likeness))?;
                let is_parallel = beside.len() == likeness.others.len() + 1
                    && beside.get(number - 1) == Some(&alike);
                (is_parallel || self.descriptors_in(alike) == likeness.descriptors).then_some(alike)
            }
            None if region.is_in_order => beside.iter().copied().find(|&it| self.is_unlisted(it)),
            None => self.choose_as_compiled(mapping, container, region),
        }?;
        hint.likeness.get_or_insert_with(|| {
            let descriptors = self.descriptors_in(chosen);
            let is_twin = |&&it: &&usize| it < chosen && self.descriptors_in(it) == descriptors;
            let others = beside.iter().filter(|&&other| other != chosen);
            Likeness {
                earlier_twins: beside.iter().filter(is_twin).count(),
                descriptors,
                keys: self.keys_in(chosen),
                others: others.map(|&other| self.keys_in(other)).collect(),
            }
        });
        Some(chosen)
    }

    /// The derive looks only at the replications directly in the item and in its optional blocks,
    /// and takes the first of those that hold most of the fields themselves.
    fn choose_as_compiled(
        &self,
        mapping: &Mapping,
        container: Container,
        region: &Region,
    ) -> Option<usize> {
        let mut possible = self.replications_within(region);
        possible.retain(|&scope| {
            let suits = container != Container::Optional || self.is_optional_block(scope);
            suits && self.is_reachable(scope, region)
        });
        let scored = possible.into_iter().map(|it| (self.offered(mapping, &[it]), Reverse(it)));
        scored.filter(|&(offered, _)| offered > 0).max().map(|(_, Reverse(scope))| scope)
    }

    /// Whether nothing but optional blocks lies between `scope` and the item of `region`.
    pub fn is_reachable(&self, scope: usize, region: &Region) -> bool {
        let around = self.places.enclosing(scope).skip(1);
        around.take_while(|&it| it != region.scope).all(|it| self.is_optional_block(it))
    }

    /// Whether `scope` is there once or not at all (0 31 000).
    pub fn is_optional_block(&self, scope: usize) -> bool {
        self.places.scopes()[scope].count == Count::Delayed { width_bits: 1 }
    }

    fn choose_by_likeness(
        &self,
        mapping: &Mapping,
        container: Container,
        region: &Region,
        likeness: Option<&Likeness>,
    ) -> Option<usize> {
        let mut possible = self.replications_within(region);
        possible.retain(|&scope| self.suits(container, scope));
        if let Some(likeness) = likeness {
            let is_same = |&&scope: &&usize| self.descriptors_in(scope) == likeness.descriptors;
            if let Some(&same) = possible.iter().filter(is_same).nth(likeness.earlier_twins) {
                return Some(same);
            }
        }
        let scored = possible.into_iter().filter_map(|scope| {
            let keys = self.keys_in(scope);
            let shared = |other: &BTreeSet<String>| other.intersection(&keys).count();
            let resemblance = likeness.map_or(0, |it| shared(&it.keys));
            let is_another = likeness
                .is_some_and(|it| it.others.iter().any(|other| shared(other) > resemblance));
            let is_taken = region.is_in_order && !self.is_unlisted(scope);
            let is_possible = !is_another && !is_taken && self.offered(mapping, &[scope]) > 0;
            is_possible.then(|| {
                let around = self.places.enclosing(scope);
                let reached: Vec<_> = around.take_while(|&it| it != region.scope).collect();
                (self.offered(mapping, &reached), resemblance, Reverse(scope))
            })
        });
        scored.max().map(|(_, _, Reverse(scope))| scope)
    }

    /// Whether the item of `region` itself has fields of `mapping`, outside any replication.
    pub fn lies_in_place(&self, mapping: &Mapping, region: &Region) -> bool {
        !self.is_own_template
            && !region.places.is_empty()
            && self.offered(mapping, &[region.scope]) > 0
    }

    /// Whether `container` can hold the items of `scope`.
    pub fn suits(&self, container: Container, scope: usize) -> bool {
        let is_repetition = matches!(self.places.scopes()[scope].count, Count::Repetition { .. });
        is_repetition == (container == Container::Repetition)
    }

    /// How many fields of `mapping` find a place directly in one of `scopes`. A list among them
    /// counts if a replication directly in the first scope has something for it.
    fn offered(&self, mapping: &Mapping, scopes: &[usize]) -> usize {
        let has = |selector: &str, scopes: &[usize]| {
            let candidates = self.places.find(&parse(selector));
            candidates.iter().any(|it| scopes.contains(&self.places.all()[it.place].scope))
        };
        let inner = || self.replications_of(scopes[0]);
        let counts = mapping.fields.iter().map(|field| match field.holds {
            Holds::Value(selector) => has(selector, scopes).into(),
            Holds::Time => has(Computed::DateTime.parts()[0], scopes).into(),
            Holds::Values(selector, _) => has(selector, &inner().collect::<Vec<_>>()).into(),
            Holds::Group(group) => self.offered(group, scopes),
            Holds::Items(item, _) => inner().any(|scope| self.offered(item, &[scope]) > 0).into(),
            _ => 0,
        });
        counts.sum()
    }

    fn replications_of(&self, scope: usize) -> impl Iterator<Item = usize> {
        self.places.scopes()[scope].parts.iter().filter_map(|part| match part {
            Part::Replication(inner) => Some(*inner),
            _ => None,
        })
    }

    fn replications_directly_in(&self, region: &Region) -> Vec<usize> {
        self.replications_of(region.scope).filter(|&it| self.lies_in(it, region)).collect()
    }

    fn replications_within(&self, region: &Region) -> Vec<usize> {
        let later = region.scope + 1..self.places.scopes().len();
        let nested = later.take_while(|&scope| self.places.encloses(region.scope, scope));
        nested.filter(|&scope| self.lies_in(scope, region)).collect()
    }

    fn lies_in(&self, scope: usize, region: &Region) -> bool {
        let first = self.first_place(scope);
        first.map_or(!region.places.is_empty(), |place| region.places.contains(&place))
    }

    /// Whether neither a list nor the template of a nested struct has taken `scope`.
    fn is_unlisted(&self, scope: usize) -> bool {
        !self.listed[scope] && self.first_place(scope).is_none_or(|place| self.is_free(place))
    }

    fn first_place(&self, scope: usize) -> Option<usize> {
        self.places_in(scope).first().copied()
    }

    /// The places of `scope` and of the replications in it, in wire order.
    fn places_in(&self, scope: usize) -> Vec<usize> {
        let mut places = Vec::new();
        for part in &self.places.scopes()[scope].parts {
            match *part {
                Part::Field(place) => places.push(place),
                Part::Replication(inner) => {
                    places.extend(self.places.scopes()[inner].count_place);
                    places.extend(self.places_in(inner));
                }
                Part::Bitmap(_) => {}
            }
        }
        places
    }

    fn descriptors_in(&self, scope: usize) -> Vec<Descriptor> {
        self.places_in(scope).iter().map(|&it| self.places.all()[it].field.descriptor).collect()
    }

    fn keys_in(&self, scope: usize) -> BTreeSet<String> {
        let places = self.places_in(scope).into_iter().map(|place| &self.places.all()[place]);
        places.filter_map(|place| place.key().map(str::to_owned)).collect()
    }
}
