//! Writing the parsed messages in order, and reporting on them.

use std::fmt::Display;
use std::io::Write;

use bufr_json::{Assembler, Document, Options, Warning};

use super::batch::{Fault, Parsed};
use super::bulletin::Wrapper;
use crate::output::Output;
use crate::report;
use crate::table_args::TableArgs;

/// After so many the input is something else, and there may be no end of it.
const MAX_FAILURES_IN_A_ROW: usize = 100;
/// How many distinct warnings are remembered, so as not to repeat them.
const MAX_REMEMBERED: usize = 100;
/// How many values of one message are named when they are made missing. The rest are counted.
const MAX_NAMED_LOSSES: usize = 20;

pub struct Delivery<'a> {
    assembler: Assembler,
    /// The flags whose tables are yet to be loaded. The JSON of templates never needs them.
    tables: Option<&'a TableArgs>,
    wrapper: Wrapper<'a>,
    out: Output,
    failures_in_a_row: usize,
    warned: Vec<Warning>,
}

impl<'a> Delivery<'a> {
    pub fn new(
        options: &Options,
        tables: &'a TableArgs,
        wrapper: Wrapper<'a>,
        out: Output,
    ) -> Self {
        Self {
            assembler: Assembler::new(options),
            tables: Some(tables),
            wrapper,
            out,
            failures_in_a_row: 0,
            warned: Vec::new(),
        }
    }

    pub fn add(&mut self, Parsed { place, outcome }: Parsed) -> anyhow::Result<()> {
        let needs_tables = outcome.as_ref().is_ok_and(Document::needs_tables);
        if let Some(tables) = self.tables.take_if(|_| needs_tables) {
            self.assembler.use_tables_of(tables.decoder()?);
        }
        let added = outcome.and_then(|document| self.assembler.add(document).map_err(Fault::Json));
        self.conclude(&place, added)
    }

    /// Writes what is still being joined, and keeps the output unless something has failed.
    pub fn finish(mut self) -> anyhow::Result<()> {
        let finished = self.assembler.finish().map_err(Fault::Json);
        self.conclude(&"joining", finished)?;
        self.out.write_all(self.wrapper.end_of_file())?;
        if report::has_failed() {
            self.out.abandon()?;
        } else {
            self.out.finish()?;
        }
        Ok(())
    }

    /// Reports the `outcome` of one step, and writes the messages that it has finished.
    fn conclude(
        &mut self,
        place: &dyn Display,
        outcome: Result<Vec<Warning>, Fault>,
    ) -> anyhow::Result<()> {
        let mut faults = Vec::new();
        match outcome {
            Ok(warnings) => self.warn(place, warnings),
            Err(fault) => faults.push(fault),
        }
        for message in self.assembler.take_messages() {
            match self.wrapper.wrap(&message) {
                Ok(octets) => self.out.write_all(&octets)?,
                Err(error) => faults.push(Fault::Bulletin(error)),
            }
        }
        self.failures_in_a_row = if faults.is_empty() { 0 } else { self.failures_in_a_row + 1 };
        for fault in faults {
            report::failure(format_args!("{place}: {fault}"));
        }
        anyhow::ensure!(
            self.failures_in_a_row < MAX_FAILURES_IN_A_ROW,
            "gave up after {MAX_FAILURES_IN_A_ROW} failures in a row"
        );
        Ok(())
    }

    /// A lost value is told of every time, and any other warning once.
    fn warn(&mut self, place: &dyn Display, warnings: Vec<Warning>) {
        let (losses, others): (Vec<_>, Vec<_>) =
            warnings.into_iter().partition(Warning::is_loss_of_value);
        for warning in others {
            if !self.warned.contains(&warning) {
                report::warning(format_args!("{place}: {warning}"));
                self.warned.truncate(MAX_REMEMBERED - 1);
                self.warned.push(warning);
            }
        }
        for loss in losses.iter().take(MAX_NAMED_LOSSES) {
            report::warning(format_args!("{place}: {loss}"));
        }
        if let Some(more @ 1..) = losses.len().checked_sub(MAX_NAMED_LOSSES) {
            let values = report::counted(more as u64, "more value");
            report::warning(format_args!("{place}: {values} out of range; written as missing"));
        }
    }
}
