//! Which occurrences of a field an item can reach without looking into another item.

use bufr_tables::select::Places;

use super::lookup::{Lookup, Pick, scope_of};

/// A search of the whole subset.
pub(super) fn anywhere(places: &Places, picks: &[Pick], skip: usize) -> Option<Lookup> {
    (!picks.is_empty()).then(|| Lookup::new(places, Places::SUBSET, picks.to_vec(), skip))
}

/// The picks that an item of `scope` can reach, each with the innermost scope that encloses both.
fn reachable<'a>(places: &Places, scope: usize, picks: &'a [Pick]) -> Vec<(usize, &'a Pick)> {
    let around: Vec<_> = places.enclosing(scope).collect();
    let with_shared_scope = |pick: &'a Pick| {
        let shared = places.enclosing(scope_of(places, pick)).find(|it| around.contains(it))?;
        around.contains(&pick.needs).then_some((shared, pick))
    };
    picks.iter().filter_map(with_shared_scope).collect()
}

fn all_in(scope: usize, reachable: &[(usize, &Pick)]) -> (usize, Vec<Pick>) {
    let own = reachable.iter().filter(|&&(shared, _)| shared == scope);
    (scope, own.map(|&(_, pick)| pick.clone()).collect())
}

/// The picks in an item of `scope`, or if it has none, in the nearest item around it that has some.
pub(super) fn nearest(places: &Places, scope: usize, picks: &[Pick]) -> Option<(usize, Vec<Pick>)> {
    let reachable = reachable(places, scope, picks);
    Some(all_in(reachable.iter().map(|&(shared, _)| shared).max()?, &reachable))
}

/// Where a filter finds a time, position or name for an item of `scope`: as far out as there is one,
/// or else the first in the subset.
pub(super) fn outermost(places: &Places, scope: usize, picks: &[Pick]) -> Option<Lookup> {
    let reachable = reachable(places, scope, picks);
    let Some(scope) = reachable.iter().map(|&(shared, _)| shared).min() else {
        return anywhere(places, picks, 0);
    };
    Some(Lookup::new(places, scope, all_in(scope, &reachable).1, 0))
}
