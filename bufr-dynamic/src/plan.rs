//! A layout prepared for running: sequences flattened, and neighbouring numbers merged into runs.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use bufr_runtime::{BitmapOperator, Count, Descriptor, Encoding, Format};
use bufr_tables::{Element, Field, Layout, Node, Tables};

use crate::Warning;

/// How a value is stored, once the data has had its say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Storage {
    Number(Format),
    Text { len_octets: u16 },
}

/// A place in the layout that holds a value: a field or a delayed count.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub descriptor: Descriptor,
    pub element: Option<Arc<Element>>,
    pub storage: Storage,
    /// Whether bitmaps count it.
    pub is_item: bool,
}

/// One thing for the interpreter to do. A `site` is an index into [`Plan::sites`].
#[derive(Debug)]
pub(crate) enum Instruction {
    /// Read numbers of fixed format, `width_bits` in all.
    Numbers { sites: Range<u32>, width_bits: usize },
    /// Read a text.
    Text { site: u32 },
    /// Read one bit of a bitmap.
    BitmapBit { site: u32 },
    /// Tie the next value, which is of class 33, to the item that a bitmap selects.
    TieQuality,
    /// Read a value that is stored like the item that a bitmap selects.
    Marker { site: u32, difference: bool },
    /// Read the new reference of `descriptor` into `slot`.
    NewReference { descriptor: Descriptor, slot: u16, width_bits: u8 },
    /// Read a number with the reference in `slot`.
    Rebased { site: u32, format: Format, slot: u16 },
    /// Open, keep, reuse or cancel a bitmap.
    Operator(BitmapOperator),
    /// Repeat `body`.
    Fixed { passes: u16, body: Vec<Instruction> },
    /// Read a count, and repeat `body`.
    Delayed { site: u32, count: Count, body: Vec<Instruction> },
    /// Count the passes of replications that have nothing in them against the limit.
    Idle { passes: usize },
}

/// All that can be worked out from a message's tables and descriptors, without its data.
#[derive(Debug)]
pub(crate) struct Plan {
    pub layout: Layout,
    pub tables: Tables,
    pub warnings: Vec<Warning>,
    pub instructions: Vec<Instruction>,
    pub sites: Vec<Site>,
    /// How many elements get a new reference.
    pub slots: usize,
    /// The number of nodes, as a measure of memory.
    pub weight: usize,
    /// The nodes that yield values; see `outline`.
    pub outline: OnceLock<Vec<Node>>,
}

impl Plan {
    pub fn new(layout: Layout, tables: Tables, warnings: Vec<Warning>) -> Self {
        let mut planner =
            Planner { tables: &tables, sites: Vec::new(), slots: 0, weight: 0, has_quality: false };
        let mut instructions = Vec::new();
        planner.nodes(layout.nodes(), &mut instructions);
        let Planner { sites, slots, weight, .. } = planner;
        let outline = OnceLock::new();
        Self { layout, tables, warnings, instructions, sites, slots, weight, outline }
    }
}

struct Planner<'a> {
    tables: &'a Tables,
    sites: Vec<Site>,
    slots: usize,
    weight: usize,
    /// Whether 2 22 000 can have come before.
    has_quality: bool,
}

