//! The column engine with a shape that is built at run time, from any layout.

use bufr_runtime::columns::{Record, RecordShape, ShapeBuilder};
use bufr_runtime::{Count, Descriptor, Encoding};
use bufr_tables::{Layout, Node};

use crate::flat::ColumnValues;

/// A shape that keeps some or all of the fields of a layout, and the places of their columns.
pub struct Chosen {
    /// What reads and writes the columns.
    pub shape: RecordShape,
    columns: Vec<Kept>,
}

enum Kept {
    Value { index: usize, encoding: Encoding },
    Replication { index: usize, count: Count, body: Vec<Kept> },
}

impl Chosen {
    /// Keeps every count, and each field whose descriptor `is_wanted`.
    pub fn new(layout: &Layout, is_wanted: impl Fn(Descriptor) -> bool) -> Self {
        Self::of_nodes(layout.nodes(), &is_wanted)
    }

    fn of_nodes(nodes: &[Node], is_wanted: &dyn Fn(Descriptor) -> bool) -> Self {
        let mut builder = RecordShape::builder();
        let mut columns = Vec::new();
        add(nodes, is_wanted, &mut builder, &mut columns);
        Self { shape: builder.build(), columns }
    }

    /// What `record` holds, subset after subset and in wire order.
    pub fn values(&self, record: &Record) -> ColumnValues {
        let mut values = ColumnValues::default();
        for row in 0..record.len() {
            collect(&self.columns, record, row, &mut values);
        }
        values
    }
}

fn add(
    nodes: &[Node],
    is_wanted: &dyn Fn(Descriptor) -> bool,
    builder: &mut ShapeBuilder,
    columns: &mut Vec<Kept>,
) {
    for node in nodes {
        match node {
            Node::Field(field) if is_wanted(field.descriptor) => {
                let encoding = field.encoding;
                columns.push(Kept::Value { index: builder.value(encoding), encoding });
            }
            Node::Field(field) => builder.skip_value(field.encoding),
            Node::Sequence { nodes, .. } => add(nodes, is_wanted, builder, columns),
            Node::Replication { count, body } => {
                let body = Chosen::of_nodes(body, is_wanted);
                let index = builder.replication(*count, body.shape);
                columns.push(Kept::Replication { index, count: *count, body: body.columns });
            }
            Node::Bitmap(operator) => builder.operator(*operator),
        }
    }
}

fn collect(columns: &[Kept], record: &Record, row: usize, values: &mut ColumnValues) {
    for column in columns {
        match column {
            Kept::Value { encoding: Encoding::NewReference { .. }, .. } => {}
            Kept::Value { index, encoding } if encoding.is_text() => {
                match record.texts(*index).expect("it is a text").get(row) {
                    Some(text) => values.1.push(text.into()),
                    None => values.0.push(f64::NAN),
                }
            }
            Kept::Value { index, .. } => {
                let numbers = record.numbers(*index).expect("it is a number");
                values.0.push(numbers.get(row).unwrap_or(f64::NAN));
            }
            Kept::Replication { index, count, body } => {
                let nested = record.items(*index).expect("it is a replication");
                if !matches!(count, Count::Fixed(_)) {
                    values.0.push(nested.count(row).expect("every row has a count") as f64);
                }
                for item in nested.range(row).expect("every row has items") {
                    collect(body, &nested.items, item, values);
                }
            }
        }
    }
}
