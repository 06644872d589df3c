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

#[derive(Debug)]
pub(crate) enum Step {
    /// Numbers of fixed format, `width_bits` in all.
    Numbers {
        sites: Range<u32>,
        width_bits: usize,
    },
    Text {
        site: u32,
    },
    BitmapBit {
        site: u32,
    },
    /// A class 33 element that may belong to an earlier one.
    Quality {
        site: u32,
    },
    Marker {
        site: u32,
        difference: bool,
    },
    NewReference {
        descriptor: Descriptor,
        slot: u16,
        width_bits: u8,
    },
    Rebased {
        site: u32,
        format: Format,
        slot: u16,
    },
    Operator(BitmapOperator),
    Fixed {
        passes: u16,
        body: Vec<Step>,
    },
    Delayed {
        site: u32,
        count: Count,
        body: Vec<Step>,
    },
    /// Passes of replications that have nothing in them.
    Idle {
        passes: usize,
    },
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub layout: Layout,
    pub tables: Tables,
    pub warnings: Vec<Warning>,
    pub steps: Vec<Step>,
    pub sites: Vec<Site>,
    pub slots: usize,
    /// The number of nodes, as a measure of memory.
    pub weight: usize,
    /// The nodes that yield values; see `outline`.
    pub outline: OnceLock<Vec<Node>>,
}

impl Plan {
    pub fn new(layout: Layout, tables: Tables, warnings: Vec<Warning>) -> Self {
        let mut builder =
            Builder { tables: &tables, sites: Vec::new(), slots: 0, weight: 0, quality: false };
        let mut steps = Vec::new();
        builder.nodes(layout.nodes(), &mut steps);
        let Builder { sites, slots, weight, .. } = builder;
        Self { layout, tables, warnings, steps, sites, slots, weight, outline: OnceLock::new() }
    }
}

struct Builder<'a> {
    tables: &'a Tables,
    sites: Vec<Site>,
    slots: usize,
    weight: usize,
    /// Whether 2 22 000 has been seen.
    quality: bool,
}

impl Builder<'_> {
    fn nodes(&mut self, nodes: &[Node], steps: &mut Vec<Step>) {
        self.weight += nodes.len();
        for node in nodes {
            let step = match node {
                Node::Field(field) => self.field(field),
                Node::Replication { count, body } => self.replication(*count, node.factor(), body),
                Node::Bitmap(operator) => {
                    self.quality |= *operator == BitmapOperator::Quality;
                    Step::Operator(*operator)
                }
                Node::Sequence { nodes, .. } => {
                    self.nodes(nodes, steps);
                    continue;
                }
            };
            match (steps.last_mut(), step) {
                (
                    Some(Step::Numbers { sites, width_bits }),
                    Step::Numbers { sites: next, width_bits: more },
                ) => (sites.end, *width_bits) = (next.end, *width_bits + more),
                (Some(Step::Idle { passes }), Step::Idle { passes: more }) => {
                    *passes = passes.saturating_add(more);
                }
                (_, step) => steps.push(step),
            }
        }
    }

    fn replication(&mut self, count: Count, factor: Option<Descriptor>, nodes: &[Node]) -> Step {
        let site = factor.map(|descriptor| {
            let storage = Storage::Number(Format::counter(count.width_bits()));
            let element = self.tables.element(descriptor);
            self.add(Site { descriptor, element, storage, is_item: true })
        });
        let mut body = Vec::new();
        self.nodes(nodes, &mut body);
        if body.is_empty() {
            body.push(Step::Idle { passes: 1 });
        }
        match (site, &body[..]) {
            (Some(site), _) => Step::Delayed { site, count, body },
            (None, [Step::Idle { passes }]) => {
                Step::Idle { passes: passes.saturating_mul(count.max()) }
            }
            (None, _) => Step::Fixed { passes: count.max() as u16, body },
        }
    }

    fn add(&mut self, site: Site) -> u32 {
        self.sites.push(site);
        self.sites.len() as u32 - 1
    }

    fn field(&mut self, field: &Field) -> Step {
        let Field { descriptor, encoding, .. } = *field;
        let storage = match encoding {
            Encoding::NewReference { slot, width_bits } => {
                self.slots = self.slots.max(usize::from(slot) + 1);
                return Step::NewReference { descriptor, slot, width_bits };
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
        let is_quality = self.quality && (descriptor.f(), descriptor.x()) == (0, 33);
        match (encoding, storage) {
            (Encoding::BitmapBit, _) => Step::BitmapBit { site },
            (Encoding::Marker { difference }, _) => Step::Marker { site, difference },
            (Encoding::Rebased { slot, .. }, Storage::Number(format)) => {
                Step::Rebased { site, format, slot }
            }
            _ if is_quality => Step::Quality { site },
            (_, Storage::Text { .. }) => Step::Text { site },
            (_, Storage::Number(format)) => {
                Step::Numbers { sites: site..site + 1, width_bits: format.width_bits.into() }
            }
        }
    }
}
