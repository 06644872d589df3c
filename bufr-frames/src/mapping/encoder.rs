//! The encoder of tables, and its settings.

use std::io::Read;

use bufr_dynamic::{Compression, Decoder, Encoder};

use super::cell::{self, DecimalMark};
use super::columns::ColumnTable;
use super::csv::{CsvTable, Dialect};
use super::events::Settings;
use super::plan::Plan;
use super::rule::Sentinels;
use super::{Error, Events, Invalid, Mapping, Warning};
use crate::{Frame, Values};

/// Turns the rows of tables into messages, by one [`Mapping`]. A row becomes one subset.
///
/// The [module](super) has an example.
#[derive(Debug)]
pub struct TableEncoder {
    encoder: Encoder,
    plan: Plan,
    dialect: Dialect,
    settings: Settings,
}

impl TableEncoder {
    /// An encoder with the bundled tables.
    ///
    /// # Errors
    ///
    /// If the descriptors have no layout, an entry names a key that the message lacks, a constant
    /// does not fit its place, or nothing gives the time of Section 1.
    pub fn new(mapping: &Mapping) -> Result<Self, Error> {
        Self::with_decoder(mapping, Decoder::new())
    }

    /// An encoder that writes with the tables that `decoder` would read with.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn with_decoder(mapping: &Mapping, decoder: Decoder) -> Result<Self, Error> {
        let mut encoder = Encoder::from(decoder);
        let plan = Plan::new(mapping, &mut encoder)?;
        let settings = Settings {
            rows_per_message: plan.header.rows_per_message.min(plan.max_rows),
            invalid: Invalid::default(),
            sentinels: Sentinels::default(),
        };
        Ok(Self { encoder, plan, dialect: mapping.dialect, settings })
    }

    /// Puts up to this many consecutive rows in one message, as far as BUFR's limits allow.
    ///
    /// The default is the mapping's `numberOfSubsets`, or else 1. A row starts a new message if its
    /// header differs in more than the time.
    #[must_use]
    pub fn with_rows_per_message(mut self, rows: usize) -> Self {
        self.settings.rows_per_message = rows.clamp(1, self.plan.max_rows);
        self
    }

    /// Compresses all messages that allow it, or none. By default `compressedData` decides.
    #[must_use]
    pub fn with_compression(mut self, compress: bool) -> Self {
        let compression = if compress { Compression::WherePossible } else { Compression::Never };
        self.encoder = self.encoder.with_compression(compression);
        self
    }

    /// Takes one more spelling for a missing value. If it is a number, so are all that equal it.
    #[must_use]
    pub fn with_missing(mut self, spelling: &str) -> Self {
        let spelling = spelling.trim();
        let Sentinels { texts, numbers } = &mut self.settings.sentinels;
        texts.push(spelling.into());
        numbers.extend(cell::parse_number(spelling, DecimalMark::Point));
        self
    }

    /// Chooses what an invalid value does to its row.
    #[must_use]
    pub fn with_invalid(mut self, invalid: Invalid) -> Self {
        self.settings.invalid = invalid;
        self
    }

    /// What is doubtful in the mapping itself.
    pub fn warnings(&self) -> &[Warning] {
        &self.plan.warnings
    }

    /// Reads CSV as far as its column names. The rest is read as the events are asked for.
    ///
    /// The encoding, the line ends, the delimiter and the decimal mark are found from the text.
    /// `csv` needs no buffer. If it is a pipe, a message is given as soon as its last row has come.
    ///
    /// # Errors
    ///
    /// If reading fails, no line has the column names, or a column that is read occurs twice.
    pub fn encode_csv<'a>(&'a mut self, csv: impl Read + 'a) -> Result<Events<'a>, Error> {
        let (table, warning) = CsvTable::open(Box::new(csv), self.dialect, &self.plan.wanted)?;
        Ok(Events::new(Box::new(table), warning, &self.plan, &self.settings, &mut self.encoder))
    }

    /// Encodes named columns. Nulls are missing, and text is read as in CSV.
    ///
    /// # Errors
    ///
    /// If the columns differ in length, one that gives the time is absent, or one that is read
    /// occurs twice.
    pub fn encode_columns<'a>(
        &'a mut self,
        columns: &[(&str, &'a Values)],
    ) -> Result<Events<'a>, Error> {
        let (table, warning) = ColumnTable::open(columns, &self.plan.wanted)?;
        Ok(Events::new(Box::new(table), warning, &self.plan, &self.settings, &mut self.encoder))
    }

    /// Encodes the columns of `frame`.
    ///
    /// # Errors
    ///
    /// As for [`encode_columns`](Self::encode_columns).
    pub fn encode_frame<'a>(&'a mut self, frame: &'a Frame) -> Result<Events<'a>, Error> {
        let columns = frame.columns().iter().map(|column| (column.info().name(), column.values()));
        self.encode_columns(&columns.collect::<Vec<_>>())
    }
}
