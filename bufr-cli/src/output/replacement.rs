//! A file that takes its name only once it is complete.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

pub struct Replacement {
    file: File,
    /// `None` while the file has no name, so that even a killed process leaves nothing behind.
    temporary_name: Option<TempPath>,
    target: PathBuf,
    replaces: bool,
}

impl Replacement {
    /// `old` describes the file that is at `path` now.
    pub fn new(path: &Path, old: Option<&Metadata>) -> io::Result<Self> {
        let target = follow_links(path);
        let folder = folder_of(&target);
        folder.metadata()?;
        let (file, temporary_name) = match nameless::create(folder) {
            Ok(file) => (file, None),
            Err(_) => {
                let create =
                    |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
                let (file, name) = under_free_name(folder, create)?.into_parts();
                (file, Some(name))
            }
        };
        if let Some(old) = old {
            // Some file systems have no permissions to set, and the data matters more.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(Self { file, temporary_name, target, replaces: old.is_some() })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn commit(self) -> io::Result<()> {
        // Some file systems admit to being full only now, and the old file must outlive that.
        if self.replaces {
            self.file.sync_data()?;
        }
        let name = match self.temporary_name {
            Some(name) => name,
            None => {
                let link = |path: &Path| nameless::link(&self.file, path);
                under_free_name(folder_of(&self.target), link)?.into_temp_path()
            }
        };
        Ok(name.persist(&self.target)?)
    }
}

fn under_free_name<F>(
    folder: &Path,
    create: impl FnMut(&Path) -> io::Result<F>,
) -> io::Result<NamedTempFile<F>> {
    tempfile::Builder::new().prefix(".bufr-").suffix(".tmp").make_in(folder, create)
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(link) = path.read_link() else { break };
        path = folder_of(&path).join(link);
    }
    path
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, PathBuf, io};

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?);
        // Without `/proc` it could never be given a name.
        handle(&file).metadata()?;
        Ok(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_folder: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
