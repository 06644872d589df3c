//! The place that a rank means.

use bufr_runtime::{Count, Encoding};
use bufr_tables::select::{Candidate, Name, Part, Places};

use super::binder::{Binder, Hint, Region};
use super::values::Choice;

impl Binder<'_> {
    /// A rank counts places, with fixed replications unrolled and delayed ones taken once.
    pub fn choose_by_rank(
        &self,
        own: Vec<Candidate>,
        name: &Name,
        rank: usize,
        region: &Region,
        hint: &mut Hint,
    ) -> Choice {
        let rank = self.rank_among_values(name, rank, region, hint);
        let found = self.unrolled(&own, region.scope, rank);
        let is_delayed = |found: &Unrolled| self.is_delayed(own[found.candidate].place, region);
        hint.is_delayed |= self.is_own_template && found.as_ref().is_some_and(is_delayed);
        match found {
            Some(found) if hint.is_delayed || !is_delayed(&found) => {
                Choice { candidates: vec![own[found.candidate].clone()], skip: found.earlier }
            }
            // Only the data can tell which value has the rank, as ecCodes counts it.
            _ if rank > 0 && own.iter().any(|it| self.is_delayed(it.place, region)) => {
                let is_open = !self.is_own_template && !hint.is_delayed;
                Choice { candidates: if is_open { own } else { Vec::new() }, skip: rank - 1 }
            }
            _ => Choice::first_of([]),
        }
    }

    /// The derive counts new reference values (2 03) among the places of their descriptor.
    pub fn rank_among_values(
        &self,
        name: &Name,
        rank: usize,
        region: &Region,
        hint: &mut Hint,
    ) -> usize {
        if let (true, Name::Descriptor(descriptor)) = (self.is_own_template, name) {
            let places = self.places.all().iter().enumerate();
            let named = places.filter(|(index, place)| {
                place.field.descriptor == *descriptor && self.is_within(*index, region)
            });
            let is_reference: Vec<_> = named
                .take(rank)
                .map(|(_, it)| matches!(it.field.encoding, Encoding::NewReference { .. }))
                .collect();
            let references = is_reference.iter().filter(|&&it| it).count();
            let is_one_itself = is_reference.get(rank - 1) == Some(&true);
            let own_rank = if is_one_itself { 0 } else { rank - references };
            hint.rank.get_or_insert(own_rank);
            return own_rank;
        }
        hint.rank.unwrap_or(rank)
    }

    pub fn unrolled(
        &self,
        candidates: &[Candidate],
        scope: usize,
        rank: usize,
    ) -> Option<Unrolled> {
        let mut order = Vec::new();
        unroll(self.places, candidates, scope, rank, &mut order);
        let (&candidate, before) = order.get(..rank)?.split_last()?;
        Some(Unrolled { candidate, earlier: before.iter().filter(|&&it| it == candidate).count() })
    }
}

/// The place that has some rank.
pub(super) struct Unrolled {
    /// An index into the candidates.
    pub candidate: usize,
    /// How often that same place occurs before, in earlier items of fixed replications.
    earlier: usize,
}

/// Appends the candidates within one item of `scope` to `order`, until that has `limit` or more.
fn unroll(
    places: &Places,
    candidates: &[Candidate],
    scope: usize,
    limit: usize,
    order: &mut Vec<usize>,
) {
    let index_of = |place| candidates.binary_search_by_key(&place, |it: &Candidate| it.place).ok();
    for part in &places.scopes()[scope].parts {
        match *part {
            _ if order.len() >= limit => return,
            Part::Field(place) => order.extend(index_of(place)),
            Part::Replication(inner) => {
                let replication = &places.scopes()[inner];
                order.extend(replication.count_place.and_then(index_of));
                let start = order.len();
                unroll(places, candidates, inner, limit, order);
                let one_item = start..order.len();
                let Count::Fixed(items) = replication.count else { continue };
                for _ in 1..items {
                    if order.len() < limit {
                        order.extend_from_within(one_item.clone());
                    }
                }
            }
            Part::Bitmap(_) => {}
        }
    }
}
