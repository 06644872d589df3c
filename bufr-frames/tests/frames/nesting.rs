//! What a query must give, worked out from the nesting that `bufr dump` shows.
//!
//! It shares nothing with the plans: it builds the tree of each subset, and searches that.

use std::collections::BTreeSet;

use bufr_dynamic::{Datum, Decoder, Event, Subset};
use bufr_frames::{Cell, Field, FrameReader, Query, Rows};
use bufr_runtime::{Count, Descriptor, Encoding, Message, print};
use bufr_tables::Node;

/// Of a larger message, only the first subsets are compared, because a debug build is slow.
pub const MAX_VALUES_IN_TREES: usize = 5000;

/// A value as text, or `None` if it is missing.
type Text = Option<String>;
type Table = Vec<Vec<Text>>;

/// A subset or one pass of a replication, with the passes in it.
#[derive(Default)]
struct Item {
    /// In wire order, each with whether it is the item's own.
    values: Vec<(Descriptor, Text, bool)>,
    /// Each with how many copies it stands for.
    passes: Vec<(usize, Item)>,
}

fn text_of(datum: Datum<'_>) -> Text {
    match datum {
        Datum::Missing => None,
        Datum::Number(number) => Some(number.to_string()),
        Datum::Text(octets) => Some(print::text(octets).into_owned()),
    }
}

fn tree_of(subset: Subset<'_>) -> Item {
    let mut open = vec![(1, Item::default())];
    let mut are_passes = Vec::new();
    let visit = |event| {
        match event {
            Event::Value(value) => {
                let depth = open.len() - 1;
                for (level, (_, item)) in open.iter_mut().enumerate() {
                    item.values.push((value.descriptor(), text_of(value.datum()), level == depth));
                }
            }
            Event::Sequence(_) => are_passes.push(false),
            Event::Pass { .. } | Event::Repetition { .. } => {
                let copies = if let Event::Repetition { count } = event { count } else { 1 };
                open.push((copies, Item::default()));
                are_passes.push(true);
            }
            _ if are_passes.pop() == Some(true) => {
                let pass = open.pop().unwrap();
                open.last_mut().unwrap().1.passes.push(pass);
            }
            _ => {}
        }
        Ok::<(), ()>(())
    };
    subset.walk(visit).unwrap();
    open.pop().unwrap().1
}

impl Item {
    fn nth(&self, descriptor: Descriptor, index: usize) -> Text {
        self.values.iter().filter(|it| it.0 == descriptor).nth(index)?.1.clone()
    }

    fn own(&self, descriptor: Descriptor) -> Option<Text> {
        Some(self.values.iter().find(|it| it.0 == descriptor && it.2)?.1.clone())
    }

    /// A row for each item that has the last of `fields`, with the others from the items around it.
    fn rows(&self, fields: &[Descriptor], around: &[Text], rows: &mut Table) {
        let own = |(&field, outer): (&Descriptor, &Text)| self.own(field).unwrap_or(outer.clone());
        let row: Vec<_> = fields.iter().zip(around).map(own).collect();
        if self.own(fields[fields.len() - 1]).is_some() {
            return rows.push(row);
        }
        for (copies, pass) in &self.passes {
            (0..*copies).for_each(|_| pass.rows(fields, &row, rows));
        }
    }
}

/// For the subset and each replication, its own descriptors and those of the scopes around it.
#[derive(Default)]
struct Outline {
    /// Each descriptor with the number of the scope that has it.
    all: Vec<(Descriptor, usize)>,
    /// For each scope that can have several items, the scopes from the subset to itself.
    ways: Vec<Vec<usize>>,
    scopes: usize,
}

impl Outline {
    fn add(&mut self, nodes: &[Node], way: &[usize]) {
        let scope = way[way.len() - 1];
        for node in nodes {
            self.all.extend(node.factor().map(|factor| (factor, scope)));
            match node {
                Node::Field(field) if matches!(field.encoding, Encoding::NewReference { .. }) => {}
                Node::Field(field) => self.all.push((field.descriptor, scope)),
                Node::Sequence { nodes, .. } => self.add(nodes, way),
                Node::Replication { count, body } => {
                    self.scopes += 1;
                    let inner = [way, &[self.scopes]].concat();
                    if !matches!(count, Count::Fixed(..2) | Count::Delayed { width_bits: 1 }) {
                        self.ways.push(inner.clone());
                    }
                    self.add(body, &inner);
                }
                Node::Bitmap(_) => {}
            }
        }
    }

