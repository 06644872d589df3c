//! Parquet's footer, in bounded memory.
//!
//! The footer describes every column of every row group. The library would hold all of that until
//! the end, which is 26 MB for each gigabyte of occultations. So it encodes the footer of each group
//! alone, and the descriptions wait in a spool until they are joined:
//!
//! ```text
//! version and schema | rows | list header | group, group, ... | notes | length | PAR1
//! ```

use std::io::{Seek, Write};

use anyhow::{Context, ensure};
use parquet::file::metadata::{
    FileMetaData, KeyValue, ParquetMetaData, ParquetMetaDataWriter, RowGroupMetaData,
};
use parquet::schema::types::SchemaDescPtr;
use tempfile::SpooledTempFile;

use super::{MAGIC, rows};

/// About thirty row groups.
const IN_MEMORY_OCTETS: usize = 1 << 18;
const SPOOL_FAULT: &str = "cannot keep Parquet's footer in the temporary folder; TMPDIR chooses it";

/// In Thrift's compact form: the next field is a list, and its items are structs.
const NEXT_IS_LIST: u8 = 0x19;
const OF_STRUCTS: u8 = 0x0c;
/// From this length on, a list's header is followed by its length.
const LONG_LIST: u64 = 15;

pub struct Footer {
    schema: SchemaDescPtr,
    notes: Option<Vec<KeyValue>>,
    rows: u64,
    groups: u64,
    descriptions: SpooledTempFile,
    /// What comes before the number of rows and after the groups, once a group has shown that.
    frame: Option<(Vec<u8>, Vec<u8>)>,
}

impl Footer {
    pub fn new(schema: SchemaDescPtr, notes: Option<Vec<KeyValue>>) -> Self {
        let descriptions = SpooledTempFile::new(IN_MEMORY_OCTETS);
        Self { schema, notes, rows: 0, groups: 0, descriptions, frame: None }
    }

    /// The group must have rows.
    pub fn add(&mut self, group: &RowGroupMetaData) -> anyhow::Result<()> {
        // This leaves out the ordinal, which is optional and has room for only 32,768 groups.
        let mut builder = RowGroupMetaData::builder(self.schema.clone())
            .set_num_rows(group.num_rows())
            .set_total_byte_size(group.total_byte_size())
            .set_column_metadata(group.columns().to_vec());
        if let Some(offset) = group.file_offset() {
            builder = builder.set_file_offset(offset);
        }
        let (alone, rows) = (self.encode(vec![builder.build()?])?, group.num_rows().try_into()?);
        let (head, tail) = match &self.frame {
            Some(frame) => frame,
            None => self.frame.insert(frame(&self.encode(Vec::new())?, &alone)?),
        };
        let description = (alone.strip_prefix(&head[..]))
            .and_then(|rest| rest.strip_prefix(&counts(rows, 1)[..])?.strip_suffix(&tail[..]))
            .context("the Parquet library wrote a footer of an unknown form")?;
        self.descriptions.write_all(description).context(SPOOL_FAULT)?;
        (self.rows, self.groups) = (self.rows + rows, self.groups + 1);
        Ok(())
    }

    pub fn write(mut self, out: &mut impl Write) -> anyhow::Result<()> {
        let (head, tail) = match self.frame.take() {
            Some((head, tail)) => ([head, counts(self.rows, self.groups)].concat(), tail),
            None => (self.encode(Vec::new())?, Vec::new()),
        };
        let len = self.descriptions.stream_position()? + (head.len() + tail.len()) as u64;
        let len =
            i32::try_from(len).context("Parquet's footer would exceed 2 GB; split the input")?;
        self.descriptions.rewind().context(SPOOL_FAULT)?;
        out.write_all(&head)?;
        std::io::copy(&mut self.descriptions, out)?;
        Ok(out.write_all(&[&tail, &len.to_le_bytes()[..], MAGIC].concat())?)
    }

    /// The footer of a file with just these groups, up to its length.
    fn encode(&self, groups: Vec<RowGroupMetaData>) -> parquet::errors::Result<Vec<u8>> {
        let properties = rows::properties();
        let (version, maker) = (properties.writer_version().as_num(), properties.created_by());
        let rows = groups.iter().map(RowGroupMetaData::num_rows).sum();
        let (notes, schema) = (self.notes.clone(), self.schema.clone());
        let file = FileMetaData::new(version, rows, Some(maker.into()), notes, schema, None);
        let mut octets = Vec::new();
        ParquetMetaDataWriter::new(&mut octets, &ParquetMetaData::new(file, groups)).finish()?;
        octets.truncate(octets.len() - size_of::<i32>() - MAGIC.len());
        Ok(octets)
    }
}

/// A footer without groups and one with a group first differ in their number of rows.
fn frame(empty: &[u8], with_group: &[u8]) -> anyhow::Result<(Vec<u8>, Vec<u8>)> {
    let head_len = empty.iter().zip(with_group).take_while(|(one, other)| one == other).count();
    let (head, rest) = empty.split_at(head_len);
    ensure!(
        matches!(rest, [0, NEXT_IS_LIST, 0 | OF_STRUCTS, ..]),
        "a Parquet row group has no rows"
    );
    Ok((head.into(), rest[3..].into()))
}

/// The number of rows, and the header of the list of groups.
fn counts(rows: u64, groups: u64) -> Vec<u8> {
    // Thrift keeps the lowest bit of a signed integer for its sign.
    let mut octets = varint(rows << 1);
    octets.extend([NEXT_IS_LIST, (groups.min(LONG_LIST) as u8) << 4 | OF_STRUCTS]);
    if groups >= LONG_LIST {
        octets.extend(varint(groups));
    }
    octets
}

/// Seven bits to an octet, the lowest first. The eighth says that more follow.
fn varint(mut number: u64) -> Vec<u8> {
    let mut octets = Vec::new();
    while number > 0x7f {
        octets.push(number as u8 | 0x80);
        number >>= 7;
    }
    octets.push(number as u8);
    octets
}

#[cfg(test)]
mod tests {
    use parquet::file::metadata::ColumnChunkMetaData;

    use super::*;
    use crate::decode::table::Column;

    #[test]
    fn the_joined_footer_is_the_one_that_the_library_would_write() {
        let schema = rows::Rows::new(&Column::leading()).schema;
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
            let mut footer =
                Footer::new(schema.clone(), Some(vec![KeyValue::new("a".into(), None)]));
            groups.iter().for_each(|group| footer.add(group).unwrap());
            assert_eq!(footer.descriptions.is_rolled(), count == 4000);

            let (mut expected, mut written) = (footer.encode(groups).unwrap(), Vec::new());
            expected.extend([&(expected.len() as i32).to_le_bytes(), MAGIC].concat());
            footer.write(&mut written).unwrap();
            assert!(written == expected, "{count} groups");
        }
    }
}
