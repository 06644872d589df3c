//! Recognising the form of one file, and reading it.

use std::io::Read;
use std::path::Path;

use super::collector::Collector;
use super::{delimited, eccodes, ncep, opera, text};
use crate::entries::Entries;
use crate::error::{Position, TableError};
use crate::fault::Fault;
use crate::scope::Scope;

/// What came of reading a file.
pub(super) enum Outcome {
    NoTable,
    /// A table of OPERA or NCEP. Users take those as they come, faults and all.
    Published,
    /// A table in a form that users write themselves, and its first line that was rejected.
    Editable(Option<TableError>),
}

/// The name of a file, in lower case.
pub(super) fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The scope that a file states in its name or its first line.
pub(super) struct Label {
    pub scope: Scope,
    pub holds_codes: bool,
}

pub(super) fn label(path: &Path) -> Option<Label> {
    if let Some(scope) = opera::scope_of_name(&name(path)) {
        return Some(Label { scope, holds_codes: false });
    }
    let mut start = Vec::new();
    std::fs::File::open(path).ok()?.take(2048).read_to_end(&mut start).ok()?;
    let heading = ncep::heading(&text::decode_text(&start))?;
    Some(Label { scope: heading.scope?, holds_codes: heading.table == ncep::Table::Codes })
}

pub(super) fn read(path: &Path, entries: &mut Entries) -> Result<Outcome, TableError> {
    let bytes = std::fs::read(path).map_err(|error| TableError::io(&error).in_file(path))?;
    read_bytes(&bytes, Some(path), entries)
}

pub(super) fn read_bytes(
    bytes: &[u8],
    path: Option<&Path>,
    entries: &mut Entries,
) -> Result<Outcome, TableError> {
    let name = path.map(name).unwrap_or_default();
    let mut collector = Collector::new(entries, path);
    let outcome = match text::checked_text(bytes) {
        Ok(text) => read_text(&text, &name, &mut collector),
        // Only names and units can suffer from a wrong guess.
        Err(_) if read_published(&text::decode_lines(bytes), &name, &mut collector) => {
            for line in text::garbled_lines(bytes) {
                collector.warn(Position { line, column: 1 }.error(Fault::OtherEncoding));
            }
            Ok(Outcome::Published)
        }
        Err(error) => Err(TableError::io(&error)),
    };
    // The earlier of two faults is the one to mend first.
    outcome.map_err(|error| match (collector.first_rejection, path) {
        (Some(earlier), _) => earlier,
        (None, Some(path)) => error.in_file(path),
        (None, None) => error,
    })
}

fn read_text(text: &str, name: &str, collector: &mut Collector<'_>) -> Result<Outcome, TableError> {
    let code_table = name.strip_suffix(".table").and_then(|stem| stem.parse().ok());
    if let Some(element) = code_table {
        eccodes::code_table(element, text, collector);
    } else if eccodes::holds_sequences(text) || name == "sequence.def" {
        eccodes::sequences(text, collector);
    } else if ncep::heading(text).is_some() || !delimited::read(text, collector)? {
        let is_table = read_published(text, name, collector);
        return Ok(if is_table { Outcome::Published } else { Outcome::NoTable });
    }
    Ok(Outcome::Editable(collector.first_rejection.take()))
}

/// Reads a table of NCEP or OPERA, and tells whether the text is one.
fn read_published(text: &str, name: &str, collector: &mut Collector<'_>) -> bool {
    if let Some(heading) = ncep::heading(text) {
        ncep::read(text, &heading, collector);
    } else if opera::scope_of_name(name).is_some() || opera::holds_table(text) {
        opera::read(text, collector);
    } else {
        return false;
    }
    true
}
