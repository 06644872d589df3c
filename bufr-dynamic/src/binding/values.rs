//! Choosing the places of a field that holds a value, a list of values, or a date and time.

use bufr_runtime::mapping::{Container, Field};
use bufr_runtime::{Count, Encoding};
use bufr_tables::ElementKind;
use bufr_tables::select::{Candidate, Computed, Name, Part, Places, Selector};

use super::binder::{Binder, Hint, Region};
use super::bound::{Items, List, Route};
use super::search::{Search, Target};
use super::units::UnitChange;

/// The candidates that a field may take, and how many of their values come before its own.
struct Choice {
    candidates: Vec<Candidate>,
    skip: usize,
}

impl Choice {
    fn first_of(candidates: impl IntoIterator<Item = Candidate>) -> Self {
        Self { candidates: candidates.into_iter().collect(), skip: 0 }
    }
}

/// Parses what the derive has parsed before.
pub(super) fn parse(selector: &str) -> Selector {
    selector.parse().unwrap_or_else(|_| Selector::new(Name::Key(selector.to_owned())))
}

impl Binder<'_> {
    pub fn bind_value(
        &mut self,
        selector: &str,
        field: &Field,
        region: &Region,
        hint: &mut Hint,
    ) -> Route {
        let selector = parse(selector);
        let candidates = self.places.find(&selector);
        self.bind_one_of(candidates, &selector, field, region, hint)
    }

    pub fn bind_time(&mut self, field: &Field, region: &Region, hint: &mut Hint) -> Route {
        let selector = parse(Computed::DateTime.parts()[0]);
        let mut years = self.places.find(&selector);
        // A rank counts every year, as the derive does. Without one, a lone year is passed over.
        let has_day = |year: &Candidate| self.later_parts(year.place).len() >= 2;
        years.retain(|year| field.rank.is_some() || has_day(year));
        let mut route = self.bind_one_of(years, &selector, field, region, hint);
        if let Route::Value { search, .. } = &mut route {
            for target in &mut search.targets {
                target.later_parts = self.later_parts(target.place);
                for &part in &target.later_parts {
                    self.held[part] |= self.held[target.place];
                }
            }
        }
        route
    }

    /// The places of the month, the day and so on that directly follow the year at `year`.
    fn later_parts(&self, year: usize) -> Vec<usize> {
        let all = self.places.all();
        let is_element = |&index: &usize| all[index].field.descriptor.f() == 0;
        let following = (year + 1..all.len()).filter(is_element);
        let parts = following.zip(&Computed::DateTime.parts()[1..]).take_while(|&(index, key)| {
            all[index].scope == all[year].scope && parse(key).name().matches(&all[index].field)
        });
        parts.map(|(index, _)| index).collect()
    }

    fn bind_one_of(
        &mut self,
        all: Vec<Candidate>,
        selector: &Selector,
        field: &Field,
        region: &Region,
        hint: &mut Hint,
    ) -> Route {
        let own: Vec<_> =
            all.iter().filter(|it| self.is_within(it.place, region)).cloned().collect();
        let may_look_around = !self.is_own_template && !region.is_in_order && field.rank.is_none();
        let is_shared = own.is_empty() && may_look_around && !region.places.is_empty();
        let choice = if is_shared {
            Choice::first_of(self.places.in_item(&all, region.scope))
        } else if region.is_in_order {
            let is_direct = |it: &Candidate| self.places.all()[it.place].scope == region.scope;
            Choice::first_of(own.into_iter().find(|it| is_direct(it) && self.is_free(it.place)))
        } else if let Some(rank) = field.rank {
            self.choose_by_rank(own, selector.name(), rank, region, hint)
        } else if selector.conditions().is_empty() {
            let always_there = own.iter().find(|it| !self.is_delayed(it.place, region)).cloned();
            Choice::first_of(always_there.map_or(own, |candidate| vec![candidate]))
        } else {
            Choice::first_of(own)
        };
        if let [only] = &choice.candidates[..] {
            let is_direct = self.places.all()[only.place].scope == region.scope;
            self.held[only.place] |= is_direct && !only.is_tested();
        }
        Route::Value { search: self.search(choice, selector, region, hint), is_shared }
    }

    pub fn bind_values(
        &mut self,
        selector: &str,
        container: Container,
        field: &Field,
        region: &Region,
        hint: &mut Hint,
    ) -> List {
        let selector = parse(selector);
        let mut own = self.places.find(&selector);
        own.retain(|it| self.is_within(it.place, region));
        let scope_of = |candidate: &Candidate| self.places.all()[candidate.place].scope;
        let is_replicated =
            |it: &Candidate| scope_of(it) != region.scope && self.suits(container, scope_of(it));
        let ranked = field.rank.and_then(|rank| {
            let rank = self.rank_among_values(selector.name(), rank, region, hint);
            Some(own[self.unrolled(&own, region.scope, rank)?.candidate].clone())
        });
        // In another layout the rank may fall on a lone value, while a replication has the list.
        let chosen = ranked.filter(is_replicated).or_else(|| {
            let is_open = |it: &&Candidate| !region.is_in_order || self.is_free(it.place);
            let is_meant = field.rank.is_none_or(|rank| rank == 1);
            own.iter().filter(is_open).find(|it| is_replicated(it)).filter(|_| is_meant).cloned()
        });
        let mut replication = None;
        let candidates = match chosen {
            Some(only) if selector.conditions().is_empty() => {
                let scope = scope_of(&only);
                let is_direct = self.places.scopes()[scope].parent == Some(region.scope);
                replication = is_direct.then_some(scope);
                self.held[only.place] |= is_direct;
                self.listed[scope] |= is_direct;
                vec![only]
            }
            // Old templates repeat an element without a replication.
            _ if field.rank.is_none_or(|rank| rank == 1) && !region.is_in_order => own,
            _ => Vec::new(),
        };
        let search = self.search(Choice::first_of(candidates), &selector, region, hint);
        let is_complete = replication.is_some_and(|scope| self.holds_all_of(scope));
        List { items: Items::Values(search), fields: Vec::new(), replication, is_complete }
    }

    /// A rank counts places, with fixed replications unrolled and delayed ones taken once.
    fn choose_by_rank(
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
    fn rank_among_values(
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
            hint.rank.get_or_insert(if is_one_itself { 0 } else { rank - references });
        }
        hint.rank.unwrap_or(rank)
    }

    fn unrolled(&self, candidates: &[Candidate], scope: usize, rank: usize) -> Option<Unrolled> {
        let mut order = Vec::new();
        unroll(self.places, candidates, scope, rank, &mut order);
        let (&candidate, before) = order.get(..rank)?.split_last()?;
        Some(Unrolled { candidate, earlier: before.iter().filter(|&&it| it == candidate).count() })
    }

    /// Whether a delayed replication lies between `place` and the item of `region`.
    fn is_delayed(&self, place: usize, region: &Region) -> bool {
        let around = self.places.enclosing(self.places.all()[place].scope);
        let mut between = around.take_while(|&scope| scope != region.scope);
        between.any(|scope| !matches!(self.places.scopes()[scope].count, Count::Fixed(_)))
    }

    fn search(
        &self,
        choice: Choice,
        selector: &Selector,
        region: &Region,
        hint: &mut Hint,
    ) -> Search {
        let unit_of = |candidate: &Candidate| {
            let element = self.places.all()[candidate.place].field.element.as_deref()?;
            (element.kind == ElementKind::Number).then_some(element.unit.as_str())
        };
        if hint.unit.is_none() && self.is_own_template {
            hint.unit = choice.candidates.first().and_then(unit_of).map(str::to_owned);
        }
        // A descriptor has one meaning, however a table spells its unit.
        let wanted = hint.unit.as_deref().filter(|_| matches!(selector.name(), Name::Key(_)));
        let targets = choice.candidates.iter().map(|candidate| {
            let tests = selector.conditions().iter().cloned().zip(candidate.holders.clone());
            let units = unit_of(candidate).zip(wanted);
            Target {
                place: candidate.place,
                tests: tests.filter(|(_, holders)| !holders.is_empty()).collect(),
                unit: units.map_or(UnitChange::None, |(found, to)| UnitChange::between(found, to)),
                later_parts: Vec::new(),
            }
        });
        Search::new(self.places, region.scope, targets.collect(), choice.skip)
    }
}

/// The place that has some rank.
struct Unrolled {
    /// An index into the candidates.
    candidate: usize,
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
