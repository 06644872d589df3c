//! Encoding a frame as the columns of one row group.

use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::column::writer::{ColumnCloseResult, ColumnWriter, get_column_writer};
use parquet::data_type::ByteArray;
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{SchemaDescPtr, SchemaDescriptor, Type};

use crate::{ColumnInfo, ColumnType, Frame, NULL_INTEGER, Texts, Values};

/// The pages of one column, and what the footer says of them.
pub(super) type Chunk = (Bytes, ColumnCloseResult);

pub(super) fn encode(frame: &Frame) -> Result<Vec<Chunk>> {
    let schema = schema(&frame.infos())?;
    let properties = properties();
    let mut chunks = Vec::new();
    for (column, description) in frame.columns().iter().zip(schema.columns()) {
        let mut sink = TrackedWrite::new(Vec::new());
        let pages = Box::new(SerializedPageWriter::new(&mut sink));
        let mut writer = get_column_writer(description.clone(), properties.clone(), pages);
        match (&mut writer, column.values()) {
            (ColumnWriter::Int64ColumnWriter(out), Values::Integer(all) | Values::Time(all)) => {
                let (values, levels) = present(all, |&value| value != NULL_INTEGER);
                out.write_batch(&values, Some(&levels), None)
            }
            (ColumnWriter::DoubleColumnWriter(out), Values::Float(all)) => {
                let (values, levels) = present(all, |value| !value.is_nan());
                out.write_batch(&values, Some(&levels), None)
            }
            (ColumnWriter::ByteArrayColumnWriter(out), Values::Text(texts)) => {
                let levels: Vec<_> = texts.present.iter().copied().map(i16::from).collect();
                out.write_batch(&byte_arrays(texts), Some(&levels), None)
            }
            _ => unreachable!("the schema was made from these columns"),
        }?;
        let summary = writer.close()?;
        chunks.push((sink.into_inner()?.into(), summary));
    }
    Ok(chunks)
}

/// The values that are present, and Parquet's definition levels: 1 for each row that has a value.
fn present<T: Copy>(all: &[T], is_present: impl Fn(&T) -> bool) -> (Vec<T>, Vec<i16>) {
    let mut values = Vec::with_capacity(all.len());
    values.extend(all.iter().filter(|value| is_present(value)));
    (values, all.iter().map(|value| is_present(value).into()).collect())
}

/// The texts that are present. They share one buffer.
fn byte_arrays(texts: &Texts) -> Vec<ByteArray> {
    let octets = Bytes::copy_from_slice(texts.characters.as_bytes());
    let mut arrays = Vec::new();
    let mut start = 0;
    for (&end, &is_present) in texts.ends.iter().zip(&texts.present) {
        if is_present {
            arrays.push(octets.slice(start..end).into());
        }
        start = end;
    }
    arrays
}

pub(super) fn schema(columns: &[ColumnInfo]) -> Result<SchemaDescPtr> {
    let fields = columns.iter().map(|column| {
        let (physical, logical) = match column.column_type() {
            ColumnType::Integer => (Physical::INT64, None),
            ColumnType::Float => (Physical::DOUBLE, None),
            ColumnType::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            ColumnType::Time => {
                (Physical::INT64, Some(LogicalType::timestamp(true, TimeUnit::MILLIS)))
            }
        };
        let field =
            Type::primitive_type_builder(column.name(), physical).with_logical_type(logical);
        field.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
    });
    let root = Type::group_type_builder("bufr").with_fields(fields.collect::<Result<_>>()?);
    Ok(Arc::new(SchemaDescriptor::new(Arc::new(root.build()?))))
}

/// Page indexes are left out, because they would stay in memory until the file ends.
pub(super) fn properties() -> Arc<WriterProperties> {
    let builder = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);
    Arc::new(builder.build())
}
