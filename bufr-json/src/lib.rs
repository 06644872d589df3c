//! The JSON forms of WMO BUFR messages that the `bufr` command writes and reads.

mod header;

pub use header::{AsText, StoredHeader, TEMPLATE_FORMAT};
