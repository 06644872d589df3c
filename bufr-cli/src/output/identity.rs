//! Tells whether two names or streams lead to the same regular file.

use std::path::Path;

/// Device and inode, which also see through hard links and redirection.
#[cfg(unix)]
#[derive(PartialEq)]
pub struct Identity(u64, u64);

#[cfg(unix)]
impl Identity {
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of(&path.metadata().ok()?)
    }

    pub fn of_input(path: &Path) -> Option<Self> {
        if path == Path::new("-") { Self::of_stream(std::io::stdin()) } else { Self::of_path(path) }
    }

    pub fn of_stdout() -> Option<Self> {
        Self::of_stream(std::io::stdout())
    }

    fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        Self::of(&std::fs::File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?)
    }

    fn of(file: &std::fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        file.is_file().then(|| Self(file.dev(), file.ino()))
    }
}

#[cfg(not(unix))]
#[derive(PartialEq)]
pub struct Identity(std::path::PathBuf);

#[cfg(not(unix))]
impl Identity {
    pub fn of_path(path: &Path) -> Option<Self> {
        path.canonicalize().ok().filter(|path| path.is_file()).map(Self)
    }

    pub fn of_input(path: &Path) -> Option<Self> {
        Self::of_path(path)
    }

    pub fn of_stdout() -> Option<Self> {
        None
    }
}
