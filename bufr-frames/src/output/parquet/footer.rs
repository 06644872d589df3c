//! Parquet's footer, in bounded memory.
//!
//! The footer describes every column of every row group. The library would hold all of that until
//! the end, which is 26 MB for each gigabyte of occultations. So it encodes the footer of each group
//! alone, and the descriptions wait in a spool until they are joined:
//!
//! ```text
//! version and schema | rows | list header | group, group, ... | notes | length | PAR1
//! ```

use std::io::{self, Seek, Write};

use parquet::file::metadata::{
    FileMetaData, KeyValue, ParquetMetaData, ParquetMetaDataWriter, RowGroupMetaData,
};
use parquet::schema::types::SchemaDescPtr;
use tempfile::SpooledTempFile;

use super::group;
use super::hybrid::append_varint;

pub(super) const MAGIC: &[u8] = b"PAR1";

/// About thirty row groups.
const IN_MEMORY_OCTETS: usize = 1 << 18;

/// In Thrift's compact form: the next field is a list, and its items are structs.
const NEXT_IS_LIST: u8 = 0x19;
const OF_STRUCTS: u8 = 0x0c;
/// From this length on, a list's header is followed by its length.
const LONG_LIST: u64 = 15;
/// The number of rows and the header of the list take this many octets when there are no groups.
const EMPTY_COUNTS_LEN: usize = 3;
/// Two of the orders that a column's least and greatest value can be in.
const ORDER_OF_TYPE: [u8; 3] = [0x1c, 0, 0];
const TOTAL_ORDER: [u8; 3] = [0x2c, 0, 0];

pub(super) struct Footer {
    schema: SchemaDescPtr,
    rows: u64,
    groups: u64,
    descriptions: SpooledTempFile,
    /// What comes before the number of rows, and after the groups if there are no notes. The first
    /// group shows where those are.
    surroundings: Option<(Vec<u8>, Vec<u8>)>,
}

impl Footer {
    pub fn new(schema: SchemaDescPtr) -> Self {
        let descriptions = SpooledTempFile::new(IN_MEMORY_OCTETS);
        Self { schema, rows: 0, groups: 0, descriptions, surroundings: None }
    }

    pub fn schema(&self) -> SchemaDescPtr {
        self.schema.clone()
    }

    /// The group must have rows.
    pub fn add(&mut self, group: &RowGroupMetaData) -> io::Result<()> {
        // This leaves out the ordinal, which is optional and has room for only 32,768 groups.
        let mut builder = RowGroupMetaData::builder(self.schema())
            .set_num_rows(group.num_rows())
            .set_total_byte_size(group.total_byte_size())
            .set_column_metadata(group.columns().to_vec());
        if let Some(offset) = group.file_offset() {
            builder = builder.set_file_offset(offset);
        }
        let alone = self.encode(vec![builder.build().map_err(io::Error::other)?], None)?;
        let rows = group.num_rows().unsigned_abs();
        let (head, tail) = match &self.surroundings {
            Some(known) => known,
            None => {
                self.surroundings.insert(surroundings(&self.encode(Vec::new(), None)?, &alone)?)
            }
        };
        let description = (alone.strip_prefix(&head[..]))
            .and_then(|rest| rest.strip_prefix(&counts(rows, 1)[..])?.strip_suffix(&tail[..]))
            .ok_or_else(unknown_form)?;
        self.descriptions.write_all(description).map_err(in_spool)?;
        self.rows += rows;
        self.groups += 1;
        Ok(())
    }

    pub fn write(mut self, notes: Vec<KeyValue>, out: &mut impl Write) -> io::Result<()> {
        let mut without_groups = self.encode(Vec::new(), Some(notes))?;
        let mut head = Vec::new();
        if let Some((start, _)) = self.surroundings.take() {
            without_groups.drain(..start.len() + EMPTY_COUNTS_LEN);
            head = [start, counts(self.rows, self.groups)].concat();
        }
        let tail = without_groups;
        let len = self.descriptions.stream_position()? + (head.len() + tail.len()) as u64;
        let len = i32::try_from(len)
            .map_err(|_| io::Error::other("Parquet's footer would exceed 2 GB; split the input"))?;
        self.descriptions.rewind().map_err(in_spool)?;
        out.write_all(&head)?;
        io::copy(&mut self.descriptions, out)?;
        out.write_all(&[&tail, &len.to_le_bytes()[..], MAGIC].concat())
    }

