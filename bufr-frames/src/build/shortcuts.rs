//! Two common searches, done on whole columns. Each gives what the evaluator would, value by value.

use std::ops::RangeInclusive;

use bufr_runtime::columns::TextColumn;

use super::evaluate::Evaluator;
use crate::plan::binding::Binding;
use crate::plan::checks::{Check, Criterion};
use crate::plan::lookup::{Guard, Lookup, Rule, Step, Target};
use crate::read::Data;

/// A number in the first item of an inner replication whose key is in a range, such as the bending
/// angle of the signal at frequency 0.
pub(super) struct KeyedNumbers<'a> {
    offsets: &'a [usize],
    keys: &'a [f64],
    range: &'a RangeInclusive<f64>,
    numbers: &'a [f64],
    pub is_whole: bool,
}

impl<'a> KeyedNumbers<'a> {
    /// `None` if `binding` is anything else, or its values are not at hand as columns.
    pub fn of<D: Data>(binding: &'a Binding, evaluator: &Evaluator<'a, D>) -> Option<Self> {
        let lookup = untreated(binding).filter(|lookup| lookup.skip == 0)?;
        let [Step::Enter { scope, steps }] = &lookup.steps[..] else { return None };
        let [Step::Try(pick)] = &steps[..] else { return None };
        let [Guard { holders, rule: Rule::Within(range) }] = &pick.guards[..] else { return None };
        let &[key] = &holders[..] else { return None };
        if pick.target != Target::Own || evaluator.places.all()[key].scope != *scope {
            return None;
        }
        Some(Self {
            offsets: evaluator.data.offsets(*scope),
            keys: evaluator.data.numbers(key)?,
            range,
            numbers: evaluator.data.numbers(pick.place)?,
            is_whole: pick.is_whole,
        })
    }

    /// The number for the outer item `parent`, or NaN.
    #[inline(always)]
    pub fn get(&self, parent: usize) -> f64 {
        let start = self.offsets[parent];
        let keys = &self.keys[start..self.offsets[parent + 1]];
        let found = keys.iter().position(|key| self.range.contains(key));
        found.map_or(f64::NAN, |index| self.numbers[start + index])
    }
}

/// Rules out stations by the first letter of their names, in which most names of a feed differ.
pub(super) struct NameScreen<'a> {
    names: &'a TextColumn,
    is_wanted: [bool; 128],
}

impl<'a> NameScreen<'a> {
    /// `None` unless `criterion` looks for stations in one column of names, and nowhere else.
    pub fn of<D: Data>(criterion: &'a Criterion, evaluator: &Evaluator<'a, D>) -> Option<Self> {
        let Check::Stations(stations) = &criterion.check else { return None };
        let [binding] = &criterion.bindings[..] else { return None };
        let names = evaluator.data.texts(untreated(binding)?.direct()?.place)?;
        let mut is_wanted = [false; 128];
        for station in stations {
            let first = station.bytes().next()?;
            if first.is_ascii() {
                is_wanted[usize::from(first.to_ascii_lowercase())] = true;
                is_wanted[usize::from(first.to_ascii_uppercase())] = true;
            }
        }
        Some(Self { names, is_wanted })
    }

    /// A letter beyond ASCII is never ruled out, since it may be in Latin-1 or in UTF-8.
    #[inline]
    pub fn rules_out(&self, item: usize) -> bool {
        let first = self.names.bytes(item).and_then(<[u8]>::first);
        first.is_none_or(|&first| self.is_wanted.get(usize::from(first)) == Some(&false))
    }
}

fn untreated(binding: &Binding) -> Option<&Lookup> {
    match binding {
        Binding::Element { lookup, treatments } if treatments.is_empty() => Some(lookup),
        _ => None,
    }
}
