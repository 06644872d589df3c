//! `bufr decode`.
//!
//! ```text
//! main thread     input -> router (template, plan) -> batch
//! any thread      batch -> worker (decode, filter, format) -> pieces
//! main thread     pieces, in order -> sink -> output
//! ```
//!
//! Tables come from `bufr-frames`, and JSON from `bufr-json`. This folder turns the flags into
//! what those libraries need.

mod batch;
mod blocks;
mod fields;
mod flat;
mod leading;
mod list_fields;
#[cfg(feature = "parquet")]
mod parquet;
mod piece;
mod plan;
mod request;
mod router;
mod selection;
mod sink;
mod spares;
mod tally;
mod worker;

use std::process::ExitCode;
use std::sync::Arc;

use crate::input::{Event, InputArgs};
use crate::output::OutputArgs;
use crate::pipeline::ThreadArgs;
use crate::report;
use batch::Batch;
use piece::Piece;
use request::Request;
use router::Router;
use sink::Sink;
use worker::Workers;

#[derive(clap::Args)]
#[command(after_help = "\
Messages of other templates are counted on standard error; `bufr query` and `bufr dump` read them.

Examples:
  bufr decode profiles.bufr > profiles.jsonl
  bufr decode --format csv --fields time,impact_parameter,bending_angle profiles.bufr
  bufr decode --format parquet --station ZIMM --from 2024-01-01 -o zimm.parquet *.bufr.gz")]
pub struct Decode {
    #[command(flatten)]
    output: OutputArgs,
    /// List the blocks, fields and units of the templates in the files instead
    #[arg(long, conflicts_with_all = ["format", "fields", "block"])]
    list_fields: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    request: Request,
}

impl Decode {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        if self.list_fields {
            return list_fields::run(&self.input, &self.output, &self.request);
        }
        let format = self.request.format;
        let mut router = Router::new(&self.request, &self.input)?;
        let mut sink = Sink::new(self.output.create(&self.input.files)?, format)?;
        let workers = Arc::new(Workers::new(&self.request, self.input.max_values));
        self.threads.process(
            &self.input,
            || Batch::new(format, workers.clone()),
            |event, batch| match event {
                Event::Message(found) => router.route(found, batch),
                Event::Failure(fault) => batch.add_piece(Piece::Failure(fault.into())),
                Event::Warning(fault) => batch.add_piece(Piece::Warning(fault)),
                // Parquet cannot be read before its end, and small row groups would only harm it.
                Event::Pause if !format.is_text() => {}
                Event::Pause => batch.close(),
            },
            |piece| sink.write(piece),
        )?;
        router.report(sink.subsets());
        sink.finish()?;
        Ok(report::status())
    }
}
