//! The Parquet file of a block, with its metadata.

use bufr_frames::ColumnInfo;
use bufr_frames::parquet::{Part, Writer};
use serde_json::{Value, json};

use super::blocks::{Block, Column};
use crate::output::Output;

pub struct ParquetFile {
    /// It moves into `writer` with the first rows, once the notes are known.
    out: Option<Output>,
    writer: Option<Writer<Output>>,
    columns: Vec<ColumnInfo>,
    notes: Vec<(String, String)>,
}

impl ParquetFile {
    pub fn new(out: Output) -> Self {
        // With no message there is no template, and readers refuse a file without columns.
        let columns = Column::common().iter().map(Column::info).collect();
        Self { out: Some(out), writer: None, columns, notes: Vec::new() }
    }

    pub fn start(&mut self, block: &Block) {
        let describe = |column: &Column| {
            let descriptor = column.element.map(|element| element.descriptor.to_string());
            let unit = column.element.map(|element| element.unit);
            (column.name.clone(), json!({ "descriptor": descriptor, "unit": unit }))
        };
        let descriptions = Value::Object(block.columns.iter().map(describe).collect());
        self.columns = block.columns.iter().map(Column::info).collect();
        self.notes = vec![
            ("bufr.template".into(), block.template.into()),
            ("bufr.block".into(), block.name.clone()),
            ("bufr.columns".into(), descriptions.to_string()),
        ];
    }

    pub fn write(&mut self, part: Part) -> Result<(), bufr_frames::Error> {
        let writer = self.take_writer();
        self.writer.insert(writer).write(part)
    }

    pub fn finish(mut self) -> anyhow::Result<()> {
        self.take_writer().finish(&self.columns)?.finish()
    }

    fn take_writer(&mut self) -> Writer<Output> {
        let begin = |out| Writer::new(out, self.notes.clone());
        self.out.take().map(begin).or(self.writer.take()).expect("one of the two has the output")
    }
}
