//! The pages of one column in one row group: its dictionary, and then its rows.

use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

use super::dictionary::Coded;

/// A page's header counts its rows and its octets in signed 32 bits.
const MAX_PAGE_LEN: usize = i32::MAX as usize;

/// The pages of one column, and what the footer says of them.
pub(super) type Chunk = (Bytes, ColumnCloseResult);

pub(super) fn write(coded: Coded, description: ColumnDescPtr) -> Result<Chunk> {
    let rows = rows_page(&coded);
    if coded.rows.max(rows.len()).max(coded.dictionary.len()) > MAX_PAGE_LEN {
        let name = description.name();
        return Err(ParquetError::General(format!("one part of `{name}` exceeds 2 GB")));
    }
    let dictionary_page = Page::DictionaryPage {
        buf: compress(&coded.dictionary)?,
        num_values: coded.dictionary_len as u32,
        encoding: Encoding::PLAIN,
        is_sorted: false,
    };
    let data_page = Page::DataPage {
        buf: compress(&rows)?,
        num_values: coded.rows as u32,
        encoding: Encoding::RLE_DICTIONARY,
        def_level_encoding: Encoding::RLE,
        rep_level_encoding: Encoding::RLE,
        statistics: None,
    };
    let mut sink = TrackedWrite::new(Vec::new());
    let mut pages = SerializedPageWriter::new(&mut sink);
    let first = pages.write_page(CompressedPage::new(dictionary_page, coded.dictionary.len()))?;
    let second = pages.write_page(CompressedPage::new(data_page, rows.len()))?;
    pages.close()?;

    let metadata = ColumnChunkMetaData::builder(description)
        .set_compression(Compression::SNAPPY)
        .set_encodings(vec![Encoding::PLAIN, Encoding::RLE, Encoding::RLE_DICTIONARY])
        .set_total_compressed_size((first.compressed_size + second.compressed_size) as i64)
        .set_total_uncompressed_size((first.uncompressed_size + second.uncompressed_size) as i64)
        .set_num_values(coded.rows as i64)
        .set_dictionary_page_offset(Some(first.offset as i64))
        .set_data_page_offset(second.offset as i64)
        .set_statistics(coded.statistics)
        .build()?;
    let summary = ColumnCloseResult {
        bytes_written: first.bytes_written + second.bytes_written,
        rows_written: coded.rows as u64,
        metadata,
        bloom_filter: None,
        column_index: None,
        offset_index: None,
    };
    Ok((sink.into_inner()?.into(), summary))
}

/// The length of the levels, the levels, the width of an index, and the indices.
fn rows_page(coded: &Coded) -> Vec<u8> {
    let mut levels = Vec::new();
    coded.levels.append_to(&mut levels, 1);
    let mut page = [&(levels.len() as u32).to_le_bytes()[..], &levels].concat();
    let width_bits = coded.dictionary_len.max(2).next_power_of_two().ilog2();
    page.push(width_bits as u8);
    coded.indices.append_to(&mut page, width_bits);
    page
}

fn compress(octets: &[u8]) -> Result<Bytes> {
    Ok(snap::raw::Encoder::new().compress_vec(octets)?.into())
}
