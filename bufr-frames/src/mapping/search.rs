//! Finding mapping files where csv2bufr looks for them.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::{Error, ErrorKind, Mapping};

/// WMO's largest mapping is a thousand times smaller. A search must not load any JSON file whole.
const MAX_FILE_LEN: u64 = 64 << 20;

impl Mapping {
    /// Reads the mapping file at `path`.
    ///
    /// # Errors
    ///
    /// If it cannot be read, and as for [`from_json`](Self::from_json).
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut json = Vec::new();
        File::open(path)?.take(MAX_FILE_LEN).read_to_end(&mut json)?;
        Self::from_json(&json)
    }

    /// The folders of csv2bufr: `CSV2BUFR_TEMPLATES` or else the current one, and then
    /// `/opt/csv2bufr/templates`.
    pub fn search_path() -> Vec<PathBuf> {
        let chosen = std::env::var_os("CSV2BUFR_TEMPLATES").filter(|folder| !folder.is_empty());
        vec![chosen.unwrap_or(".".into()).into(), "/opt/csv2bufr/templates".into()]
    }

    /// The mappings in `folders`, with their paths. Other files are passed over.
    pub fn list(folders: &[PathBuf]) -> impl Iterator<Item = (PathBuf, Self)> {
        let paths = folders.iter().flat_map(|folder| json_files(folder));
        paths.filter_map(|path| Self::open(&path).ok().map(|mapping| (path, mapping)))
    }

    /// The file that `name` means: a path, or the name, stem or [`id`](Self::id) of a file in `folders`.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn find(name: &Path, folders: &[PathBuf]) -> Result<PathBuf, Error> {
        if name.exists() && !name.is_dir() {
            return Ok(name.into());
        }
        let name = name.as_os_str();
        let has_name =
            |path: &PathBuf| path.file_stem() == Some(name) || path.file_name() == Some(name);
        let by_name = folders.iter().flat_map(|folder| json_files(folder)).find(has_name);
        let by_id = || Self::list(folders).find(|(_, it)| !it.id.is_empty() && name == it.id());
        by_name.or_else(|| by_id().map(|(path, _)| path)).ok_or_else(|| {
            ErrorKind::NotFound { name: name.into(), folders: folders.to_vec() }.into()
        })
    }
}

fn json_files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let is_json = |path: &PathBuf| path.extension().is_some_and(|it| it == "json");
    let mut paths: Vec<_> = paths.filter(is_json).filter(|path| path.is_file()).collect();
    paths.sort();
    paths
}
