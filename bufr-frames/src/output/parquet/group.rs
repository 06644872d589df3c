//! Encoding a frame as the columns of one row group.

use std::sync::Arc;

use foldhash::HashMap;
use parquet::basic::{LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::schema::types::{SchemaDescPtr, SchemaDescriptor, Type};

use super::chunk::{self, Chunk};
use super::dictionary::Coded;
use crate::{ColumnInfo, ColumnType, Frame, Values};

pub(super) fn encode(frame: &Frame) -> Result<Vec<Chunk>> {
    let schema = schema(&frame.infos())?;
    let columns = frame.columns().iter().zip(schema.columns());
    // The columns of numbers share one map, so that it grows only once.
    let mut known = HashMap::default();
    let chunks = columns.map(|(column, description)| {
        let coded = match column.values() {
            Values::Integer(values) | Values::Time(values) => {
                Coded::of_integers(values, &mut known)
            }
            Values::Float(values) => Coded::of_floats(values, &mut known),
            Values::Text(texts) => Coded::of_texts(texts),
        };
        chunk::write(coded, description.clone())
    });
    chunks.collect()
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
    Arc::new(WriterProperties::builder().set_offset_index_disabled(true).build())
}

#[cfg(test)]
mod tests {
    use bytes::Bytes;
    use parquet::file::reader::{FileReader, SerializedFileReader};
    use parquet::file::statistics::Statistics;
    use parquet::record::Field;

    use super::*;
    use crate::parquet::{Part, Writer};
    use crate::{Column, NULL_INTEGER, Texts};

    /// Runs of every length, with few or many distinct values, and with no, some or only nulls.
    fn random_rows(random: &mut fastrand::Rng) -> Vec<Option<i64>> {
        let (longest, spread) = (1 << random.u32(..8), 1 << random.u32(..20));
        let nulls_in_ten = [0, 3, 10][random.usize(..3)];
        let mut rows = Vec::new();
        for _ in 0..random.usize(1..4000 / longest) {
            let value = (random.u8(..10) >= nulls_in_ten).then(|| random.i64(-spread..spread));
            rows.extend(std::iter::repeat_n(value, random.usize(1..=longest)));
        }
        rows
    }

    fn written(rows: &[Option<i64>]) -> Bytes {
        let mut texts = Texts::default();
        rows.iter().for_each(|row| texts.push(row.map(|it| it.to_string()).as_deref(), 1));
        let integers = rows.iter().map(|row| row.unwrap_or(NULL_INTEGER)).collect();
        let floats = rows.iter().map(|row| row.map_or(f64::NAN, |it| it as f64 / 8.0)).collect();
        let columns = vec![
            Column::new(ColumnInfo::new("i", ColumnType::Integer), Values::Integer(integers)),
            Column::new(ColumnInfo::new("f", ColumnType::Float), Values::Float(floats)),
            Column::new(ColumnInfo::new("t", ColumnType::Text), Values::Text(texts)),
        ];
        let mut writer = Writer::new(Vec::new(), Vec::new());
        writer.write(Part::new(Frame { columns }).unwrap()).unwrap();
        writer.finish(&[]).unwrap().into()
    }

    #[test]
    fn the_parquet_library_reads_back_every_row_and_the_bounds() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..100 {
            let rows = random_rows(&mut random);
            let reader = SerializedFileReader::new(written(&rows)).unwrap();
            let read: Vec<_> = reader.get_row_iter(None).unwrap().map(Result::unwrap).collect();
            assert_eq!(read.len(), rows.len());
            for (read, row) in read.iter().zip(&rows) {
                let expected = row.map_or([const { Field::Null }; 3], |it| {
                    [Field::Long(it), Field::Double(it as f64 / 8.0), Field::Str(it.to_string())]
                });
                assert!(read.get_column_iter().map(|(_, field)| field).eq(&expected));
            }

            let chunks = reader.metadata().row_group(0).columns();
            let statistics: Vec<_> = chunks.iter().map(|it| it.statistics().unwrap()).collect();
            let [Statistics::Int64(integers), Statistics::Double(floats), texts] = statistics[..]
            else {
                panic!("{statistics:?}");
            };
            let present = || rows.iter().flatten();
            let bounds = [present().min(), present().max()];
            assert_eq!([integers.min_opt(), integers.max_opt()], bounds);
            let eighths = bounds.map(|bound| bound.map(|&it| it as f64 / 8.0));
            assert_eq!([floats.min_opt().copied(), floats.max_opt().copied()], eighths);
            let last_text = present().map(i64::to_string).max();
            assert_eq!(texts.max_bytes_opt(), last_text.as_deref().map(str::as_bytes));
            assert_eq!(texts.null_count_opt(), Some((rows.len() - present().count()) as u64));
        }
    }
}
