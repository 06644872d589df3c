//! Messages that go to a thread together.

use std::sync::Arc;

use super::piece::{Outbox, Piece};
use super::plan::Plan;
use super::request::Format;
use super::worker::{Task, Workers};
use crate::input::Found;
use crate::pipeline;

/// A batch's weight is its octets, and this for each subset, since compression hides their size.
const SUBSET_WEIGHT: usize = 32;
/// A search for stations writes little, and a batch must outlast the cost of handing it over.
const SEARCH_DISCOUNT: usize = 4;
/// One to five megabytes of text.
const TEXT_WEIGHT: usize = 1 << 16;
/// About one row group.
const PARQUET_WEIGHT: usize = 1 << 21;

pub struct Batch {
    /// The messages, back to back.
    octets: Vec<u8>,
    items: Vec<Item>,
    weight_left: usize,
    workers: Arc<Workers>,
}

enum Item {
    Message {
        len: usize,
        task: Task,
    },
    /// Something that the main thread has to say, in its place among the messages.
    Piece(Piece),
}

impl Batch {
    pub fn new(format: Format, workers: Arc<Workers>) -> Self {
        let weight_left = if format.is_text() { TEXT_WEIGHT } else { PARQUET_WEIGHT };
        Self { octets: Vec::new(), items: Vec::new(), weight_left, workers }
    }

    pub fn add_message(&mut self, found: Found<'_>, plan: Arc<Plan>) {
        let len = found.message.as_bytes().len();
        self.octets.extend_from_slice(found.message.as_bytes());
        let weight = if plan.is_search {
            len / SEARCH_DISCOUNT
        } else {
            len + SUBSET_WEIGHT * found.message.subsets()
        };
        self.add(Item::Message { len, task: Task::new(found, plan) }, weight);
    }

    pub fn add_piece(&mut self, piece: Piece) {
        self.add(Item::Piece(piece), 0);
    }

    /// Makes the batch full as it is.
    pub fn close(&mut self) {
        self.weight_left = 0;
    }

    fn add(&mut self, item: Item, weight: usize) {
        self.items.push(item);
        self.weight_left = self.weight_left.saturating_sub(weight.max(size_of::<Item>()));
    }
}

impl pipeline::Batch for Batch {
    fn is_full(&self) -> bool {
        self.weight_left == 0
    }
}

impl pipeline::Job for Batch {
    type Piece = Piece;

    fn run(self, emit: &mut dyn FnMut(Piece)) {
        let mut outbox = Outbox::new(emit);
        let mut worker = self.workers.hire();
        let mut rest = self.octets.as_slice();
        for item in self.items {
            match item {
                Item::Message { len, task } => {
                    let (octets, after) = rest.split_at(len);
                    worker.run(&task, octets, &mut outbox);
                    rest = after;
                }
                Item::Piece(piece) => outbox.send(piece),
            }
        }
        worker.finish(&mut outbox);
        self.workers.release(worker);
    }
}
