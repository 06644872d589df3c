//! Writing the chosen rows into columns.
//!
//! A value of an outer item is worked out once, and repeated for the run of rows in that item.

use std::iter::repeat_n;

use bufr_tables::select::Computed;

use super::computed::Calendar;
use super::evaluate::{Evaluator, Item};
use super::shortcuts::KeyedNumbers;
use crate::plan::binding::Binding;
use crate::plan::compile::RowKind;
use crate::plan::lookup::Lookup;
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
    calendar: Calendar,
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
            let mut filler =
                Filler { evaluator, binding, column, notices, calendar: &mut self.calendar };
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
    calendar: &'f mut Calendar,
}

/// The value of every item, for a binding that takes each as it was read.
#[derive(Clone, Copy)]
struct Plain<'a> {
    numbers: &'a [f64],
    is_whole: bool,
}

impl<'a, D: Data> Filler<'a, '_, D> {
    #[inline]
    fn plain(&self) -> Option<Plain<'a>> {
        let Binding::Element { lookup, treatments } = self.binding else { return None };
        let pick = lookup.direct().filter(|_| treatments.is_empty())?;
        Some(Plain { numbers: self.evaluator.data.numbers(pick.place)?, is_whole: pick.is_whole })
    }

    /// One row for each of the first `count` items.
    #[inline]
    fn fill_all(&mut self, count: usize) {
        let numbers = match (self.plain(), &mut self.column.values) {
            (Some(Plain { numbers, .. }), Values::Float(values)) => {
                match numbers[..count] {
                    [only] => values.push(only),
                    ref all => values.extend_from_slice(all),
                }
                numbers
            }
            (Some(Plain { numbers, is_whole: true }), Values::Integer(values)) => {
                values.extend(numbers[..count].iter().copied().map(whole));
                numbers
            }
            _ => return self.fill((0..count).map(|item| Run { item, rows: 1 })),
        };
        self.note_nulls(numbers);
    }

    fn fill(&mut self, runs: impl Iterator<Item = Run>) {
        let numbers = match (self.plain(), &mut self.column.values) {
            (Some(Plain { numbers, .. }), Values::Float(values)) => {
                extend(values, runs, |item| numbers[item]);
                numbers
            }
            (Some(Plain { numbers, is_whole: true }), Values::Integer(values)) => {
                extend(values, runs, |item| whole(numbers[item]));
                numbers
            }
            _ => return self.fill_computed(runs),
        };
        self.note_nulls(numbers);
    }

    /// They are looked for here, while the numbers are in the processor's nearest cache.
    #[inline]
    fn note_nulls(&mut self, numbers: &[f64]) {
        let has_nulls = || numbers.iter().fold(false, |any, number| any | number.is_nan());
        self.column.is_complete = self.column.is_complete && !has_nulls();
    }

    fn fill_computed(&mut self, runs: impl Iterator<Item = Run>) {
        if let (Some(parts), Values::Time(values)) = (self.parts_of_time(), &mut self.column.values)
        {
            for Run { item, rows } in runs {
                let time = self.calendar.time(parts.map(|part| part.map_or(0.0, |all| all[item])));
                self.column.is_complete &= time.is_some();
                values.extend(repeat_n(time.unwrap_or(NULL_INTEGER), rows));
            }
            return;
        }
        match (KeyedNumbers::of(self.binding, self.evaluator), &mut self.column.values) {
            (Some(keyed), Values::Float(values)) => {
                self.column.is_complete = false;
                return extend(values, runs, |item| keyed.get(item));
            }
            (Some(keyed), Values::Integer(values)) if keyed.is_whole => {
                self.column.is_complete = false;
                return extend(values, runs, |item| whole(keyed.get(item)));
            }
            _ => {}
        }
        let scope = self.binding.scope();
        for Run { item: index, rows } in runs {
            let (value, _) =
                self.evaluator.value(self.binding, Item { scope, index }, self.notices);
            self.column.push(&value, rows);
        }
    }

    /// The year to the second of every item, if the binding is a time whose parts lie together.
    #[inline]
    fn parts_of_time(&self) -> Option<[Option<&'a [f64]>; 6]> {
        let Binding::Computed { computed: Computed::DateTime, parts, scope } = self.binding else {
            return None;
        };
        let numbers = |part: &Lookup| {
            let pick = part.direct().filter(|_| part.scope == *scope)?;
            self.evaluator.data.numbers(pick.place)
        };
        let mut columns = [None; 6];
        for (column, part) in columns.iter_mut().zip(parts) {
            if let Some(part) = part {
                *column = Some(numbers(part)?);
            }
        }
        Some(columns)
    }
}

/// Appends the value of each run's item, once for each of its rows.
#[inline]
fn extend<T: Copy>(
    values: &mut Vec<T>,
    runs: impl Iterator<Item = Run>,
    value: impl Fn(usize) -> T,
) {
    for Run { item, rows } in runs {
        match rows {
            1 => values.push(value(item)),
            // One store of a fixed size is faster than a loop.
            2..=4 => {
                let end = values.len() + rows;
                values.extend_from_slice(&[value(item); 4]);
                values.truncate(end);
            }
            _ => values.extend(repeat_n(value(item), rows)),
        }
    }
}

/// A whole number of less than 51 bits, or NaN, as an integer.
///
/// Adding 1.5 times 2 to the 52nd leaves the number in the lowest bits of the sum. Unlike a cast,
/// that is done for several numbers at once on every processor.
#[inline]
fn whole(number: f64) -> i64 {
    const SHIFT: f64 = (3_u64 << 51) as f64;
    let whole = (number + SHIFT).to_bits().wrapping_sub(SHIFT.to_bits()).cast_signed();
    if number.is_nan() { NULL_INTEGER } else { whole }
}
