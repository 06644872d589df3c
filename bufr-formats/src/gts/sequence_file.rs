//! The file that keeps the last sequence number from one run to the next.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use bufr_runtime::gts::Sequence;

/// A sequence file has one short line. The rest of a longer file is not read.
const MAX_OCTETS: u64 = 64;

/// The numbers that [`reserve_numbers`] gave out.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reservation {
    /// The first number. [`Sequence::next`] gives the others.
    pub first: Sequence,
    /// What went wrong with the file. The numbers can be used in any case.
    pub faults: Vec<SequenceFault>,
}

/// Trouble with a sequence file. None is a reason to hold back a bulletin.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SequenceFault {
    /// The file is absent or empty, so the numbers start at 001.
    #[error("no sequence number is on record, so the first bulletin is 001")]
    NoNumber,
    /// The file starts with this word and not with a number, so the numbers start at 001.
    #[error("expected a sequence number, found {0:?}, so the first bulletin is 001")]
    NotANumber(String),
    /// The file cannot be read, so the numbers start at 001.
    #[error("cannot read the sequence number, so the first bulletin is 001: {0}")]
    Unreadable(io::Error),
    /// The file cannot be written, so the next run will use the same numbers.
    #[error("cannot record the sequence number, so the next run will repeat it: {0}")]
    NotRecorded(io::Error),
}

/// Takes the next `count` sequence numbers from a file that holds the last one used, as ROPP's
/// sequence file does. The file is created if need be.
///
/// The file is locked meanwhile, so programs that run at the same time get separate numbers. The
/// numbers are on record before any bulletin bears them, so a run that fails leaves a gap and never
/// a repeat. The file is written in place: it keeps its owner, and its folder need not be writable.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("ro.seq");
/// std::fs::write(&path, "998\n")?;
///
/// let reservation = bufr_formats::gts::reserve_numbers(&path, 3);
/// assert_eq!(reservation.first.get(), 999);
/// assert_eq!(std::fs::read_to_string(&path)?, "002\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn reserve_numbers(path: impl AsRef<Path>, count: usize) -> Reservation {
    let path = path.as_ref();
    let locked = open_locked(path);
    let last_used = match &locked {
        Ok(file) => read_number(file),
        Err(_) => read_without_lock(path),
    };

    let mut faults = Vec::new();
    let first = last_used.map(Sequence::next).unwrap_or_else(|fault| {
        faults.push(fault);
        Sequence::FIRST
    });
    if count > 0 {
        let last = (1..count).fold(first, |number, _| number.next());
        let recorded = locked.and_then(|file| write_number(&file, last));
        faults.extend(recorded.err().map(SequenceFault::NotRecorded));
    }
    Reservation { first, faults }
}

/// The lock ends when the file is closed.
fn open_locked(path: &Path) -> io::Result<File> {
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    // Some network file systems have no locks, and a single sender needs none.
    let _ = file.lock();
    Ok(file)
}

fn read_without_lock(path: &Path) -> Result<Sequence, SequenceFault> {
    match File::open(path) {
        Ok(file) => read_number(&file),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(SequenceFault::NoNumber),
        Err(error) => Err(SequenceFault::Unreadable(error)),
    }
}

fn read_number(file: &File) -> Result<Sequence, SequenceFault> {
    let text = crate::text::read_all(file.take(MAX_OCTETS)).map_err(SequenceFault::Unreadable)?;
    let word = text.split_whitespace().next().ok_or(SequenceFault::NoNumber)?;
    let number: i64 = word.parse().map_err(|_| SequenceFault::NotANumber(word.into()))?;
    Ok(Sequence::new(number.clamp(1, 999) as u16).unwrap_or(Sequence::FIRST))
}

/// The old text is cut off only afterwards, so that the file is never empty.
fn write_number(mut file: &File, number: Sequence) -> io::Result<()> {
    let line = format!("{number}\n");
    file.rewind()?;
    file.write_all(line.as_bytes())?;
    if file.metadata()?.is_file() {
        file.set_len(line.len() as u64)?;
        file.sync_data()?;
    }
    Ok(())
}
