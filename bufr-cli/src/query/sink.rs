//! Writing the pieces of all jobs, in order.

use std::io::{IsTerminal, Write};
use std::path::Path;

use bufr_dynamic::Warning;
use bufr_frames::{ColumnInfo, Frame, Notice, aligned, csv};

use super::faults::explain;
#[cfg(any(feature = "arrow", feature = "parquet"))]
use super::faults::fatal;
use super::job::{Encoding, Piece};
use crate::output::Output;
use crate::report::{self, Usage};

/// Beyond this many different notices, the oldest may be repeated.
const MAX_NOTICES: usize = 256;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// A heading with the fields as typed, and a line for each row
    Csv,
    /// JSON Lines, an object for each row
    Json,
    /// Aligned columns with their units, for reading
    Table,
    /// Apache Parquet, with types and units
    #[cfg(feature = "parquet")]
    Parquet,
    /// Apache Arrow's IPC file format (Feather), with types and units
    #[cfg(feature = "arrow")]
    Arrow,
}

impl Format {
    /// The format that the name of the output asks for, or that suits a terminal.
    pub fn for_output(path: Option<&Path>) -> Option<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return std::io::stdout().is_terminal().then_some(Self::Table);
        };
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "csv" => Some(Self::Csv),
            "json" | "jsonl" | "ndjson" => Some(Self::Json),
            #[cfg(feature = "parquet")]
            "parquet" => Some(Self::Parquet),
            #[cfg(feature = "arrow")]
            "arrow" | "feather" => Some(Self::Arrow),
            _ => None,
        }
    }
}

pub struct Sink {
    writer: Writer,
    rows: u64,
    told: Vec<Notice>,
}

enum Writer {
    Csv(Output),
    Json(Output),
    Table(Output, aligned::Printer),
    #[cfg(feature = "parquet")]
    Parquet(Box<bufr_frames::parquet::Writer<Output>>),
    #[cfg(feature = "arrow")]
    Arrow(bufr_frames::ipc::Writer<Output>),
}

impl Sink {
    pub fn new(out: Output, format: Format) -> anyhow::Result<Self> {
        let writer = match format {
            Format::Csv => Writer::Csv(out),
            Format::Json => Writer::Json(out),
            Format::Table => Writer::Table(out, aligned::Printer::default()),
            #[cfg(feature = "parquet")]
            Format::Parquet => {
                let writer = bufr_frames::parquet::Writer::new(out.for_binary()?, Vec::new());
                Writer::Parquet(Box::new(writer))
            }
            #[cfg(feature = "arrow")]
            Format::Arrow => Writer::Arrow(bufr_frames::ipc::Writer::new(out.for_binary()?)),
        };
        Ok(Self { writer, rows: 0, told: Vec::new() })
    }

    /// The form in which rows must come.
    pub fn encoding(&self) -> Encoding {
        match self.writer {
            Writer::Csv(_) => Encoding::Csv,
            Writer::Json(_) => Encoding::Json,
            Writer::Table(..) => Encoding::ShortFrames,
            #[cfg(feature = "parquet")]
            Writer::Parquet(_) => Encoding::Parquet,
            #[cfg(feature = "arrow")]
            Writer::Arrow(_) => Encoding::LongFrames,
        }
    }

    pub fn rows(&self) -> u64 {
        self.rows
    }

    pub fn write(&mut self, piece: Piece) -> anyhow::Result<()> {
        match piece {
            Piece::Failure(fault) => report::failure(fault),
            Piece::Warning(fault) => report::warning(fault),
            Piece::Error(place, error) if error.is_usage() => {
                return Err(Usage(format!("{place}: {}", explain(&error))).into());
            }
            Piece::Error(place, error) => {
                report::failure(format_args!("{place}: {}", explain(&error)))
            }
            Piece::Notice(_, notice) if self.told.iter().any(|it| is_alike(it, &notice)) => {}
            Piece::Notice(place, notice) => {
                report::warning(format_args!("{place}: {notice}"));
                self.told.truncate(MAX_NOTICES - 1);
                self.told.push(notice);
            }
            rows => self.rows += self.write_rows(rows)? as u64,
        }
        Ok(())
    }

    /// Returns how many there were.
    fn write_rows(&mut self, piece: Piece) -> anyhow::Result<usize> {
        match (&mut self.writer, piece) {
            (Writer::Csv(out), Piece::Text { columns, lines, rows }) if rows > 0 => {
                if self.rows == 0 {
                    write_heading(&columns, out)?;
                }
                out.write_all(&lines)?;
                Ok(rows)
            }
            (Writer::Json(out), Piece::Text { lines, rows, .. }) => {
                out.write_all(&lines)?;
                Ok(rows)
            }
            (Writer::Table(out, printer), Piece::Frame(frame)) if frame.rows() > 0 => {
                write_aligned(printer, &frame, out)?;
                Ok(frame.rows())
            }
            #[cfg(feature = "parquet")]
            (Writer::Parquet(writer), Piece::Parquet { part, rows }) => {
                part.and_then(|part| writer.write(part)).map_err(fatal)?;
                Ok(rows)
            }
            #[cfg(feature = "arrow")]
            (Writer::Arrow(writer), Piece::Frame(frame)) => {
                let rows = frame.rows();
                writer.write(frame).map_err(fatal)?;
                Ok(rows)
            }
            _ => Ok(0),
        }
    }

    /// A table without rows still has its `columns`. But if the input has failed too, the output is
    /// left as it was: a mistyped input should not empty the last run's result.
    pub fn finish(self, columns: &[ColumnInfo]) -> anyhow::Result<()> {
        let is_empty = self.rows == 0;
        if is_empty && report::has_failed() {
            return Ok(());
        }
        match self.writer {
            Writer::Csv(mut out) if is_empty => {
                write_heading(columns, &mut out)?;
                out.finish()
            }
            Writer::Table(mut out, mut printer) if is_empty => {
                write_aligned(&mut printer, &Frame::empty(columns), &mut out)?;
                out.finish()
            }
            Writer::Csv(out) | Writer::Json(out) | Writer::Table(out, _) => out.finish(),
            #[cfg(feature = "parquet")]
            Writer::Parquet(writer) => writer.finish(columns).map_err(fatal)?.finish(),
            #[cfg(feature = "arrow")]
            Writer::Arrow(writer) => writer.finish(columns).map_err(fatal)?.finish(),
        }
    }
}

/// A producer that leaves spare data does so in most messages, each time with another length.
fn is_alike(one: &Notice, other: &Notice) -> bool {
    let is_of_spare_data = |it: &Notice| matches!(it, Notice::Message(Warning::SpareData { .. }));
    one == other || (is_of_spare_data(one) && is_of_spare_data(other))
}

fn write_heading(columns: &[ColumnInfo], out: &mut Output) -> std::io::Result<()> {
    let mut line = Vec::new();
    csv::heading(columns, &mut line);
    out.write_all(&line)
}

fn write_aligned(
    printer: &mut aligned::Printer,
    frame: &Frame,
    out: &mut Output,
) -> std::io::Result<()> {
    let mut lines = Vec::new();
    printer.append(frame, &mut lines);
    out.write_all(&lines)
}
