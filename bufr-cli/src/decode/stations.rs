//! Takes a few stations from ground GNSS messages, and spends little on the others.

use bufr_runtime::columns::{Columns, Node};
use bufr_runtime::schema::{Datum, Describe, FieldSchema, Member, Schema, Visitor};
use bufr_runtime::{Decimal, Decode, Encode, Encoding, Error, Format, List, Message};
use bufr_templates::gnss::{Observation, ObservationColumns};

use super::plan::Plan;
use crate::compiled::Record;

/// From this many compressed subsets on, columns win: a constant one is a single value there.
const MIN_SUBSETS_FOR_COLUMNS: usize = 16;

/// The values of an observation, and the start of its delays.
const CELLS: usize = 176;

#[derive(Default)]
pub struct Search {
    /// The indices of the subsets whose names pass the filter.
    wanted: Vec<usize>,
    uses_columns: bool,
    structs: List<Observation>,
    columns: Box<ObservationColumns>,
}

impl Search {
    pub fn suits(plan: &Plan) -> bool {
        plan.filter.asks_for_station() && plan.template.descriptors == Observation::DESCRIPTORS
    }

    pub fn run(&mut self, plan: &Plan, message: &Message<'_>) -> Result<Found<'_>, Error> {
        self.uses_columns =
            message.header().compressed && message.subsets() >= MIN_SUBSETS_FOR_COLUMNS;
        if self.uses_columns {
            self.columns.clear();
            self.columns.append(message)?;
        } else {
            Observation::decode_into(message, &mut self.structs)?;
        }
        let name = |index: usize| {
            if self.uses_columns {
                self.columns.name.bytes(index)
            } else {
                self.structs[index].name.bytes()
            }
        };
        let is_wanted =
            |&index: &usize| name(index).is_some_and(|name| plan.filter.accepts_stored_name(name));
        self.wanted.clear();
        self.wanted.extend((0..message.subsets()).filter(is_wanted));

        let mut found = Found { search: self, first: Record::default(), varying: Vec::new() };
        if self.uses_columns && !self.wanted.is_empty() {
            found.first.cells.reserve(CELLS);
            found.add(Observation::SCHEMA, Some(&*self.columns));
        }
        Ok(found)
    }
}

/// The subsets that a search has found in one message.
pub struct Found<'a> {
    search: &'a Search,
    /// From columns: the first subset, and the cells in which the others may differ.
    first: Record,
    varying: Vec<(usize, &'static FieldSchema, &'a dyn Node)>,
}

impl<'a> Found<'a> {
    pub fn count(&self) -> usize {
        self.search.wanted.len()
    }

    /// Gives one of them, and returns its index in the message.
    pub fn record(&self, found: usize, record: &mut Record) -> usize {
        let index = self.search.wanted[found];
        if !self.search.uses_columns {
            record.fill(&self.search.structs[index]);
            return index;
        }
        record.copy_from(&self.first);
        for &(at, field, column) in &self.varying {
            record.set(at, datum(field, column, index));
        }
        index
    }

    /// The template's one replication is fixed, so each of its items has columns of its own.
    fn add(&mut self, schema: &'static Schema, columns: Option<&'a dyn Node>) {
        for (index, member) in schema.members.iter().enumerate() {
            let node = columns.and_then(|columns| columns.child(index));
            let node = node.expect("generated columns have every field");
            match member {
                Member::Field(field) => {
                    if node.numbers().is_none_or(|column| column.constant().is_none()) {
                        self.varying.push((self.first.cells.len(), field, node));
                    }
                    self.first.value(field, datum(field, node, self.search.wanted[0]));
                }
                Member::Replication(list) => {
                    self.first.enter(list, list.count.max());
                    (0..list.count.max()).for_each(|item| self.add(list.body, node.child(item)));
                    self.first.leave(list);
                }
            }
        }
    }
}

/// No field of the template has more than 26 bits, so rounding gives back its exact decimal.
fn datum<'a>(field: &FieldSchema, column: &'a dyn Node, row: usize) -> Datum<'a> {
    if let Some(texts) = column.texts() {
        return texts.bytes(row).map_or(Datum::Missing, Datum::Text);
    }
    let value = column.numbers().and_then(|numbers| numbers.get(row));
    value.map_or(Datum::Missing, |value| {
        let Encoding::Number(Format { scale, .. }) = field.encoding else { return Datum::Missing };
        Datum::Number(Decimal::new((value * 10_f64.powi(scale.into())).round() as i64, scale))
    })
}
