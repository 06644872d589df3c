//! A layout as a table of offsets, widths and ranks.

use std::collections::BTreeMap;

use bufr_runtime::{BitmapOperator, Count, Descriptor, Encoding, Format};
use bufr_tables::{Field, Layout, Node, Tables};

use super::aligned;
use crate::dump::OperatorNames;

const HEADER: [&str; 8] =
    ["offset", "bits", "scale", "reference", "unit", "rank", "descriptor", "name"];

type Row = [String; HEADER.len()];
/// How often each descriptor occurs.
type Occurrences = BTreeMap<Descriptor, u64>;

pub fn lines(layout: &Layout, tables: &Tables) -> Vec<String> {
    let mut table = Listing {
        tables,
        rows: vec![HEADER.map(String::from)],
        offset: Offset::default(),
        seen: Occurrences::new(),
        loops: Vec::new(),
        labels: vec![0],
        depth: 0,
    };
    table.nodes(layout.nodes());
    let mut lines = aligned(&table.rows);
    if let Offset { bits, is_relative: false } = table.offset {
        lines.push(format!("{bits} bits in all"));
    }
    lines
}

/// Counts from the start of the subset, or else from the latest point that depends on the data.
#[derive(Clone, Copy, Default)]
struct Offset {
    bits: u64,
    is_relative: bool,
}

const AFTER_DATA: Offset = Offset { bits: 0, is_relative: true };

struct FixedLoop {
    passes: u64,
    each_pass: Occurrences,
}

/// What a row says about a value, apart from how it is stored.
struct Label<'a> {
    descriptor: Descriptor,
    name: &'a str,
    unit: &'a str,
    rank: String,
}

/// The rows so far, and where the walk through the layout stands.
struct Listing<'a> {
    tables: &'a Tables,
    rows: Vec<Row>,
    offset: Offset,
    seen: Occurrences,
    /// The enclosing fixed replications, outermost first.
    loops: Vec<FixedLoop>,
    /// How many replications have begun at each level of nesting.
    labels: Vec<usize>,
    depth: usize,
}

impl Listing<'_> {
    fn nodes(&mut self, nodes: &[Node]) {
        for node in nodes {
            match node {
                Node::Field(field) => self.field(field),
                // The label of a factor, which its replication shows.
                Node::Sequence { descriptor, .. } if descriptor.f() == 0 => {}
                Node::Sequence { descriptor, nodes } => {
                    let title = self.tables.sequence(*descriptor).map(|it| it.name.clone());
                    self.heading(descriptor.to_string(), &title.unwrap_or_default());
                    self.inside(nodes);
                }
                Node::Replication { count, body } => self.replication(*count, node.factor(), body),
                Node::Bitmap(operator) => {
                    let (descriptor, meaning) = bitmap_operator(*operator);
                    self.heading(descriptor.into(), meaning);
                }
            }
        }
    }

    fn inside(&mut self, nodes: &[Node]) {
        self.depth += 1;
        self.nodes(nodes);
        self.depth -= 1;
    }

    fn heading(&mut self, descriptor: String, name: &str) {
        let mut row = Row::default();
        let [.., descriptor_cell, name_cell] = &mut row;
        *descriptor_cell = descriptor;
        *name_cell = "  ".repeat(self.depth) + name;
        self.rows.push(row);
    }

    fn replication(&mut self, count: Count, factor: Option<Descriptor>, body: &[Node]) {
        if let Some(begun) = self.labels.last_mut() {
            *begun += 1;
        }
        let label = self.labels.iter().map(usize::to_string).collect::<Vec<_>>().join(".");
        let how_often = match count {
            Count::Fixed(passes) => format!("{passes} times"),
            Count::Delayed { .. } => format!("0 to {} times", count.max()),
            Count::Repetition { .. } => format!("stored once for 0 to {} times", count.max()),
        };
        if let Some(descriptor) = factor {
            let element = self.tables.element(descriptor);
            let name = element.as_ref().map_or("", |element| &element.name);
            let label = Label { descriptor, name, unit: "", rank: self.ranks(descriptor) };
            self.value(label, Encoding::Number(Format::counter(count.width_bits())));
        }
        self.heading(String::new(), &format!("replication \"{label}\", {how_often}"));
        self.labels.push(0);
        if let Count::Fixed(passes) = count {
            self.fixed(passes.into(), body);
        } else {
            self.offset = AFTER_DATA;
            self.inside(body);
            self.offset = AFTER_DATA;
        }
        self.labels.pop();
    }

    /// Shows the first pass, and accounts for the others.
    fn fixed(&mut self, passes: u64, body: &[Node]) {
        let mut each_pass = Occurrences::new();
        let width_bits = measure(body, 1, &mut each_pass);
        self.loops.push(FixedLoop { passes, each_pass });
        self.inside(body);
        let later = |once: u64| once.saturating_mul(passes.saturating_sub(1));
        let each_pass = self.loops.pop().map(|ended| ended.each_pass).unwrap_or_default();
        for (descriptor, once) in each_pass {
            add(self.seen.entry(descriptor).or_default(), later(once));
        }
        match width_bits {
            Some(width_bits) => add(&mut self.offset.bits, later(width_bits)),
            None => self.offset = AFTER_DATA,
        }
    }

    fn field(&mut self, field: &Field) {
        let element = field.element.as_deref();
        let name = element.map_or(OperatorNames::of(field.descriptor).name, |it| &it.name);
        let unit = element.map_or("", |it| &it.unit);
        if let Encoding::NewReference { .. } = field.encoding {
            let name = format!("New reference value for: {name}");
            let label =
                Label { descriptor: field.descriptor, name: &name, unit: "", rank: String::new() };
            return self.value(label, field.encoding);
        }
        let rank = self.ranks(field.descriptor);
        self.value(Label { descriptor: field.descriptor, name, unit, rank }, field.encoding);
    }

    /// The ranks of the next occurrence, through all passes of the enclosing fixed replications.
    fn ranks(&mut self, descriptor: Descriptor) -> String {
        let seen = self.seen.entry(descriptor).or_default();
        add(seen, 1);
        let first = *seen;
        let mut second = first;
        let mut last = first;
        // The innermost loop comes last, and so decides where the second occurrence is.
        for fixed in self.loops.iter().filter(|fixed| fixed.passes > 1) {
            let stride = fixed.each_pass[&descriptor];
            second = first.saturating_add(stride);
            add(&mut last, stride.saturating_mul(fixed.passes - 1));
        }
        match (second == first, last == second) {
            (true, _) => first.to_string(),
            (false, true) => format!("{first},{second}"),
            (false, false) => format!("{first},{second}..{last}"),
        }
    }

    fn value(&mut self, label: Label<'_>, encoding: Encoding) {
        let (scale, reference) = match encoding {
            Encoding::Number(format) => (format.scale.to_string(), format.reference.to_string()),
            Encoding::Rebased { scale, .. } => (scale.to_string(), "in data".into()),
            _ => Default::default(),
        };
        let sign = if self.offset.is_relative { "+" } else { "" };
        self.rows.push([
            format!("{sign}{}", self.offset.bits),
            width_bits(encoding).map_or("varies".into(), |bits| bits.to_string()),
            scale,
            reference,
            label.unit.into(),
            label.rank,
            label.descriptor.to_string(),
            "  ".repeat(self.depth) + label.name,
        ]);
        match width_bits(encoding) {
            Some(width_bits) => add(&mut self.offset.bits, width_bits),
            None => self.offset = AFTER_DATA,
        }
    }
}

