//! Gathers rows, and encodes them as the columns of a row group.

use std::sync::Arc;

use bufr_runtime::Decimal;
use bytes::Bytes;
use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::column::writer::{ColumnCloseResult, ColumnWriter, get_column_writer};
use parquet::data_type::ByteArray;
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{SchemaDescriptor, Type};

use crate::compiled::{Cell, Record};
use crate::decode::spares::Spares;
use crate::decode::table::{Column, ColumnType, Row, Table};

/// About 40 MB of values while a row group is gathered.
pub const CELLS_PER_GROUP: usize = 1 << 22;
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
    pub(super) schema: Arc<SchemaDescriptor>,
    columns: Vec<Values>,
    pub(super) cells: usize,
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

    pub(super) fn new(columns: &[Column]) -> Self {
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
    pub fn push(
        &mut self,
        (table, row): (&Table, &Row),
        record: &Record,
        is_first: bool,
    ) -> Option<Result<Part>> {
        let can_repeat = !is_first && self.cells > 0;
        for (values, column) in self.columns.iter_mut().zip(&table.columns) {
            let cell = *row.cell(column);
            let is_present = !matches!(cell, Cell::Missing);
            values.present.push(is_present.into());
            if is_present && can_repeat && values.is_of_subset {
                values.repeat();
            } else if is_present {
                values.push(cell, record);
            }
        }
        self.cells += self.columns.len();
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

    pub(super) fn append(&mut self, other: Self) {
        for (values, more) in self.columns.iter_mut().zip(other.columns) {
            values.present.extend(more.present);
            values.integers.extend(more.integers);
            values.doubles.extend(more.doubles);
            values.texts.extend(more.texts);
        }
        self.cells += other.cells;
    }

    /// Leaves no rows behind.
    pub(super) fn encode(&mut self) -> Result<Part> {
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
pub fn properties() -> Arc<WriterProperties> {
    let builder = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);
    Arc::new(builder.build())
}
