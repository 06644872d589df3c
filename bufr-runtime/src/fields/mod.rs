//! Going through a record one field at a time, for all subsets at once.
//!
//! Compressed data is stored in this order. A layout that depends on its data takes the same path
//! when it is uncompressed, one subset at a time, so that its state is handled in one place.
//! Only the loop that touches a struct's field is generic; the rest is shared by all templates.
//!
//! Reader and writer keep their first error and then do nothing, which spares generated code a test
//! for each field.

mod reader;
mod writer;

pub use reader::FieldReader;
pub use writer::FieldWriter;

use crate::ErrorKind;

/// On a microcontroller, flash and stack count for more than speed.
const IS_SMALL: bool = cfg!(target_os = "none");

/// How many subsets are handled at a time.
const CHUNK: usize = if IS_SMALL { 8 } else { 512 };

/// How many octets of text are handled at a time.
#[cfg(feature = "std")]
const TEXT_BLOCK: usize = 1024;

/// The row of a chunk that could not be converted, and why.
pub(crate) type RowFault = (usize, ErrorKind);
