//! The values of a message in wire order, from each of the ways to read one.

use bufr_runtime::columns::{Columns, Node};
use bufr_runtime::schema::{
    Datum, Describe, FieldSchema, Member, ReplicationSchema, Schema, Visitor,
};
use bufr_runtime::{Count, Decimal, Descriptor, Encoding};

/// One value.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// All ones.
    Missing,
    /// A number, code, set of flags or count.
    Number(Decimal),
    /// Without its padding.
    Text(String),
}

impl From<Datum<'_>> for Value {
    fn from(datum: Datum<'_>) -> Self {
        match datum {
            Datum::Missing => Self::Missing,
            Datum::Number(number) => Self::Number(number),
            Datum::Text(text) => Self::Text(
                String::from_utf8(text.into())
                    .unwrap_or_else(|_| text.iter().copied().map(char::from).collect()),
            ),
        }
    }
}

/// Every value with its descriptor, subset after subset.
pub type Flat = Vec<(Descriptor, Value)>;

/// What `bufr-dynamic` read.
pub fn of_dynamic(decoded: bufr_dynamic::Decoded<'_>) -> Flat {
    decoded.values().map(|value| (value.descriptor(), value.datum().into())).collect()
}

/// For each quality value and marker that `bufr-dynamic` read, its index and that of its item.
pub fn ties(decoded: bufr_dynamic::Decoded<'_>) -> Vec<(usize, usize)> {
    let tie = |(index, value): (usize, bufr_dynamic::Value<'_>)| {
        // An associated field is about the value after it.
        let distance = value.index().checked_sub(value.subject()?.index())?;
        Some((index, index - distance))
    };
    decoded.values().enumerate().filter_map(tie).collect()
}

/// Whether `descriptor` is 2 23 255, 2 24 255, 2 25 255 or 2 32 255.
pub fn is_marker(descriptor: Descriptor) -> bool {
    matches!((descriptor.f(), descriptor.x(), descriptor.y()), (2, 23..=25 | 32, 255))
}

/// Whether a marker stands for a text, which columns cannot hold.
pub fn has_text_marker(decoded: bufr_dynamic::Decoded<'_>) -> bool {
    decoded.values().any(|value| is_marker(value.descriptor()) && value.format().is_none())
}

/// What generated structs hold.
pub fn of_structs<T: Describe>(subsets: &[T]) -> Flat {
    let mut collector = Collector(Flat::new());
    subsets.iter().for_each(|subset| subset.visit(&mut collector as &mut dyn Visitor));
    collector.0
}

/// The numbers of `flat` as doubles, with NaN for missing values of any kind.
pub fn doubles(flat: &Flat) -> Vec<f64> {
    let double = |(_, value): &(_, Value)| match value {
        Value::Missing => Some(f64::NAN),
        Value::Number(number) => Some(number.to_string().parse().expect("a decimal is a float")),
        Value::Text(_) => None,
    };
    flat.iter().filter_map(double).collect()
}

/// The texts of `flat` that are not missing.
pub fn texts(flat: &Flat) -> Vec<String> {
    let text = |(_, value): &(_, Value)| match value {
        Value::Text(text) => Some(text.clone()),
        Value::Missing | Value::Number(_) => None,
    };
    flat.iter().filter_map(text).collect()
}

/// The [`doubles`], and apart from them the texts that are not missing.
pub type ColumnValues = (Vec<f64>, Vec<String>);

/// What columns hold.
pub fn of_columns<C: Columns<Row: Describe>>(columns: &C) -> ColumnValues {
    let mut found = (Vec::new(), Vec::new());
    (0..columns.len()).for_each(|row| collect_row(C::Row::SCHEMA, columns, row, &mut found));
    found
}

fn collect_row(schema: &Schema, node: &dyn Node, row: usize, found: &mut ColumnValues) {
    // Operators have a part and no field.
    let children = (0..).filter_map(|part| node.child(part));
    for (member, child) in schema.members.iter().zip(children) {
        match member {
            Member::Field(FieldSchema { encoding: Encoding::NewReference { .. }, .. }) => {}
            Member::Field(_) => {
                match (child.numbers(), child.texts().and_then(|texts| texts.get(row))) {
                    (_, Some(text)) => found.1.push(text.into()),
                    (numbers, None) => {
                        found.0.push(numbers.and_then(|column| column.get(row)).unwrap_or(f64::NAN))
                    }
                }
            }
            Member::Replication(ReplicationSchema { count: Count::Fixed(count), body, .. }) => {
                for item in 0..usize::from(*count) {
                    collect_row(
                        body,
                        child.child(item).expect("an array has its items"),
                        row,
                        found,
                    );
                }
            }
            Member::Replication(ReplicationSchema { body, .. }) => {
                let (counts, items) = child.counts().zip(child.child(0)).expect("it is nested");
                found.0.push(counts.count(row) as f64);
                for item in counts.offsets()[row]..counts.offsets()[row + 1] {
                    collect_row(body, items, item, found);
                }
            }
        }
    }
}

struct Collector(Flat);

impl Visitor for Collector {
    fn value(&mut self, field: &'static FieldSchema, datum: Datum<'_>) {
        if !matches!(field.encoding, Encoding::NewReference { .. }) {
            self.0.push((field.descriptor, datum.into()));
        }
    }

    fn enter(&mut self, replication: &'static ReplicationSchema, count: usize) {
        self.0.extend(
            replication.factor.map(|factor| (factor, Value::Number((count as u64).into()))),
        );
    }
}
