//! A layout with its sequences dissolved and its fixed qualifiers filled in.

use std::collections::BTreeMap;

use bufr_runtime::{BitmapOperator, Count, Descriptor, Encoding};
use bufr_tables::{Field, Node};

/// The values that a sequence's specification fixes, in order of occurrence. `-` is missing.
const QUALIFIERS: &str = include_str!("../qualifiers.csv");

#[derive(Clone, Debug, PartialEq)]
pub enum Slot {
    /// `default` is raw.
    Field {
        field: Field,
        default: Option<u64>,
    },
    Replication {
        count: Count,
        /// The element that holds a delayed count.
        factor: Option<Descriptor>,
        body: Vec<Slot>,
    },
    Bitmap(BitmapOperator),
}

type Qualifiers = BTreeMap<Descriptor, std::str::Split<'static, char>>;

impl Slot {
    pub fn all_of(nodes: &[Node]) -> Vec<Self> {
        let mut slots = Vec::new();
        collect(nodes, &mut Qualifiers::new(), &mut slots);
        slots
    }

    pub fn depends_on_data(&self) -> bool {
        match self {
            Self::Field { field, .. } => field.encoding.depends_on_data(),
            Self::Replication { body, .. } => body.iter().any(Self::depends_on_data),
            Self::Bitmap(_) => false,
        }
    }
}

fn collect(nodes: &[Node], qualifiers: &mut Qualifiers, slots: &mut Vec<Slot>) {
    for node in nodes {
        match node {
            Node::Field(field) => {
                let value = qualifiers.get_mut(&field.descriptor).and_then(Iterator::next);
                let default = match field.encoding {
                    Encoding::Number(format) => value
                        .and_then(|value| value.parse().ok())
                        .and_then(|value| format.raw_from_decimal(value).ok()),
                    _ => None,
                };
                slots.push(Slot::Field { field: field.clone(), default });
            }
            Node::Sequence { descriptor, nodes } => match qualifiers_of(*descriptor) {
                own if own.is_empty() => collect(nodes, qualifiers, slots),
                mut own => collect(nodes, &mut own, slots),
            },
            Node::Replication { count, body: nodes } => {
                let mut body = Vec::new();
                collect(nodes, qualifiers, &mut body);
                slots.push(Slot::Replication { count: *count, factor: node.factor(), body });
            }
            Node::Bitmap(operator) => slots.push(Slot::Bitmap(*operator)),
        }
    }
}

fn qualifiers_of(sequence: Descriptor) -> Qualifiers {
    let prefix = format!("{sequence},");
    let rows = QUALIFIERS.lines().filter_map(|row| row.strip_prefix(&prefix)?.split_once(','));
    rows.filter_map(|(element, values)| Some((element.parse().ok()?, values.split(' ')))).collect()
}
