//! Keeps two runs from reading and replacing one file at the same time.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::Context;
use same_file::Handle;

use crate::input::name_of;

/// Held until it is dropped. The system releases it if the process dies.
pub struct Lock {
    path: PathBuf,
    _handle: Handle,
}

impl Lock {
    /// Waits for its turn at `guarded`. Replacing a file would shed a lock on it, so the lock is
    /// on a file beside it.
    pub fn acquire(guarded: &Path) -> anyhow::Result<Self> {
        let mut path =
            fs::canonicalize(guarded).unwrap_or_else(|_| guarded.into()).into_os_string();
        path.push(".lock");
        Self::wait(path.into()).with_context(|| format!("cannot lock {}", name_of(guarded)))
    }

    fn wait(path: PathBuf) -> io::Result<Self> {
        loop {
            let file = File::options().append(true).read(true).create(true).open(&path)?;
            file.lock()?;
            let handle = Handle::from_file(file)?;
            // The run before us has removed the file for which we waited.
            if Handle::from_path(&path).is_ok_and(|current| current == handle) {
                return Ok(Self { path, _handle: handle });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A lock file that stays behind does no harm.
        let _ = fs::remove_file(&self.path);
    }
}
