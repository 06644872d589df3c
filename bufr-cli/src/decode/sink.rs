//! Writes the pieces of the jobs.

use std::io::Write;

use super::job::Piece;
use super::plan::Form;
use super::{Format, csv};
use crate::output::Output;
use crate::report;

pub struct Sink {
    out: Output,
    #[cfg(feature = "parquet")]
    parquet: Option<super::parquet::Writer>,
    subsets: u64,
}

impl Sink {
    pub fn new(out: Output, format: Format) -> anyhow::Result<Self> {
        Ok(Self {
            out: if format.is_text() { out } else { out.for_binary()? },
            #[cfg(feature = "parquet")]
            parquet: (!format.is_text()).then(super::parquet::Writer::default),
            subsets: 0,
        })
    }

    pub fn write(&mut self, piece: Piece) -> anyhow::Result<()> {
        match piece {
            Piece::Text(text) => {
                self.out.write_all(&text)?;
                super::text::recycle(text);
            }
            Piece::StartTable(plan) => match &plan.form {
                Form::Csv(table) => self.out.write_all(&csv::heading(table))?,
                #[cfg(feature = "parquet")]
                Form::Parquet(table) => {
                    self.parquet = Some(super::parquet::Writer::new(&plan.template.name, table))
                }
                Form::Json(_) | Form::Flat(_) => {}
            },
            #[cfg(feature = "parquet")]
            Piece::Rows(part) => {
                self.parquet.get_or_insert_default().write(part?, &mut self.out)?
            }
            Piece::Subsets(count) => self.subsets += count,
            Piece::Failure(text) => report::failure(text),
            Piece::Warning(text) => report::warning(text),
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
        #[cfg(feature = "parquet")]
        if let Some(parquet) = self.parquet {
            return parquet.finish(self.out);
        }
        self.out.finish()
    }
}
