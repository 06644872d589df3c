//! A batch of messages, and the work of turning it into output.

use std::sync::Arc;

use bufr_runtime::Message;
use bufr_runtime::gts::Heading;

use super::json::Json;
use super::plan::{Form, Plan};
use super::stations::Search;
use super::table::Row;
use super::text::Text;
use super::{Format, csv};
use crate::compiled::{Cell, Decoders, Record};
use crate::input::{Found, Place};
use crate::pipeline::Job;

/// A batch's weight is its octets, and this for each subset, since compression hides their size.
const SUBSET_WEIGHT: usize = 32;
/// A search writes little, and a job must outlast the warming of its buffers.
const SEARCH_DISCOUNT: usize = 4;
/// One to five megabytes of text.
const TEXT_WEIGHT: usize = 1 << 16;
/// About one row group.
const PARQUET_WEIGHT: usize = 1 << 21;

/// What a job hands to the thread that writes.
pub enum Piece {
    Text(Vec<u8>),
    StartTable(Arc<Plan>),
    #[cfg(feature = "parquet")]
    Rows(parquet::errors::Result<super::parquet::Part>),
    /// How many subsets the job has written.
    Subsets(u64),
    Failure(String),
    Warning(String),
}

pub struct Batch {
    /// The messages, back to back.
    octets: Vec<u8>,
    items: Vec<Item>,
    weight_left: usize,
    max_values: usize,
}

enum Item {
    Message(Task),
    /// Something that the main thread has to say, in its place among the messages.
    Piece(Piece),
}

struct Task {
    len: usize,
    place: Place,
    heading: Option<Heading>,
    plan: Arc<Plan>,
    tail_len: usize,
}

impl Batch {
    pub fn new(format: Format, max_values: usize) -> Self {
        let weight_left = if format.is_text() { TEXT_WEIGHT } else { PARQUET_WEIGHT };
        Self { octets: Vec::new(), items: Vec::new(), weight_left, max_values }
    }

    pub fn add_message(&mut self, found: Found<'_>, plan: &Arc<Plan>, tail_len: usize) {
        let heading = matches!(plan.form, Form::Json(_)).then(|| found.heading()).flatten();
        let Found { place, message, .. } = found;
        let len = message.as_bytes().len();
        self.octets.extend_from_slice(message.as_bytes());
        self.items.push(Item::Message(Task { len, place, heading, plan: plan.clone(), tail_len }));
        let weight = if Search::suits(plan) {
            len / SEARCH_DISCOUNT
        } else {
            len + SUBSET_WEIGHT * message.subsets()
        };
        self.weight_left = self.weight_left.saturating_sub(weight.max(size_of::<Item>()));
    }

    pub fn add_piece(&mut self, piece: Piece) {
        self.items.push(Item::Piece(piece));
        self.weight_left = self.weight_left.saturating_sub(size_of::<Item>());
    }

    /// Makes the batch full as it is.
    pub fn close(&mut self) {
        self.weight_left = 0;
    }
}

impl crate::pipeline::Batch for Batch {
    fn is_full(&self) -> bool {
        self.weight_left == 0
    }
}

impl Job for Batch {
    type Piece = Piece;

    fn run(self, emit: &mut dyn FnMut(Piece)) {
        let mut worker = Worker {
            text: Text::new(emit),
            #[cfg(feature = "parquet")]
            rows: None,
            row: Row::default(),
            subsets: 0,
        };
        let (mut decoders, mut search) = (Decoders::default(), None::<Search>);
        let mut record = Record::default();
        let mut rest = self.octets.as_slice();
        for item in self.items {
            let task = match item {
                Item::Message(task) => task,
                Item::Piece(piece) => {
                    worker.text.emit(piece);
                    continue;
                }
            };
            let outcome = Message::parse(rest).and_then(|message| {
                let message = message.with_max_values(self.max_values);
                // Decoding comes first, so that nothing is written of a message that fails.
                if Search::suits(&task.plan) {
                    let found =
                        search.get_or_insert_default().run(&task.plan, &message, &mut record)?;
                    worker.message(&task, &message, found.count(), &mut record, &|at, record| {
                        found.record(at, record)
                    });
                    return Ok(());
                }
                let decoder = decoders.get(task.plan.template);
                decoder.decode(&message)?;
                worker.message(
                    &task,
                    &message,
                    message.subsets(),
                    &mut record,
                    &|index, record| {
                        decoder.record(index, record);
                        index
                    },
                );
                Ok(())
            });
            if let Err(error) = outcome {
                let failure = format!("{}: {}", task.place, crate::input::explain(&error));
                worker.text.emit(Piece::Failure(failure));
            }
            rest = &rest[task.len..];
        }
        #[cfg(feature = "parquet")]
        if let Some(rows) = worker.rows {
            worker.text.emit(Piece::Rows(rows.finish()));
        }
        worker.text.emit(Piece::Subsets(worker.subsets));
    }
}

struct Worker<'a> {
    text: Text<'a>,
    #[cfg(feature = "parquet")]
    rows: Option<super::parquet::Rows>,
    row: Row,
    subsets: u64,
}

impl Worker<'_> {
    /// `fill` turns the record into each of `count` subsets in turn, and returns its index in the message.
    fn message(
        &mut self,
        task: &Task,
        message: &Message<'_>,
        count: usize,
        record: &mut Record,
        fill: &dyn Fn(usize, &mut Record) -> usize,
    ) {
        let Plan { template, filter, form } = &*task.plan;
        let open = |json: &Json, out: &mut Vec<u8>| {
            json.open(template, message, task.heading, task.tail_len, out)
        };
        let before = self.subsets;
        for at in 0..count {
            let index = fill(at, record);
            if !filter.accepts(&template.landmarks, record) {
                continue;
            }
            match form {
                Form::Json(json) if self.subsets == before => open(json, &mut self.text.buffer),
                Form::Json(_) => self.text.buffer.push(b','),
                _ => {}
            }
            self.subset(&task.plan, [task.place.serial, index as u64 + 1], record);
            self.text.pass_on_if_full();
            self.subsets += 1;
        }
        if let Form::Json(json) = form {
            let is_empty_message = message.subsets() == 0 && !filter.is_set();
            if is_empty_message {
                open(json, &mut self.text.buffer);
            }
            if is_empty_message || self.subsets > before {
                Json::close(&mut self.text.buffer);
            }
        }
    }

    fn subset(&mut self, plan: &Plan, numbers: [u64; 2], record: &Record) {
        let leading = || {
            let time = plan.template.landmarks.instant(record);
            let [message, subset] = numbers.map(|number| Cell::Number(number.into()));
            [message, subset, time.map_or(Cell::Missing, |time| Cell::Number(time.into()))]
        };
        match &plan.form {
            Form::Json(json) => json.subset(record, &mut self.text),
            Form::Flat(flat) => flat.subset(numbers, record, &mut self.text),
            Form::Csv(table) => {
                let mut rows = csv::Rows::new(table, record);
                table.rows(leading(), record, &mut self.row, &mut |row| {
                    rows.write(row, &mut self.text)
                });
            }
            #[cfg(feature = "parquet")]
            Form::Parquet(table) => {
                let rows = self.rows.get_or_insert_with(|| super::parquet::Rows::for_job(table));
                let mut is_first = true;
                table.rows(leading(), record, &mut self.row, &mut |row| {
                    if let Some(group) =
                        rows.push((table, row), record, std::mem::take(&mut is_first))
                    {
                        self.text.emit(Piece::Rows(group));
                    }
                });
            }
        }
    }
}
