//! `bufr encode`.

mod bulletin;
mod document;
mod split;

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use bufr_runtime::Message;

use crate::input::{Source, name_of};
use crate::output::OutputArgs;
use crate::pipeline::{Job, Pipeline, ThreadArgs};
use crate::report;
use bulletin::{BulletinArgs, Wrapper};
pub use document::{Encoded, Encoder, Rules, encoder};
use split::{Object, Splitter};

const BATCH_LEN: usize = 1 << 19;
const DEFAULT_MAX_LENGTH: usize = 1 << 27;
/// After so many the input is something else, and there may be no end of it.
const MAX_FAILURES_IN_A_ROW: usize = 100;

#[derive(clap::Args)]
#[command(after_help = "\
If any message fails, the others are still checked, and no output file is written.

Examples:
  bufr encode profiles.jsonl -o profiles.bufr
  bufr decode profiles.bufr | bufr encode - --gts --origin EKMI -o profiles.gts")]
pub struct Encode {
    /// JSON as `bufr decode` writes it, one message after another, plain or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Accept messages of which `decode` left out a tail or fields, and write what there is
    #[arg(long)]
    allow_partial: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Refuse a message that expands to more values than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Message::DEFAULT_MAX_VALUES)]
    max_values: usize,
    /// Refuse a message whose JSON is longer than this
    #[arg(long, value_name = "OCTETS", help_heading = "Limits", default_value_t = DEFAULT_MAX_LENGTH)]
    max_length: usize,
    #[command(flatten)]
    bulletin: BulletinArgs,
}

impl Encode {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let mut wrapper = Wrapper::new(&self.bulletin)?;
        let mut out = self.output.create(&self.files)?.for_binary()?;
        let mut failures_in_a_row = 0;
        let mut deliver = |outcomes: Vec<Outcome>| {
            for (place, outcome) in outcomes {
                match outcome.and_then(|encoded| wrapper.wrap(encoded)) {
                    Ok(octets) => {
                        failures_in_a_row = 0;
                        out.write_all(&octets)?;
                    }
                    Err(cause) => {
                        report::failure(format_args!("{place}: {cause}"));
                        failures_in_a_row += 1;
                        anyhow::ensure!(
                            failures_in_a_row < MAX_FAILURES_IN_A_ROW,
                            "gave up after {MAX_FAILURES_IN_A_ROW} failures in a row"
                        );
                    }
                }
            }
            Ok(())
        };
        let mut pipeline = Pipeline::new(&self.threads, &mut deliver);
        let rules = Rules { max_values: self.max_values, allow_partial: self.allow_partial };
        let mut batch = Batch { items: Vec::new(), len: 0, rules };
        for path in &self.files {
            self.read(path, &mut batch, &mut pipeline)?;
        }
        pipeline.finish(batch)?;
        out.write_all(wrapper.end_of_file())?;
        if report::has_failed() {
            out.abandon()?;
        } else {
            out.finish()?;
        }
        Ok(report::status())
    }

    fn read(
        &self,
        path: &Path,
        batch: &mut Batch,
        pipeline: &mut Pipeline<'_, Batch>,
    ) -> anyhow::Result<()> {
        let file: Arc<str> = name_of(path).into();
        let whole_file = Place { file: file.clone(), line: None };
        let mut splitter = match open(path) {
            Ok(reader) => Splitter::new(reader, self.max_length),
            Err(error) => {
                batch.items.push((whole_file, Err(error.to_string())));
                return Ok(());
            }
        };
        for count in 0.. {
            match splitter.next() {
                Ok(Some(object)) => {
                    batch.len += object.text.len() + size_of::<Outcome>();
                    batch
                        .items
                        .push((Place { file: file.clone(), line: Some(object.line) }, Ok(object)));
                }
                // An empty input usually means that the command before this one has failed.
                Ok(None) if count == 0 => {
                    batch.items.push((whole_file, Err("there is no message in it".into())));
                    break;
                }
                Ok(None) => break,
                Err(error) => {
                    batch.items.push((whole_file, Err(error.to_string())));
                    break;
                }
            }
            if batch.len >= BATCH_LEN {
                let next = Batch { items: Vec::new(), len: 0, rules: batch.rules };
                pipeline.submit(std::mem::replace(batch, next))?;
            }
        }
        Ok(())
    }
}

/// The messages that `bufr encode` makes of `text`, without those that fail. For fuzzing.
pub fn encode_json(text: &[u8]) -> Vec<Vec<u8>> {
    let rules = Rules { max_values: Message::DEFAULT_MAX_VALUES, allow_partial: false };
    let mut splitter = Splitter::new(text, DEFAULT_MAX_LENGTH);
    let objects = std::iter::from_fn(|| splitter.next().ok()?);
    objects.filter_map(|object| Some(document::encode(&object, rules).ok()?.octets)).collect()
}

/// Also reads UTF-16 with a byte-order mark, which is what redirection in PowerShell makes.
fn open(path: &Path) -> std::io::Result<impl BufRead> {
    let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
    let reader = decoder.utf8_passthru(true).build(Source::open(path)?);
    Ok(BufReader::with_capacity(1 << 16, reader))
}

struct Place {
    file: Arc<str>,
    line: Option<usize>,
}

impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.line {
            Some(line) => write!(out, "{}: message at line {line}", self.file),
            None => out.write_str(&self.file),
        }
    }
}

type Outcome = (Place, Result<Encoded, String>);

struct Batch {
    items: Vec<(Place, Result<Object, String>)>,
    len: usize,
    rules: Rules,
}

impl Job for Batch {
    type Piece = Vec<Outcome>;

    fn run(self, emit: &mut dyn FnMut(Vec<Outcome>)) {
        let (mut outcomes, mut len) = (Vec::new(), 0);
        for (place, object) in self.items {
            let outcome = object.and_then(|object| document::encode(&object, self.rules));
            len += outcome.as_ref().map_or(0, |encoded| encoded.octets.len());
            outcomes.push((place, outcome));
            if len >= BATCH_LEN {
                len = 0;
                emit(std::mem::take(&mut outcomes));
            }
        }
        emit(outcomes);
    }
}
