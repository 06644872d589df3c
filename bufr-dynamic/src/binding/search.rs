//! Finding, in one item of the data, the value that a field means.

use std::ops::ControlFlow;

use bufr_tables::select::{Condition, Places};

use super::geometry::Locator;
use super::units::UnitChange;

/// A place that may hold a field's value.
#[derive(Debug)]
pub(super) struct Target {
    pub place: usize,
    /// Each condition with the places that hold its coordinate. It passes if any of those does.
    pub tests: Vec<(Condition, Vec<usize>)>,
    pub unit: UnitChange,
    /// For a date and time, the places of the month, the day and as many more parts as there are.
    pub later_parts: Vec<usize>,
}

impl Target {
    #[inline]
    fn passes(&self, locator: &Locator<'_>) -> bool {
        self.tests.iter().all(|(condition, holders)| {
            holders.iter().any(|&holder| condition.accepts(locator.value(holder).datum()))
        })
    }
}

/// One step of a search.
#[derive(Debug)]
enum Probe {
    /// Try the target with this index.
    Target(usize),
    /// Go through the items of a replication.
    Items { scope: usize, probes: Vec<Probe> },
}

/// The targets of one field, and the way to them from the item that the field's struct stands for.
#[derive(Debug, Default)]
pub(super) struct Search {
    pub targets: Vec<Target>,
    probes: Vec<Probe>,
    /// How many matching values come before the one that is meant.
    skip: usize,
}

impl Search {
    /// `targets` are in wire order, and lie within `item` or directly in a scope around it.
    pub fn new(places: &Places, item: usize, targets: Vec<Target>, skip: usize) -> Self {
        let mut probes = Vec::new();
        for (index, target) in targets.iter().enumerate() {
            let around = places.enclosing(places.all()[target.place].scope);
            let to_enter: Vec<_> = around.take_while(|&it| !places.encloses(it, item)).collect();
            insert(&mut probes, &to_enter, index);
        }
        Self { targets, probes, skip }
    }

    /// The target that holds the value. The items around it are left open.
    #[inline]
    pub fn find(&self, locator: &mut Locator<'_>) -> Option<&Target> {
        // Nearly every field has one place, directly in its item.
        if let ([Probe::Target(_)], [only], 0) = (&self.probes[..], &self.targets[..], self.skip) {
            return only.passes(locator).then_some(only);
        }
        let mut to_skip = self.skip;
        let found = self.visit(&self.probes, locator, &mut |index, _| {
            if to_skip == 0 {
                return ControlFlow::Break(&self.targets[index]);
            }
            to_skip -= 1;
            ControlFlow::Continue(())
        });
        found.break_value()
    }

    /// Gives `each` the target's index and the position of every value that matches, in wire order.
    pub fn for_each(&self, locator: &mut Locator<'_>, mut each: impl FnMut(usize, usize)) {
        let _ = self.visit::<()>(&self.probes, locator, &mut |index, locator| {
            each(index, locator.value(self.targets[index].place).position);
            ControlFlow::Continue(())
        });
    }

    fn visit<T>(
        &self,
        probes: &[Probe],
        locator: &mut Locator<'_>,
        each: &mut impl FnMut(usize, &Locator<'_>) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        for probe in probes {
            match probe {
                Probe::Target(index) if self.targets[*index].passes(locator) => {
                    each(*index, locator)?;
                }
                Probe::Target(_) => {}
                Probe::Items { scope, probes } => {
                    let mut start = locator.first_item(*scope);
                    for _ in 0..locator.stored_items(*scope) {
                        start = locator.open(*scope, start);
                        self.visit(probes, locator, each)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}

/// Adds a target that lies within the replications `to_enter`, innermost first.
fn insert(probes: &mut Vec<Probe>, to_enter: &[usize], target: usize) {
    let Some((&outermost, inner)) = to_enter.split_last() else {
        return probes.push(Probe::Target(target));
    };
    match probes.last_mut() {
        Some(Probe::Items { scope, probes }) if *scope == outermost => {
            insert(probes, inner, target)
        }
        _ => {
            let mut own = Vec::new();
            insert(&mut own, inner, target);
            probes.push(Probe::Items { scope: outermost, probes: own });
        }
    }
}
