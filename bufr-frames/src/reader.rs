//! A table from messages or from a file, on one thread.

use std::io::Read;

use bufr_dynamic::Decoder;
use bufr_runtime::{MaybeGzip, Message, MessageReader};

use crate::{ColumnInfo, Error, ErrorKind, Frame, FrameBuilder, Notice, Planner, Query};

/// Answers a [`Query`] from messages of any layouts. The crate's front page has an example.
#[derive(Debug)]
pub struct FrameReader {
    planner: Planner,
    builder: FrameBuilder,
    rows_taken: u64,
    /// How many messages the inputs of [`read`](Self::read) have had.
    messages_read: u64,
    max_batch_rows: usize,
}

impl FrameReader {
    /// The most rows in a batch, unless [`with_batch_rows`](Self::with_batch_rows) says otherwise.
    pub const DEFAULT_BATCH_ROWS: usize = 1 << 17;

    /// A reader with the bundled tables.
    ///
    /// # Errors
    ///
    /// As for [`Planner::new`].
    pub fn new(query: Query) -> Result<Self, Error> {
        Self::with_decoder(query, Decoder::new())
    }

    /// A reader that chooses tables as `decoder` does.
    ///
    /// # Errors
    ///
    /// As for [`Planner::new`].
    pub fn with_decoder(query: Query, decoder: Decoder) -> Result<Self, Error> {
        Ok(Self {
            planner: Planner::new(query, decoder)?,
            builder: FrameBuilder::new(),
            rows_taken: 0,
            messages_read: 0,
            max_batch_rows: Self::DEFAULT_BATCH_ROWS,
        })
    }

    /// Sets the most rows in a batch of [`read`](Self::read).
    #[must_use]
    pub fn with_batch_rows(self, rows: usize) -> Self {
        Self { max_batch_rows: rows.max(1), ..self }
    }

    /// The rows of a file, plain or gzip, in batches of bounded size.
    ///
    /// The field `count` runs on from the files before. After an error for which
    /// [`Error::is_damage`] is true, the other messages follow. Any other error is the last item.
    pub fn read<R: Read>(&mut self, input: R) -> Batches<'_, R> {
        self.start_file();
        let state = match MessageReader::decompressing(input) {
            Ok(messages) => State::Reading(Box::new(messages)),
            Err(error) => State::Failed(error.into()),
        };
        Batches { reader: self, state, waiting: Frame::default(), given: 0 }
    }

    /// Drops the tables that earlier messages carried. Call it between files.
    pub fn start_file(&mut self) {
        self.planner.start_file();
    }

    /// Adds the rows of `message`. `number` is its field `count`.
    ///
    /// # Errors
    ///
    /// As for [`Planner::plan`] and [`FrameBuilder::append`]. No row is then added.
    pub fn push(&mut self, message: &Message<'_>, number: u64) -> Result<(), Error> {
        match self.planner.plan(message, number)? {
            Some(plan) => self.builder.append(&plan, message, number),
            None => Ok(()),
        }
    }

    /// The number of rows that wait to be taken.
    pub fn rows(&self) -> usize {
        self.builder.rows()
    }

    /// The rows that were added since the last call. The frame has its columns even without rows.
    pub fn take(&mut self) -> Frame {
        let frame = self.builder.take();
        self.rows_taken += frame.rows() as u64;
        if frame.columns().is_empty() { Frame::empty(self.columns()) } else { frame }
    }

    /// The columns, as far as the messages so far have shown their types and units.
    pub fn columns(&self) -> &[ColumnInfo] {
        self.planner.columns()
    }

    /// What was irregular or was converted since the last call, each thing once.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        self.builder.take_notices()
    }

    /// The notices that are left, with those that explain absent fields and an empty table. Call it
    /// at the end of the input.
    ///
    /// # Errors
    ///
    /// As for [`Planner::finish`].
    pub fn finish(&mut self) -> Result<Vec<Notice>, Error> {
        let explanations = self.planner.finish(self.rows_taken + self.rows() as u64)?;
        Ok([self.take_notices(), explanations].concat())
    }
}

/// The rows of one input, from [`FrameReader::read`]. No batch is empty.
pub struct Batches<'a, R: Read> {
    reader: &'a mut FrameReader,
    state: State<R>,
    /// A frame that is too long for one batch, of which `given` rows have gone.
    waiting: Frame,
    given: usize,
}

enum State<R: Read> {
    Reading(Box<MessageReader<MaybeGzip<R>>>),
    /// The error follows the rows that came before it.
    Failed(Error),
    Ended,
}

impl<R: Read> Batches<'_, R> {
    /// Reads until there are enough rows, the input ends, or a message is damaged.
    fn gather(&mut self) -> Result<(), Error> {
        // Stopping halfway leaves room for the last message, so that few frames need to be cut.
        let enough = self.reader.max_batch_rows.div_ceil(2);
        while let State::Reading(messages) = &mut self.state
            && self.reader.rows() < enough
        {
            let Some(next) = messages.next_message() else {
                self.state = State::Ended;
                break;
            };
            self.reader.messages_read += 1;
            let number = self.reader.messages_read;
            let outcome = match next {
                Ok(message) => {
                    self.reader.push(&message, number).map_err(|it| it.in_message(number))
                }
                Err(error) => Err(ErrorKind::Input(error).into()),
            };
            match outcome {
                Err(error) if !error.is_damage() => self.state = State::Failed(error),
                outcome => outcome?,
            }
        }
        Ok(())
    }
}

impl<R: Read> Iterator for Batches<'_, R> {
    type Item = Result<Frame, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let max_rows = self.reader.max_batch_rows;
        if self.given >= self.waiting.rows() {
            if let Err(damage) = self.gather() {
                return Some(Err(damage));
            }
            match self.reader.rows() {
                0 => {
                    return match std::mem::replace(&mut self.state, State::Ended) {
                        State::Failed(error) => Some(Err(error)),
                        _ => None,
                    };
                }
                rows if rows <= max_rows => return Some(Ok(self.reader.take())),
                _ => {
                    self.waiting = self.reader.take();
                    self.given = 0;
                }
            }
        }
        let start = self.given;
        self.given = start.saturating_add(max_rows);
        Some(Ok(self.waiting.slice(start..self.given)))
    }
}
