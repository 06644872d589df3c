//! Frames as Apache Parquet. It needs the feature `parquet`.
//!
//! Any thread can encode and compress a frame into a [`Part`]. One [`Writer`] takes the parts in
//! order. Each row group states the least and greatest value of each column, so that readers can
//! skip it.

mod chunk;
mod dictionary;
mod footer;
mod group;
mod hybrid;

use std::io::{self, Write};

use bufr_runtime::print;
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::writer::{SerializedRowGroupWriter, TrackedWrite};

use super::schema::conform;
use crate::{ColumnInfo, Error, ErrorKind, Frame, FrameBuilder};
use chunk::Chunk;
use footer::{Footer, MAGIC};

/// The note that gives each column's descriptor and unit, as a JSON object.
const COLUMNS_NOTE: &str = "bufr.columns";
/// About 32 MB of values while a row group is gathered.
const CELLS_PER_GROUP: usize = 1 << 22;
/// Narrow tables are cut sooner, so that a reader has groups to skip.
const ROWS_PER_GROUP: usize = 1 << 17;
/// A frame of less than this share of a group waits for more, and makes no group of its own.
const SMALLEST_SHARE: usize = 8;

/// Whether so many rows and cells make a row group.
pub fn is_full(rows: usize, cells: usize) -> bool {
    rows >= ROWS_PER_GROUP || cells >= CELLS_PER_GROUP
}

fn is_share_of_group(frame: &Frame, share: usize) -> bool {
    let rows = frame.rows().saturating_mul(share);
    is_full(rows, rows.saturating_mul(frame.columns().len()))
}

/// The next rows of a file.
pub struct Part {
    /// It is kept in case the file turns out to have other types. Where those are fixed, it has no
    /// rows once they are encoded.
    frame: Frame,
    encoded: Option<Vec<Chunk>>,
}

impl Part {
    /// Encodes `frame` as a row group, or keeps it to be joined with others if it is short.
    ///
    /// # Errors
    ///
    /// If the Parquet library fails.
    pub fn new(frame: Frame) -> Result<Self, Error> {
        let encoded = is_share_of_group(&frame, SMALLEST_SHARE).then(|| group::encode(&frame));
        Ok(Self { encoded: encoded.transpose().map_err(to_io)?, frame })
    }

    /// Takes the rows of `builder`, for a file whose frames all have the same types. This is faster
    /// than [`new`](Self::new) and takes far less memory, because it does not keep what it has encoded.
    ///
    /// # Errors
    ///
    /// As for `new`. Writing the part fails if the file has other types after all.
    pub fn with_fixed_types(builder: &mut FrameBuilder) -> Result<Self, Error> {
        if !is_share_of_group(builder.frame(), SMALLEST_SHARE) {
            return Self::new(builder.take());
        }
        let frame = Frame::empty(&builder.frame().infos());
        let encoded = group::encode(builder.frame());
        builder.clear();
        Ok(Self { frame, encoded: Some(encoded.map_err(to_io)?) })
    }
}

/// Writes a Parquet file in bounded memory. The first row group decides the types of its columns.
pub struct Writer<W: Write> {
    out: W,
    /// It counts the octets of the file, and is emptied into `out` after each row group.
    buffer: TrackedWrite<Vec<u8>>,
    notes: Vec<(String, String)>,
    waiting: Frame,
    begun: Option<(Vec<ColumnInfo>, Footer)>,
}

impl<W: Write> Writer<W> {
    /// A writer to `out`, which need not be able to seek. `notes` become the file's key-value
    /// metadata. Unless they have it, `bufr.columns` is added, with descriptors and units as JSON.
    pub fn new(out: W, notes: Vec<(String, String)>) -> Self {
        let mut buffer = TrackedWrite::new(Vec::new());
        buffer.write_all(MAGIC).expect("a Vec takes any octets");
        Self { out, buffer, notes, waiting: Frame::default(), begun: None }
    }

