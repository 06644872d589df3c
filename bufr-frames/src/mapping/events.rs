//! Going through the rows of a table, and gathering them into messages.

use std::collections::VecDeque;
use std::fmt;

use bufr_dynamic::{Encoder, Input};
use bufr_runtime::Header;

use super::plan::Plan;
use super::rule::{Row, Sentinels};
use super::table::{Step, Table};
use super::{Error, Fault, FaultKind, Invalid, Report, Warning};

/// What comes of a table's rows. Each row ends up in one message, or is reported as lost.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// A finished message.
    Message(Report),
    /// A doubt that loses no row.
    Warning(Warning),
    /// A row that is in no message.
    Lost(Fault),
}

#[derive(Debug)]
pub(super) struct Settings {
    pub rows_per_message: usize,
    pub invalid: Invalid,
    pub sentinels: Sentinels,
}

/// The [`Event`]s of one table. It holds no more than the rows of one message.
///
/// An error means that the table can be read no further, and is the last item.
pub struct Events<'a> {
    table: Box<dyn Table + 'a>,
    plan: &'a Plan,
    settings: &'a Settings,
    encoder: &'a mut Encoder,
    ready: VecDeque<Result<Event, Error>>,
    /// The rows that wait for their message, and the values of all of them in turn.
    waiting: Option<Waiting>,
    rows: Vec<u64>,
    values: Vec<Input<'static>>,
    has_met_row: bool,
    has_ended: bool,
}

/// What the waiting rows share.
struct Waiting {
    header: Header<'static>,
    station: Option<String>,
}

impl<'a> Events<'a> {
    pub(super) fn new(
        table: Box<dyn Table + 'a>,
        warning: Option<Warning>,
        plan: &'a Plan,
        settings: &'a Settings,
        encoder: &'a mut Encoder,
    ) -> Self {
        Self {
            table,
            plan,
            settings,
            encoder,
            ready: warning.into_iter().map(|warning| Ok(Event::Warning(warning))).collect(),
            waiting: None,
            rows: Vec::new(),
            values: Vec::new(),
            has_met_row: false,
            has_ended: false,
        }
    }

    fn step(&mut self) {
        match self.table.advance() {
            Ok(Step::Row(warnings)) => self.add_row(warnings),
            Ok(Step::Skipped(warning)) => self.ready.push_back(Ok(Event::Warning(warning))),
            Ok(Step::Lost(fault)) => self.ready.push_back(Ok(Event::Lost(fault))),
            Ok(Step::End) if !self.has_met_row => {
                self.end(Some(Ok(Event::Warning(Warning::NoRows))))
            }
            Ok(Step::End) => self.end(None),
            Err(error) => self.end(Some(Err(error))),
        }
        self.has_met_row = true;
    }

    fn end(&mut self, last: Option<Result<Event, Error>>) {
        self.write_waiting();
        self.ready.extend(last);
        self.has_ended = true;
    }

    fn add_row(&mut self, mut warnings: Vec<Warning>) {
        let Self { plan, settings, .. } = *self;
        let row = Row { table: &*self.table, wanted: &plan.wanted, sentinels: &settings.sentinels };
        let start = self.values.len();
        let header = match plan.apply(&row, settings.invalid, &mut self.values, &mut warnings) {
            Ok(header) => header,
            Err(fault) => {
                self.values.truncate(start);
                return self.ready.push_back(Ok(Event::Lost(fault)));
            }
        };
        let station = plan.station(&row, &self.values[start..]);

        match &mut self.waiting {
            Some(waiting) if differ_only_in_time(waiting.header, header) => {
                waiting.header.time = waiting.header.time.min(header.time);
                waiting.station.take_if(|shared| Some(&*shared) != station.as_ref());
            }
            _ => {
                self.write_waiting();
                self.waiting = Some(Waiting { header, station });
            }
        }
        self.ready.extend(warnings.into_iter().map(|warning| Ok(Event::Warning(warning))));
        self.rows.push(self.table.row());
        if self.rows.len() == settings.rows_per_message {
            self.write_waiting();
        }
    }

    /// Makes a message of the waiting rows. The values of a later row stay.
    fn write_waiting(&mut self) {
        let Some(Waiting { header, station }) = self.waiting.take() else { return };
        let plan = self.plan;
        let width = plan.values_per_row();
        let values = &self.values;
        let encoded =
            self.encoder.encode_with(&header, &plan.descriptors, self.rows.len(), |slot| {
                if slot.is_new_reference() {
                    return plan.new_references.get(slot.index()).copied().into();
                }
                match plan.value(slot.index(), &values[slot.subset() * width..]) {
                    Input::Missing => Input::Missing,
                    Input::Number(number) => Input::Number(*number),
                    Input::Text(text) => Input::from(&**text),
                    other => other.clone(),
                }
            });
        let rows = self.rows[0]..=self.rows[self.rows.len() - 1];
        match encoded {
            Ok(encoded) => {
                for warning in encoded.warnings() {
                    if !plan.standing_warnings.contains(warning) {
                        let row = Some(*rows.start());
                        let warning = Warning::Message { row, warning: warning.clone() };
                        self.ready.push_back(Ok(Event::Warning(warning)));
                    }
                }
                let report = Report { bytes: encoded.to_vec(), rows, station, time: header.time };
                self.ready.push_back(Ok(Event::Message(report)));
            }
            Err(error) => {
                let lost =
                    |&row| Ok(Event::Lost(Fault::new(FaultKind::Message(error.clone()), row)));
                self.ready.extend(self.rows.iter().map(lost));
            }
        }
        self.values.drain(..self.rows.len() * width);
        self.rows.clear();
    }
}

fn differ_only_in_time(mut first: Header<'_>, second: Header<'_>) -> bool {
    first.time = second.time;
    first == second
}

impl Iterator for Events<'_> {
    type Item = Result<Event, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() && !self.has_ended {
            self.step();
        }
        self.ready.pop_front()
    }
}

impl fmt::Debug for Events<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Events").field("row", &self.table.row()).finish_non_exhaustive()
    }
}
