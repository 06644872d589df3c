//! The values of a subset within their sequences and replications.

use bufr_runtime::{Count, Descriptor, Encoding};
use bufr_tables::Node;

use crate::{Subset, Value};

/// What [`Subset::walk`] comes across.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A value.
    Value(Value<'a>),
    /// A sequence begins.
    Sequence(Descriptor),
    /// A pass of a replication begins.
    Pass {
        /// Counted from 0.
        index: usize,
        /// The number of passes.
        count: usize,
    },
    /// The body of a delayed repetition begins. It is stored once.
    Repetition {
        /// How many copies it stands for.
        count: usize,
    },
    /// The innermost sequence, pass or repetition ends.
    End,
}

impl<'a> Subset<'a> {
    /// Visits the [`values`](Self::values), and the sequences and passes that hold any.
    ///
    /// # Errors
    ///
    /// The first error of `visit`, which ends the walk.
    pub fn walk<E>(self, mut visit: impl FnMut(Event<'a>) -> Result<(), E>) -> Result<(), E> {
        let plan = self.decoded.plan;
        let outline = plan.outline.get_or_init(|| with_values(plan.layout.nodes()));
        walk(outline, &mut self.values(), &mut visit)
    }
}

fn walk<'a, E>(
    nodes: &[Node],
    values: &mut impl Iterator<Item = Value<'a>>,
    visit: &mut impl FnMut(Event<'a>) -> Result<(), E>,
) -> Result<(), E> {
    for node in nodes {
        let own_value = has_own_value(node)
            .then(|| values.next().expect("the values were read by this layout"));
        if let Some(value) = own_value {
            visit(Event::Value(value))?;
        }
        let mut group = |begin, nodes| {
            visit(begin)?;
            walk(nodes, values, visit)?;
            visit(Event::End)
        };
        match node {
            Node::Sequence { descriptor, nodes } => group(Event::Sequence(*descriptor), nodes)?,
            Node::Replication { count: kind, body } if !body.is_empty() => {
                let count = own_value.and_then(Value::raw).map_or(kind.max(), |raw| raw as usize);
                for index in 0..kind.passes(count) {
                    match kind {
                        Count::Repetition { .. } => group(Event::Repetition { count }, body)?,
                        _ => group(Event::Pass { index, count }, body)?,
                    }
                }
            }
            _ => {}
        }
    }
    Ok(())
}

#[inline]
fn has_own_value(node: &Node) -> bool {
    match node {
        Node::Field(field) => !matches!(field.encoding, Encoding::NewReference { .. }),
        Node::Replication { count, .. } => count.factor().is_some(),
        Node::Sequence { .. } | Node::Bitmap(_) => false,
    }
}

/// Drops the nodes that yield no value, so that a walk takes time in proportion to the values.
fn with_values(nodes: &[Node]) -> Vec<Node> {
    let pruned = nodes.iter().map(|node| match node {
        Node::Sequence { descriptor, nodes } => {
            Node::Sequence { descriptor: *descriptor, nodes: with_values(nodes) }
        }
        Node::Replication { count, body } => {
            Node::Replication { count: *count, body: with_values(body) }
        }
        leaf => leaf.clone(),
    });
    let has_inner = |node: &Node| match node {
        Node::Sequence { nodes: inner, .. } | Node::Replication { body: inner, .. } => {
            !inner.is_empty()
        }
        _ => false,
    };
    pruned.filter(|node| has_own_value(node) || has_inner(node)).collect()
}
