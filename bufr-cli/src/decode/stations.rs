//! Takes a few stations from ground GNSS messages, and spends little on the others.

use bufr_runtime::columns::{Column, Columns, Node};
use bufr_runtime::schema::{Datum, Describe, FieldSchema, Member, Schema, Visitor};
use bufr_runtime::{Decimal, Decode, Encode, Encoding, Error, List, Message};
use bufr_templates::gnss::{Observation, ObservationColumns};

use super::plan::Plan;
use crate::compiled::{Cell, Record};
use crate::filter::Filter;

/// From this many compressed subsets on, columns win: a constant one is a single value there.
const MIN_SUBSETS_FOR_COLUMNS: usize = 16;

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

    /// It starts `record` on what the subsets share.
    pub fn run(
        &mut self,
        plan: &Plan,
        message: &Message<'_>,
        record: &mut Record,
    ) -> Result<Found<'_>, Error> {
        self.uses_columns =
            message.header().compressed && message.subsets() >= MIN_SUBSETS_FOR_COLUMNS;
        if self.uses_columns {
            self.columns.clear();
            self.columns.append(message)?;
            let names = (0..message.subsets()).map(|index| self.columns.name.bytes(index));
            choose(names, &plan.filter, &mut self.wanted);
        } else {
            Observation::decode_into(message, &mut self.structs)?;
            choose(self.structs.iter().map(|one| one.name.bytes()), &plan.filter, &mut self.wanted);
        }
        let mut found = Found { search: self, varying: Vec::new() };
        if self.uses_columns && !self.wanted.is_empty() {
            record.clear();
            found.add(Observation::SCHEMA, &*self.columns, record);
        }
        Ok(found)
    }
}

fn choose<'a>(
    names: impl Iterator<Item = Option<&'a [u8]>>,
    filter: &Filter,
    wanted: &mut Vec<usize>,
) {
    wanted.clear();
    for (index, name) in names.enumerate() {
        if name.is_some_and(|name| filter.accepts_stored_name(name)) {
            wanted.push(index);
        }
    }
}

/// The subsets that a search has found in one message.
pub struct Found<'a> {
    search: &'a Search,
    /// From columns: the cells in which the subsets may differ.
    varying: Vec<(usize, &'static FieldSchema, &'a dyn Node)>,
}

impl<'a> Found<'a> {
    pub fn count(&self) -> usize {
        self.search.wanted.len()
    }

    /// Turns the record that the search started into one of them, and returns its index in the message.
    pub fn record(&self, found: usize, record: &mut Record) -> usize {
        let index = self.search.wanted[found];
        if !self.search.uses_columns {
            record.fill(&self.search.structs[index]);
            return index;
        }
        record.drop_texts();
        for &(at, field, column) in &self.varying {
            record.set(at, datum(field, column, index));
        }
        index
    }

    /// The template's one replication is fixed, so each of its items has columns of its own.
    fn add(&mut self, schema: &'static Schema, columns: &'a dyn Node, record: &mut Record) {
        let child =
            |node: &'a dyn Node, index| node.child(index).expect("columns have every field");
        for (index, member) in schema.members.iter().enumerate() {
            match member {
                Member::Field(field) => match columns.column(index).and_then(Column::constant) {
                    Some(value) if value.is_nan() => record.cells.push(Cell::Missing),
                    Some(value) => record.value(field, number(field, value)),
                    None => {
                        self.varying.push((record.cells.len(), field, child(columns, index)));
                        record.cells.push(Cell::Missing);
                    }
                },
                Member::Replication(list) => {
                    record.enter(list, list.count.max());
                    for item in 0..list.count.max() {
                        self.add(list.body, child(child(columns, index), item), record);
                    }
                    record.leave(list);
                }
            }
        }
    }
}

fn datum<'a>(field: &FieldSchema, column: &'a dyn Node, row: usize) -> Datum<'a> {
    match column.numbers() {
        Some(numbers) => numbers.get(row).map_or(Datum::Missing, |value| number(field, value)),
        None => {
            column.texts().and_then(|texts| texts.bytes(row)).map_or(Datum::Missing, Datum::Text)
        }
    }
}

/// No field of the template has more than 26 bits, so rounding gives back its exact decimal.
fn number(field: &FieldSchema, value: f64) -> Datum<'static> {
    let Encoding::Number(format) = &field.encoding else { return Datum::Missing };
    let scaled = value * 10_f64.powi(format.scale.into());
    Datum::Number(Decimal::new((scaled + 0.5_f64.copysign(scaled)) as i64, format.scale))
}
