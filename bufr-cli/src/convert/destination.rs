//! What `-o` names: a file, or a folder for files that are named after their contents.

use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::input::name_of;
use crate::output::Output;

/// Where the outputs of a run go.
pub struct Destination {
    /// The file that `-o` names, if it names one.
    pub file: Option<PathBuf>,
    folder: PathBuf,
    /// The files that no output may replace.
    pub inputs: Vec<PathBuf>,
}

impl Destination {
    /// A path that ends in a separator is a folder, and is created if need be.
    pub fn new(option: Option<&Path>, inputs: Vec<PathBuf>) -> anyhow::Result<Self> {
        let is_folder = |path: &&Path| {
            path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
        };
        let Some(folder) = option.filter(is_folder) else {
            return Ok(Self { file: option.map(Into::into), folder: PathBuf::new(), inputs });
        };
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot create {}", name_of(folder)))?;
        Ok(Self { file: None, folder: folder.into(), inputs })
    }

    /// The file that `-o` names, or else `name` in the folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.file.clone().unwrap_or_else(|| self.in_folder(name))
    }

    /// Names come from the contents of files, so nothing in one may lead out of the folder.
    pub fn in_folder(&self, name: &str) -> PathBuf {
        let is_unsafe =
            |character: char| !(character.is_alphanumeric() || "._-@".contains(character));
        self.folder.join(name.trim_start_matches(['.', '-']).replace(is_unsafe, "_"))
    }

    /// Whether `-o` names standard output, a FIFO or a device, and not a file that appears whole.
    pub fn is_stream(&self) -> bool {
        let is_stream = |path: &Path| path == Path::new("-") || (path.exists() && !path.is_file());
        self.file.as_deref().is_some_and(is_stream)
    }

    pub fn create(&self, path: &Path) -> anyhow::Result<Output> {
        Output::create(Some(path), &self.inputs)
    }

    /// Fails before any work is done if the file that `-o` names cannot be written. Devices and
    /// FIFOs are left alone, since opening them has effects.
    pub fn check(&self) -> anyhow::Result<()> {
        let file = self.file.as_deref().filter(|file| file.is_file() || !file.exists());
        file.map_or(Ok(()), |file| self.create(file).map(drop))
    }
}

/// The name of an output, safe to print.
pub fn output_name(path: &Path) -> String {
    if path == Path::new("-") { "standard output".into() } else { name_of(path) }
}
