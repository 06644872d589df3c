//! Taking the wanted values from what `bufr-dynamic` has read.

use std::ops::Range;

use bufr_dynamic::{Datum, Decoded, Subset};
use bufr_runtime::{Count, Decimal, Encoding, print};
use bufr_tables::select::{Part, Places};

use super::{Data, Wanted};
use crate::value::Value;

/// The way through a subset's values to the wanted ones.
#[derive(Debug)]
pub(crate) struct ValueReader {
    steps: Vec<Step>,
    places: usize,
    scopes: usize,
}

#[derive(Debug)]
enum Step {
    Skip {
        values: usize,
    },
    Keep {
        place: usize,
    },
    /// A delayed count is the value just before this step.
    Repeat {
        scope: usize,
        count: Count,
        is_wanted: bool,
        body: Vec<Step>,
    },
}

impl ValueReader {
    pub fn new(places: &Places, wanted: &Wanted) -> Self {
        let steps = steps_of(Places::SUBSET, places, wanted);
        Self { steps, places: places.all().len(), scopes: places.scopes().len() }
    }

    /// Replaces the contents of `store`. The message must have been read with this reader's layout.
    pub fn read(&self, decoded: Decoded<'_>, store: &mut ValueStore) {
        store.reset(self.places, self.scopes);
        for subset in decoded.subsets() {
            Walk { subset, next: 0, store }.steps(&self.steps);
        }
        store.ties.sort_by_key(|tie| tie.subject);
    }
}

fn steps_of(scope: usize, places: &Places, wanted: &Wanted) -> Vec<Step> {
    let value = |place: usize| match places.all()[place].field.encoding {
        Encoding::NewReference { .. } => Step::Skip { values: 0 },
        _ if wanted.places[place] => Step::Keep { place },
        _ => Step::Skip { values: 1 },
    };
    let mut steps = Vec::new();
    for &part in &places.scopes()[scope].parts {
        match part {
            Part::Field(place) => add(&mut steps, value(place)),
            Part::Replication(inner) => {
                let replication = &places.scopes()[inner];
                if let Some(place) = replication.count_place {
                    add(&mut steps, value(place));
                }
                let body = steps_of(inner, places, wanted);
                let is_wanted = wanted.scopes[inner];
                let step = match (replication.count, skipped_values(&body)) {
                    (Count::Fixed(count), Some(values)) if !is_wanted => {
                        Step::Skip { values: values.saturating_mul(count.into()) }
                    }
                    (count, _) => Step::Repeat { scope: inner, count, is_wanted, body },
                };
                add(&mut steps, step);
            }
            Part::Bitmap(_) => {}
        }
    }
    steps
}

fn add(steps: &mut Vec<Step>, step: Step) {
    match (steps.last_mut(), step) {
        (Some(Step::Skip { values }), Step::Skip { values: more }) => {
            *values = values.saturating_add(more);
        }
        (_, step) => steps.push(step),
    }
}

/// The number of values in `steps`, if they only skip.
fn skipped_values(steps: &[Step]) -> Option<usize> {
    match *steps {
        [] => Some(0),
        [Step::Skip { values }] => Some(values),
        _ => None,
    }
}

struct Walk<'a, 's> {
    subset: Subset<'a>,
    /// The index of the next value in the subset.
    next: usize,
    store: &'s mut ValueStore,
}

impl<'a> Walk<'a, '_> {
    fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            match *step {
                Step::Skip { values } => self.next += values,
                Step::Keep { place } => {
                    self.store.keep(place, self.value(self.next));
                    self.next += 1;
                }
                Step::Repeat { scope, count, is_wanted, ref body } => {
                    let stated = match count {
                        Count::Fixed(count) => count.into(),
                        _ => self.value(self.next - 1).raw().unwrap_or(0) as usize,
                    };
                    let passes = count.passes(stated);
                    if is_wanted {
                        self.store.scopes[scope].push(stated, passes);
                    }
                    match skipped_values(body) {
                        Some(values) => self.next += values * passes,
                        None => (0..passes).for_each(|_| self.steps(body)),
                    }
                }
            }
        }
    }

    fn value(&self, index: usize) -> bufr_dynamic::Value<'a> {
        self.subset.get(index).expect("the values were read by this layout")
    }
}

/// The wanted values of one message, exactly as they are stored.
#[derive(Debug, Default)]
pub(crate) struct ValueStore {
    places: Vec<Vec<Kept>>,
    scopes: Vec<Items>,
    octets: Vec<u8>,
    /// Ordered by subject, and then as they come in the data.
    ties: Vec<Tie>,
}

/// A subset, and the index of a value in it.
type Position = (u32, u32);

#[derive(Debug)]
struct Kept {
    position: Position,
    stored: Stored,
}

#[derive(Debug)]
enum Stored {
    Missing,
    Number(Decimal),
    Text(Range<usize>),
}

#[derive(Debug, Default)]
struct Items {
    offsets: Vec<usize>,
    counts: Vec<usize>,
}

#[derive(Debug)]
struct Tie {
    subject: Position,
    place: usize,
    item: usize,
}

impl Items {
    fn push(&mut self, count: usize, passes: usize) {
        self.offsets.push(self.offsets[self.counts.len()] + passes);
        self.counts.push(count);
    }
}

impl ValueStore {
    fn reset(&mut self, places: usize, scopes: usize) {
        self.places.resize_with(places, Vec::new);
        self.places.iter_mut().for_each(Vec::clear);
        self.scopes.resize_with(scopes, Items::default);
        for items in &mut self.scopes {
            items.offsets.clear();
            items.offsets.push(0);
            items.counts.clear();
        }
        self.octets.clear();
        self.ties.clear();
    }

    fn keep(&mut self, place: usize, value: bufr_dynamic::Value<'_>) {
        let position = |it: bufr_dynamic::Value<'_>| (it.subset() as u32, it.index() as u32);
        let stored = match value.datum() {
            Datum::Missing => Stored::Missing,
            Datum::Number(number) => Stored::Number(number),
            Datum::Text(octets) => {
                self.octets.extend_from_slice(octets);
                Stored::Text(self.octets.len() - octets.len()..self.octets.len())
            }
        };
        if let Some(subject) = value.subject() {
            let item = self.places[place].len();
            self.ties.push(Tie { subject: position(subject), place, item });
        }
        self.places[place].push(Kept { position: position(value), stored });
    }

    /// How many values `place` has.
    pub fn len_of(&self, place: usize) -> usize {
        self.places[place].len()
    }
}

impl Data for ValueStore {
    fn offsets(&self, scope: usize) -> &[usize] {
        &self.scopes[scope].offsets
    }

    fn count(&self, scope: usize, parent: usize) -> usize {
        self.scopes[scope].counts[parent]
    }

    fn value(&self, place: usize, item: usize) -> Value<'_> {
        match &self.places[place][item].stored {
            Stored::Missing => Value::Null,
            Stored::Number(number) => Value::of_decimal(*number),
            Stored::Text(range) => Value::Text(print::text(&self.octets[range.clone()])),
        }
    }

    fn numbers(&self, _: usize) -> Option<&[f64]> {
        None
    }

    fn tied(&self, place: usize, item: usize, among: &[usize], skip: usize) -> Value<'_> {
        let subject = self.places[place][item].position;
        let first = self.ties.partition_point(|tie| tie.subject < subject);
        let ties = self.ties[first..].iter().take_while(|tie| tie.subject == subject);
        let tie = ties.filter(|tie| among.binary_search(&tie.place).is_ok()).nth(skip);
        tie.map_or(Value::Null, |tie| self.value(tie.place, tie.item))
    }
}
