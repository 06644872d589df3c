//! One file or part, fed to a consumer in steps between which Python has control.

use std::fmt::Display;
use std::io;
use std::time::Instant;

use bufr_check::Rule;
use bufr_runtime::gts::Heading;
use bufr_runtime::{MaybeGzip, Message, MessageReader, ReadError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{self, DecodeError, without_gil};
use crate::stream::{Origin, SIGNAL_INTERVAL, Stream};

/// What is done with each message.
pub trait Consumer: Send {
    /// Drops the tables that earlier messages carried.
    fn start_file(&mut self);

    /// Takes the tables from a message that lies before the part.
    fn learn_tables(&mut self, message: &Message<'_>);

    fn push(&mut self, message: &Message<'_>, place: Place) -> Result<(), bufr_frames::Error>;

    /// Whether Python should take the results before more messages come.
    fn is_full(&self) -> bool {
        false
    }
}

/// Where a message is.
#[derive(Clone, Copy)]
pub struct Place {
    /// Its number in its file, from 1.
    pub number: u64,
    /// Its number in the whole source, which is the field `count`.
    pub count: u64,
    pub offset: u64,
    pub heading: Option<Heading>,
}

/// A message, or the rest of a file, that cannot be read.
#[derive(IntoPyObject)]
pub struct Damage {
    message: Option<u64>,
    offset: Option<u64>,
    rule: &'static str,
    text: String,
}

impl Damage {
    fn of_message(number: u64, offset: u64, text: impl Display) -> Self {
        let rule = Rule::DamagedMessage.name();
        Self { message: Some(number), offset: Some(offset), rule, text: text.to_string() }
    }

    fn of_file(rule: Rule, text: impl Display) -> Self {
        Self { message: None, offset: None, rule: rule.name(), text: text.to_string() }
    }
}

/// A run of whole messages, as [`Input::split`] gives it.
#[derive(IntoPyObject)]
struct Cut<'py> {
    start: u64,
    stop: u64,
    first_number: u64,
    messages: u64,
    tables: Bound<'py, PyBytes>,
}

/// An open file or part.
#[pyclass(module = "bufr._native")]
pub struct Input {
    name: String,
    /// Boxed, because it needs a stricter alignment than Python gives its objects.
    messages: Box<MessageReader<MaybeGzip<Stream>>>,
    start: u64,
    /// The messages that carry a part's tables. It is `None` once the feeding has begun.
    tables: Option<Vec<u8>>,
    /// How many messages its file has before it.
    skipped: u64,
    /// How many messages the earlier files have.
    counted_before: u64,
    /// How many messages it has had so far, damaged ones included.
    #[pyo3(get)]
    found: u64,
    #[pyo3(get)]
    is_finished: bool,
}

#[pymethods]
impl Input {
    #[new]
    #[pyo3(signature = (origin, name, *, counted_before, start=0, len=None, first_number=1, tables=Vec::new()))]
    #[expect(clippy::too_many_arguments, reason = "Python passes them by name")]
    fn new(
        py: Python<'_>,
        origin: Origin,
        name: String,
        counted_before: u64,
        start: u64,
        len: Option<u64>,
        first_number: u64,
        tables: Vec<u8>,
    ) -> PyResult<Self> {
        let messages = without_gil(py, || {
            let stream = Stream::open(origin, start, len);
            stream.and_then(MessageReader::decompressing).map_err(|it| errors::of_file(it, &name))
        })?;
        Ok(Self {
            name,
            messages: Box::new(messages),
            start,
            tables: Some(tables),
            skipped: first_number.saturating_sub(1),
            counted_before,
            found: 0,
            is_finished: false,
        })
    }

    #[getter]
    fn is_gzip(&self) -> bool {
        self.messages.get_ref().is_gzip()
    }

    /// Counts up to the end or to damaged gzip data, as a reader would.
    fn count_messages(&mut self, py: Python<'_>) -> PyResult<u64> {
        without_gil(py, || {
            while let Some(next) = self.messages.next_entry() {
                match next {
                    Ok(entry) => self.found = entry.number(),
                    Err(error) => drop(self.damage_of(error)?),
                }
            }
            Ok(self.found)
        })
    }

    fn split<'py>(&mut self, py: Python<'py>, len_octets: u64) -> PyResult<Vec<Cut<'py>>> {
        let parts = without_gil(py, || {
            bufr_frames::split(&mut self.messages, len_octets).map_err(|error| match error {
                ReadError::Io(error) => errors::of_file(error, &self.name),
                error => DecodeError::new_err((error.to_string(), self.name.clone())),
            })
        })?;
        let cut = |part: &bufr_frames::FilePart| Cut {
            start: part.octets().start,
            stop: part.octets().end,
            first_number: part.numbers().start,
            messages: part.numbers().end - part.numbers().start,
            tables: PyBytes::new(py, part.tables()),
        };
        Ok(parts.iter().map(cut).collect())
    }
}

impl Input {
    /// Feeds messages until one is damaged, the consumer is full, or Python is due a turn.
    pub fn feed(
        &mut self,
        py: Python<'_>,
        consumer: &mut impl Consumer,
    ) -> PyResult<Option<Damage>> {
        without_gil(py, || {
            if let Some(tables) = self.tables.take() {
                consumer.start_file();
                bufr_runtime::messages(&tables).flatten().for_each(|it| consumer.learn_tables(&it));
            }
            let began = Instant::now();
            loop {
                let damage = self.feed_one(consumer)?;
                let pauses = consumer.is_full() || began.elapsed() > SIGNAL_INTERVAL;
                if damage.is_some() || self.is_finished || pauses {
                    return Ok(damage);
                }
            }
        })
    }

    fn feed_one(&mut self, consumer: &mut impl Consumer) -> PyResult<Option<Damage>> {
        let entry = match self.messages.next_entry() {
            Some(Ok(entry)) => entry,
            Some(Err(error)) => return self.damage_of(error).map(Some),
            None => return Ok(self.finish()),
        };
        self.found = entry.number();
        let number = self.skipped + entry.number();
        let place = Place {
            number,
            count: self.counted_before + number,
            offset: self.start + entry.offset(),
            heading: entry.heading(),
        };
        match consumer.push(&entry.message(), place) {
            Ok(()) => Ok(None),
            Err(error) if error.is_damage() => {
                Ok(Some(Damage::of_message(number, place.offset, error)))
            }
            Err(error) => Err(errors::of_frames(error)),
        }
    }

    fn damage_of(&mut self, error: ReadError) -> PyResult<Damage> {
        match error {
            ReadError::Damaged { number, offset, error, .. } => {
                self.found = number;
                Ok(Damage::of_message(self.skipped + number, self.start + offset, error))
            }
            ReadError::Io(error) if !is_bad_gzip(&error) => Err(errors::of_file(error, &self.name)),
            error => {
                self.is_finished = true;
                Ok(Damage::of_file(Rule::UnreadableFile, error))
            }
        }
    }

    fn finish(&mut self) -> Option<Damage> {
        self.is_finished = true;
        (self.found == 0).then(|| match self.messages.octets_read() {
            0 => Damage::of_file(Rule::EmptyFile, "the file is empty"),
            len => {
                Damage::of_file(Rule::UnreadableFile, format!("no BUFR message in {len} octets"))
            }
        })
    }
}

fn is_bad_gzip(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::InvalidData
}
