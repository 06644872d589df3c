//! The work of one thread: from some messages to formatted rows.

use bufr_frames::{ColumnInfo, Error, Frame, FrameBuilder, Notice, Plan, csv, json};
use bufr_runtime::Message;

use crate::input::{Fault, Found, Place};
use crate::pipeline::{self, Job};

/// Text goes out in pieces of about this many cells, which stay in the processor's cache.
const CELLS_PER_TEXT: usize = 1 << 15;
const CELLS_PER_FRAME: usize = 1 << 19;
const OCTETS_PER_TEXT_JOB: usize = 1 << 19;
/// A job for Parquet is larger, so that it is likely to fill a row group.
const OCTETS_PER_BINARY_JOB: usize = 1 << 21;
const MAX_TASKS: usize = 1 << 14;

/// The form in which a job hands over its rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Csv,
    Json,
    /// Frames, for a table on a terminal.
    ShortFrames,
    #[cfg(feature = "arrow")]
    LongFrames,
    #[cfg(feature = "parquet")]
    Parquet,
}

pub enum Piece {
    Text {
        columns: Vec<ColumnInfo>,
        lines: Vec<u8>,
        rows: usize,
    },
    Frame(Frame),
    #[cfg(feature = "parquet")]
    Parquet {
        part: Result<bufr_frames::parquet::Part, Error>,
        rows: usize,
    },
    Notice(Place, Notice),
    Error(Place, Error),
    Failure(Fault),
    Warning(Fault),
}

impl Encoding {
    pub fn encode(self, frame: Frame) -> Piece {
        let rows = frame.rows();
        let text = |append: fn(&Frame, &mut Vec<u8>)| {
            let mut lines = Vec::with_capacity(10 * rows * frame.columns().len());
            append(&frame, &mut lines);
            Piece::Text { columns: frame.infos(), lines, rows }
        };
        match self {
            Self::Csv => text(csv::append),
            Self::Json => text(json::append),
            #[cfg(feature = "parquet")]
            Self::Parquet => Piece::Parquet { part: bufr_frames::parquet::Part::new(frame), rows },
            _ => Piece::Frame(frame),
        }
    }

    fn is_text(self) -> bool {
        matches!(self, Self::Csv | Self::Json | Self::ShortFrames)
    }

    fn has_enough(self, builder: &FrameBuilder) -> bool {
        match self {
            #[cfg(feature = "parquet")]
            Self::Parquet => bufr_frames::parquet::is_full(builder.rows(), builder.cells()),
            _ if self.is_text() => builder.cells() >= CELLS_PER_TEXT,
            _ => builder.cells() >= CELLS_PER_FRAME,
        }
    }
}

/// Messages with their plans, and what is to be reported between them.
pub struct Batch {
    encoding: Encoding,
    max_values: usize,
    /// The messages, end to end.
    octets: Vec<u8>,
    tasks: Vec<Task>,
    is_due: bool,
}

enum Task {
    /// The message is the next `len` octets.
    Message {
        plan: Plan,
        place: Place,
        len: usize,
    },
    Piece(Box<Piece>),
}

impl Batch {
    pub fn new(encoding: Encoding, max_values: usize) -> Self {
        Self { encoding, max_values, octets: Vec::new(), tasks: Vec::new(), is_due: false }
    }

    pub fn add_message(&mut self, plan: Plan, found: Found<'_>) {
        let octets = found.message.as_bytes();
        self.octets.extend_from_slice(octets);
        self.tasks.push(Task::Message { plan, place: found.place, len: octets.len() });
    }

    pub fn add_error(&mut self, place: Place, error: Error) {
        self.is_due |= !error.is_damage();
        self.add_piece(Piece::Error(place, error));
    }

    pub fn add_piece(&mut self, piece: Piece) {
        self.tasks.push(Task::Piece(Box::new(piece)));
    }

    /// Text is wanted as soon as a live feed gives it. A binary file is of no use before its end.
    pub fn pause(&mut self) {
        self.is_due |= self.encoding.is_text() && !self.tasks.is_empty();
    }
}

impl pipeline::Batch for Batch {
    fn is_full(&self) -> bool {
        let is_text = self.encoding.is_text();
        let enough = if is_text { OCTETS_PER_TEXT_JOB } else { OCTETS_PER_BINARY_JOB };
        self.is_due || self.octets.len() >= enough || self.tasks.len() >= MAX_TASKS
    }
}

impl Job for Batch {
    type Piece = Piece;

    fn run(self, emit: &mut dyn FnMut(Piece)) {
        let mut builder = FrameBuilder::new();
        let mut told = Vec::new();
        let mut rest = &self.octets[..];
        for task in self.tasks {
            let (plan, place, len) = match task {
                Task::Message { plan, place, len } => (plan, place, len),
                Task::Piece(piece) => {
                    emit(*piece);
                    continue;
                }
            };
            let (octets, later) = rest.split_at(len);
            rest = later;
            let message = Message::parse(octets).expect("the message was sound when it was copied");
            let outcome =
                builder.append(&plan, &message.with_max_values(self.max_values), place.serial);
            for notice in builder.take_notices() {
                if !told.contains(&notice) {
                    told.push(notice.clone());
                    emit(Piece::Notice(place.clone(), notice));
                }
            }
            match outcome {
                Err(error) => emit(Piece::Error(place, error)),
                Ok(()) if self.encoding.has_enough(&builder) => {
                    emit(self.encoding.encode(builder.take()))
                }
                Ok(()) => {}
            }
        }
        if builder.rows() > 0 {
            emit(self.encoding.encode(builder.take()));
        }
    }
}
