//! Notices when a pipe, a socket or a terminal has nothing more to give for now.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::output;

/// The octets taken from all inputs so far, before decompression.
pub(super) static OCTETS_READ: AtomicU64 = AtomicU64::new(0);

/// How long results may be held back in the hope of more input. It counts from the oldest of them,
/// so a steady trickle is written out too, and a busy pipe costs at most 20 pauses a second.
const PATIENCE: Duration = Duration::from_millis(50);

/// Passes whatever a command holds back to its output.
pub type OnPause<'a> = &'a dyn Fn() -> io::Result<()>;

/// A file or standard input. Before it waits for long, it has all results so far written out.
pub struct Feed<'a> {
    file: File,
    /// False for a regular file, which never keeps a reader waiting.
    is_live: bool,
    /// When the first octets since the last pause arrived.
    held_since: Option<Instant>,
    on_pause: OnPause<'a>,
}

impl<'a> Feed<'a> {
    pub fn open(path: &Path, on_pause: OnPause<'a>) -> io::Result<Self> {
        let file = if path == Path::new("-") {
            standard_input()?
        } else {
            // Opening a FIFO waits for its writer.
            if !path.metadata()?.is_file() {
                pause(on_pause)?;
            }
            File::open(path)?
        };
        let is_live = !file.metadata().is_ok_and(|metadata| metadata.is_file());
        // Results of earlier files may be waiting.
        Ok(Self { file, is_live, held_since: Some(Instant::now()), on_pause })
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_live
            && let Some(since) = self.held_since
            && !has_input_within(&self.file, PATIENCE.saturating_sub(since.elapsed()))
        {
            self.held_since = None;
            pause(self.on_pause)?;
        }
        let len = self.file.read(buffer)?;
        self.held_since.get_or_insert_with(Instant::now);
        OCTETS_READ.fetch_add(len as u64, Relaxed);
        Ok(len)
    }
}

fn pause(on_pause: OnPause<'_>) -> io::Result<()> {
    on_pause()?;
    output::flush_streams();
    Ok(())
}

#[cfg(unix)]
fn has_input_within(file: &File, timeout: Duration) -> bool {
    use rustix::event::{PollFd, PollFlags, poll};

    let mut watched = [PollFd::new(file, PollFlags::IN)];
    let is_answered =
        timeout.try_into().is_ok_and(|timeout| poll(&mut watched, Some(&timeout)).is_ok());
    is_answered && watched[0].revents().intersects(PollFlags::IN | PollFlags::HUP)
}

/// There is no way to ask, so any read may wait.
#[cfg(not(unix))]
fn has_input_within(_file: &File, _timeout: Duration) -> bool {
    false
}

/// As a file, because the buffer of `Stdin` would hide input from the test for a pause.
fn standard_input() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}
