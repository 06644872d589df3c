//! Reading tables from files and folders.

mod cell;
mod columns;
mod eccodes;
mod error;
mod rows;
mod text;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bufr_runtime::Descriptor;

use error::Position;
pub use error::TableError;
pub use text::{decode_text, read_text};

use crate::entry::Entries;
use crate::{Element, Sequence};

/// The entries of a file or folder, and the files that were read.
pub(crate) fn path(path: &Path) -> Result<(Entries, Vec<PathBuf>), TableError> {
    let mut entries = Entries::default();
    if !path.is_dir() {
        if !file(path, &mut entries)? {
            return Err(no_table().in_file(path));
        }
        return Ok((not_empty(entries).map_err(|it| it.in_file(path))?, vec![path.to_owned()]));
    }
    let mut candidates = table_files(path)?;
    let is_release = candidates.iter().any(|path| file_name(path).contains("_tableb_"));
    let code_tables = path.join("codetables");
    if code_tables.is_dir() {
        candidates.extend(table_files(&code_tables)?);
    }
    let mut files = Vec::new();
    for candidate in candidates {
        // A release also holds Tables A and C, notes, and the sequences of CREX.
        let name = file_name(&candidate);
        let is_other =
            ["crex_", "bufr_tablea", "bufr_tablec"].iter().any(|it| name.starts_with(it));
        if !(is_release && is_other) && file(&candidate, &mut entries)? {
            files.push(candidate);
        } else if !is_release && !name.ends_with(".txt") {
            return Err(no_table().in_file(&candidate));
        }
    }
    if files.is_empty() {
        let message = "the folder holds no table: expected WMO's CSV files, ecCodes' element.table \
                       and sequence.def, or CSV files of local entries";
        return Err(TableError::new(message).in_file(path));
    }
    Ok((entries, files))
}

/// The entries in the contents of one file.
pub(crate) fn bytes(bytes: &[u8]) -> Result<Entries, TableError> {
    let mut entries = Entries::default();
    let text = text::checked_text(bytes).map_err(TableError::new)?;
    if table(&text, &mut entries)? { not_empty(entries) } else { Err(no_table()) }
}

fn not_empty(entries: Entries) -> Result<Entries, TableError> {
    if entries.elements.is_empty() && entries.sequences.is_empty() && entries.codes.is_empty() {
        return Err(TableError::new("the table has no entries"));
    }
    Ok(entries)
}

fn no_table() -> TableError {
    TableError::new(
        "no row names the columns: expected `descriptor,name,unit,scale,reference,width`, \
         `descriptor,members` or `descriptor,value,meaning`, or a table of WMO or ecCodes",
    )
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn table_files(folder: &Path) -> Result<Vec<PathBuf>, TableError> {
    let list = || folder.read_dir()?.map(|entry| Ok(entry?.path())).collect();
    let listed: std::io::Result<Vec<PathBuf>> = list();
    let mut files = listed.map_err(|error| TableError::new(error).in_file(folder))?;
    files.retain(|path| {
        let name = file_name(path);
        let fits = [".csv", ".tsv", ".txt", ".table", ".def"].iter().any(|it| name.ends_with(it));
        // Editors and spreadsheets leave hidden and lock files behind.
        fits && !name.starts_with(['.', '~']) && path.is_file()
    });
    files.sort();
    Ok(files)
}

/// Whether the file is a table.
fn file(path: &Path, entries: &mut Entries) -> Result<bool, TableError> {
    let text = read_text(path).map_err(|error| TableError::new(error).in_file(path))?;
    let element = file_name(path).strip_suffix(".table").and_then(|stem| stem.parse().ok());
    let outcome = match element {
        Some(element) => {
            eccodes::code_table(element, &text, entries);
            Ok(true)
        }
        None if text.trim().is_empty() && file_name(path) == "sequence.def" => Ok(true),
        None => table(&text, entries),
    };
    outcome.map_err(|error| error.in_file(path))
}

fn table(text: &str, entries: &mut Entries) -> Result<bool, TableError> {
    if eccodes::holds_sequences(text) {
        eccodes::sequences(text, entries).map(|()| true)
    } else {
        rows::read(text, entries)
    }
}

impl Entries {
    fn add_element(&mut self, element: Element, at: Position) -> Result<(), TableError> {
        match self.elements.get(&element.descriptor) {
            Some(known) if !known.is_stored_like(&element) => Err(twice(element.descriptor, at)),
            _ => {
                self.elements.insert(element.descriptor, Arc::new(element));
                Ok(())
            }
        }
    }

    fn add_sequence(&mut self, sequence: Sequence, at: Position) -> Result<(), TableError> {
        let descriptor = sequence.descriptor;
        if descriptor.f() != 3 {
            return Err(at.error(format!("{descriptor} has members, so it must start with 3")));
        }
        if sequence.members.is_empty() {
            return Err(at.error(format!("sequence {descriptor} has no members")));
        }
        if self.sequences.get(&descriptor).is_some_and(|known| known.members != sequence.members) {
            return Err(twice(descriptor, at));
        }
        self.sequences.insert(descriptor, Arc::new(sequence));
        Ok(())
    }

    /// A few tables give a figure several meanings, which depend on another element.
    fn add_code(&mut self, element: Descriptor, value: u64, meaning: &str) {
        if meaning.is_empty() || meaning.eq_ignore_ascii_case("reserved") {
            return;
        }
        let known = self.codes.entry(element).or_default().entry(value).or_default();
        if known.is_empty() {
            known.push_str(meaning);
        } else if known != meaning {
            known.extend([" | ", meaning]);
        }
    }
}

fn twice(descriptor: Descriptor, at: Position) -> TableError {
    at.error(format!("{descriptor} is defined a second time, and differently; keep one definition"))
}
