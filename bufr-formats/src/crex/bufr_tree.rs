//! A BUFR layout as a [`Tree`], if CREX has all that it uses.

use bufr_runtime::{BitmapOperator, Count as BufrCount, Descriptor, Encoding, Format};
use bufr_tables::{Field, Layout, Node, Tables};

use super::error::ErrorKind;
use super::tree::{COUNT, Count, Part, Tree};

/// The tree of a whole message. `layout` is that of its `descriptors`.
pub(super) fn of_message(
    layout: &Layout,
    descriptors: &[Descriptor],
    tables: &Tables,
) -> Result<Tree<Encoding>, ErrorKind> {
    // Each of these costs a resolution of all that precedes it.
    const MAX_BRACKETS: usize = 256;
    let is_bracket = |it: Descriptor| it.f() == 2 && matches!(it.x(), 41..=43);
    let brackets: Vec<_> =
        (0..descriptors.len()).filter(|&at| is_bracket(descriptors[at])).collect();
    if brackets.len() > MAX_BRACKETS {
        return Err(ErrorKind::Limit { limit: MAX_BRACKETS, what: "operators 2 41 to 2 43" });
    }

    // A layout has no node for a bracket. Its place follows from the nodes that precede it.
    let mut tree = Tree::new();
    let mut parts = Vec::new();
    let mut start = 0;
    for at in brackets {
        let before = Layout::resolve(tables, &descriptors[..at]);
        let end = before.map_err(|_| ErrorKind::NestedBracket)?.nodes().len();
        parts.extend(add_nodes(&layout.nodes()[start..end], &mut tree)?);
        parts.push(Part::Bracket(descriptors[at]));
        start = end;
    }
    parts.extend(add_nodes(&layout.nodes()[start..], &mut tree)?);
    Ok(Tree { parts, ..tree })
}

/// The tree of one sequence, unless it would change the descriptors that follow it.
pub(super) fn of_sequence(sequence: Descriptor, tables: &Tables) -> Option<Tree<Encoding>> {
    const PROBE: Descriptor = Descriptor::new(0, 12, 1);
    let layout = Layout::resolve(tables, &[PROBE, sequence, PROBE]).ok()?;
    let [before, node, after] = layout.nodes() else { return None };
    let mut tree = Tree::new();
    tree.parts = add_nodes(std::slice::from_ref(node), &mut tree).ok()?;
    (before == after).then_some(tree)
}

fn add_nodes(nodes: &[Node], tree: &mut Tree<Encoding>) -> Result<Vec<Part>, ErrorKind> {
    let mut parts = Vec::new();
    for node in nodes {
        match node {
            Node::Field(field) => parts.extend(add_field(field, tree)?),
            Node::Sequence { descriptor, nodes } => {
                let members = add_nodes(nodes, tree)?;
                if !members.is_empty() {
                    parts.push(Part::Sequence { descriptor: *descriptor, members });
                }
            }
            Node::Replication { count, body } => {
                let count = match *count {
                    BufrCount::Fixed(count) => Count::Fixed(count),
                    BufrCount::Delayed { width_bits } => {
                        let storage = Encoding::Number(Format::counter(width_bits));
                        Count::Delayed { site: tree.add(COUNT, None, storage) }
                    }
                    BufrCount::Repetition { .. } => {
                        let descriptor = node.factor().unwrap_or(COUNT);
                        return Err(ErrorKind::NotInCrex {
                            descriptor,
                            what: "delayed repetition",
                        });
                    }
                };
                let body = add_nodes(body, tree)?;
                match (count, body.is_empty()) {
                    (_, false) => parts.push(Part::Replication { count, body }),
                    (Count::Fixed(_), true) => {}
                    (Count::Delayed { .. }, true) => return Err(ErrorKind::EmptyReplication),
                }
            }
            Node::Bitmap(operator) => {
                let descriptor = descriptor_of(*operator);
                return Err(ErrorKind::NotInCrex { descriptor, what: "bitmaps" });
            }
        }
    }
    Ok(parts)
}

fn add_field(field: &Field, tree: &mut Tree<Encoding>) -> Result<Option<Part>, ErrorKind> {
    let Field { descriptor, encoding, .. } = *field;
    let what = match encoding {
        // The values that it applies to are exact without it.
        Encoding::NewReference { .. } => return Ok(None),
        Encoding::Associated { .. } => "associated fields",
        Encoding::BitmapBit | Encoding::Marker { .. } => "bitmaps",
        Encoding::Inserted { .. } => {
            return Ok(Some(Part::Value { site: tree.add(descriptor, None, encoding) }));
        }
        _ if descriptor.y() == 21 && descriptor.x() == 31 => "associated fields",
        _ if descriptor.x() == 31 => "class 31",
        _ if descriptor.is_local() || field.element.is_none() => "widths for local elements",
        _ => {
            let site = tree.add(descriptor, field.element.clone(), encoding);
            return Ok(Some(Part::Value { site }));
        }
    };
    Err(ErrorKind::NotInCrex { descriptor, what })
}

fn descriptor_of(operator: BitmapOperator) -> Descriptor {
    let (x, y) = match operator {
        BitmapOperator::Quality => (22, 0),
        BitmapOperator::Substituted => (23, 0),
        BitmapOperator::Statistics => (24, 0),
        BitmapOperator::Differences => (25, 0),
        BitmapOperator::Replaced => (32, 0),
        BitmapOperator::CancelBackReferences => (35, 0),
        BitmapOperator::Keep => (36, 0),
        BitmapOperator::Reuse => (37, 0),
        BitmapOperator::CancelReuse => (37, 255),
    };
    Descriptor::new(2, x, y)
}
