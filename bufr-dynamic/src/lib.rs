//! Reads and writes WMO BUFR messages for which no template was compiled.
//!
//! A [`Decoder`] picks the tables that a message names, resolves its descriptors once, and keeps
//! that work and its buffers for the messages that follow. An [`Encoder`] does the same for
//! writing, and can edit a message.
//!
//! ```
//! use bufr_dynamic::Decoder;
//!
//! # let bytes = b"BUFR\0\0\x31\x04\0\0\x16\0\0\0\0\0\0\0\0\0\0\x2e\0\x07\xe8\x01\x02\x03\x04\x05\0\0\x09\0\0\x01\x80\x0c\x65\0\0\x06\0\x70\x8f7777";
//! let mut decoder = Decoder::new();
//! for message in bufr_runtime::messages(bytes) {
//!     let decoded = decoder.decode(&message?)?;
//!     for value in decoded.values() {
//!         assert_eq!(value.element().unwrap().key, "airTemperature");
//!         assert_eq!(value.to_f64(), Some(288.15));
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binding;
mod bitmaps;
mod bits;
mod choice;
mod decoded;
mod decoder;
mod embedded;
mod encoder;
mod error;
mod interpreter;
mod outline;
mod plan;
mod resolved;
mod store;
mod value;
mod warning;

pub use binding::{FieldError, FieldErrorKind};
pub use bufr_runtime::schema::Datum;
pub use decoded::{Decoded, Subset};
pub use decoder::Decoder;
pub use embedded::holds_tables;
pub use encoder::{
    Column, Compression, Draft, DraftSubset, EncodeError, EncodeErrorKind, EncodeWarning, Encoded,
    Encoder, Input, Slot,
};
pub use error::{Error, ErrorKind};
pub use outline::Event;
pub use resolved::Resolved;
pub use value::Value;
pub use warning::Warning;
