//! Opens an input and undoes gzip.

use std::io::{self, Read};
use std::path::Path;

use bufr_runtime::MaybeGzip;

use super::feed::{Feed, OnPause};

/// Enough for a marker that follows the heading of a bulletin.
const MAGIC_LEN: usize = 128;
/// The first octets of formats that people mistake for BUFR, with words that follow "it looks like".
const FOREIGN_FORMATS: [(&[u8], &str); 7] = [
    (b"BZh", "bzip2, so pipe it through `bzcat`"),
    (b"\xfd7zX", "xz, so pipe it through `xzcat`"),
    (b"\x28\xb5\x2f\xfd", "zstd, so pipe it through `zstdcat`"),
    (b"PK\x03\x04", "a zip archive, so pipe it through `funzip`"),
    (b"CDF", "netCDF"),
    (b"\x89HDF", "netCDF-4 or HDF5"),
    (b"{\"", "JSON, which `bufr encode` reads"),
];
/// WMO's other code forms. Their markers may follow a heading.
const OTHER_CODE_FORMS: [(&[u8], &str); 2] = [
    (b"GRIB", "GRIB, which `bufr grib ls` lists"),
    (b"CREX", "CREX, which `bufr crex dump` prints"),
];

/// The decompressed contents of a file, or of standard input for `-`. It is not buffered.
///
/// Whenever it has to wait for input, every output that is a stream is flushed first.
pub struct Source<'a> {
    contents: MaybeGzip<Feed<'a>>,
    /// The first octets of the contents, as far as they have been read.
    magic: Vec<u8>,
}

impl<'a> Source<'a> {
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::open_live(path, &|| Ok(()))
    }

    /// For a command that holds results back. `on_pause` is called from within `read`, just before
    /// the outputs are flushed.
    pub fn open_live(path: &Path, on_pause: OnPause<'a>) -> io::Result<Self> {
        Ok(Self { contents: MaybeGzip::new(Feed::open(path, on_pause)?)?, magic: Vec::new() })
    }

    pub fn is_gzip(&self) -> bool {
        self.contents.is_gzip()
    }

    /// What the first octets suggest, if that is a format that people mistake for BUFR.
    pub(super) fn foreign_format(&self) -> Option<&'static str> {
        let holds = |marker| memchr::memmem::find(&self.magic, marker).is_some();
        let format = FOREIGN_FORMATS.iter().find(|(magic, _)| self.magic.starts_with(magic));
        let code_form = OTHER_CODE_FORMS.iter().find(|(marker, _)| holds(marker));
        let (_, name) = format.or(code_form)?;
        Some(name)
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.contents.read(buffer)?;
        let wanted = MAGIC_LEN - self.magic.len();
        self.magic.extend_from_slice(&buffer[..len.min(wanted)]);
        Ok(len)
    }
}
