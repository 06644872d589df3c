//! The places of a compiled template, found without tables.

use std::sync::Arc;

use bufr_runtime::schema::{FieldSchema, Kind, Member, Schema};
use bufr_runtime::{Descriptor, Encoding};

use super::Places;
use crate::{Element, ElementKind, Field, Node, Tables};

impl Places {
    /// Indexes a compiled template. The parts of each scope are the members of its schema, after
    /// the `leading` elements that a message may have before the template.
    pub fn of_schema(leading: &[(Descriptor, Encoding)], schema: &Schema) -> Self {
        let node = |&(descriptor, encoding): &(Descriptor, Encoding)| {
            let element = Tables::default().element(descriptor);
            Node::Field(Field { descriptor, element, encoding })
        };
        let nodes: Vec<_> = leading.iter().map(node).chain(nodes_of(schema)).collect();
        Self::of_nodes(&nodes)
    }
}

fn nodes_of(schema: &Schema) -> Vec<Node> {
    let node = |member: &Member| match member {
        Member::Field(field) => {
            let element = (field.descriptor.f() == 0).then(|| element_of(field));
            Node::Field(Field { descriptor: field.descriptor, element, encoding: field.encoding })
        }
        Member::Replication(list) => {
            Node::Replication { count: list.count, body: nodes_of(list.body) }
        }
    };
    schema.members.iter().map(node).collect()
}

/// The element as the template stores it, under the key that the bundled tables give it.
fn element_of(field: &FieldSchema) -> Arc<Element> {
    let width_bits = field.encoding.width_bits().try_into().unwrap_or(u16::MAX);
    let mut element = Element::new(field.descriptor, field.title, field.unit, 0, 0, width_bits);
    if let Encoding::Number(format) = field.encoding {
        element.scale = format.scale;
        element.reference = format.reference;
    }
    element.kind = match field.kind {
        Kind::Code => ElementKind::Code,
        Kind::Flags => ElementKind::Flags,
        Kind::Text => ElementKind::Text,
        _ => ElementKind::Number,
    };
    if let Some(bundled) = Tables::default().element(field.descriptor) {
        element.key.clone_from(&bundled.key);
    }
    Arc::new(element)
}
