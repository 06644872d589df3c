//! Which items of a message are rows.

use bufr_runtime::Count;
use bufr_tables::select::Places;

use super::evaluate::{Evaluator, Item};
use super::shortcuts::NameScreen;
use crate::Notice;
use crate::plan::compile::{Program, RowKind, RowSource};
use crate::plan::lookup::Step;
use crate::read::Data;

/// The rows of one message, in order.
#[derive(Debug, Default)]
pub(super) struct Chosen {
    /// If this is set, the rows are all these items of the only kind, and `items` is not used.
    pub all_items: Option<usize>,
    pub items: Vec<usize>,
    /// The kind of each row. It is empty if the rows are plain items, which are of one kind.
    pub kinds: Vec<usize>,
}

/// The message has more rows than it may give.
pub(super) struct TooManyRows;

impl Chosen {
    pub fn len(&self) -> usize {
        self.all_items.unwrap_or(self.items.len())
    }

    pub fn choose<'a, D: Data>(
        &mut self,
        evaluator: &Evaluator<'a, D>,
        program: &'a Program,
        max_rows: usize,
        notices: &mut Vec<Notice>,
    ) -> Result<(), TooManyRows> {
        self.all_items = None;
        self.items.clear();
        self.kinds.clear();
        let subsets = evaluator.message.subsets();
        let kind = &program.kinds[0];
        match &program.rows {
            RowSource::Items => {
                let count = match kind.scope {
                    Places::SUBSET => subsets,
                    scope => evaluator.data.offsets(scope).last().copied().unwrap_or(0),
                };
                if kind.criteria.is_empty() {
                    self.all_items = Some(count);
                } else {
                    self.items.extend(0..count);
                    self.retain_passing(evaluator, kind, notices);
                }
            }
            source => {
                let mut walk = Walk { evaluator, program, chosen: self, max_rows, notices };
                let mut way: Vec<_> = program.places.enclosing(kind.scope).collect();
                way.pop();
                way.reverse();
                for index in 0..subsets {
                    let subset = Item { scope: Places::SUBSET, index };
                    match source {
                        RowSource::Occurrences { steps, places } => {
                            walk.steps(steps, places, subset)?
                        }
                        _ => walk.descend(&way, subset)?,
                    }
                }
            }
        }
        if self.len() > max_rows { Err(TooManyRows) } else { Ok(()) }
    }

    /// A criterion on an outer item is evaluated once for all the rows in it.
    fn retain_passing<'a, D: Data>(
        &mut self,
        evaluator: &Evaluator<'a, D>,
        kind: &'a RowKind,
        notices: &mut Vec<Notice>,
    ) {
        for criterion in &kind.criteria {
            let scope = criterion.scope();
            if let Some(screen) =
                NameScreen::of(criterion, evaluator).filter(|_| scope == kind.scope)
            {
                self.items.retain(|&index| !screen.rules_out(index));
            }
            let mut latest = None;
            self.items.retain(|&index| {
                let index = evaluator.around(Item { scope: kind.scope, index }, scope);
                let passes = match latest {
                    Some((known, passes)) if known == index => passes,
                    _ => evaluator.passes(criterion, Item { scope, index }, notices),
                };
                latest = Some((index, passes));
                passes
            });
        }
    }
}

/// Goes through the items in wire order, for rows that are not simply those of one scope.
struct Walk<'a, 'w, D> {
    evaluator: &'w Evaluator<'a, D>,
    program: &'a Program,
    chosen: &'w mut Chosen,
    max_rows: usize,
    notices: &'w mut Vec<Notice>,
}

impl<D: Data> Walk<'_, '_, D> {
    /// Offers the items at the end of `way`, a series of scopes that leads inwards from `item`.
    fn descend(&mut self, way: &[usize], item: Item) -> Result<(), TooManyRows> {
        match way.split_first() {
            Some((&scope, rest)) => {
                self.each_item(scope, item, |walk, item| walk.descend(rest, item))
            }
            None => self.offer(0, item),
        }
    }

    fn steps(&mut self, steps: &[Step], places: &[usize], item: Item) -> Result<(), TooManyRows> {
        steps.iter().try_for_each(|step| match step {
            Step::Try(pick) if self.evaluator.matches(pick, item) => {
                self.offer(places.partition_point(|&place| place < pick.place), item)
            }
            Step::Try(_) => Ok(()),
            Step::Enter { scope, steps } => {
                self.each_item(*scope, item, |walk, item| walk.steps(steps, places, item))
            }
        })
    }

    /// Visits the items of `scope` in `parent`. The rows of a delayed repetition's one item are then
    /// copied as often as it stands for.
    fn each_item(
        &mut self,
        scope: usize,
        parent: Item,
        mut visit: impl FnMut(&mut Self, Item) -> Result<(), TooManyRows>,
    ) -> Result<(), TooManyRows> {
        let data = self.evaluator.data;
        let offsets = data.offsets(scope);
        let start = self.chosen.items.len();
        for index in offsets[parent.index]..offsets[parent.index + 1] {
            visit(self, Item { scope, index })?;
        }
        let rows = start..self.chosen.items.len();
        let is_repetition =
            matches!(self.program.places.scopes()[scope].count, Count::Repetition { .. });
        if !is_repetition || rows.is_empty() {
            return Ok(());
        }
        let copies = data.count(scope, parent.index);
        if rows.len().saturating_mul(copies).saturating_add(start) > self.max_rows {
            return Err(TooManyRows);
        }
        for _ in 1..copies {
            self.chosen.items.extend_from_within(rows.clone());
            self.chosen.kinds.extend_from_within(rows.clone());
        }
        Ok(())
    }

    fn offer(&mut self, kind: usize, item: Item) -> Result<(), TooManyRows> {
        let criteria = &self.program.kinds[kind].criteria;
        if criteria.iter().all(|criterion| self.evaluator.passes(criterion, item, self.notices)) {
            self.chosen.items.push(item.index);
            self.chosen.kinds.push(kind);
        }
        if self.chosen.items.len() > self.max_rows { Err(TooManyRows) } else { Ok(()) }
    }
}
