//! Gathering the rows of many messages.

use std::cell::Cell;
use std::sync::Arc;

use bufr_dynamic::{Decoder, Warning};
use bufr_runtime::Message;
use bufr_runtime::columns::Record;
use bufr_tables::select::Places;

use super::choose::{Chosen, TooManyRows};
use super::evaluate::{Evaluator, Item};
use super::fill::{Block, Runs};
use super::shortcuts::NameScreen;
use crate::plan::compile::Program;
use crate::read::{ColumnReader, Data, ValueStore};
use crate::{Column, ColumnInfo, Error, ErrorKind, Frame, Notice, Plan, Values};

/// Padding to an even number of octets leaves at most this many bits.
const MAX_PADDING_BITS: usize = 15;
/// How many plans keep their buffers, so that a change of layout allocates nothing.
const KEPT_RECORDS: usize = 64;
/// Buffers for more rows than this are not kept once another plan is run.
const MAX_KEPT_ROWS: usize = 1 << 14;

/// Runs [`Plan`]s on messages, and gathers their rows. Keep one for many: it reuses its buffers.
///
/// [`Planner`](crate::Planner) has an example. On one thread, use a
/// [`FrameReader`](crate::FrameReader).
#[derive(Debug, Default)]
pub struct FrameBuilder {
    table: Table,
    /// Each plan has the slot that its serial number gives.
    records: Vec<Option<Records>>,
    /// The slot of the latest plan, if its message was large.
    large_slot: Option<usize>,
    decoder: Decoder,
    store: ValueStore,
}

#[derive(Debug)]
struct Records {
    serial: u64,
    all: Record,
    sieve: Record,
}

/// The rows so far, and the working memory for adding more.
#[derive(Debug, Default)]
struct Table {
    frame: Frame,
    /// The columns of the latest plan, which `frame` is ready for.
    columns: Option<Arc<[ColumnInfo]>>,
    subsets: u64,
    notices: Vec<Notice>,
    chosen: Chosen,
    runs: Runs,
    latest_parents: Vec<Cell<usize>>,
}

/// A message, and how it is to be read.
#[derive(Clone, Copy)]
struct Task<'a> {
    plan: &'a Plan,
    program: &'a Program,
    message: &'a Message<'a>,
    number: u64,
}

impl FrameBuilder {
    /// A builder without rows. It takes its columns from the first plan.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends the rows of `message`, which `plan` must be for. `number` is its field `count`.
    ///
    /// # Errors
    ///
    /// If the data does not fit the layout, the message would give too many cells, or the rows so far
    /// have other columns. No row is then added.
    pub fn append(&mut self, plan: &Plan, message: &Message<'_>, number: u64) -> Result<(), Error> {
        self.table.prepare(&plan.0.columns)?;
        let Some(program) = &plan.0.program else { return Ok(()) };
        let task = Task { plan, program, message, number };
        let Some(resolved) = &plan.0.resolved else {
            return self.append_columns(task).map(drop);
        };
        if self.append_columns(task)? {
            resolved.warnings().iter().for_each(|warning| self.table.warn(warning));
            return Ok(());
        }
        let decoded = self.decoder.decode_with(resolved, message)?;
        decoded.warnings().for_each(|warning| self.table.warn(warning));
        program.values.read(decoded, &mut self.store);
        self.table.append(task, &self.store)
    }

    /// False if the message is left to the value-by-value reader. That is also so for a message that
    /// does not fit its layout, because that reader knows more irregular forms, and names the
    /// descriptor at fault.
    fn append_columns(&mut self, task: Task<'_>) -> Result<bool, Error> {
        let Some(reader) = &task.program.columns else { return Ok(false) };
        let has_fallback = task.plan.0.resolved.is_some();
        let slot = task.plan.0.serial as usize % KEPT_RECORDS;
        if self.records.is_empty() {
            self.records.resize_with(KEPT_RECORDS, || None);
        }
        if let Some(large) = self.large_slot.take_if(|large| *large != slot) {
            self.records[large] = None;
        }
        self.records[slot].take_if(|records| records.serial != task.plan.0.serial);
        let records = self.records[slot].get_or_insert_with(|| Records {
            serial: task.plan.0.serial,
            all: reader.new_record(),
            sieve: task.program.sieve.as_ref().map(ColumnReader::new_record).unwrap_or_default(),
        });
        let fits = |spare_bits| !has_fallback || spare_bits <= MAX_PADDING_BITS;

        if let Some(sieve) = &task.program.sieve
            && let Ok(data) = sieve.read(task.message, &mut records.sieve)
            && fits(data.spare_bits)
            && !self.table.any_subset_passes(task, &data)
        {
            return Ok(true);
        }
        match reader.read(task.message, &mut records.all) {
            Ok(data) if fits(data.spare_bits) => {
                let outcome = self.table.append(task, &data);
                if outcome.is_err() || self.table.chosen.len() > MAX_KEPT_ROWS {
                    self.large_slot = Some(slot);
                }
                outcome.map(|()| true)
            }
            Err(error) if !has_fallback => Err(ErrorKind::Template(error).into()),
            _ => Ok(false),
        }
    }

