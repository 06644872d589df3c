//! The value of a field for one item.

use std::cell::Cell;

use bufr_dynamic::Datum;
use bufr_runtime::{Decimal, Descriptor, Message};
use bufr_tables::select::{Computed, Places};

use super::computed;
use crate::Notice;
use crate::plan::binding::{Action, Binding, Treatment};
use crate::plan::checks::Criterion;
use crate::plan::lookup::{Guard, Lookup, Pick, Rule, Step, Target};
use crate::read::Data;
use crate::value::{Decimals, Value};

/// One item of a scope, numbered through the whole message.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub scope: usize,
    pub index: usize,
}

/// A message whose wanted values have been read.
pub(super) struct Evaluator<'a, D> {
    pub message: &'a Message<'a>,
    pub number: u64,
    pub places: &'a Places,
    pub data: &'a D,
    /// For each scope, the parent that was last found. Items are mostly asked for in order.
    pub latest_parents: &'a [Cell<usize>],
}

impl<'a, D: Data> Evaluator<'a, D> {
    /// The index of the item around `item`, which must not be a subset.
    #[inline]
    pub fn parent(&self, item: Item) -> usize {
        let offsets = self.data.offsets(item.scope);
        let latest = &self.latest_parents[item.scope];
        let holds = |parent: usize| {
            offsets.get(parent..parent + 2).is_some_and(|it| (it[0]..it[1]).contains(&item.index))
        };
        if !holds(latest.get()) {
            let next = latest.get() + 1;
            let search = || offsets.partition_point(|&start| start <= item.index) - 1;
            latest.set(if holds(next) { next } else { search() });
        }
        latest.get()
    }

    /// The index of the item of `scope` that is `item`, or is around it.
    #[inline]
    pub fn around(&self, mut item: Item, scope: usize) -> usize {
        while item.scope != scope {
            let parent =
                self.places.scopes()[item.scope].parent.expect("the scope is around the item");
            item = Item { scope: parent, index: self.parent(item) };
        }
        item.index
    }

    /// The value of `binding` for `item`, and the descriptor of its element if it is one.
    pub fn value(
        &self,
        binding: &'a Binding,
        item: Item,
        notices: &mut Vec<Notice>,
    ) -> (Value<'a>, Option<Descriptor>) {
        let ordinal = |index: usize| Value::Number((index + 1) as f64);
        let value = match binding {
            Binding::Element { lookup, treatments } => {
                let Some((pick, value)) = self.find(lookup, item) else {
                    return (Value::Null, None);
                };
                let treatment = treatments.iter().find(|it| it.descriptor == pick.descriptor);
                return (treat(value, treatment, notices), Some(pick.descriptor));
            }
            Binding::Null => Value::Null,
            Binding::Header(key) => key.read(self.message),
            Binding::MessageNumber => Value::Number(self.number as f64),
            Binding::SubsetNumber => ordinal(self.around(item, Places::SUBSET)),
            Binding::ItemNumber { scope } => {
                let item = Item { scope: *scope, index: self.around(item, *scope) };
                ordinal(item.index - self.data.offsets(item.scope)[self.parent(item)])
            }
            Binding::Computed { computed, parts, .. } => {
                let part = |index: usize| Some(self.find(parts[index].as_ref()?, item)?.1);
                match computed {
                    Computed::DateTime => computed::time(part),
                    Computed::WmoStationId => computed::wmo_identifier(part),
                    _ => computed::wigos_identifier(part),
                }
                .unwrap_or(Value::Null)
            }
            Binding::ReferenceSystem(lookup) => {
                let found = lookup.as_ref().and_then(|lookup| self.find(lookup, item));
                computed::reference_system(found.map(|(_, code)| code))
            }
        };
        (value, None)
    }

    pub fn passes(&self, criterion: &'a Criterion, item: Item, notices: &mut Vec<Notice>) -> bool {
        criterion.bindings.iter().any(|binding| {
            let (value, descriptor) = self.value(binding, item, notices);
            criterion.check.passes(&value, descriptor)
        })
    }

