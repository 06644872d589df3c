//! Standard output, or a file that appears whole or not at all.
//!
//! Write to an [`Output`] and then `finish` it. Dropping it, an interrupt or a full disk leaves an
//! existing file as it was. A closed pipe ends the process quietly.

mod destination;
mod identity;
mod replacement;

use std::fmt;
use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::Context;

use crate::escape::name_of;
use crate::report::{self, Usage};
use destination::Destination;
pub use destination::flush_streams;
use identity::Identity;
use replacement::Replacement;

static MAY_REACH_TERMINAL: AtomicBool = AtomicBool::new(false);

/// Whether data goes to a terminal, or to a pipe that may end in one.
pub fn may_reach_terminal() -> bool {
    MAY_REACH_TERMINAL.load(Relaxed)
}

/// The `-o` flag.
#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write to this file instead of standard output; it is replaced only when complete
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    /// See [`Output::create`].
    pub fn create(&self, inputs: &[PathBuf]) -> anyhow::Result<Output> {
        Output::create(self.output.as_deref(), inputs)
    }
}

/// A buffered destination whose errors name it.
pub struct Output {
    destination: Destination,
    /// `None` for a stream: standard output, a device or a FIFO.
    replacement: Option<Replacement>,
    name: String,
    is_terminal: bool,
    is_empty: bool,
}

impl Output {
    /// Opens `path`, or standard output for `None` and `-`. Devices and FIFOs are written in place,
    /// and symbolic links are followed. It is a [`Usage`] error if that file is one of `inputs`.
    pub fn create(path: Option<&Path>, inputs: &[PathBuf]) -> anyhow::Result<Self> {
        let path = path.filter(|path| *path != Path::new("-"));
        let name = path.map_or_else(|| "standard output".into(), name_of);
        let identity = path.map_or_else(Identity::of_stdout, Identity::of_path);
        if identity.is_some() && inputs.iter().any(|input| Identity::of_input(input) == identity) {
            return Err(Usage(format!("{name} is also an input; choose another output")).into());
        }
        let opened = match path {
            // `/dev/stdout` may lead to a file that the shell has opened for appending.
            Some(path) if identity.is_none() || identity != Identity::of_stdout() => open(path),
            _ => {
                MAY_REACH_TERMINAL.fetch_or(identity.is_none(), Relaxed);
                standard_output().map(|file| (file, None))
            }
        };
        let (file, replacement) = opened.with_context(|| format!("cannot write {name}"))?;
        let is_terminal = file.is_terminal();
        let destination = Destination::new(file, name.clone());
        if replacement.is_none() {
            destination.flush_at_pauses();
        }
        Ok(Self { destination, replacement, name, is_terminal, is_empty: true })
    }

    /// Refuses a terminal, for data that is not text.
    pub fn for_binary(self) -> anyhow::Result<Self> {
        if self.is_terminal {
            return Err(
                Usage("the output is binary; name a file with -o, or pipe it".into()).into()
            );
        }
        Ok(self)
    }

    /// Writes what is buffered, and puts the file in place.
    pub fn finish(self) -> anyhow::Result<()> {
        self.destination.lock().flush()?;
        drop(self.destination);
        let committed = self.replacement.map_or(Ok(()), Replacement::commit);
        committed.with_context(|| format!("cannot write {}", self.name))
    }

    /// Leaves an existing file as it is. A stream gets the rest of what was written.
    pub fn abandon(self) -> anyhow::Result<()> {
        if self.replacement.is_none() {
            return self.finish();
        }
        report::note(format_args!("{} was not written", self.name));
        Ok(())
    }

    /// Finishes, unless the run has failed and written nothing: a mistyped input should not empty
    /// the last run's result.
    pub fn finish_unless_void(self) -> anyhow::Result<()> {
        if self.is_empty && report::has_failed() { Ok(()) } else { self.finish() }
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, octets: &[u8]) -> io::Result<usize> {
        self.is_empty &= octets.is_empty();
        self.destination.lock().write(octets)
    }

    /// Takes the lock once, and not for each piece of the text.
    fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> io::Result<()> {
        self.is_empty &= text.as_str() == Some("");
        self.destination.lock().write_fmt(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.destination.lock().flush()
    }
}

/// The file to write to. For a regular file, that is the temporary one that will replace it.
fn open(path: &Path) -> io::Result<(File, Option<Replacement>)> {
    // Opening also refuses a folder, and a file that the user has protected.
    let old = match OpenOptions::new().write(true).open(path) {
        Ok(file) if file.metadata()?.is_file() => Some(file.metadata()?),
        Ok(device) => return Ok((device, None)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let replacement = Replacement::new(path, old.as_ref())?;
    Ok((replacement.file().try_clone()?, Some(replacement)))
}

/// As a file, because `Stdout` searches all that it gets for line ends.
fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    handle.map(File::from)
}
