//! Which messages are wanted, and in which file.

use bufr_dynamic::Decoder;
use bufr_runtime::Message;
use jiff::Timestamp;

use super::NamePattern;
use crate::query::Source;
use crate::value::Value;
use crate::{Cell, Error, Field, Frame, FrameReader, Notice, Planner, Query, Rows, Test};

/// Tests whole messages, and names a file for those that pass. The [module](super) has an example.
///
/// A message passes if at least one of its rows passes all the tests. A field in the name takes its
/// value from the first subset. While only header keys are asked for, no table is needed, so
/// messages with unknown descriptors can be chosen too.
#[derive(Debug)]
pub struct Chooser {
    pattern: NamePattern,
    header_tests: Planner,
    /// Gives a row if the message passes the tests on its data.
    data_tests: Option<FrameReader>,
    /// Gives the values of the pattern's fields that are not in the header.
    name_values: Option<FrameReader>,
}

impl Chooser {
    /// `decoder` chooses the tables.
    ///
    /// # Errors
    ///
    /// If a field is unknown, or a test has a value that its field cannot have.
    pub fn new(
        tests: impl IntoIterator<Item = Test>,
        pattern: NamePattern,
        decoder: Decoder,
    ) -> Result<Self, Error> {
        let (on_header, on_data): (Vec<_>, Vec<_>) =
            tests.into_iter().partition(|test| is_of_header(&test.field));
        let count = Query::parse("count")?;
        let with_tests = |tests: Vec<Test>| tests.into_iter().fold(count.clone(), Query::with_test);

        let mut name_fields: Vec<Field> = Vec::new();
        for field in pattern.fields().iter().filter(|field| !is_of_header(field)) {
            if name_fields.iter().all(|other| other.name() != field.name()) {
                name_fields.push(field.clone());
            }
        }

        let mut chooser = Self {
            pattern,
            header_tests: Planner::new(with_tests(on_header), decoder.fresh())?,
            data_tests: None,
            name_values: None,
        };
        if !on_data.is_empty() {
            let query = with_tests(on_data);
            chooser.data_tests = Some(FrameReader::with_decoder(query, decoder.fresh())?);
        }
        if !name_fields.is_empty() {
            let query = Query::new(name_fields).with_rows(Rows::Subset);
            chooser.name_values = Some(FrameReader::with_decoder(query, decoder)?);
        }
        Ok(chooser)
    }

    /// Drops the tables that earlier messages carried. Call it between files.
    pub fn start_file(&mut self) {
        self.readers().for_each(FrameReader::start_file);
    }

    /// The name of the file for `message`, or `None` if it fails a test. `number` is its `count`.
    ///
    /// Give it every message, since some carry the tables for those that follow.
    ///
    /// # Errors
    ///
    /// If the data is needed and cannot be read.
    pub fn choose(&mut self, message: &Message<'_>, number: u64) -> Result<Option<String>, Error> {
        if bufr_dynamic::holds_tables(message) {
            for reader in self.readers() {
                rows_of(reader, message, number)?;
            }
        }
        if !self.header_tests.passes_header_tests(message, number) {
            return Ok(None);
        }
        if let Some(reader) = &mut self.data_tests
            && rows_of(reader, message, number)?.rows() == 0
        {
            return Ok(None);
        }
        let subsets = match &mut self.name_values {
            Some(reader) => rows_of(reader, message, number)?,
            None => Frame::default(),
        };
        Ok(Some(self.pattern.fill(|field| match &field.source {
            Source::Header(key) => text_of_value(key.read(message)),
            Source::MessageNumber => Some(number.to_string()),
            _ if subsets.rows() == 0 => None,
            _ => text_of_cell(subsets.column(field.name())?.get(0)?),
        })))
    }

    /// What was irregular, and which fields no message had. Call it at the end of the input.
    ///
    /// # Errors
    ///
    /// As for [`FrameReader::finish`].
    pub fn finish(&mut self) -> Result<Vec<Notice>, Error> {
        let mut notices = Vec::new();
        for reader in self.readers() {
            notices.extend(reader.finish()?);
        }
        // That one is about a table, and none was asked for.
        notices.retain(|notice| !matches!(notice, Notice::NoRows { .. }));
        Ok(notices)
    }

    fn readers(&mut self) -> impl Iterator<Item = &mut FrameReader> {
        self.data_tests.iter_mut().chain(&mut self.name_values)
    }
}

fn is_of_header(field: &Field) -> bool {
    matches!(field.source, Source::Header(_) | Source::MessageNumber)
}

fn rows_of(reader: &mut FrameReader, message: &Message<'_>, number: u64) -> Result<Frame, Error> {
    reader.push(message, number)?;
    Ok(reader.take())
}

fn text_of_value(value: Value<'_>) -> Option<String> {
    match value {
        Value::Time(milliseconds) => text_of_cell(Cell::Time(milliseconds)),
        Value::Text(text) => Some(text.into_owned()),
        number => text_of_cell(Cell::Float(number.to_f64()?)),
    }
}

fn text_of_cell(cell: Cell<'_>) -> Option<String> {
    Some(match cell {
        Cell::Integer(number) => number.to_string(),
        Cell::Float(number) => number.to_string(),
        Cell::Time(milliseconds) => {
            Timestamp::from_millisecond(milliseconds).ok()?.strftime("%Y%m%dT%H%M%S").to_string()
        }
        Cell::Text(text) => text.to_owned(),
    })
}
