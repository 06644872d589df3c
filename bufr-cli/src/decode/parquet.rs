//! Writes a table as Parquet. The threads that decode also encode and compress the row groups.

use std::io::Write;
use std::sync::Arc;

use bufr_runtime::Decimal;
use bytes::Bytes;
use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::column::writer::{ColumnCloseResult, ColumnWriter, get_column_writer};
use parquet::data_type::ByteArray;
use parquet::errors::Result;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{SchemaDescriptor, Type};

use super::spares::Spares;
use super::table::{Column, ColumnType, Table};
use crate::compiled::{Cell, Record};
use crate::output::Output;

/// About 40 MB of values while a row group is gathered.
const CELLS_PER_GROUP: usize = 1 << 22;
/// Fewer, as a filter leaves them, wait for more rather than make a row group of their own.
const MIN_CELLS_PER_GROUP: usize = CELLS_PER_GROUP / 8;

/// A run writes one table, so these all have its columns.
static SPARES: Spares<Rows> = Spares::new();

/// The next rows of the file.
pub enum Part {
    Encoded(Vec<(Bytes, ColumnCloseResult)>),
    Few(Rows),
}

/// Rows that are not yet encoded.
pub struct Rows {
    schema: Arc<SchemaDescriptor>,
    columns: Vec<Values>,
    cells: usize,
}

/// The values that are present, in the one list that suits the column's type.
struct Values {
    kind: ColumnType,
    /// Whether all rows of a subset have the same value.
    is_of_subset: bool,
    /// Parquet's definition levels: 1 for each row that has a value.
    present: Vec<i16>,
    integers: Vec<i64>,
    doubles: Vec<f64>,
    texts: Vec<ByteArray>,
}

impl Rows {
    pub fn for_job(table: &Table) -> Self {
        SPARES.take().unwrap_or_else(|| Self::new(&table.columns))
    }

    fn new(columns: &[Column]) -> Self {
        Self {
            schema: Arc::new(schema(columns).expect("each logical type suits its physical type")),
            columns: columns
                .iter()
                .map(|column| Values::new(column.kind, column.depth == 0))
                .collect(),
            cells: 0,
        }
    }

    /// Adds a row, which may be the first of its subset, and gives a row group once there are enough.
    pub fn push(&mut self, row: &[Cell], record: &Record, is_first: bool) -> Option<Result<Part>> {
        let can_repeat = !is_first && self.cells > 0;
        for (values, &cell) in self.columns.iter_mut().zip(row) {
            let is_present = !matches!(cell, Cell::Missing);
            values.present.push(is_present.into());
            if is_present && can_repeat && values.is_of_subset {
                values.repeat();
            } else if is_present {
                values.push(cell, record);
            }
        }
        self.cells += row.len();
        (self.cells >= CELLS_PER_GROUP).then(|| self.encode())
    }

    pub fn finish(mut self) -> Result<Part> {
        if self.cells < MIN_CELLS_PER_GROUP {
            return Ok(Part::Few(self));
        }
        let part = self.encode();
        SPARES.keep(self);
        part
    }

    fn append(&mut self, other: Self) {
        for (values, more) in self.columns.iter_mut().zip(other.columns) {
            values.present.extend(more.present);
            values.integers.extend(more.integers);
            values.doubles.extend(more.doubles);
            values.texts.extend(more.texts);
        }
        self.cells += other.cells;
    }

    /// Leaves no rows behind.
    fn encode(&mut self) -> Result<Part> {
        self.cells = 0;
        let properties = properties();
        let chunks = self.columns.iter_mut().zip(self.schema.columns()).map(|(values, column)| {
            let mut sink = TrackedWrite::new(Vec::new());
            let pages = Box::new(SerializedPageWriter::new(&mut sink));
            let mut writer = get_column_writer(column.clone(), properties.clone(), pages);
            let present = Some(values.present.as_slice());
            match &mut writer {
                ColumnWriter::Int64ColumnWriter(out) => {
                    out.write_batch(&values.integers, present, None)
                }
                ColumnWriter::DoubleColumnWriter(out) => {
                    out.write_batch(&values.doubles, present, None)
                }
                ColumnWriter::ByteArrayColumnWriter(out) => {
                    out.write_batch(&values.texts, present, None)
                }
                _ => unreachable!("the schema has no other types"),
            }?;
            values.clear();
            let summary = writer.close()?;
            Ok((sink.into_inner()?.into(), summary))
        });
        chunks.collect::<Result<_>>().map(Part::Encoded)
    }
}

