//! Frames in Apache Arrow's file format, also known as Feather 2. It needs the feature `ipc`.

use std::io::{self, Write};

use arrow_ipc::writer::FileWriter;
use arrow_schema::ArrowError;

use super::schema::conform;
use crate::{ColumnInfo, Error, Frame};

/// Writes a record batch for each frame.
///
/// The file starts with its schema, so the first frame decides the types and gives the units.
pub struct Writer<W: Write> {
    state: State<W>,
}

enum State<W: Write> {
    Unbegun(Option<W>),
    Begun { file: Box<FileWriter<W>>, columns: Vec<ColumnInfo> },
}

impl<W: Write> Writer<W> {
    /// A writer to `out`, which need not be able to seek.
    pub fn new(out: W) -> Self {
        Self { state: State::Unbegun(Some(out)) }
    }

    /// Appends the rows of `frame`.
    ///
    /// # Errors
    ///
    /// If writing fails, or a column has a value that its type in the file cannot hold.
    pub fn write(&mut self, mut frame: Frame) -> Result<(), Error> {
        if let State::Unbegun(out) = &mut self.state {
            let out = out.take().ok_or_else(|| io::Error::other("the file could not be begun"))?;
            let columns = frame.infos();
            let schema = Frame::empty(&columns).into_record_batch().schema();
            let file = Box::new(FileWriter::try_new(out, &schema).map_err(to_io)?);
            self.state = State::Begun { file, columns };
        }
        if let State::Begun { file, columns } = &mut self.state
            && frame.rows() > 0
        {
            conform(&mut frame, columns)?;
            file.write(&frame.into_record_batch()).map_err(to_io)?;
        }
        Ok(())
    }

    /// Ends the file. It has `columns` if no frame was written.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn finish(mut self, columns: &[ColumnInfo]) -> Result<W, Error> {
        self.write(Frame::empty(columns))?;
        let State::Begun { file, .. } = self.state else { unreachable!("writing begins the file") };
        Ok(file.into_inner().map_err(to_io)?)
    }
}

fn to_io(error: ArrowError) -> io::Error {
    match error {
        ArrowError::IoError(_, error) => error,
        other => io::Error::other(other),
    }
}
