//! Opens an input and undoes gzip.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use flate2::read::MultiGzDecoder;

use crate::escape;

/// The octets taken from all inputs so far, before decompression.
pub(super) static OCTETS_READ: AtomicU64 = AtomicU64::new(0);

const GZIP: &[u8] = b"\x1f\x8b\x08";
const FOREIGN_FORMATS: [(&[u8], &str); 9] = [
    (b"BZh", "bzip2, so pipe it through `bzcat`"),
    (b"\xfd7zX", "xz, so pipe it through `xzcat`"),
    (b"\x28\xb5\x2f\xfd", "zstd, so pipe it through `zstdcat`"),
    (b"PK\x03\x04", "a zip archive, so pipe it through `funzip`"),
    (b"GRIB", "GRIB"),
    (b"CREX", "CREX"),
    (b"CDF", "netCDF"),
    (b"\x89HDF", "netCDF-4 or HDF5"),
    (b"{\"", "JSON, which `bufr encode` reads"),
];

/// The name of an input, safe to print.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        return "standard input".into();
    }
    escape::terminal(&path.to_string_lossy()).into_owned()
}

/// The decompressed contents of a file, or of standard input for `-`. It is not buffered.
pub struct Source {
    reader: Box<dyn Read + Send>,
    magic: Vec<u8>,
}

impl Source {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut raw = Counted(if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        });
        let mut magic = Vec::new();
        raw.by_ref().take(4).read_to_end(&mut magic)?;
        let whole = Cursor::new(magic.clone()).chain(raw);
        if magic.starts_with(GZIP) {
            return Ok(Self { reader: Box::new(MultiGzDecoder::new(whole)), magic });
        }
        Ok(Self { reader: Box::new(whole), magic })
    }

    pub fn is_gzip(&self) -> bool {
        self.magic.starts_with(GZIP)
    }

    /// What the first octets suggest, if that is a format that people mistake for BUFR.
    pub(super) fn foreign_format(&self) -> Option<&'static str> {
        FOREIGN_FORMATS.iter().find(|(magic, _)| self.magic.starts_with(magic)).map(|entry| entry.1)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).map_err(|error| {
            if self.is_gzip() && error.raw_os_error().is_none() {
                return io::Error::new(error.kind(), format!("the gzip data is damaged: {error}"));
            }
            error
        })
    }
}

struct Counted(Box<dyn Read + Send>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        OCTETS_READ.fetch_add(len as u64, Relaxed);
        Ok(len)
    }
}
