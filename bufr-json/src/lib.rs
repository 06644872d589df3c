//! The JSON forms of WMO BUFR messages that the `bufr` command writes and reads.

mod header;
mod write;

pub use header::{AsText, StoredHeader, TEMPLATE_FORMAT};
pub use write::{Line, TemplateWriter, WriteError};
