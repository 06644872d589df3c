//! Listing the files that may be tables.

use std::path::{Path, PathBuf};

use super::file;
use crate::error::TableError;

const EXTENSIONS: [&str; 5] = [".csv", ".tsv", ".txt", ".table", ".def"];

/// The files of one set of tables, before they are read.
#[derive(Debug, Default)]
pub(crate) struct SetFiles {
    /// Files of elements and sequences.
    pub definitions: Vec<PathBuf>,
    /// Files of codes, and folders of them.
    pub codes: Vec<PathBuf>,
}

impl SetFiles {
    pub fn code_files(&self) -> Vec<PathBuf> {
        let files = |path: &PathBuf| table_files(path).unwrap_or_else(|_| vec![path.clone()]);
        self.codes.iter().flat_map(files).collect()
    }
}

/// The files in `folder` whose names suit a table, in order.
pub(super) fn table_files(folder: &Path) -> Result<Vec<PathBuf>, TableError> {
    let failed = |error| TableError::io(&error).in_file(folder);
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(failed)? {
        let path = entry.map_err(failed)?.path();
        if suits_table(&file::name(&path)) && path.is_file() {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

fn suits_table(name: &str) -> bool {
    // Editors and spreadsheets leave hidden files, lock files and backups behind.
    if name.starts_with(['.', '~']) || name.ends_with('~') {
        return false;
    }
    let is_of_ncep = name.strip_prefix("bufrtab.").is_some_and(|rest| !rest.contains('.'));
    is_of_ncep || EXTENSIONS.iter().any(|extension| name.ends_with(extension))
}
