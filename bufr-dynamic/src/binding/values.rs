//! Choosing the places of a field that holds a value, or a date and time.

use bufr_runtime::Count;
use bufr_runtime::mapping::Field;
use bufr_tables::ElementKind;
use bufr_tables::select::{Candidate, Computed, Name, Places, Selector};

use super::binder::{Binder, Hint, Region};
use super::bound::Route;
use super::search::{Search, Target};
use super::units::UnitChange;

/// The candidates that a field may take, and how many of their values come before its own.
pub(super) struct Choice {
    pub candidates: Vec<Candidate>,
    pub skip: usize,
}

impl Choice {
    pub fn first_of(candidates: impl IntoIterator<Item = Candidate>) -> Self {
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
        let mut own = all.clone();
        own.retain(|it| self.is_within(it.place, region));
        let is_subset = region.scope == Places::SUBSET;
        if own.is_empty() && is_subset && !region.is_in_order && selector.conditions().is_empty() {
            // What the template lacks may stand before it, as a leading value.
            own.extend(all.first().filter(|it| it.place < region.places.start).cloned());
        }
        let may_look_around = !self.is_own_template && !region.is_in_order && field.rank.is_none();
        let is_shared =
            own.is_empty() && may_look_around && !is_subset && !region.places.is_empty();
        let choice = if is_shared {
            Choice::first_of(self.places.in_item(&all, region.scope))
        } else if region.is_in_order {
            let is_direct = |it: &Candidate| self.places.all()[it.place].scope == region.scope;
            Choice::first_of(own.into_iter().find(|it| is_direct(it) && self.is_free(it.place)))
        } else if let Some(rank) = field.rank {
            self.choose_by_rank(own, selector.name(), rank, region, hint)
        } else if selector.conditions().is_empty() {
            self.choose_first(own, region, hint)
        } else {
            Choice::first_of(own)
        };
        if let [only] = &choice.candidates[..] {
            let is_direct = self.places.all()[only.place].scope == region.scope;
            self.held[only.place] |= is_direct && !only.is_tested();
        }
        Route::Value { search: self.search(choice, selector, region, hint), is_shared }
    }

    /// Without a rank, a value that is always there wins over those in delayed replications.
    fn choose_first(&self, mut own: Vec<Candidate>, region: &Region, hint: &mut Hint) -> Choice {
        if let Some(always_there) = own.iter().find(|it| !self.is_delayed(it.place, region)) {
            return Choice::first_of([always_there.clone()]);
        }
        hint.is_delayed |= self.is_own_template && !own.is_empty();
        if hint.is_delayed {
            own.truncate(1);
        }
        Choice::first_of(own)
    }

    /// Whether a delayed replication lies between `place` and the item of `region`.
    pub fn is_delayed(&self, place: usize, region: &Region) -> bool {
        let around = self.places.enclosing(self.places.all()[place].scope);
        let mut between = around.take_while(|&scope| scope != region.scope);
        between.any(|scope| !matches!(self.places.scopes()[scope].count, Count::Fixed(_)))
    }

    pub fn search(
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
        let may_differ = !self.is_own_template && matches!(selector.name(), Name::Key(_));
        let wanted = hint.unit.as_deref().filter(|_| may_differ);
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