fn add(sum: &mut u64, more: u64) {
    *sum = sum.saturating_add(more);
}

/// Counts the descriptors in `nodes`, `times` each, and gives the width of the nodes if it is fixed.
fn measure(nodes: &[Node], times: u64, occurrences: &mut Occurrences) -> Option<u64> {
    let mut total = Some(0u64);
    for node in nodes {
        let bits = match node {
            Node::Field(field) => {
                if !matches!(field.encoding, Encoding::NewReference { .. }) {
                    add(occurrences.entry(field.descriptor).or_default(), times);
                }
                width_bits(field.encoding)
            }
            Node::Sequence { nodes, .. } => measure(nodes, times, occurrences),
            Node::Replication { count, body } => match node.factor() {
                Some(factor) => {
                    add(occurrences.entry(factor).or_default(), times);
                    measure(body, times, occurrences);
                    None
                }
                None => {
                    let passes = count.max() as u64;
                    let once = measure(body, times.saturating_mul(passes), occurrences);
                    once.map(|once| once.saturating_mul(passes))
                }
            },
            Node::Bitmap(_) => Some(0),
        };
        total = total.zip(bits).map(|(total, bits)| total.saturating_add(bits));
    }
    total
}

fn width_bits(encoding: Encoding) -> Option<u64> {
    (!matches!(encoding, Encoding::Marker { .. })).then(|| encoding.width_bits() as u64)
}

fn bitmap_operator(operator: BitmapOperator) -> (&'static str, &'static str) {
    match operator {
        BitmapOperator::Quality => ("222000", "Quality values follow"),
        BitmapOperator::Substituted => ("223000", "Substituted values follow"),
        BitmapOperator::Statistics => ("224000", "First-order statistics follow"),
        BitmapOperator::Differences => ("225000", "Differences follow"),
        BitmapOperator::Replaced => ("232000", "Replaced or retained values follow"),
        BitmapOperator::CancelBackReferences => ("235000", "Cancel the back references"),
        BitmapOperator::Keep => ("236000", "Keep the bitmap that follows"),
        BitmapOperator::Reuse => ("237000", "Use the kept bitmap"),
        BitmapOperator::CancelReuse => ("237255", "Forget the kept bitmap"),
    }
}
