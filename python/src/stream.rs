//! Paths, bytes and Python's files as one kind of stream.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

/// How long Ctrl-C may have to wait. Each look costs a turn at the GIL.
pub const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

/// What a stream is opened from.
#[derive(FromPyObject)]
pub enum Origin {
    Octets(PyBackedBytes),
    Path(PathBuf),
    /// The method `read` of an open file.
    Read(Py<PyAny>),
}

/// A stream that lets Python handle signals, even where it holds no message for a long way.
pub struct Stream {
    octets: io::Take<Box<dyn Read + Send + Sync>>,
    last_look: Instant,
}

impl Stream {
    /// A path is opened at `start`. Other origins must stand there already.
    pub fn open(origin: Origin, start: u64, len: Option<u64>) -> io::Result<Self> {
        let octets: Box<dyn Read + Send + Sync> = match origin {
            Origin::Octets(octets) => Box::new(Cursor::new(octets)),
            Origin::Read(method) => Box::new(PythonFile(method)),
            Origin::Path(path) => {
                let mut file = File::open(path)?;
                // A pipe cannot seek, even to its start.
                if start > 0 {
                    file.seek(SeekFrom::Start(start))?;
                }
                Box::new(file)
            }
        };
        Ok(Self { octets: octets.take(len.unwrap_or(u64::MAX)), last_look: Instant::now() })
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let outcome = self.octets.read(buffer);
        let is_interrupted = matches!(&outcome, Err(it) if it.kind() == io::ErrorKind::Interrupted);
        if is_interrupted || self.last_look.elapsed() > SIGNAL_INTERVAL {
            Python::attach(|py| py.check_signals()).map_err(io::Error::other)?;
            self.last_look = Instant::now();
        }
        outcome
    }
}

struct PythonFile(Py<PyAny>);

impl PythonFile {
    fn read(&self, py: Python<'_>, buffer: &mut [u8]) -> PyResult<usize> {
        let octets = self.0.bind(py).call1((buffer.len(),))?;
        match octets.extract::<PyBackedBytes>() {
            Ok(octets) if octets.len() <= buffer.len() => {
                buffer[..octets.len()].copy_from_slice(&octets);
                Ok(octets.len())
            }
            _ => Err(PyTypeError::new_err(
                "the file's read(n) must give at most n bytes; open it with the mode \"rb\"",
            )),
        }
    }
}

impl Read for PythonFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The exception travels inside the error, and is raised again as it was.
        Python::attach(|py| PythonFile::read(self, py, buffer)).map_err(io::Error::other)
    }
}