    /// The descriptors that `scope` has and no other scope has.
    fn only_in(&self, scope: usize) -> Vec<Descriptor> {
        let of = |is_own: bool| -> BTreeSet<_> {
            self.all.iter().filter(|it| (it.1 == scope) == is_own).map(|it| it.0).collect()
        };
        of(true).difference(&of(false)).copied().collect()
    }
}

/// Compares several queries of `message` with its nesting, and returns how many cells agreed.
///
/// `earlier` has the messages that carry its tables.
pub fn check(
    new_decoder: &dyn Fn() -> Decoder,
    earlier: &[Message<'_>],
    message: &Message<'_>,
    name: &str,
) -> usize {
    let mut decoder = new_decoder();
    earlier.iter().for_each(|tables| _ = decoder.decode(tables));
    let decoded = decoder.decode(message).unwrap();
    let values_a_subset = decoded.len() / message.subsets().max(1);
    let compared = (MAX_VALUES_IN_TREES / values_a_subset.max(1)).max(2);
    let trees: Vec<_> = decoded.subsets().take(compared).map(tree_of).collect();
    let mut outline = Outline::default();
    outline.add(decoded.layout().nodes(), &[0]);
    let tables = decoded.tables().clone();
    // 2 06 lets descriptors pass that no table has, and that therefore cannot be asked for.
    outline.all.retain(|&(it, _)| it.f() == 2 || tables.element(it).is_some());

    let mut cells = 0;
    let mut compare = |fields: Vec<String>, rows: Rows, expected: Table| {
        let query = Query::new(
            fields
                .iter()
                .map(String::as_str)
                .chain(["subsetNumber"])
                .map(|it| it.parse::<Field>().unwrap()),
        )
        .with_rows(rows);
        let mut reader = FrameReader::with_decoder(query, new_decoder()).unwrap();
        earlier.iter().for_each(|tables| _ = reader.push(tables, 0));
        reader.take();
        reader.push(message, 1).unwrap_or_else(|error| panic!("{name}: {fields:?}: {error}"));
        let frame = reader.take();
        let subsets = frame.column("subsetNumber").unwrap();
        let is_compared = |&row: &usize| matches!(subsets.get(row), Some(Cell::Integer(it)) if it as usize <= compared);
        assert_eq!(
            (0..frame.rows()).take_while(is_compared).count(),
            expected.len(),
            "{name}: {fields:?}"
        );
        for (row, cells) in expected.iter().enumerate() {
            for (column, cell) in frame.columns().iter().zip(cells) {
                let found = column.get(row).map(|cell| cell.to_string());
                assert_eq!(
                    &found,
                    cell,
                    "{name}: row {row} of {} in {fields:?}",
                    column.info().name()
                );
            }
        }
        cells += expected.len() * fields.len();
    };

    let all: Vec<_> =
        outline.all.iter().map(|it| it.0).collect::<BTreeSet<_>>().into_iter().collect();
    // One wide or data-dependent field sends a whole query to the value-by-value reader, so a few
    // narrow queries give the column engine its turn.
    for fields in all.chunks(all.len().div_ceil(3).max(1)) {
        let firsts = trees.iter().map(|tree| fields.iter().map(|&it| tree.nth(it, 0)).collect());
        compare(fields.iter().map(Descriptor::to_string).collect(), Rows::Subset, firsts.collect());
    }
    if !all.is_empty() {
        let thirds = trees.iter().map(|tree| all.iter().map(|&it| tree.nth(it, 2)).collect());
        compare(
            all.iter().map(|it| format!("#3#{it}")).collect(),
            Rows::Innermost,
            thirds.collect(),
        );
    }
    for way in &outline.ways {
        if outline.only_in(way[way.len() - 1]).is_empty() {
            continue;
        }
        let fields: Vec<_> = way.iter().flat_map(|&scope| outline.only_in(scope)).collect();
        let mut rows = Table::new();
        trees.iter().for_each(|tree| tree.rows(&fields, &vec![None; fields.len()], &mut rows));
        compare(fields.iter().map(Descriptor::to_string).collect(), Rows::Innermost, rows);
    }
    cells
}
