//! CREX (WMO's FM 95), editions 1 and 2: the text twin of BUFR.
//!
//! A [`Reader`] gives [`Message`]s, whose values are in CREX's own units. [`Message::to_bufr`] and
//! [`from_bufr`] convert between the two code forms. They use operators where a value needs more
//! digits than its table gives it, and a value that the other form cannot hold is an [`Error`].
//!
//! ```
//! use bufr_formats::crex;
//!
//! // A station's block and number, and a temperature of -1.50 degrees Celsius.
//! let text = "CREX++ T000103 A000 D01001 B12101++ 11 518 -0150++ 7777";
//! for message in crex::Reader::new(text.as_bytes()) {
//!     let bytes = message?.to_bufr()?.bytes;
//!
//!     let bufr = bufr_runtime::Message::parse(&bytes)?;
//!     let mut decoder = bufr_dynamic::Decoder::new();
//!     let decoded = decoder.decode(&bufr)?;
//!     assert_eq!(decoded.values().last().and_then(|value| value.to_f64()), Some(271.65));
//!
//!     let again = crex::from_bufr(&bufr, decoded, crex::Options::default())?;
//!     assert!(str::from_utf8(&again.bytes)?.contains("11 518 -0150++"));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The descriptors of either form are resolved into the same kind of tree, and a conversion turns
// that tree into descriptors of the other form:
//
//     CREX text --read--> descriptors --resolve--> Tree<Form> --to_bufr--> Draft --Encoder--> BUFR
//     BUFR --Decoder--> Layout --bufr_tree--> Tree<Encoding> --from_bufr--> descriptors --write--> CREX text

mod bufr_tree;
mod converted;
mod error;
mod form;
mod from_bufr;
mod header;
mod message;
mod read;
mod resolve;
mod to_bufr;
mod tree;
mod units;

pub use converted::{Converted, Warning};
pub use error::{Error, ErrorKind, Position};
pub use from_bufr::{Options, from_bufr};
pub use header::{Edition, Header};
pub use message::{Event, Message, Subset, Value};
pub use read::Reader;

/// The longest message that is read or written: 64 MiB.
const MAX_MESSAGE_LEN: usize = 1 << 26;
