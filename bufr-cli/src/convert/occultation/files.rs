//! Opening ROPP files.

use std::io::Read;
use std::path::Path;

use bufr_formats::ropp::Reader;

use crate::input::Source;

/// Pipes and gzip cannot be read in place, and so are held in memory.
const MAX_PIPED_OCTETS: u64 = 128 << 20;

/// Opens a plain or gzip file, or standard input for `-`.
pub fn open(path: &Path) -> anyhow::Result<Reader> {
    let source = Source::open(path)?;
    if path != Path::new("-") && path.is_file() && !source.is_gzip() {
        return Ok(Reader::open(path)?);
    }
    let mut bytes = Vec::new();
    let len = source.take(MAX_PIPED_OCTETS).read_to_end(&mut bytes)? as u64;
    let limit = MAX_PIPED_OCTETS >> 20;
    anyhow::ensure!(
        len < MAX_PIPED_OCTETS,
        "piped or gzip netCDF must be under {limit} MiB; give a plain file"
    );
    Ok(Reader::from_bytes(bytes)?)
}
