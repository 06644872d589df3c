//! Reading tables from files and folders.
//!
//! `file` recognises the form of a file and hands it to `delimited`, `eccodes`, `opera` or `ncep`.
//! Each of those adds to a `Collector`, which turns unreadable lines into warnings. This module
//! decides which files count, and which faults are errors.

mod cell;
mod collector;
mod columns;
mod delimited;
mod eccodes;
mod file;
mod listing;
mod ncep;
mod opera;
mod row;
mod text;
mod tree;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use file::{Label, Outcome};
pub(crate) use listing::SetFiles;
pub use text::{decode_text, read_text};

use crate::entries::Entries;
use crate::error::TableError;
use crate::fault::Fault;
use crate::scope::Scope;

/// What a file or folder holds.
#[derive(Default)]
pub(crate) struct Contents {
    /// The entries that are for every message.
    pub entries: Entries,
    /// The files that those came from.
    pub files: Vec<PathBuf>,
    /// The tables that are for some messages only. They have not been read.
    pub sets: BTreeMap<Scope, SetFiles>,
}

/// What to do about a file in a folder that should be a table, going by its name, and is not.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strangers {
    Refuse,
    Warn,
}

impl Contents {
    fn add_to_set(&mut self, label: &Label, path: PathBuf) {
        let files = self.sets.entry(label.scope).or_default();
        if label.holds_codes { files.codes.push(path) } else { files.definitions.push(path) }
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.sets.is_empty()
    }
}

/// One file. A local table that is named on its own is for every message.
pub(crate) fn single_file(path: &Path) -> Result<Contents, TableError> {
    let mut contents = Contents::default();
    // A pipe can be read only once.
    if path.is_file()
        && let Some(label) = file::label(path).filter(|label| !label.scope.is_local())
    {
        contents.add_to_set(&label, path.to_owned());
        return Ok(contents);
    }
    let outcome = file::read(path, &mut contents.entries)?;
    check_single(outcome, &contents.entries).map_err(|error| error.in_file(path))?;
    contents.files.push(path.to_owned());
    Ok(contents)
}

/// The entries in the contents of one file.
pub(crate) fn bytes(bytes: &[u8]) -> Result<Entries, TableError> {
    let mut entries = Entries::default();
    let outcome = file::read_bytes(bytes, None, &mut entries)?;
    check_single(outcome, &entries)?;
    Ok(entries)
}

/// A file that is named on its own must hold entries, and if users write its form, no faulty one.
fn check_single(outcome: Outcome, entries: &Entries) -> Result<(), TableError> {
    match outcome {
        Outcome::NoTable => Err(TableError::new(Fault::NoHeader)),
        Outcome::Editable(Some(rejection)) => Err(rejection),
        _ if entries.is_empty() => {
            Err(entries.warnings.first().cloned().unwrap_or(TableError::new(Fault::NoEntries)))
        }
        _ => Ok(()),
    }
}

/// A folder. The result is empty if it holds no table.
pub(crate) fn folder(folder: &Path, strangers: Strangers) -> Result<Contents, TableError> {
    let mut contents = Contents { sets: tree::sets(folder), ..Contents::default() };
    let is_tree = !contents.sets.is_empty();
    let mut general = Vec::new();
    for path in listing::table_files(folder)? {
        match file::label(&path) {
            Some(label) => contents.add_to_set(&label, path),
            None => general.push(path),
        }
    }
    let is_release = general.iter().any(|path| file::name(path).contains("_tableb_"));
    general.retain(|path| !is_other_table(&file::name(path), is_release, is_tree));
    let code_tables = folder.join("codetables");
    if code_tables.is_dir() {
        general.extend(listing::table_files(&code_tables)?);
    }

    let has_sets = !contents.sets.is_empty();
    let is_published = is_release || has_sets;
    for path in general {
        // A renamed copy of one centre's table must not come to serve every centre.
        if has_sets && matches!(file::read(&path, &mut Entries::default()), Ok(Outcome::Published))
        {
            contents.entries.warnings.push(TableError::new(Fault::NoScope).in_file(&path));
            continue;
        }
        let may_be_prose = file::name(&path).ends_with(".txt") || is_ncep_name(&path);
        let error = match file::read(&path, &mut contents.entries) {
            Ok(Outcome::NoTable) if may_be_prose || is_release => continue,
            Ok(Outcome::NoTable) => TableError::new(Fault::NoHeader).in_file(&path),
            Err(error) => error,
            Ok(_) => {
                contents.files.push(path);
                continue;
            }
        };
        // A fault with a line is in a real table, whose remainder has not been read.
        if error.line().is_some() || (strangers == Strangers::Refuse && !is_published) {
            return Err(error);
        }
        contents.entries.warnings.push(error);
    }
    Ok(contents)
}

/// NCEP's folders also hold tables of mnemonics, such as `bufrtab.002`.
fn is_ncep_name(path: &Path) -> bool {
    file::name(path).starts_with("bufrtab.")
}

/// Whether a file is known to hold something else than elements, sequences and codes.
fn is_other_table(name: &str, is_release: bool, is_tree: bool) -> bool {
    // A release also holds Tables A and C, notes, and the sequences of CREX.
    let of_release = ["crex_", "bufr_tablea", "bufr_tablec"].iter().any(|it| name.starts_with(it));
    let of_tree = name.ends_with(".def") || name.ends_with(".table");
    let is_eccodes_table = matches!(name, "element.table" | "sequence.def");
    // OPERA lists the descriptors of its images in `bmtab_*.csv`.
    let of_opera = name.starts_with("bmtab");
    of_opera || (is_release && of_release) || (is_tree && of_tree && !is_eccodes_table)
}

/// The entries of one set. Every fault is a warning, since most messages need some other set.
pub(crate) fn files_of_set(paths: &[PathBuf]) -> Entries {
    let mut entries = Entries::default();
    for path in paths {
        match file::read(path, &mut entries) {
            Ok(Outcome::NoTable) => {
                entries.warnings.push(TableError::new(Fault::NoHeader).in_file(path));
            }
            Ok(_) => {}
            Err(error) => entries.warnings.push(error),
        }
    }
    entries
}
