//! Going through a record one field at a time, for all subsets at once.
//!
//! Compressed data is stored in this order. A layout that depends on its data takes the same path
//! when it is uncompressed, one subset at a time, so that its state is handled in one place.
//! Only the loop that touches a struct's field is generic; the rest is shared by all templates.

mod reader;
mod state;
mod writer;

pub use reader::FieldReader;
pub use writer::FieldWriter;

use crate::ErrorKind;

/// How many subsets are handled at a time. Microcontrollers trade speed for stack.
pub(crate) const CHUNK: usize = if cfg!(target_pointer_width = "64") { 512 } else { 8 };

/// The row of a chunk that could not be converted, and why.
pub(crate) type RowFault = (usize, ErrorKind);