    /// The number of rows so far.
    pub fn rows(&self) -> usize {
        self.table.frame.rows()
    }

    /// The number of rows so far, times the number of columns.
    pub fn cells(&self) -> usize {
        self.rows() * self.table.frame.columns.len()
    }

    /// How many subsets have given a row since the builder was made.
    pub fn subsets(&self) -> u64 {
        self.table.subsets
    }

    /// The rows so far. The builder keeps their columns, and goes on without rows.
    pub fn take(&mut self) -> Frame {
        let rows = self.rows();
        let take = |column: &mut Column| {
            // The next frame is likely to be as long.
            let empty = Values::with_capacity(column.info.column_type, rows + rows / 4);
            let mut next = Column::new(column.info.clone(), empty);
            next.is_complete = true;
            std::mem::replace(column, next)
        };
        Frame { columns: self.table.frame.columns.iter_mut().map(take).collect() }
    }

    #[cfg(feature = "parquet")]
    pub(crate) fn frame(&self) -> &Frame {
        &self.table.frame
    }

    /// Drops the rows so far, and keeps their memory for the next.
    #[cfg(feature = "parquet")]
    pub(crate) fn clear(&mut self) {
        for column in &mut self.table.frame.columns {
            column.is_complete = true;
            match &mut column.values {
                Values::Integer(values) | Values::Time(values) => values.clear(),
                Values::Float(values) => values.clear(),
                Values::Text(texts) => {
                    texts.characters.clear();
                    texts.ends.clear();
                    texts.present.clear();
                }
            }
        }
    }

    /// What was irregular or was converted since the last call, each thing once.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.table.notices)
    }
}

impl Table {
    fn prepare(&mut self, columns: &Arc<[ColumnInfo]>) -> Result<(), Error> {
        if self.columns.as_ref().is_some_and(|known| Arc::ptr_eq(known, columns)) {
            return Ok(());
        }
        match self.frame.adapt_to(columns) {
            Err(_) if self.frame.rows() == 0 => self.frame = Frame::empty(columns),
            outcome => outcome?,
        }
        if self.frame.rows() == 0 {
            self.frame.columns.iter_mut().for_each(|column| column.is_complete = true);
        }
        self.columns = Some(columns.clone());
        Ok(())
    }

    fn warn(&mut self, warning: &Warning) {
        const MAX_NOTICES: usize = 256;
        let is_known = |it: &Notice| matches!(it, Notice::Message(known) if known == warning);
        if self.notices.len() < MAX_NOTICES && !self.notices.iter().any(is_known) {
            self.notices.push(Notice::Message(warning.clone()));
        }
    }

    fn any_subset_passes(&mut self, task: Task<'_>, data: &impl Data) -> bool {
        let evaluator = task.evaluator(data, &mut self.latest_parents);
        let criteria = &task.program.kinds[0].criteria;
        let on_subsets = &criteria[..criteria.partition_point(|it| it.scope() == Places::SUBSET)];
        let screen = on_subsets.iter().find_map(|it| NameScreen::of(it, &evaluator));
        let may_pass = |&index: &usize| !screen.as_ref().is_some_and(|it| it.rules_out(index));
        (0..task.message.subsets()).filter(may_pass).any(|index| {
            let subset = Item { scope: Places::SUBSET, index };
            on_subsets.iter().all(|it| evaluator.passes(it, subset, &mut self.notices))
        })
    }

    fn append(&mut self, task: Task<'_>, data: &impl Data) -> Result<(), Error> {
        let Self { frame, notices, chosen, runs, .. } = self;
        let program = task.program;
        let evaluator = task.evaluator(data, &mut self.latest_parents);
        let limit = task.plan.0.max_cells;
        chosen
            .choose(&evaluator, program, limit / program.cells_per_row.max(1), notices)
            .map_err(|TooManyRows| ErrorKind::TooManyCells { limit })?;

        let mut latest_subset = None;
        let mut fill = |kind: usize, block| {
            let kind = &program.kinds[kind];
            runs.fill(&evaluator, kind, block, &mut frame.columns, notices);
            self.subsets += runs.count_subsets(block, &mut latest_subset);
        };
        if let Some(count) = chosen.all_items {
            fill(0, Block::All(count));
        } else if chosen.kinds.is_empty() {
            fill(0, Block::Items(&chosen.items));
        } else {
            let mut items = &chosen.items[..];
            for kinds in chosen.kinds.chunk_by(|one, other| one == other) {
                let (block, rest) = items.split_at(kinds.len());
                fill(kinds[0], Block::Items(block));
                items = rest;
            }
        }
        Ok(())
    }
}

impl<'a> Task<'a> {
    fn evaluator<D>(
        self,
        data: &'a D,
        latest_parents: &'a mut Vec<Cell<usize>>,
    ) -> Evaluator<'a, D> {
        let places = &self.program.places;
        if latest_parents.len() < places.scopes().len() {
            latest_parents.resize(places.scopes().len(), Cell::new(0));
        }
        Evaluator { message: self.message, number: self.number, places, data, latest_parents }
    }
}