    #[inline]
    fn find(&self, lookup: &'a Lookup, item: Item) -> Option<(&'a Pick, Value<'a>)> {
        let index = self.around(item, lookup.scope);
        if let Some(pick) = lookup.direct() {
            return Some((pick, self.data.value(pick.place, index)));
        }
        let mut skip = lookup.skip;
        let (pick, item) =
            self.search(&lookup.steps, Item { scope: lookup.scope, index }, &mut skip)?;
        let value = match &pick.target {
            Target::Own => self.data.value(pick.place, item.index),
            Target::Associated(place) => self.value_around(*place, item),
            Target::Tied { among, skip } => self.data.tied(pick.place, item.index, among, *skip),
        };
        Some((pick, value))
    }

    /// The first match in `item` after `skip` others, and the item that holds it.
    fn search(&self, steps: &'a [Step], item: Item, skip: &mut usize) -> Option<(&'a Pick, Item)> {
        steps.iter().find_map(|step| match step {
            Step::Try(pick) if !self.matches(pick, item) => None,
            Step::Try(pick) if *skip == 0 => Some((pick, item)),
            Step::Try(_) => {
                *skip -= 1;
                None
            }
            &Step::Enter { scope, ref steps } => {
                let offsets = self.data.offsets(scope);
                (offsets[item.index]..offsets[item.index + 1])
                    .find_map(|index| self.search(steps, Item { scope, index }, skip))
            }
        })
    }

    /// Whether the guards of `pick` pass in `item`, which is of the pick's own scope.
    pub fn matches(&self, pick: &Pick, item: Item) -> bool {
        pick.guards.iter().all(|Guard { holders, rule }| {
            holders.iter().any(|&holder| accepts(rule, &self.value_around(holder, item)))
        })
    }

    /// The value at `place` in `item`, or in the item around it that has that place.
    fn value_around(&self, place: usize, item: Item) -> Value<'a> {
        self.data.value(place, self.around(item, self.places.all()[place].scope))
    }
}

fn accepts(rule: &Rule, value: &Value<'_>) -> bool {
    match rule {
        Rule::Within(range) => value.to_f64().is_some_and(|number| range.contains(&number)),
        Rule::Condition(condition) => condition.accepts(match value {
            &Value::Number(number) => exact(number).map_or(Datum::Missing, Datum::Number),
            &Value::Wide(number) => Datum::Number(number),
            Value::Text(text) => Datum::Text(text.as_bytes()),
            Value::Null | Value::Time(_) => Datum::Missing,
        }),
    }
}

fn exact(number: f64) -> Option<Decimal> {
    let whole = number as i32;
    if f64::from(whole) == number {
        return Some(Decimal::from(i64::from(whole)));
    }
    Decimals::default().of(number).or_else(|| Decimal::from_f64(number))
}

#[inline]
fn treat<'a>(
    value: Value<'a>,
    treatment: Option<&Treatment>,
    notices: &mut Vec<Notice>,
) -> Value<'a> {
    let (Some(treatment), Some(number)) = (treatment, value.to_f64()) else { return value };
    match &treatment.action {
        Action::Explain(meanings) => match value.to_i64().map(u64::try_from) {
            Some(Ok(figure)) => Value::Text(meanings.explain(figure).into()),
            _ => value,
        },
        Action::Convert { conversion, notice } => {
            if !notices.contains(notice) {
                notices.push(notice.clone());
            }
            conversion.map_or(Value::Null, |it| Value::Number(tidy(it.apply(number))))
        }
    }
}

/// Rounds to nine decimal places, so that 15.1 degrees Celsius are 288.25 K and no nearby double.
fn tidy(number: f64) -> f64 {
    if number.abs() < 1e6 { (number * 1e9).round() / 1e9 } else { number }
}
