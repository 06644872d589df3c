//! The runtime of compiled BUFR templates.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod decimal;
mod descriptor;
mod error;
mod format;
pub mod gts;
mod header;
mod message;
mod scan;
mod wire;

pub use decimal::{Decimal, ParseDecimalError};
pub use descriptor::{Descriptor, ParseDescriptorError};
pub use error::{Error, ErrorKind};
pub use format::Format;
pub use header::{DateTime, Header};
pub use message::{Descriptors, Message};
pub use scan::{Messages, messages};
pub use wire::{BitmapOperator, Count, Encoding};
