//! Writes a table as Parquet. The threads that decode also encode and compress the row groups.

mod footer;
mod rows;

use std::io::Write;

use parquet::file::metadata::KeyValue;
use parquet::file::writer::{SerializedRowGroupWriter, TrackedWrite};
pub use rows::{Part, Rows};

use super::table::{Column, Table};
use crate::output::Output;
use footer::Footer;

const MAGIC: &[u8] = b"PAR1";

/// Builds the file in a buffer that it empties into the output after each row group.
pub struct Writer {
    file: TrackedWrite<Vec<u8>>,
    footer: Footer,
    waiting: Rows,
}

/// With no message there is no template, and readers refuse a file without columns.
impl Default for Writer {
    fn default() -> Self {
        Self::with_columns(&Column::leading(), None)
    }
}

impl Writer {
    pub fn new(template: &str, table: &Table) -> Self {
        let describe = |column: &Column| {
            let descriptor = column.field.map(|field| field.descriptor.to_string());
            let unit = column.field.map(|field| field.unit);
            (column.name.clone(), serde_json::json!({ "descriptor": descriptor, "unit": unit }))
        };
        let columns = serde_json::Value::Object(table.columns.iter().map(describe).collect());
        let notes = [
            ("bufr.template", template.to_owned()),
            ("bufr.block", table.block.clone()),
            ("bufr.columns", columns.to_string()),
        ];
        let notes = notes.map(|(key, value)| KeyValue::new(key.into(), value));
        Self::with_columns(&table.columns, Some(notes.into()))
    }

    fn with_columns(columns: &[Column], notes: Option<Vec<KeyValue>>) -> Self {
        let (waiting, mut file) = (Rows::new(columns), TrackedWrite::new(Vec::new()));
        file.write_all(MAGIC).expect("a Vec takes any octets");
        Self { file, footer: Footer::new(waiting.schema.clone(), notes), waiting }
    }

    pub fn write(&mut self, part: Part, out: &mut Output) -> anyhow::Result<()> {
        self.write_part(part)?;
        Ok(out.write_all(&std::mem::take(self.file.inner_mut()))?)
    }

    pub fn finish(mut self, mut out: Output) -> anyhow::Result<()> {
        self.write_waiting()?;
        out.write_all(&self.file.into_inner()?)?;
        self.footer.write(&mut out)?;
        out.finish()
    }

    fn write_part(&mut self, part: Part) -> anyhow::Result<()> {
        match part {
            Part::Few(rows) => {
                self.waiting.append(rows);
                if self.waiting.cells >= rows::CELLS_PER_GROUP / 2 {
                    self.write_waiting()?;
                }
            }
            Part::Encoded(chunks) => {
                self.write_waiting()?;
                let (schema, properties) = (self.waiting.schema.clone(), rows::properties());
                let mut group =
                    SerializedRowGroupWriter::new(schema, properties, &mut self.file, 0, None);
                for (bytes, summary) in chunks {
                    group.append_column(&bytes, summary)?;
                }
                self.footer.add(&*group.close()?)?;
            }
        }
        Ok(())
    }

    fn write_waiting(&mut self) -> anyhow::Result<()> {
        if self.waiting.cells == 0 {
            return Ok(());
        }
        let part = self.waiting.encode()?;
        self.write_part(part)
    }
}
