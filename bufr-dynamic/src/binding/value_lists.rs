//! Choosing the places of a list that holds one value of each item.

use bufr_runtime::mapping::{Container, Field, Holds};
use bufr_tables::select::{Candidate, Selector};

use super::binder::{Binder, Hint, Region};
use super::bound::{Bound, Items, List};
use super::values::{Choice, parse};

impl Binder<'_> {
    pub fn bind_values(
        &mut self,
        text: &'static str,
        container: Container,
        field: &Field,
        region: &Region,
        hint: &mut Hint,
    ) -> List {
        let selector = parse(text);
        let mut own = self.places.find(&selector);
        own.retain(|it| self.is_within(it.place, region));
        let mut replicated = own.clone();
        replicated.retain(|it| {
            let is_open = !region.is_in_order || self.is_free(it.place);
            is_open && self.scope_of(it) != region.scope && self.suits(container, self.scope_of(it))
        });

        let mut replication = None;
        let mut candidates = Vec::new();
        if !selector.conditions().is_empty() {
            if let Some(scope) = self.outermost_list(&replicated, region) {
                return self.bind_tested_values(text, scope, field, region, hint);
            }
            candidates = own;
        } else if let Some(only) =
            self.choose_listed(&selector, &own, replicated, field, region, hint)
        {
            let scope = self.scope_of(&only);
            let is_direct = self.places.scopes()[scope].parent == Some(region.scope);
            replication = is_direct.then_some(scope);
            self.held[only.place] |= is_direct;
            self.listed[scope] |= is_direct;
            candidates.push(only);
        } else if is_first(field) && !region.is_in_order {
            // Old templates repeat an element without a replication.
            candidates = own;
        }
        let search = self.search(Choice::first_of(candidates), &selector, region, hint);
        let is_complete = replication.is_some_and(|scope| self.holds_all_of(scope));
        List { items: Items::Values(search), fields: Vec::new(), replication, is_complete }
    }

    /// The one of the `replicated` candidates that the list takes. A rank counts among all `own`.
    fn choose_listed(
        &self,
        selector: &Selector,
        own: &[Candidate],
        replicated: Vec<Candidate>,
        field: &Field,
        region: &Region,
        hint: &mut Hint,
    ) -> Option<Candidate> {
        let Some(rank) = field.rank else {
            let is_fixed =
                |it: &&Candidate| !region.is_in_order && !self.is_delayed(it.place, region);
            return replicated.iter().find(is_fixed).or(replicated.first()).cloned();
        };
        let rank = self.rank_among_values(selector.name(), rank, region, hint);
        let ranked = self.unrolled(own, region.scope, rank).map(|it| &own[it.candidate]);
        // In another layout the first may be a lone value, while a replication has the list.
        let first = replicated.first().filter(|_| is_first(field));
        ranked.filter(|it| replicated.contains(it)).or(first).cloned()
    }

    /// The first replication around one of `candidates` that is more than an optional block.
    fn outermost_list(&self, candidates: &[Candidate], region: &Region) -> Option<usize> {
        let around = candidates.iter().flat_map(|candidate| {
            self.places.enclosing(self.scope_of(candidate)).take_while(|&it| it != region.scope)
        });
        around.filter(|&it| !self.is_optional_block(it) && self.is_reachable(it, region)).min()
    }

    /// Each item of `scope` gives its first value that passes the conditions, or a missing one.
    fn bind_tested_values(
        &mut self,
        selector: &'static str,
        scope: usize,
        field: &Field,
        region: &Region,
        hint: &mut Hint,
    ) -> List {
        let mut value = *field;
        value.name = "";
        value.holds = Holds::Value(selector);
        let route = self.bind_value(selector, &value, &Region { scope, ..region.clone() }, hint);
        List {
            items: Items::Replicated(self.path_to(scope, region)),
            fields: vec![Bound { field: value, route }],
            replication: None,
            is_complete: false,
        }
    }

    fn scope_of(&self, candidate: &Candidate) -> usize {
        self.places.all()[candidate.place].scope
    }
}

fn is_first(field: &Field) -> bool {
    field.rank.is_none_or(|rank| rank == 1)
}
