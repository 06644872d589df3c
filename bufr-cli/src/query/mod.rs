//! `bufr query`.
//!
//! The main thread finds each message's plan and cuts the messages into jobs. A job runs the plans
//! and formats the rows. Its pieces come back to the main thread in order, to be written.

mod faults;
mod job;
mod list;
mod sink;

use std::process::ExitCode;

use bufr_frames::{Field, Planner, Rows, Test};

use crate::filter::Filter;
use crate::input::{Event, InputArgs};
use crate::output::OutputArgs;
use crate::pipeline::ThreadArgs;
use crate::report::{self, Usage};
use crate::table_args::TableArgs;
use faults::fatal;
use job::{Batch, Encoding};
use sink::{Format, Sink};

#[derive(clap::Args)]
#[command(after_help = "\
A field is one of:
  airTemperature, 012101, TMDB         an element, by key, descriptor or NCEP's mnemonic
  '#2#airTemperature'                  the second with that key in the subset
  'airTemperature[007032=2]'           the first under that coordinate or qualifier
  'airTemperature->percentConfidence'  the value that a bitmap or associated field ties to it
  data_datetime, WMO_station_id, WIGOS_station_id, dataCategory, count, subsetNumber, ...

Examples:
  bufr query --list-fields synop.bufr
  bufr query --fields WMO_station_id,data_datetime,airTemperature synop.bufr
  bufr query --fields latitude,pressure,airTemperature --where 'pressure>=50000' temp.bufr
  bufr query --fields data_datetime,latitude,bendingAngle -o angles.parquet *.bufr.gz")]
pub struct Query {
    /// The columns of the table
    #[arg(long, value_name = "FIELD,...", required_unless_present = "list_fields")]
    fields: Vec<String>,
    /// Give a row for each `subset`, or for each occurrence of a field [default: for each item of
    /// the innermost replication that the fields need]
    #[arg(long, value_name = "subset|FIELD")]
    rows: Option<String>,
    /// Keep rows that pass FIELD=A/B, !=, <, <=, > or >=; a missing value passes no test
    #[arg(long = "where", short = 'w', value_name = "TEST")]
    tests: Vec<String>,
    /// Give codes and flags as their meanings
    #[arg(long)]
    meanings: bool,
    /// How to print the table [default: by the extension of OUT; on a terminal, table; else csv]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    output: OutputArgs,
    /// List the fields that the files have instead, with a sample of each
    #[arg(long, conflicts_with_all = ["fields", "rows", "tests", "meanings"])]
    list_fields: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    input: InputArgs,
    /// Refuse a message that gives more cells than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = bufr_frames::Query::DEFAULT_MAX_CELLS)]
    max_cells: usize,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    filter: Filter,
}

impl Query {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let decoder = self.tables.decoder()?;
        if self.list_fields {
            let frame = list::fields(&self.input, decoder)?;
            let mut sink = self.sink(Format::Table)?;
            let columns = frame.infos();
            sink.write(sink.encoding().encode(frame))?;
            sink.finish(&columns)?;
            return Ok(report::status());
        }
        if self.filter.is_empty_range() {
            return Err(Usage("--from must be earlier than --before".into()).into());
        }
        let query = self.query().map_err(fatal)?;
        let mut planner = Planner::new(query, decoder).map_err(fatal)?;
        let mut sink = self.sink(Format::Csv)?;
        self.read(&mut planner, sink.encoding(), &mut sink)?;
        let notices = planner.finish(sink.rows()).map_err(fatal)?;
        // After an input that could not be read at all, the errors are explanation enough.
        if sink.rows() > 0 || !report::has_failed() {
            notices.iter().for_each(report::warning);
        }
        sink.finish(planner.columns())?;
        Ok(report::status())
    }

    fn query(&self) -> Result<bufr_frames::Query, bufr_frames::Error> {
        let mut fields = Vec::new();
        for list in &self.fields {
            fields.extend(Field::list(list)?);
        }
        let rows = self.rows.as_deref().map_or(Ok(Rows::default()), str::parse)?;
        let mut query = bufr_frames::Query::new(fields)
            .with_rows(rows)
            .with_filter(self.filter.for_frames())
            .with_meanings(self.meanings)
            .with_max_cells(self.max_cells);
        for list in &self.tests {
            query = Test::list(list)?.into_iter().fold(query, bufr_frames::Query::with_test);
        }
        Ok(query)
    }

    /// `usual` is the format when nothing speaks for another.
    fn sink(&self, usual: Format) -> anyhow::Result<Sink> {
        let out = self.output.create(&self.tables.inputs(&self.input.files))?;
        let of_output = Format::for_output(self.output.output.as_deref());
        Sink::new(out, self.format.or(of_output).unwrap_or(usual))
    }

    fn read(
        &self,
        planner: &mut Planner,
        encoding: Encoding,
        sink: &mut Sink,
    ) -> anyhow::Result<()> {
        let mut file_index = 0;
        let add = |event: Event<'_>, batch: &mut Batch| match event {
            Event::Message(found) => {
                if found.place.file_index != file_index {
                    file_index = found.place.file_index;
                    planner.start_file();
                }
                match planner.plan(&found.message, found.place.serial) {
                    Ok(Some(plan)) => batch.add_message(plan, found),
                    Ok(None) => {}
                    Err(error) => batch.add_error(found.place, error),
                }
            }
            Event::Failure(fault) => batch.add_piece(job::Piece::Failure(fault)),
            Event::Warning(fault) => batch.add_piece(job::Piece::Warning(fault)),
            Event::Pause => batch.pause(),
        };
        let new_batch = || Batch::new(encoding, self.input.max_values);
        self.threads.process(&self.input, new_batch, add, |piece| sink.write(piece))
    }
}
