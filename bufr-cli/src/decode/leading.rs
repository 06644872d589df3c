//! Looks ahead for values before a template, since a table's columns are fixed before its first row.

use std::path::{Path, PathBuf};

use bufr_runtime::{Message, MessageReader};
use bufr_templates::Template;

/// Whether any message of `template` has leading descriptors, as far as that is cheap to know: a
/// pipe cannot be read twice, and gzip would take as long again.
pub fn is_in_files(template: &Template, files: &[PathBuf]) -> bool {
    let is_regular = |path: &&PathBuf| *path != Path::new("-") && path.is_file();
    !template.leading().is_empty()
        && files.iter().filter(is_regular).any(|path| is_in_file(template, path))
}

/// Faults are passed over here, and reported when the file's turn comes.
fn is_in_file(template: &Template, path: &Path) -> bool {
    let Ok(mut reader) = MessageReader::open(path) else { return false };
    if reader.get_ref().is_gzip() {
        return false;
    }
    let has_leading =
        |message: Message<'_>| template.fit(&message).is_ok_and(|fit| fit.leading().len() > 0);
    while let Some(message) = reader.next_message() {
        if message.is_ok_and(has_leading) {
            return true;
        }
    }
    false
}
