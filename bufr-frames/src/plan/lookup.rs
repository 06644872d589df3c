//! Where a row finds one of its values.

use std::ops::RangeInclusive;

use bufr_runtime::{Count, Decimal, Descriptor, Encoding};
use bufr_tables::select::{Condition, Places};

use crate::read::Wanted;

/// A search through one item for the first value that passes its guards.
#[derive(Clone, Debug)]
pub(crate) struct Lookup {
    /// The item is the row's own, or the one of this scope that is around it.
    pub scope: usize,
    /// How many matches come before the one that is meant.
    pub skip: usize,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Try(Pick),
    /// Search each item of an inner replication.
    Enter {
        scope: usize,
        steps: Vec<Step>,
    },
}

/// A place that may hold the value.
#[derive(Clone, Debug)]
pub(crate) struct Pick {
    pub place: usize,
    pub guards: Vec<Guard>,
    pub target: Target,
    /// The place whose element gives the value's unit and codes.
    pub described_by: usize,
    /// The descriptor at that place.
    pub descriptor: Descriptor,
    /// The scope that must enclose a row, or be its own, for the row to take its value here.
    pub needs: usize,
    /// Whether the format at `place` has only whole numbers, of less than 51 bits.
    pub is_whole: bool,
}

/// Passes if the value at any of `holders` does.
#[derive(Clone, Debug)]
pub(crate) struct Guard {
    pub holders: Vec<usize>,
    pub rule: Rule,
}

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Condition(Condition),
    Within(RangeInclusive<f64>),
}

/// Which value is meant once a pick has matched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Own,
    /// The associated field, or its significance, at this place.
    Associated(usize),
    /// What a bitmap ties to it, at one of these places.
    Tied {
        among: Vec<usize>,
        skip: usize,
    },
}

impl Lookup {
    /// Tries `picks` in the order given. All must lie within `scope`, and there must be some.
    pub fn new(places: &Places, scope: usize, mut picks: Vec<Pick>, mut skip: usize) -> Self {
        let is_direct = |pick: &Pick| pick.guards.is_empty() && scope_of(places, pick) == scope;
        let passed = picks.iter().take(skip).take_while(|pick| is_direct(pick)).count();
        if passed < picks.len() {
            picks.drain(..passed);
            skip -= passed;
        }
        // Nothing after the last match that can be needed is read.
        let is_certain = |pick: &Pick| {
            let mut inner = places.enclosing(scope_of(places, pick)).take_while(|&it| it != scope);
            pick.guards.is_empty()
                && inner.all(|it| matches!(places.scopes()[it].count, Count::Fixed(1..)))
        };
        let last_needed = picks.iter().enumerate().filter(|(_, pick)| is_certain(pick)).nth(skip);
        if let Some((index, _)) = last_needed {
            picks.truncate(index + 1);
        }
        let mut steps = Vec::new();
        picks.into_iter().for_each(|pick| add_step(places, scope, &mut steps, pick));
        Self { scope, skip, steps }
    }

    /// The one pick, if every item has its value there.
    #[inline]
    pub fn direct(&self) -> Option<&Pick> {
        match &self.steps[..] {
            [Step::Try(pick)] if self.skip == 0 && pick.guards.is_empty() => {
                (pick.target == Target::Own).then_some(pick)
            }
            _ => None,
        }
    }

    pub fn picks(&self) -> Vec<&Pick> {
        let mut picks = Vec::new();
        collect_picks(&self.steps, &mut picks);
        picks
    }
}

impl Pick {
    /// The value at `place` itself, with no condition.
    pub fn plain(places: &Places, place: usize) -> Self {
        let own = &places.all()[place];
        Self {
            place,
            guards: Vec::new(),
            target: Target::Own,
            described_by: place,
            descriptor: own.field.descriptor,
            needs: home(places, own.scope),
            is_whole: is_whole(own.field.encoding),
        }
    }

    /// Notes all that must be read to try this pick.
    pub fn want(&self, places: &Places, wanted: &mut Wanted) {
        let targets = match &self.target {
            Target::Own => &[][..],
            Target::Associated(place) => std::slice::from_ref(place),
            Target::Tied { among, .. } => among,
        };
        let holders = self.guards.iter().flat_map(|guard| &guard.holders);
        for &place in holders.chain(targets).chain([&self.place]) {
            wanted.add_place(places, place);
        }
    }
}

fn is_whole(encoding: Encoding) -> bool {
    let Encoding::Number(format) = encoding else { return false };
    let is_small = |number: Decimal| number.to_f64().abs() < 1e15;
    format.scale <= 0 && is_small(format.min()) && is_small(format.max())
}

pub(crate) fn scope_of(places: &Places, pick: &Pick) -> usize {
    places.all()[pick.place].scope
}

/// The nearest scope, from `scope` outwards, that can repeat. A block that occurs at most once is
/// only an optional part of the item around it, and makes no rows.
pub(crate) fn home(places: &Places, scope: usize) -> usize {
    let repeats = |&scope: &usize| places.scopes()[scope].count.max() > 1;
    places.enclosing(scope).find(repeats).unwrap_or(Places::SUBSET)
}

/// Adds `pick` to the steps for an item of `scope`, entering the replications on the way to it.
pub(crate) fn add_step(places: &Places, scope: usize, steps: &mut Vec<Step>, pick: Pick) {
    let way_in = places.enclosing(scope_of(places, &pick)).take_while(|&it| it != scope);
    let Some(next) = way_in.last() else {
        return steps.push(Step::Try(pick));
    };
    if !matches!(steps.last(), Some(Step::Enter { scope, .. }) if *scope == next) {
        steps.push(Step::Enter { scope: next, steps: Vec::new() });
    }
    if let Some(Step::Enter { steps, .. }) = steps.last_mut() {
        add_step(places, next, steps, pick);
    }
}

fn collect_picks<'a>(steps: &'a [Step], picks: &mut Vec<&'a Pick>) {
    for step in steps {
        match step {
            Step::Try(pick) => picks.push(pick),
            Step::Enter { steps, .. } => collect_picks(steps, picks),
        }
    }
}