    /// The footer of a file with just these groups, up to its length.
    fn encode(
        &self,
        groups: Vec<RowGroupMetaData>,
        notes: Option<Vec<KeyValue>>,
    ) -> io::Result<Vec<u8>> {
        let properties = group::properties();
        let version = properties.writer_version().as_num();
        let maker = Some(properties.created_by().to_owned());
        let rows = groups.iter().map(RowGroupMetaData::num_rows).sum();
        let file = FileMetaData::new(version, rows, maker, notes, self.schema(), None);
        let mut octets = Vec::new();
        let metadata = ParquetMetaData::new(file, groups);
        ParquetMetaDataWriter::new(&mut octets, &metadata).finish().map_err(io::Error::other)?;
        octets.truncate(octets.len() - size_of::<i32>() - MAGIC.len());
        self.use_orders_of_types(&mut octets);
        Ok(octets)
    }

    /// The library orders doubles by IEEE 754's total order. pyarrow does not know that order, and
    /// then ignores their least and greatest values. Our columns hold no NaN and no negative zero, so
    /// the older order is the same.
    ///
    /// The orders are the footer's last field: three octets for each column, and then a zero.
    fn use_orders_of_types(&self, footer: &mut [u8]) {
        let Some((_, fields)) = footer.split_last_mut() else { return };
        for order in fields.rchunks_exact_mut(TOTAL_ORDER.len()).take(self.schema.num_columns()) {
            if order == TOTAL_ORDER {
                order.copy_from_slice(&ORDER_OF_TYPE);
            }
        }
    }
}

/// A footer without groups and one with a group first differ in their number of rows.
fn surroundings(empty: &[u8], with_group: &[u8]) -> io::Result<(Vec<u8>, Vec<u8>)> {
    let head_len = empty.iter().zip(with_group).take_while(|(one, other)| one == other).count();
    match empty.split_at(head_len) {
        (head, [0, NEXT_IS_LIST, 0 | OF_STRUCTS, tail @ ..]) => Ok((head.into(), tail.into())),
        _ => Err(unknown_form()),
    }
}

fn unknown_form() -> io::Error {
    io::Error::other("the Parquet library wrote a footer of an unknown form")
}

fn in_spool(error: io::Error) -> io::Error {
    let what = "cannot keep Parquet's footer in the temporary folder; TMPDIR chooses it";
    io::Error::new(error.kind(), format!("{what}: {error}"))
}

/// The number of rows, and the header of the list of groups.
fn counts(rows: u64, groups: u64) -> Vec<u8> {
    // Thrift keeps the lowest bit of a signed integer for its sign.
    let mut octets = Vec::new();
    append_varint(&mut octets, rows << 1);
    octets.extend([NEXT_IS_LIST, (groups.min(LONG_LIST) as u8) << 4 | OF_STRUCTS]);
    if groups >= LONG_LIST {
        append_varint(&mut octets, groups);
    }
    octets
}

#[cfg(test)]
mod tests {
    use parquet::file::metadata::ColumnChunkMetaData;

    use super::*;
    use crate::{ColumnInfo, ColumnType};

    #[test]
    fn the_joined_footer_is_the_one_that_the_library_would_write() {
        let columns =
            [ColumnInfo::new("a", ColumnType::Float), ColumnInfo::new("b", ColumnType::Time)];
        let schema = group::schema(&columns).unwrap();
        let mut random = fastrand::Rng::with_seed(2);
        for count in [0, 1, 14, 15, 128, 4000] {
            let group = |_| {
                let rows = 1 + (random.i64(0..1 << 40) >> random.u32(..40));
                let chunk = |column| {
                    ColumnChunkMetaData::builder(column).set_num_values(rows).build().unwrap()
                };
                let columns = schema.columns().iter().cloned().map(chunk).collect();
                let group = RowGroupMetaData::builder(schema.clone()).set_num_rows(rows);
                group.set_column_metadata(columns).set_file_offset(rows / 3).build().unwrap()
            };
            let groups: Vec<_> = (0..count).map(group).collect();
            let notes = vec![KeyValue::new("a".into(), None)];
            let mut footer = Footer::new(schema.clone());
            groups.iter().for_each(|group| footer.add(group).unwrap());
            assert_eq!(footer.descriptions.is_rolled(), count == 4000);

            let mut expected = footer.encode(groups, Some(notes.clone())).unwrap();
            let mut written = Vec::new();
            expected.extend([&(expected.len() as i32).to_le_bytes(), MAGIC].concat());
            footer.write(notes, &mut written).unwrap();
            assert!(written == expected, "{count} groups");
        }
    }
}
