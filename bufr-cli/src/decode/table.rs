//! Tidy tables: one row for each item of a block, beside the fields of all that encloses it.

use std::ops::{Range, RangeInclusive};

use bufr_runtime::schema::{FieldSchema, Member, ReplicationSchema, Schema};
use bufr_runtime::{Decimal, Descriptor, Encoding, Format};

use super::fields::Selector;
use crate::compiled::{Cell, Record, Template};

/// The block with one row for each subset.
pub const SUBSETS: &str = "subsets";

/// One item of a replication that also gets columns in the row around it, found by a `key`.
struct Lift {
    sequence: Descriptor,
    key: Descriptor,
    values: RangeInclusive<i64>,
    prefix: &'static str,
}

const LIFTS: [Lift; 4] = {
    const fn signal(values: RangeInclusive<i64>, prefix: &'static str) -> Lift {
        let (sequence, key) = (Descriptor::new(3, 10, 26), Descriptor::new(0, 2, 121));
        Lift { sequence, key, values, prefix }
    }
    let (sequence, key) = (Descriptor::new(3, 7, 22), Descriptor::new(0, 7, 21));
    [
        signal(0..=0, ""),
        // Producers round 1.575 GHz either way.
        signal(1_500_000_000..=1_600_000_000, "l1_"),
        signal(1_200_000_000..=1_200_000_000, "l2_"),
        Lift { sequence, key, values: 90..=90, prefix: "zenith_" },
    ]
};

#[derive(Clone, Copy, PartialEq)]
pub enum ColumnType {
    Integer,
    Decimal,
    Text,
    /// Milliseconds since 1970.
    Time,
}

#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub kind: ColumnType,
    /// `None` for the numbers of a row and its time.
    pub field: Option<&'static FieldSchema>,
    /// The replications that enclose the field.
    around: Vec<&'static str>,
    /// 0 if it is the same throughout a subset, and one more for each replication that makes rows.
    pub depth: usize,
    /// Its place among the cells of all columns, chosen or not.
    slot: usize,
}

impl Column {
    /// The inner replication of which this column shows one item.
    pub fn lifted_from(&self) -> Option<&'static str> {
        self.around.get(self.depth).copied()
    }

    /// The columns that start every table.
    pub fn leading() -> [Self; 3] {
        [
            (0, "message", ColumnType::Integer),
            (1, "subset", ColumnType::Integer),
            (2, "time", ColumnType::Time),
        ]
        .map(|(slot, name, kind)| Self {
            name: name.into(),
            kind,
            field: None,
            around: Vec::new(),
            depth: 0,
            slot,
        })
    }
}

pub struct Table {
    pub block: String,
    pub columns: Vec<Column>,
    steps: Vec<Step>,
    slots: usize,
}

enum Step {
    /// Fields that follow each other.
    Values { slots: Range<usize> },
    /// A replication that is not on the way to the block.
    Aside(Vec<Lifted>),
    /// The block, or a replication that encloses it.
    Rows { index_slot: usize, item: Vec<Step> },
}

struct Lifted {
    key_offset: usize,
    /// At the key's own scale.
    mantissas: RangeInclusive<i128>,
    slots: Range<usize>,
}

impl Table {
    /// One table for each block of `template`, `subsets` first.
    pub fn all(template: &'static Template) -> Vec<Self> {
        let mut blocks = vec![Vec::new()];
        find_blocks(template.schema, &[], &mut blocks);
        let own_name =
            |lists: &[&ReplicationSchema]| lists.last().map_or(SUBSETS, |list| list.name);
        let table = |lists: &Vec<&'static ReplicationSchema>| {
            let block =
                match blocks.iter().filter(|other| own_name(other) == own_name(lists)).count() {
                    1 => own_name(lists).to_owned(),
                    _ => lists.iter().map(|list| list.name).collect::<Vec<_>>().join("."),
                };
            Builder::table(template, block, lists)
        };
        blocks.iter().map(table).collect()
    }

    /// The table with only the chosen columns, in their order; or the selector that finds none.
    pub fn choose(mut self, selectors: &[Selector]) -> Result<Self, &Selector> {
        let mut chosen: Vec<Column> = Vec::new();
        for selector in selectors {
            let is_named = self.columns.iter().any(|column| column.name == selector.name);
            let matches = |column: &&Column| match column.field {
                Some(field) if !is_named => selector.matches(&column.around, field),
                _ => column.name == selector.name,
            };
            self.columns.iter().find(matches).ok_or(selector)?;
            for column in self.columns.iter().filter(matches) {
                if chosen.iter().all(|other| other.slot != column.slot) {
                    chosen.push(column.clone());
                }
            }
        }
        if !selectors.is_empty() {
            self.columns = chosen;
        }
        Ok(self)
    }

    /// Calls `emit` with each row. `leading` is the message, subset and time.
    pub fn rows(
        &self,
        leading: [Cell; 3],
        record: &Record,
        row: &mut Row,
        emit: &mut dyn FnMut(&Row),
    ) {
        // Every slot is filled before a row is emitted, so what the last row left does no harm.
        row.slots.resize(self.slots, Cell::Missing);
        row.slots[..3].copy_from_slice(&leading);
        fill(&self.steps, &record.cells, row, emit);
    }
}

/// The cells of all columns, chosen or not.
#[derive(Default)]
pub struct Row {
    slots: Vec<Cell>,
}

impl Row {
    #[inline]
    pub fn cell(&self, column: &Column) -> &Cell {
        &self.slots[column.slot]
    }
}

