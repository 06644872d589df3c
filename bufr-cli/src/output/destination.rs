//! The buffer before an output, which a pause in the input can flush.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::report;

const BUFFER_LEN: usize = 1 << 16;

type Buffer = Mutex<BufWriter<NamedFile>>;

/// The buffers of the outputs that somebody may be reading as they are written.
static STREAMS: Mutex<Vec<Weak<Buffer>>> = Mutex::new(Vec::new());

/// Writes out what every stream has buffered.
pub fn flush_streams() {
    for buffer in lock(&STREAMS).iter().filter_map(Weak::upgrade) {
        // After a failure the data stays in the buffer, and its owner meets the same error.
        let _ = lock(&buffer).flush();
    }
}

pub struct Destination(Arc<Buffer>);

impl Destination {
    pub fn new(file: File, name: String) -> Self {
        Self(Arc::new(Mutex::new(BufWriter::with_capacity(BUFFER_LEN, NamedFile { file, name }))))
    }

    pub fn flush_at_pauses(&self) {
        let mut streams = lock(&STREAMS);
        streams.retain(|stream| stream.strong_count() > 0);
        streams.push(Arc::downgrade(&self.0));
    }

    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, impl Write> {
        lock(&self.0)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file whose errors name it.
struct NamedFile {
    file: File,
    name: String,
}

impl Write for NamedFile {
    fn write(&mut self, octets: &[u8]) -> io::Result<usize> {
        // A Windows console takes UTF-8 only through `Stdout`, which converts it.
        let written = if cfg!(windows) && self.file.is_terminal() {
            io::stdout().write(octets).and_then(|len| io::stdout().flush().map(|()| len))
        } else {
            self.file.write(octets)
        };
        written.map_err(|error| {
            // Ending here is quiet however the libraries in between would wrap the error.
            if error.kind() == io::ErrorKind::BrokenPipe {
                report::clear_progress();
                std::process::exit(report::has_failed().into());
            }
            io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
        })
    }

    /// A file has no buffer of its own.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
