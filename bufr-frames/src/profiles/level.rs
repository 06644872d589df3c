//! The rows of one replication, and their places in arrays.

use bufr_dynamic::Decoder;
use bufr_runtime::Message;

use super::Variable;
use crate::plan::compile::repeating;
use crate::query::Source;
use crate::value::Value;
use crate::{
    Cell, Column, Error, Field, Frame, FrameBuilder, Notice, Plan, Planner, Query, Values,
};

/// The most replications that may lie around a field.
const MAX_DEPTH: usize = 2;

/// Runs one query, with further columns that say where each row comes from.
#[derive(Debug)]
pub(super) struct LevelReader {
    planner: Planner,
    builder: FrameBuilder,
    /// For each field, the most replications that any layout has had around it.
    depths: Vec<usize>,
}

/// The result of a [`LevelReader`].
pub(super) struct Levels {
    columns: Vec<Column>,
    depths: Vec<usize>,
    origins: Vec<Origin>,
    /// The most items at each depth.
    lengths: [usize; MAX_DEPTH],
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SubsetId {
    message: usize,
    subset: usize,
}

struct Origin {
    subset: SubsetId,
    /// The index of the row's item at each depth, or 0 where it is in no replication.
    items: [usize; MAX_DEPTH],
}

impl LevelReader {
    pub fn new(mut fields: Vec<Field>, decoder: Decoder) -> Result<Self, Error> {
        let depths = vec![0; fields.len()];
        // No key has a blank in its name.
        fields.push(Field::new("the message", Source::MessageNumber));
        fields.push(Field::new("the subset", Source::SubsetNumber));
        let item = |depth| Field::new(format!("item {depth}"), Source::ItemNumberAtDepth(depth));
        fields.extend((0..MAX_DEPTH).map(item));
        let planner = Planner::new(Query::new(fields), decoder)?;
        Ok(Self { planner, builder: FrameBuilder::new(), depths })
    }

    pub fn start_file(&mut self) {
        self.planner.start_file();
    }

    pub fn push(&mut self, message: &Message<'_>, number: u64) -> Result<(), Error> {
        match self.planner.plan(message, number)? {
            Some(plan) if !bufr_dynamic::holds_tables(message) => {
                self.note_depths(&plan)?;
                self.builder.append(&plan, message, number)
            }
            _ => Ok(()),
        }
    }

    fn note_depths(&mut self, plan: &Plan) -> Result<(), Error> {
        let Some(program) = &plan.0.program else { return Ok(()) };
        for (index, depth) in self.depths.iter_mut().enumerate() {
            let scope = program.kinds[0].bindings[index].scope();
            *depth = repeating(&program.places, scope).len().max(*depth);
            if *depth > MAX_DEPTH {
                let name = plan.columns()[index].name();
                return Err(Error::syntax(name, "a field within at most two replications"));
            }
        }
        Ok(())
    }

    /// Adds to `notices` those that it lacks. Absent fields are among them if `explains`.
    pub fn finish(mut self, explains: bool, notices: &mut Vec<Notice>) -> Result<Levels, Error> {
        let mut found = self.builder.take_notices();
        if explains {
            found.extend(self.planner.finish(self.builder.rows() as u64)?);
        }
        found.retain(|notice| !notices.contains(notice));
        notices.extend(found);

        let mut frame = self.builder.take();
        if frame.columns.is_empty() {
            frame = Frame::empty(self.planner.columns());
        }
        let rows = frame.rows();
        let numbers = frame.columns.split_off(self.depths.len());
        let origins: Vec<_> = (0..rows).map(|row| Origin::of_row(&numbers, row)).collect();
        let length = |depth: usize| origins.iter().map(|it| it.items[depth] + 1).max().unwrap_or(0);
        let lengths = std::array::from_fn(length);
        Ok(Levels { columns: frame.columns, depths: self.depths, origins, lengths })
    }
}

impl Origin {
    fn of_row(numbers: &[Column], row: usize) -> Self {
        let index = |column: usize| match numbers[column].get(row) {
            Some(Cell::Integer(number)) => (number as usize).saturating_sub(1),
            _ => 0,
        };
        let subset = SubsetId { message: index(0), subset: index(1) };
        Self { subset, items: std::array::from_fn(|depth| index(2 + depth)) }
    }
}

impl Levels {
    pub fn is_empty(&self) -> bool {
        self.origins.is_empty()
    }

    pub fn is_of_replication(&self) -> bool {
        self.depths.iter().any(|&depth| depth > 0)
    }

    /// The subsets that have a row.
    pub fn subsets(&self) -> impl Iterator<Item = SubsetId> {
        self.origins.chunk_by(|one, other| one.subset == other.subset).map(|rows| rows[0].subset)
    }

    pub fn cells_per_profile(&self) -> usize {
        self.depths.iter().map(|&depth| self.lengths[..depth].iter().product::<usize>()).sum()
    }

    /// `subsets` are those of all profiles, in order. `level` is the name of the second dimension.
    pub fn into_variables(self, subsets: &[SubsetId], level: &str) -> Vec<Variable> {
        let dimensions = ["profile".to_owned(), level.to_owned(), format!("{level}_item")];
        let shape = [subsets.len(), self.lengths[0], self.lengths[1]];
        let mut rows_by_depth: [Option<Vec<_>>; MAX_DEPTH + 1] = Default::default();
        let mut variables = Vec::new();
        for (column, &depth) in self.columns.iter().zip(&self.depths) {
            let rows = rows_by_depth[depth].get_or_insert_with(|| self.rows(subsets, depth));
            let dimensions = dimensions[..=depth].to_vec();
            variables.push(Variable::new(
                gather(column, rows),
                dimensions,
                shape[..=depth].to_vec(),
            ));
        }
        variables
    }

    /// For each position of an array with `depth` dimensions after the first, the row that fills it.
    fn rows(&self, subsets: &[SubsetId], depth: usize) -> Vec<Option<usize>> {
        let lengths = &self.lengths[..depth];
        let mut rows = vec![None; subsets.len() * lengths.iter().product::<usize>()];
        for (row, origin) in self.origins.iter().enumerate() {
            let mut position = subsets.partition_point(|&subset| subset < origin.subset);
            for (length, item) in lengths.iter().zip(origin.items) {
                position = position * length + item;
            }
            rows[position].get_or_insert(row);
        }
        rows
    }
}

fn gather(column: &Column, rows: &[Option<usize>]) -> Column {
    let values = Values::with_capacity(column.info.column_type, rows.len());
    let mut gathered = Column::new(column.info.clone(), values);
    for row in rows {
        let cell = row.and_then(|row| column.get(row));
        gathered.push(&cell.map_or(Value::Null, Cell::into_value), 1);
    }
    gathered
}
