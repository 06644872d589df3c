//! Turns messages into output, on any thread.

use std::sync::Arc;

use bufr_frames::{ErrorKind, Frame, FrameBuilder, Values, csv};
use bufr_json::{TemplateWriter, WriteError};
use bufr_runtime::Message;
use bufr_runtime::gts::Heading;
use bufr_templates::AnySubsets;

use super::fields::{self, Selector};
use super::piece::{Outbox, Piece, TEXT_LEN};
use super::plan::{Form, Plan};
use super::request::{Format, Request};
use super::spares::Spares;
use crate::input::{Found, Place, explain};

/// CSV is printed from frames of about this size, which stay in the processor's cache.
const CELLS_PER_TEXT: usize = 1 << 13;

/// What a worker must know of a message, besides its octets.
pub struct Task {
    place: Place,
    heading: Option<Heading>,
    plan: Arc<Plan>,
}

impl Task {
    pub fn new(found: Found<'_>, plan: Arc<Plan>) -> Self {
        let heading = if matches!(plan.form, Form::Json { .. }) { found.heading() } else { None };
        Self { place: found.place, heading, plan }
    }
}

/// The workers of a run. One that has finished a batch waits here, with its buffers, for the next.
pub struct Workers {
    idle: Spares<Worker>,
    format: Format,
    fields: Vec<Selector>,
    max_values: usize,
}

impl Workers {
    pub fn new(request: &Request, max_values: usize) -> Self {
        Self {
            idle: Spares::new(),
            format: request.format,
            fields: request.fields.clone(),
            max_values,
        }
    }

    pub fn hire(&self) -> Worker {
        self.idle.take().unwrap_or_else(|| Worker {
            format: self.format,
            max_values: self.max_values,
            json: self.json_writer(),
            subsets: AnySubsets::new(),
            rows: FrameBuilder::new(),
            chosen: Vec::new(),
            subsets_written: 0,
        })
    }

    pub fn release(&self, worker: Worker) {
        self.idle.keep(worker);
    }

    fn json_writer(&self) -> TemplateWriter {
        if self.fields.is_empty() {
            return TemplateWriter::new();
        }
        let selectors = self.fields.clone();
        TemplateWriter::with_fields(move |path, descriptor| {
            fields::is_chosen(&selectors, path, descriptor)
        })
    }
}

pub struct Worker {
    format: Format,
    max_values: usize,
    json: TemplateWriter,
    subsets: AnySubsets,
    /// The rows of a table that have yet to be sent. Other formats use it to run their filter.
    rows: FrameBuilder,
    /// The indices of the latest message's subsets that pass the filter.
    chosen: Vec<usize>,
    /// Since the batch began.
    subsets_written: u64,
}

impl Worker {
    /// A message is decoded in full before any of it is written, so one that fails leaves no trace.
    pub fn run(&mut self, task: &Task, octets: &[u8], outbox: &mut Outbox<'_>) {
        if let Err(error) = self.write(task, octets, outbox) {
            outbox.send(Piece::Failure(error.context(task.place.clone())));
        }
    }

    /// Sends all that is left of a batch.
    pub fn finish(&mut self, outbox: &mut Outbox<'_>) {
        if self.rows.rows() > 0 {
            self.send_rows(outbox);
        }
        outbox.send(Piece::Subsets(std::mem::take(&mut self.subsets_written)));
    }

    fn write(&mut self, task: &Task, octets: &[u8], outbox: &mut Outbox<'_>) -> anyhow::Result<()> {
        let message = &Message::parse(octets)?.with_max_values(self.max_values);
        match &task.plan.form {
            Form::Json { filter } => {
                if self.choose_subsets(filter.as_ref(), task, message)? {
                    let line = self.json.line(message).map_err(from_json)?;
                    let line = line.with_heading(task.heading).with_subsets(&self.chosen);
                    let Outbox { text, courier } = outbox;
                    line.append_in_parts(text, TEXT_LEN, &mut |text| courier.send_text(text));
                    self.subsets_written += self.chosen.len() as u64;
                }
            }
            Form::Flat { filter, form } => {
                if self.choose_subsets(filter.as_ref(), task, message)? {
                    self.subsets
                        .decode(task.plan.template, message)
                        .map_err(|error| from_template(&error))?;
                    for &index in &self.chosen {
                        form.write(&self.subsets, task.place.serial, index, outbox);
                    }
                    self.subsets_written += self.chosen.len() as u64;
                }
            }
            Form::Table(plan) => {
                let before = self.rows.subsets();
                self.append_rows(plan, task, message)?;
                self.subsets_written += self.rows.subsets() - before;
                if self.has_enough_rows() {
                    self.send_rows(outbox);
                }
            }
        }
        Ok(())
    }

    /// Fills `chosen`. False if the filter leaves nothing of the message.
    fn choose_subsets(
        &mut self,
        filter: Option<&bufr_frames::Plan>,
        task: &Task,
        message: &Message<'_>,
    ) -> anyhow::Result<bool> {
        self.chosen.clear();
        let Some(filter) = filter else {
            self.chosen.extend(0..message.subsets());
            return Ok(true);
        };
        self.append_rows(filter, task, message)?;
        if self.rows.rows() > 0
            && let Values::Integer(numbers) = self.rows.take().columns()[0].values()
        {
            self.chosen.extend(numbers.iter().map(|&number| number as usize - 1));
        }
        Ok(!self.chosen.is_empty())
    }

    fn append_rows(
        &mut self,
        plan: &bufr_frames::Plan,
        task: &Task,
        message: &Message<'_>,
    ) -> anyhow::Result<()> {
        let Err(error) = self.rows.append(plan, message, task.place.serial) else { return Ok(()) };
        match error.kind() {
            ErrorKind::Template(nameless) => {
                // The compiled structs meet the same fault, and can name the field.
                let named = self.subsets.decode(task.plan.template, message).err();
                Err(from_template(named.as_ref().unwrap_or(nameless)))
            }
            ErrorKind::TooManyCells { limit } => anyhow::bail!(
                "its table would have more than {limit} cells; fewer --fields or a larger --max-values would read it"
            ),
            _ => Err(error.into()),
        }
    }

    fn has_enough_rows(&self) -> bool {
        match self.format {
            #[cfg(feature = "parquet")]
            Format::Parquet => bufr_frames::parquet::is_full(self.rows.rows(), self.rows.cells()),
            _ => self.rows.cells() >= CELLS_PER_TEXT,
        }
    }

    fn send_rows(&mut self, outbox: &mut Outbox<'_>) {
        match self.format {
            #[cfg(feature = "parquet")]
            Format::Parquet => outbox
                .send(Piece::Rows(bufr_frames::parquet::Part::with_fixed_types(&mut self.rows))),
            _ => send_csv(&self.rows.take(), outbox),
        }
    }
}

/// One message can give millions of rows, so a long frame is printed in slices.
fn send_csv(frame: &Frame, outbox: &mut Outbox<'_>) {
    let slice_rows = (32 * CELLS_PER_TEXT).div_ceil(frame.columns().len());
    if frame.rows() <= slice_rows {
        csv::append(frame, &mut outbox.text);
        return outbox.send_text_if_full();
    }
    for start in (0..frame.rows()).step_by(slice_rows) {
        send_csv(&frame.slice(start..frame.rows().min(start + slice_rows)), outbox);
    }
}

fn from_template(error: &bufr_runtime::Error) -> anyhow::Error {
    anyhow::Error::msg(explain(error))
}

fn from_json(error: WriteError) -> anyhow::Error {
    match error {
        WriteError::Data(error) => from_template(&error),
        _ => error.into(),
    }
}