impl Values {
    fn new(kind: ColumnType, is_of_subset: bool) -> Self {
        Self {
            kind,
            is_of_subset,
            present: vec![],
            integers: vec![],
            doubles: vec![],
            texts: vec![],
        }
    }

    fn push(&mut self, cell: Cell, record: &Record) {
        match self.kind {
            ColumnType::Integer | ColumnType::Time => self.integers.extend(cell.integer()),
            ColumnType::Decimal => self.doubles.extend(cell.number().map(Decimal::to_f64)),
            ColumnType::Text => self.texts.extend(record.text(cell).map(|text| (*text).into())),
        }
    }

    fn clear(&mut self) {
        self.present.clear();
        self.integers.clear();
        self.doubles.clear();
        self.texts.clear();
    }

    fn repeat(&mut self) {
        match self.kind {
            ColumnType::Integer | ColumnType::Time => {
                self.integers.extend(self.integers.last().copied())
            }
            ColumnType::Decimal => self.doubles.extend(self.doubles.last().copied()),
            ColumnType::Text => self.texts.extend(self.texts.last().cloned()),
        }
    }
}

/// Builds the file in a buffer that it empties into the output after each row group.
pub struct Writer {
    file: SerializedFileWriter<Vec<u8>>,
    waiting: Rows,
}

/// With no message there is no template, and readers refuse a file without columns.
impl Default for Writer {
    fn default() -> Self {
        Self::with_columns(&Column::leading())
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
        let mut writer = Self::with_columns(&table.columns);
        for (key, value) in [
            ("bufr.template", template.to_owned()),
            ("bufr.block", table.block.clone()),
            ("bufr.columns", columns.to_string()),
        ] {
            writer.file.append_key_value_metadata(KeyValue::new(key.into(), value));
        }
        writer
    }

    fn with_columns(columns: &[Column]) -> Self {
        let waiting = Rows::new(columns);
        let file =
            SerializedFileWriter::new(Vec::new(), waiting.schema.root_schema_ptr(), properties());
        Self { file: file.expect("a Vec takes any octets"), waiting }
    }

    pub fn write(&mut self, part: Part, out: &mut Output) -> anyhow::Result<()> {
        self.write_part(part)?;
        Ok(out.write_all(&std::mem::take(self.file.inner_mut()))?)
    }

    pub fn finish(mut self, mut out: Output) -> anyhow::Result<()> {
        self.write_waiting()?;
        out.write_all(&self.file.into_inner()?)?;
        out.finish()
    }

    fn write_part(&mut self, part: Part) -> Result<()> {
        match part {
            Part::Few(rows) => {
                self.waiting.append(rows);
                if self.waiting.cells >= CELLS_PER_GROUP / 2 {
                    self.write_waiting()?;
                }
            }
            Part::Encoded(chunks) => {
                self.write_waiting()?;
                let mut group = self.file.next_row_group()?;
                for (bytes, summary) in chunks {
                    group.append_column(&bytes, summary)?;
                }
                group.close()?;
            }
        }
        Ok(())
    }

    fn write_waiting(&mut self) -> Result<()> {
        if self.waiting.cells == 0 {
            return Ok(());
        }
        let part = self.waiting.encode()?;
        self.write_part(part)
    }
}

fn schema(columns: &[Column]) -> Result<SchemaDescriptor> {
    let fields = columns.iter().map(|column| {
        let (physical, logical) = match column.kind {
            ColumnType::Integer => (Physical::INT64, None),
            ColumnType::Decimal => (Physical::DOUBLE, None),
            ColumnType::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            ColumnType::Time => {
                (Physical::INT64, Some(LogicalType::timestamp(true, TimeUnit::MILLIS)))
            }
        };
        let field = Type::primitive_type_builder(&column.name, physical).with_logical_type(logical);
        field.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
    });
    let root = Type::group_type_builder("bufr").with_fields(fields.collect::<Result<_>>()?);
    Ok(SchemaDescriptor::new(Arc::new(root.build()?)))
}

/// Page indexes are left out, because they would stay in memory until the file ends.
fn properties() -> Arc<WriterProperties> {
    let builder = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);
    Arc::new(builder.build())
}
