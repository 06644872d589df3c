//! Streams the messages of files, standard input and gzip.
//!
//! ```text
//! #[command(flatten)] input: InputArgs
//!
//! let mut out = self.output.create(&self.input.files)?;
//! self.input.for_each(|found| {
//!     match print(&found.message) {
//!         Ok(text) => out.write_all(&text)?,
//!         Err(error) => report::failure(format_args!("{}: {error}", found.place)),
//!     }
//!     Ok(())
//! })?;
//! out.finish_unless_void()?;
//! Ok(report::status())
//! ```

mod event;
mod feed;
mod progress;
mod source;

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};

use bufr_runtime::{Message, MessageReader, ReadError};

pub use crate::escape::name_of;
use crate::report;
pub use event::{Cause, Event, Fault, Found, Place, explain};
use progress::Progress;
pub use source::Source;

/// A file full of false markers would otherwise give an error for every eight octets.
const MAX_REPORTS_IN_A_ROW: u64 = 100;

pub const DEFAULT_MAX_GAP: u64 = 1 << 26;

/// The files to read, and the limits on what they may claim.
#[derive(clap::Args)]
pub struct InputArgs {
    /// BUFR files or GTS bulletins, plain or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// Refuse a message that expands to more values than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Message::DEFAULT_MAX_VALUES)]
    pub max_values: usize,

    /// Give up on gzip input that expands to this many octets without a message
    #[arg(long, value_name = "OCTETS", help_heading = "Limits", default_value_t = DEFAULT_MAX_GAP)]
    pub max_gap: u64,
}

type Handler<'a> = dyn FnMut(Event<'_>) -> anyhow::Result<()> + 'a;

impl InputArgs {
    /// For a command that has no flags for the limits.
    pub fn with_default_limits(files: Vec<PathBuf>) -> Self {
        Self { files, max_values: Message::DEFAULT_MAX_VALUES, max_gap: DEFAULT_MAX_GAP }
    }

    /// Hands over each sound message, and reports and passes the rest. Only an error from `handle`
    /// ends it early.
    pub fn for_each(
        &self,
        mut handle: impl FnMut(Found<'_>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        self.for_each_event(&mut |event| {
            match event {
                Event::Message(found) => handle(found)?,
                Event::Failure(fault) => report::failure(fault),
                Event::Warning(fault) => report::warning(fault),
                Event::Pause => {}
            }
            Ok(())
        })
    }

    /// Like [`for_each`](Self::for_each), but leaves the reporting to `handle`.
    pub fn for_each_event(&self, handle: &mut Handler<'_>) -> anyhow::Result<()> {
        let reading =
            Reading { args: self, handle: RefCell::new(handle), stopped_by: RefCell::new(None) };
        let mut progress = Progress::new(&self.files);
        let mut serial = 0;
        for (file_index, path) in self.files.iter().enumerate() {
            let file = name_of(path).into();
            let mut place = Place { file, file_index, number: 0, serial, offset: 0 };
            reading.read_file(path, &mut place, &mut progress)?;
            serial = place.serial;
        }
        report::clear_progress();
        Ok(())
    }
}

/// One pass over the files. A pause is noticed deep inside a read, so the handler is shared.
struct Reading<'a, 'h> {
    args: &'a InputArgs,
    handle: RefCell<&'a mut Handler<'h>>,
    /// The error with which the handler answered a pause. It cannot travel up through the read.
    stopped_by: RefCell<Option<anyhow::Error>>,
}

impl Reading<'_, '_> {
    /// Leaves `place` at the last message of the file.
    fn read_file(
        &self,
        path: &Path,
        place: &mut Place,
        progress: &mut Progress,
    ) -> anyhow::Result<()> {
        let on_pause = || self.pause();
        let source = match Source::open_live(path, &on_pause) {
            Ok(source) => source,
            Err(error) => return self.fail(place, Cause::Read(error.into())),
        };
        let max_gap = if source.is_gzip() { self.args.max_gap } else { u64::MAX };
        let mut reader =
            MessageReader::new(source).with_max_gap(max_gap).with_max_values(self.args.max_values);
        let mut damaged_in_a_row = 0;
        let mut fatal_error = None;
        while let Some(entry) = reader.next_entry() {
            match entry {
                Ok(entry) => {
                    self.count_unreported(place, std::mem::take(&mut damaged_in_a_row))?;
                    place.move_to(entry.offset());
                    let found = Found {
                        place: place.clone(),
                        before: entry.preceding(),
                        message: entry.message(),
                    };
                    self.emit(Event::Message(found))?;
                }
                Err(error @ ReadError::Damaged { offset, .. }) => {
                    place.move_to(offset);
                    damaged_in_a_row += 1;
                    if damaged_in_a_row <= MAX_REPORTS_IN_A_ROW {
                        self.fail(place, Cause::Read(error))?;
                    }
                }
                Err(error) => {
                    fatal_error = Some(error);
                    break;
                }
            }
            progress.update(place.serial);
        }
        self.count_unreported(place, damaged_in_a_row)?;
        match (fatal_error, reader.octets_read()) {
            (Some(error), _) => self.fail(place, Cause::Read(error)),
            (None, 0) => {
                self.emit(Event::Warning(Fault { file: place.file.clone(), cause: Cause::Empty }))
            }
            (None, len_octets) if place.number == 0 => {
                let looks_like = reader.get_ref().foreign_format();
                self.fail(place, Cause::NoMessage { len_octets, looks_like })
            }
            (None, _) => Ok(()),
        }
    }

    fn emit(&self, event: Event<'_>) -> anyhow::Result<()> {
        match self.stopped_by.take() {
            Some(error) => Err(error),
            None => (self.handle.borrow_mut())(event),
        }
    }

    fn fail(&self, place: &Place, cause: Cause) -> anyhow::Result<()> {
        self.emit(Event::Failure(Fault { file: place.file.clone(), cause }))
    }

    fn pause(&self) -> io::Result<()> {
        self.emit(Event::Pause).map_err(|error| {
            self.stopped_by.replace(Some(error));
            io::ErrorKind::Other.into()
        })
    }

    fn count_unreported(&self, place: &Place, damaged_in_a_row: u64) -> anyhow::Result<()> {
        match damaged_in_a_row.saturating_sub(MAX_REPORTS_IN_A_ROW) {
            0 => Ok(()),
            count => self.fail(place, Cause::MoreDamaged { count }),
        }
    }
}
