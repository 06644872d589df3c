//! Why a module could not be generated.

use std::fmt;
use std::path::{Path, PathBuf};

/// Every fault that was found, one a line, each with its file, line and column where it has them.
pub struct Error {
    faults: Vec<String>,
}

impl Error {
    pub(crate) fn new(fault: impl fmt::Display) -> Self {
        Self { faults: vec![fault.to_string()] }
    }

    pub(crate) fn in_file(path: &Path, fault: impl fmt::Display) -> Self {
        Self::new(format_args!("{}: {fault}", path.display()))
    }

    pub(crate) fn unless_empty(faults: Vec<String>) -> Result<(), Self> {
        if faults.is_empty() { Ok(()) } else { Err(Self { faults }) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.faults.join("\n"))
    }
}

/// The same text as `Display`, since a build script's `main` prints this one.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}

/// Where something was asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place(Option<(PathBuf, usize, usize)>);

impl Place {
    pub fn of(path: &Path, text: &str, offset: usize) -> Self {
        let before = text.get(..offset).unwrap_or(text);
        let line = before.rsplit('\n').next().unwrap_or_default();
        Self(Some((path.into(), before.matches('\n').count() + 1, line.chars().count() + 1)))
    }

    pub fn fault(&self, message: impl fmt::Display) -> String {
        match &self.0 {
            Some((path, line, column)) => format!("{}:{line}:{column}: {message}", path.display()),
            None => message.to_string(),
        }
    }
}
