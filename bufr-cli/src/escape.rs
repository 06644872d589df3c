//! Keeps text from a message or a file's name from acting as anything but text.

use std::path::Path;

pub use bufr_runtime::print::{csv_cell as csv, one_line as terminal, text};

/// The name of an input, safe to print.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        return "standard input".into();
    }
    terminal(&path.to_string_lossy()).into_owned()
}
