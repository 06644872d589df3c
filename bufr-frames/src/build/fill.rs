//! Writing the chosen rows into columns.
//!
//! A value of an outer item is worked out once, and repeated for the run of rows in that item.

use std::iter::repeat_n;

use super::evaluate::{Evaluator, Item};
use crate::plan::binding::Binding;
use crate::plan::compile::RowKind;
use crate::read::Data;
use crate::{Column, NULL_INTEGER, Notice, Values};

/// Rows of one kind that follow each other.
#[derive(Clone, Copy)]
pub(super) enum Block<'a> {
    /// This many items, from the first on.
    All(usize),
    Items(&'a [usize]),
}

/// Rows that follow each other within one item.
#[derive(Clone, Copy, Debug)]
struct Run {
    item: usize,
    rows: usize,
}

/// For each scope around the rows of a block, from the inside out, the runs of rows in its items.
#[derive(Debug, Default)]
pub(super) struct Runs {
    scopes: Vec<usize>,
    runs: Vec<Vec<Run>>,
}

impl Runs {
    /// Appends the rows of `block` to `columns`.
    pub fn fill<'a, D: Data>(
        &mut self,
        evaluator: &Evaluator<'a, D>,
        kind: &'a RowKind,
        block: Block<'_>,
        columns: &mut [Column],
        notices: &mut Vec<Notice>,
    ) {
        self.find(evaluator, kind.scope, block);
        for (binding, column) in kind.bindings.iter().zip(columns) {
            let scope = binding.scope();
            let depth = self.scopes.iter().position(|&outer| outer == scope);
            let mut filler = Filler { evaluator, binding, column, notices };
            match (depth, block) {
                (Some(depth), _) => filler.fill(self.runs[depth].iter().copied()),
                (None, Block::Items(items)) => {
                    filler.fill(items.iter().map(|&item| Run { item, rows: 1 }))
                }
                (None, Block::All(count)) => filler.fill_all(count),
            }
        }
    }

    /// How many subsets the block that was last filled adds to those up to `latest`.
    pub fn count_subsets(&self, block: Block<'_>, latest: &mut Option<usize>) -> u64 {
        let mut is_new = |subset: usize| latest.replace(subset) != Some(subset);
        let count = match (self.scopes.len().checked_sub(1), block) {
            (Some(depth), _) => self.runs[depth].iter().filter(|run| is_new(run.item)).count(),
            (None, Block::Items(subsets)) => subsets.iter().filter(|&&it| is_new(it)).count(),
            (None, Block::All(count)) => count,
        };
        count as u64
    }

    fn find<D: Data>(&mut self, evaluator: &Evaluator<'_, D>, row_scope: usize, block: Block<'_>) {
        self.scopes.clear();
        self.scopes.extend(evaluator.places.enclosing(row_scope).skip(1));
        if self.runs.len() < self.scopes.len() {
            self.runs.resize_with(self.scopes.len(), Vec::new);
        }
        let mut scope = row_scope;
        for (depth, &outer_scope) in self.scopes.iter().enumerate() {
            let (inner, outer) = self.runs.split_at_mut(depth);
            let runs = &mut outer[0];
            runs.clear();
            let mut add = |Run { item: index, rows }| {
                let parent = evaluator.parent(Item { scope, index });
                match runs.last_mut() {
                    Some(last) if last.item == parent => last.rows += rows,
                    _ => runs.push(Run { item: parent, rows }),
                }
            };
            match (inner.last(), block) {
                (Some(inner), _) => inner.iter().copied().for_each(add),
                (None, Block::Items(items)) => {
                    items.iter().for_each(|&item| add(Run { item, rows: 1 }))
                }
                (None, Block::All(_)) => {
                    let sizes = evaluator.data.offsets(scope).windows(2).map(|it| it[1] - it[0]);
                    let all = sizes.enumerate().map(|(item, rows)| Run { item, rows });
                    runs.extend(all.filter(|run| run.rows > 0));
                }
            }
            scope = outer_scope;
        }
    }
}

struct Filler<'a, 'f, D> {
    evaluator: &'f Evaluator<'a, D>,
    binding: &'a Binding,
    column: &'f mut Column,
    notices: &'f mut Vec<Notice>,
}

impl<'a, D: Data> Filler<'a, '_, D> {
    /// The value of every item, if the binding takes each as it was read.
    #[inline]
    fn plain_numbers(&self) -> Option<&'a [f64]> {
        match self.binding {
            Binding::Element { lookup, treatments } if treatments.is_empty() => {
                self.evaluator.data.numbers(lookup.direct()?.place)
            }
            _ => None,
        }
    }

    /// One row for each of the first `count` items.
    #[inline]
    fn fill_all(&mut self, count: usize) {
        match (self.plain_numbers(), &mut self.column.values) {
            (Some(numbers), Values::Float(values)) => values.extend_from_slice(&numbers[..count]),
            (Some(numbers), Values::Integer(values)) if are_whole(numbers) => {
                values.extend(numbers[..count].iter().copied().map(whole));
            }
            _ => self.fill((0..count).map(|item| Run { item, rows: 1 })),
        }
    }

    fn fill(&mut self, runs: impl Iterator<Item = Run>) {
        if let (Some(numbers), Values::Float(values)) =
            (self.plain_numbers(), &mut self.column.values)
        {
            return runs.for_each(|run| values.extend(repeat_n(numbers[run.item], run.rows)));
        }
        let scope = self.binding.scope();
        for Run { item: index, rows } in runs {
            let (value, _) =
                self.evaluator.value(self.binding, Item { scope, index }, self.notices);
            self.column.push(&value, rows);
        }
    }
}

/// Whether each is missing or a whole number of 32 bits.
fn are_whole(numbers: &[f64]) -> bool {
    numbers.iter().fold(true, |all, &it| all & (it.is_nan() | (f64::from(it as i32) == it)))
}

fn whole(number: f64) -> i64 {
    if number.is_nan() { NULL_INTEGER } else { (number as i32).into() }
}
