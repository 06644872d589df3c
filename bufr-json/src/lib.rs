//! The JSON forms of WMO BUFR messages that the `bufr` command writes and reads.
//!
//! | Form | Written by | A subset is | For |
//! |---|---|---|---|
//! | Format 1 | `bufr decode` | An object of named fields | The bundled templates |
//! | Format 2 | `bufr dump --format json` | A list of values with their descriptors | Any message |
//!
//! A [`TemplateWriter`] writes format 1.
//!
//! [`to_messages`] turns either into BUFR in one call. A [`Splitter`], [`Document::parse`] and an
//! [`Assembler`] do the same one message at a time. [`Options`] can change the edition and the
//! compression, and join messages.

mod header;
mod read;
mod write;

pub use header::{AsText, DUMP_FORMAT, StoredHeader, TEMPLATE_FORMAT};
pub use read::{
    Assembled, Assembler, Document, Error, ErrorKind, Object, Options, Splitter, Warning,
    to_messages,
};
pub use write::{Line, TemplateWriter, WriteError};
