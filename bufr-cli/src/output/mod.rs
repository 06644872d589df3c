//! Standard output, or a file that appears whole or not at all.
//!
//! Write to an [`Output`] and then `finish` it. Dropping it, an interrupt or a full disk leaves an
//! existing file as it was. A closed pipe ends the process quietly.

mod identity;
mod replacement;

use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::Context;

use crate::input::name_of;
use crate::report::{self, Usage};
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
    writer: BufWriter<Destination>,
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
        let sink = match path {
            // `/dev/stdout` may lead to a file that the shell has opened for appending.
            Some(path) if identity.is_none() || identity != Identity::of_stdout() => {
                Sink::open(path).with_context(|| format!("cannot write {name}"))?
            }
            _ => {
                MAY_REACH_TERMINAL.fetch_or(identity.is_none(), Relaxed);
                Sink::stdout()
            }
        };
        let writer = BufWriter::with_capacity(1 << 16, Destination { sink, name });
        Ok(Self { writer, is_empty: true })
    }

    /// Refuses a terminal, for data that is not text.
    pub fn for_binary(self) -> anyhow::Result<Self> {
        let is_terminal = match &self.writer.get_ref().sink {
            Sink::Stdout => io::stdout().is_terminal(),
            Sink::InPlace(file) => file.is_terminal(),
            Sink::Replacement(_) => false,
        };
        if is_terminal {
            return Err(
                Usage("the output is binary; name a file with -o, or pipe it".into()).into()
            );
        }
        Ok(self)
    }

    /// Writes what is buffered, and puts the file in place.
    pub fn finish(self) -> anyhow::Result<()> {
        let mut destination = self.writer.into_inner().map_err(|error| error.into_error())?;
        destination.flush()?;
        match destination.sink {
            Sink::Replacement(replacement) => {
                replacement.commit().with_context(|| format!("cannot write {}", destination.name))
            }
            _ => Ok(()),
        }
    }

    /// Leaves an existing file as it is. A stream gets the rest of what was written.
    pub fn abandon(self) -> anyhow::Result<()> {
        let Destination { sink: Sink::Replacement(_), name } = self.writer.get_ref() else {
            return self.finish();
        };
        report::note(format_args!("{name} was not written"));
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
        self.writer.write(octets)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

enum Sink {
    Stdout,
    InPlace(File),
    Replacement(Replacement),
}

impl Sink {
    /// As a file where that is possible, because `Stdout` searches all it gets for line ends.
    fn stdout() -> Self {
        #[cfg(unix)]
        if let Ok(handle) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
            return Self::InPlace(handle.into());
        }
        Self::Stdout
    }

    fn open(path: &Path) -> io::Result<Self> {
        // Opening also refuses a folder, and a file that the user has protected.
        match OpenOptions::new().write(true).open(path) {
            Ok(file) => match file.metadata()? {
                old if old.is_file() => Replacement::new(path, Some(&old)).map(Self::Replacement),
                _ => Ok(Self::InPlace(file)),
            },
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                Replacement::new(path, None).map(Self::Replacement)
            }
            Err(error) => Err(error),
        }
    }
}

struct Destination {
    sink: Sink,
    name: String,
}

impl Destination {
    fn attempt<T>(&mut self, act: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        let outcome = match &mut self.sink {
            Sink::Stdout => act(&mut io::stdout()),
            Sink::InPlace(file) => act(file),
            Sink::Replacement(replacement) => act(&mut replacement.file()),
        };
        outcome.map_err(|error| {
            // Ending here is quiet however the libraries in between would wrap the error.
            if error.kind() == io::ErrorKind::BrokenPipe {
                report::clear_progress();
                std::process::exit(report::has_failed().into());
            }
            io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
        })
    }
}

impl Write for Destination {
    fn write(&mut self, octets: &[u8]) -> io::Result<usize> {
        self.attempt(|sink| sink.write(octets))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|sink| sink.flush())
    }
}