impl Planner<'_> {
    fn nodes(&mut self, nodes: &[Node], out: &mut Vec<Instruction>) {
        self.weight += nodes.len();
        for node in nodes {
            match node {
                Node::Field(field) => {
                    if self.has_quality && is_quality_value(field) {
                        out.push(Instruction::TieQuality);
                    }
                    append(out, self.field(field));
                }
                Node::Sequence { nodes, .. } => self.nodes(nodes, out),
                Node::Replication { count, body } => {
                    append(out, self.replication(*count, node.factor(), body));
                }
                Node::Bitmap(operator) => {
                    self.has_quality |= *operator == BitmapOperator::Quality;
                    out.push(Instruction::Operator(*operator));
                }
            }
        }
    }

    fn replication(
        &mut self,
        count: Count,
        factor: Option<Descriptor>,
        nodes: &[Node],
    ) -> Instruction {
        let site = factor.map(|descriptor| {
            let storage = Storage::Number(Format::counter(count.width_bits()));
            let element = self.tables.element(descriptor);
            self.add(Site { descriptor, element, storage, is_item: true })
        });
        // In later passes, the start of the body follows its end.
        self.has_quality = self.has_quality || announces_quality(nodes);
        let mut body = Vec::new();
        self.nodes(nodes, &mut body);
        if body.is_empty() {
            body.push(Instruction::Idle { passes: 1 });
        }
        match (site, &body[..]) {
            (Some(site), _) => Instruction::Delayed { site, count, body },
            (None, [Instruction::Idle { passes }]) => {
                Instruction::Idle { passes: passes.saturating_mul(count.max()) }
            }
            (None, _) => Instruction::Fixed { passes: count.max() as u16, body },
        }
    }

    fn add(&mut self, site: Site) -> u32 {
        self.sites.push(site);
        self.sites.len() as u32 - 1
    }

    fn field(&mut self, field: &Field) -> Instruction {
        let Field { descriptor, encoding, .. } = *field;
        let storage = match encoding {
            Encoding::NewReference { slot, width_bits } => {
                self.slots = self.slots.max(usize::from(slot) + 1);
                return Instruction::NewReference { descriptor, slot, width_bits };
            }
            Encoding::Number(format) => Storage::Number(format),
            Encoding::Rebased { width_bits, scale, .. } => {
                Storage::Number(Format::new(width_bits, scale, 0))
            }
            Encoding::Text { len_octets } | Encoding::Inserted { len_octets } => {
                Storage::Text { len_octets }
            }
            Encoding::Associated { width_bits } => Storage::Number(Format::counter(width_bits)),
            // A marker's storage comes from its item.
            Encoding::BitmapBit | Encoding::Marker { .. } => Storage::Number(Format::counter(1)),
        };
        let element = field.element.clone();
        let site = self.add(Site { descriptor, element, storage, is_item: descriptor.f() == 0 });
        match (encoding, storage) {
            (Encoding::BitmapBit, _) => Instruction::BitmapBit { site },
            (Encoding::Marker { difference }, _) => Instruction::Marker { site, difference },
            (Encoding::Rebased { slot, .. }, Storage::Number(format)) => {
                Instruction::Rebased { site, format, slot }
            }
            (_, Storage::Text { .. }) => Instruction::Text { site },
            (_, Storage::Number(format)) => {
                Instruction::Numbers { sites: site..site + 1, width_bits: format.width_bits.into() }
            }
        }
    }
}

/// Appends `next`, or merges it into the instruction before it.
fn append(instructions: &mut Vec<Instruction>, next: Instruction) {
    match (instructions.last_mut(), next) {
        (
            Some(Instruction::Numbers { sites, width_bits }),
            Instruction::Numbers { sites: more_sites, width_bits: more_bits },
        ) => {
            sites.end = more_sites.end;
            *width_bits += more_bits;
        }
        (Some(Instruction::Idle { passes }), Instruction::Idle { passes: more }) => {
            *passes = passes.saturating_add(more);
        }
        (_, next) => instructions.push(next),
    }
}

fn is_quality_value(field: &Field) -> bool {
    let is_of_class_33 = field.descriptor.f() == 0 && field.descriptor.x() == 33;
    is_of_class_33 && !matches!(field.encoding, Encoding::NewReference { .. })
}

/// Whether 2 22 000 is among `nodes`, at any depth.
fn announces_quality(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| match node {
        Node::Bitmap(operator) => *operator == BitmapOperator::Quality,
        Node::Sequence { nodes, .. } | Node::Replication { body: nodes, .. } => {
            announces_quality(nodes)
        }
        Node::Field(_) => false,
    })
}
