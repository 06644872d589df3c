//! Why a module could not be generated.

use std::fmt;
use std::path::{Path, PathBuf};

/// Every fault that was found. It prints them one a line, each with its file, line and column where
/// it has them.
///
/// ```
/// use bufr_codegen::{FaultKind, Module};
///
/// let spec = "name = 'Mast'\ndescriptors = '012101'\ncolour = 'red'";
/// let error = Module::new("masts").spec_text(spec).source().unwrap_err();
/// let fault = &error.faults()[0];
/// assert_eq!((fault.kind(), fault.line()), (FaultKind::Key, Some(3)));
/// ```
pub struct Error {
    faults: Vec<Fault>,
}

/// One thing that is wrong.
#[derive(Clone, Debug)]
pub struct Fault {
    kind: FaultKind,
    place: Place,
    message: String,
}

/// The cause of a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// A file cannot be read or written, or there is no `OUT_DIR` to write to.
    File,
    /// A spec is not TOML.
    Syntax,
    /// A spec has an unknown key, or lacks one that it needs.
    Key,
    /// A value has the wrong form, or is out of range.
    Value,
    /// A name cannot be used in Rust, or is used already.
    Name,
    /// A spec names something that its template does not have.
    NotInTemplate,
    /// A table cannot be read.
    Tables,
    /// The descriptors do not resolve in the tables.
    Layout,
}

impl Error {
    /// The faults, in the order in which they stand in their files. There is at least one.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    pub(crate) fn unless_empty(mut faults: Vec<Fault>) -> Result<(), Self> {
        let paths: Vec<_> = faults.iter().map(|fault| fault.place.path.clone()).collect();
        let file_number = |fault: &Fault| paths.iter().position(|path| *path == fault.place.path);
        faults.sort_by_key(|fault| (file_number(fault), fault.place.position));
        if faults.is_empty() { Ok(()) } else { Err(Self { faults }) }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self { faults: vec![fault] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.faults.iter().map(Fault::to_string).collect();
        out.write_str(&lines.join("\n"))
    }
}

/// The same text as `Display`, since a build script's `main` prints this one.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}

impl Fault {
    /// A fault that lies in no particular file.
    pub(crate) fn new(kind: FaultKind, message: impl fmt::Display) -> Self {
        Place::default().fault(kind, message)
    }

    pub(crate) fn of_file(path: &Path, error: &std::io::Error) -> Self {
        Place { path: Some(path.into()), position: None }.fault(FaultKind::File, error)
    }

    /// The cause.
    pub fn kind(&self) -> FaultKind {
        self.kind
    }

    /// The spec or output file at fault. A spec that was given as text is called `spec`.
    pub fn path(&self) -> Option<&Path> {
        self.place.path.as_deref()
    }

    /// The line in that file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.place.position.map(|position| position.line)
    }

    /// The character in that line, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.place.position.map(|position| position.column)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.place.path, self.place.position) {
            (Some(path), Some(Position { line, column })) => {
                write!(out, "{}:{line}:{column}: ", path.display())?;
            }
            (Some(path), None) => write!(out, "{}: ", path.display())?,
            (None, _) => {}
        }
        out.write_str(&self.message)
    }
}

/// Where something was asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    path: Option<PathBuf>,
    position: Option<Position>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    line: usize,
    column: usize,
}

impl Place {
    /// The place `offset` octets into `text`, which is the contents of `path`.
    pub fn of(path: &Path, text: &str, offset: usize) -> Self {
        let before = text.get(..offset).unwrap_or(text);
        let line = before.matches('\n').count() + 1;
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        Self { path: Some(path.into()), position: Some(Position { line, column }) }
    }

    pub fn fault(&self, kind: FaultKind, message: impl fmt::Display) -> Fault {
        Fault { kind, place: self.clone(), message: message.to_string() }
    }
}