/// Emits the rows of the item that starts `cells`, and returns how many cells it has.
fn fill(steps: &[Step], cells: &[Cell], row: &mut Row, emit: &mut dyn FnMut(&Row)) -> usize {
    let (mut at, mut rows) = (0, None);
    for step in steps {
        let (count, len) = cells[at].list();
        let items = &cells[at + 1..at + 1 + len];
        match step {
            Step::Values { slots } => {
                row.slots[slots.clone()].copy_from_slice(&cells[at..at + slots.len()]);
                at += slots.len() - 1;
            }
            Step::Aside(lifts) => {
                lifts.iter().for_each(|lifted| lifted.fill(items, &mut row.slots))
            }
            // Fields may follow the replication, so its rows wait for them.
            Step::Rows { index_slot, item } => rows = Some((*index_slot, item, count, items)),
        }
        at += 1 + len;
    }
    match rows {
        None => emit(row),
        Some((index_slot, item, count, mut items)) => {
            for index in 1..=count as u64 {
                row.slots[index_slot] = Cell::Number(index.into());
                items = &items[fill(item, items, row, emit)..];
            }
        }
    }
    at
}

impl Lifted {
    fn fill(&self, items: &[Cell], slots: &mut [Cell]) {
        let is_wanted = |item: &&[Cell]| {
            item[self.key_offset]
                .number()
                .is_some_and(|key| self.mantissas.contains(&key.mantissa()))
        };
        match items.chunks_exact(self.slots.len()).find(is_wanted) {
            Some(item) => slots[self.slots.clone()].copy_from_slice(item),
            None => slots[self.slots.clone()].fill(Cell::Missing),
        }
    }
}

/// Adds each replication, after the ones that enclose it.
fn find_blocks<'a>(
    schema: &'a Schema,
    around: &[&'a ReplicationSchema],
    blocks: &mut Vec<Vec<&'a ReplicationSchema>>,
) {
    for member in schema.members {
        if let Member::Replication(list) = member {
            let lists = [around, &[list]].concat();
            blocks.push(lists.clone());
            find_blocks(list.body, &lists, blocks);
        }
    }
}

struct Builder<'a> {
    template: &'static Template,
    /// The replications from the outermost to the block.
    lists: &'a [&'static ReplicationSchema],
    columns: Vec<Column>,
}

impl Builder<'_> {
    fn table(
        template: &'static Template,
        block: String,
        lists: &[&'static ReplicationSchema],
    ) -> Table {
        let mut builder = Builder { template, lists, columns: Column::leading().into() };
        let steps = builder.steps(template.schema, 0);
        let mut columns = builder.columns;
        columns.sort_by_key(|column| column.depth);
        // The innermost of two fields with one name keeps it.
        for index in 0..columns.len() {
            let (column, inner) = (&columns[index], &columns[index + 1..]);
            if inner.iter().any(|other| other.name == column.name) {
                let owner = column.around.last().unwrap_or(&"subset");
                columns[index].name = format!("{owner}_{}", column.name);
            }
        }
        Table { block, slots: columns.len(), columns, steps }
    }

    fn steps(&mut self, schema: &'static Schema, depth: usize) -> Vec<Step> {
        let step = |member: &'static Member| match member {
            Member::Field(field) => {
                let slot = self.add(field.name.into(), Some(field), depth);
                Step::Values { slots: slot..slot + 1 }
            }
            Member::Replication(list)
                if self.lists.get(depth).is_some_and(|next| next.name == list.name) =>
            {
                let index_slot = self.add(format!("{}_index", list.name), None, depth + 1);
                Step::Rows { index_slot, item: self.steps(list.body, depth + 1) }
            }
            Member::Replication(list) => {
                Step::Aside(LIFTS.iter().filter_map(|lift| self.lift(lift, list, depth)).collect())
            }
        };
        let mut steps: Vec<_> = schema.members.iter().map(step).collect();
        steps.dedup_by(|later, earlier| match (earlier, later) {
            (Step::Values { slots }, Step::Values { slots: more }) => {
                slots.end = more.end;
                true
            }
            _ => false,
        });
        steps
    }

    fn lift(
        &mut self,
        lift: &Lift,
        list: &'static ReplicationSchema,
        depth: usize,
    ) -> Option<Lifted> {
        if self.template.descriptors.first() != Some(&lift.sequence) {
            return None;
        }
        let as_field = |member: &'static Member| match member {
            Member::Field(field) => Some(field),
            Member::Replication(_) => None,
        };
        let fields: Vec<_> = list.body.members.iter().map(as_field).collect::<Option<_>>()?;
        let key_offset = fields.iter().position(|field| field.descriptor == lift.key)?;
        let Encoding::Number(format) = fields[key_offset].encoding else { return None };
        let mantissa = |value: &i64| Some(Decimal::from(*value).rescale(format.scale)?.mantissa());
        let mantissas = mantissa(lift.values.start())?..=mantissa(lift.values.end())?;
        let first = self.columns.len();
        for field in fields {
            let slot = self.add(format!("{}{}", lift.prefix, field.name), Some(field), depth);
            self.columns[slot].around.push(list.name);
        }
        Some(Lifted { key_offset, mantissas, slots: first..self.columns.len() })
    }

    /// Returns the new column's slot.
    fn add(&mut self, name: String, field: Option<&'static FieldSchema>, depth: usize) -> usize {
        let is_integer =
            |format: Format| format.scale <= 0 && Cell::Number(format.max()).integer().is_some();
        let kind = match field.map(|field| field.encoding) {
            None => ColumnType::Integer,
            Some(Encoding::Number(format)) if is_integer(format) => ColumnType::Integer,
            Some(Encoding::Text { .. } | Encoding::Inserted { .. }) => ColumnType::Text,
            Some(_) => ColumnType::Decimal,
        };
        let around = self.lists[..depth].iter().map(|list| list.name).collect();
        let slot = self.columns.len();
        self.columns.push(Column { name, kind, field, around, depth, slot });
        slot
    }
}
