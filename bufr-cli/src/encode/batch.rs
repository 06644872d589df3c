//! Parsing JSON in batches, on several threads.

use std::fmt;
use std::sync::Arc;

use bufr_dynamic::EncodeErrorKind;
use bufr_json::{Document, ErrorKind, Object, Options};

use crate::pipeline::{Job, Pipeline, ThreadArgs};
use crate::table_args::TableArgs;

/// The octets of JSON in a batch, and of parsed messages in a piece of its result.
const BATCH_LEN: usize = 1 << 19;

/// A file, or the message that starts on one of its lines.
#[derive(Clone)]
pub struct Place {
    pub file: Arc<str>,
    pub line: Option<usize>,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "{}: message at line {line}", self.file),
            None => out.write_str(&self.file),
        }
    }
}

/// Why a place gave no message.
pub enum Fault {
    NoMessage,
    Json(bufr_json::Error),
    Bulletin(anyhow::Error),
}

/// The library's words, and the flag or command that would help.
impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = match self {
            Self::NoMessage => return out.write_str("there is no message in it"),
            Self::Bulletin(error) => return error.fmt(out),
            Self::Json(error) => error,
        };
        let hint = match error.kind() {
            ErrorKind::AlreadyBufr => "; `bufr decode` and `bufr dump` read it",
            ErrorKind::TooLong { .. } => ", or raise --max-length",
            ErrorKind::TooManyValues { .. } => "; see --max-values",
            ErrorKind::Partial { tail: Some(_) } => {
                "; --allow-partial writes the message without them, and the JSON of `bufr dump` \
                 keeps them"
            }
            ErrorKind::Partial { .. } => {
                " by --fields; --allow-partial writes the message without them"
            }
            ErrorKind::PartialDump => "; dump the message without --fields",
            ErrorKind::Encode(error) => match error.kind() {
                EncodeErrorKind::Tables(error) => return out.write_str(&TableArgs::explain(error)),
                EncodeErrorKind::TooFewReferences { given: 0 } => {
                    "; `new_references` holds them, and `bufr dump` writes that from format 2 on"
                }
                EncodeErrorKind::Data(cause) => hint_for_data(cause),
                _ => "",
            },
            _ => "",
        };
        write!(out, "{error}{hint}")
    }
}

fn hint_for_data(cause: &bufr_runtime::ErrorKind) -> &'static str {
    use bufr_runtime::ErrorKind::{OutOfRange, TooManyValues, VariesBetweenSubsets};
    match cause {
        OutOfRange { format, .. } if format.has_missing => "; see --out-of-range-as-missing",
        TooManyValues { .. } => "; see --max-values",
        VariesBetweenSubsets => "; see --no-compress",
        _ => "",
    }
}

/// What came of the JSON at one place.
pub struct Parsed {
    pub place: Place,
    pub outcome: Result<Document, Fault>,
}

struct Batch {
    objects: Vec<(Place, Result<Object, Fault>)>,
    len: usize,
    options: Options,
}

impl Batch {
    fn new(options: Options) -> Self {
        Self { objects: Vec::new(), len: 0, options }
    }

    fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.options))
    }
}

impl Job for Batch {
    type Piece = Vec<Parsed>;

    fn run(self, emit: &mut dyn FnMut(Vec<Parsed>)) {
        let mut piece = Vec::new();
        let mut len = 0;
        for (place, object) in self.objects {
            let parse = |object| Document::parse(&object, &self.options).map_err(Fault::Json);
            let outcome = object.and_then(parse);
            len += outcome.as_ref().map_or(0, Document::size);
            piece.push(Parsed { place, outcome });
            if len >= BATCH_LEN {
                len = 0;
                emit(std::mem::take(&mut piece));
            }
        }
        emit(piece);
    }
}

/// Gathers objects into batches, and has what comes of them delivered in order.
pub struct Feeder<'a> {
    pipeline: Pipeline<'a, Batch>,
    batch: Batch,
}

impl<'a> Feeder<'a> {
    pub fn new(
        threads: &ThreadArgs,
        options: Options,
        deliver: &'a mut dyn FnMut(Vec<Parsed>) -> anyhow::Result<()>,
    ) -> Self {
        Self { pipeline: Pipeline::new(threads, deliver), batch: Batch::new(options) }
    }

    pub fn push(&mut self, place: Place, object: Result<Object, Fault>) -> anyhow::Result<()> {
        self.batch.len += object.as_ref().map_or(0, Object::len_octets) + size_of::<Parsed>();
        self.batch.objects.push((place, object));
        if self.batch.len < BATCH_LEN {
            return Ok(());
        }
        self.pipeline.submit(self.batch.take())
    }

    /// Delivers all that has been pushed.
    pub fn catch_up(&mut self) -> anyhow::Result<()> {
        self.pipeline.catch_up(self.batch.take())
    }

    pub fn finish(self) -> anyhow::Result<()> {
        self.pipeline.finish(self.batch)
    }
}
