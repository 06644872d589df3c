//! Writes the pieces of the batches.

use std::io::Write;

use super::blocks::Block;
#[cfg(feature = "parquet")]
use super::parquet::ParquetFile;
use super::piece::{self, Piece};
use super::request::Format;
use crate::output::Output;
use crate::report;

pub struct Sink {
    file: File,
    subsets: u64,
}

enum File {
    Text(Output),
    #[cfg(feature = "parquet")]
    Parquet(Box<ParquetFile>),
}

impl Sink {
    pub fn new(out: Output, format: Format) -> anyhow::Result<Self> {
        let file = match format {
            #[cfg(feature = "parquet")]
            Format::Parquet => File::Parquet(Box::new(ParquetFile::new(out.for_binary()?))),
            Format::Json | Format::Csv | Format::Flat => File::Text(out),
        };
        Ok(Self { file, subsets: 0 })
    }

    pub fn write(&mut self, piece: Piece) -> anyhow::Result<()> {
        match (piece, &mut self.file) {
            (Piece::Subsets(count), _) => self.subsets += count,
            (Piece::Failure(error), _) => report::failure(format_args!("{error:#}")),
            (Piece::Warning(fault), _) => report::warning(fault),
            (Piece::Text(text), File::Text(out)) => {
                out.write_all(&text)?;
                piece::recycle(text);
            }
            (Piece::StartTable(block), File::Text(out)) => out.write_all(&csv_heading(&block))?,
            #[cfg(feature = "parquet")]
            (Piece::StartTable(block), File::Parquet(file)) => file.start(&block),
            #[cfg(feature = "parquet")]
            (Piece::Rows(part), File::Parquet(file)) => file.write(part?)?,
            #[cfg(feature = "parquet")]
            (Piece::Text(_), File::Parquet(_)) | (Piece::Rows(_), File::Text(_)) => {
                unreachable!("the workers and the sink have the same format")
            }
        }
        Ok(())
    }

    /// How many subsets have been written.
    pub fn subsets(&self) -> u64 {
        self.subsets
    }

    /// A run that has failed and found nothing leaves an existing file as it is.
    pub fn finish(self) -> anyhow::Result<()> {
        if self.subsets == 0 && report::has_failed() {
            return Ok(());
        }
        match self.file {
            File::Text(out) => out.finish(),
            #[cfg(feature = "parquet")]
            File::Parquet(file) => file.finish(),
        }
    }
}

fn csv_heading(block: &Block) -> Vec<u8> {
    let columns: Vec<_> = block.columns.iter().map(|column| column.info()).collect();
    let mut heading = Vec::new();
    bufr_frames::csv::heading(&columns, &mut heading);
    heading
}