    /// Appends the rows of `part`.
    ///
    /// # Errors
    ///
    /// If writing fails, or a column has a value that its type in the file cannot hold.
    pub fn write(&mut self, part: Part) -> Result<(), Error> {
        if part.encoded.is_some() {
            // The waiting rows may be the first, and should not fix a type that these rule out.
            if self.waiting.rows() > 0 {
                self.waiting.adapt_to(&part.frame.infos())?;
            }
            self.write_waiting()?;
            return self.write_group(part);
        }
        if part.frame.rows() > 0 {
            self.waiting.append(part.frame)?;
        }
        if is_share_of_group(&self.waiting, 2) {
            self.write_waiting()?;
        }
        Ok(())
    }

    /// Ends the file. It has `columns` if it has no rows.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn finish(mut self, columns: &[ColumnInfo]) -> Result<W, Error> {
        self.write_waiting()?;
        let (columns, footer) = match self.begun {
            Some(begun) => begun,
            None => begin(columns.to_vec())?,
        };
        if self.notes.iter().all(|(key, _)| key != COLUMNS_NOTE) {
            self.notes.push((COLUMNS_NOTE.to_owned(), describe(&columns)));
        }
        let notes = self.notes.into_iter().map(|(key, value)| KeyValue::new(key, value));
        self.out.write_all(&self.buffer.into_inner().map_err(to_io)?)?;
        footer.write(notes.collect(), &mut self.out)?;
        Ok(self.out)
    }

    fn write_waiting(&mut self) -> Result<(), Error> {
        let frame = std::mem::take(&mut self.waiting);
        if frame.rows() == 0 { Ok(()) } else { self.write_group(Part { frame, encoded: None }) }
    }

    fn write_group(&mut self, Part { mut frame, encoded }: Part) -> Result<(), Error> {
        let (columns, footer) = match &mut self.begun {
            Some(begun) => begun,
            None => self.begun.insert(begin(frame.infos())?),
        };
        let own_types = frame.columns().iter().map(|column| column.info().column_type());
        let has_same_types = own_types.eq(columns.iter().map(ColumnInfo::column_type));
        conform(&mut frame, columns)?;
        let chunks = match encoded {
            Some(chunks) if has_same_types => chunks,
            Some(_) if frame.rows() == 0 => return Err(ErrorKind::OtherColumns.into()),
            _ => group::encode(&frame).map_err(to_io)?,
        };
        let properties = group::properties();
        let mut group =
            SerializedRowGroupWriter::new(footer.schema(), properties, &mut self.buffer, 0, None);
        for (pages, summary) in chunks {
            group.append_column(&pages, summary).map_err(to_io)?;
        }
        footer.add(&*group.close().map_err(to_io)?)?;
        self.buffer.flush()?;
        Ok(self.out.write_all(&std::mem::take(self.buffer.inner_mut()))?)
    }
}

fn begin(columns: Vec<ColumnInfo>) -> io::Result<(Vec<ColumnInfo>, Footer)> {
    let footer = Footer::new(group::schema(&columns).map_err(to_io)?);
    Ok((columns, footer))
}

fn describe(columns: &[ColumnInfo]) -> String {
    let string = |text: Option<&str>| {
        let Some(text) = text else { return "null".to_owned() };
        let mut json = Vec::new();
        print::json_string(&mut json, text);
        String::from_utf8_lossy(&json).into_owned()
    };
    let member = |column: &ColumnInfo| {
        let name = string(Some(column.name()));
        let descriptor = string(column.descriptor_list().as_deref());
        let unit = string(column.unit());
        format!(r#"{name}:{{"descriptor":{descriptor},"unit":{unit}}}"#)
    };
    format!("{{{}}}", columns.iter().map(member).collect::<Vec<_>>().join(","))
}

fn to_io(error: ParquetError) -> io::Error {
    io::Error::other(error)
}
