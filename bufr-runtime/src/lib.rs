//! The runtime of compiled WMO BUFR templates. It knows no table.
//!
//! [`messages`] finds messages in bytes. A struct from `bufr-templates`, `bufr-derive` or
//! `bufr-codegen` then reads and writes them:
//!
//! | To | Use |
//! |---|---|
//! | read structs | [`Decode`] |
//! | write structs | [`Encode`] |
//! | read in place, with no heap | [`View`] |
//! | write level by level, with no heap | [`Encode::encode_stream`], [`max_len`] |
//! | read and write arrays of `f64` | `columns::Columns` |
//! | print any generated struct | [`schema::Describe`] |
//!
//! ```
//! use bufr_runtime::{DateTime, Decode, Encode};
//!
//! #[derive(bufr_derive::Bufr, Debug, PartialEq)]
//! struct Reading {
//!     #[bufr("012101")]
//!     temperature: Option<f64>,
//! }
//!
//! let readings = [Reading { temperature: Some(288.15) }, Reading { temperature: None }];
//! let bytes = Reading::encode(&Reading::header(DateTime::new(2026, 1, 1, 0, 0, 0)), &readings)?;
//! for message in bufr_runtime::messages(&bytes) {
//!     assert_eq!(Reading::decode(&message?)?, readings);
//! }
//! # Ok::<(), bufr_runtime::Error>(())
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `alloc` | lists that grow, `Vec` and `String` fields, columns |
//! | `std` (default) | `alloc`, `MessageReader`, and vector instructions chosen at run time |
//! | `gzip` | `std`, and reading gzip with `MessageReader::open` |
//! | `serde` | `Serialize` and `Deserialize` for values and generated structs |
//! | `heapless` | `heapless::Vec` and `heapless::String` as fields |
//! | `jiff` | conversions between [`DateTime`] and `jiff::Timestamp` |

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod bits;
#[cfg(feature = "alloc")]
pub mod columns;
#[cfg(feature = "alloc")]
mod data_writer;
mod decimal;
mod decode;
mod descriptor;
#[cfg(feature = "alloc")]
mod digits;
mod encode;
mod error;
mod fields;
mod format;
pub mod gts;
mod header;
#[cfg(feature = "std")]
mod input;
mod items;
mod kernels;
mod leading;
mod list;
mod macros;
mod message;
mod message_writer;
mod packer;
mod picking;
#[cfg(feature = "alloc")]
pub mod print;
mod scan;
pub mod schema;
mod sections;
#[cfg(feature = "serde")]
mod serde;
mod shape;
mod signature;
mod size;
mod stream;
mod struct_encoder;
#[cfg(feature = "jiff")]
mod timestamp;
mod values;
mod view;
mod wire;

#[cfg(feature = "alloc")]
pub use data_writer::DataWriter;
pub use decimal::{Decimal, ParseDecimalError};
pub use decode::Decode;
pub use descriptor::{Descriptor, ParseDescriptorError};
pub use encode::Encode;
pub use error::{Error, ErrorKind};
pub use format::Format;
pub use header::{DateTime, Header};
#[cfg(feature = "gzip")]
pub use input::MaybeGzip;
#[cfg(feature = "std")]
pub use input::{Entry, MessageReader, ReadError};
pub use items::{Items, Repetition};
pub use leading::{Leading, LeadingElement, LeadingGroup, LeadingValue};
pub use list::List;
pub use message::{Descriptors, Message};
pub use message_writer::MessageWriter;
pub use scan::{Messages, messages};
pub use signature::Fit;
pub use size::max_len;
pub use stream::Stream;
pub use struct_encoder::StructEncoder;
pub use values::{Marker, Number, Text, Unsigned};
pub use view::{View, Views};
pub use wire::{BitmapOperator, Count, Encoding};

/// What only generated code needs. It may change in any release.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "serde")]
    pub use ::serde;

    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{Err, Ok};

    pub use crate::bits::{Merged, Reader, WORD_BITS, Writer};
    pub use crate::error::BARE;
    pub use crate::fields::{FieldReader, FieldWriter};
    #[cfg(feature = "std")]
    pub use crate::kernels::InstructionSet;
    pub use crate::leading::{Prefix, has_room_for_leading};
    pub use crate::packer::{Packer, Placed, Template, bits_of};
    pub use crate::picking::*;
    #[cfg(feature = "serde")]
    pub use crate::serde::{
        Array, ArraySeed, Record, deserialize_exact, read_record, serialize_exact,
    };
    pub use crate::shape::{Part, Shape};
    pub use crate::signature::{Entry, Signature, Versions, concat, entries, fxy, replicating};
    pub use crate::stream::{bare, deferred};
    pub use crate::values::{
        Capacity, CodeNames, Exact, TextValue, Value, debug_code, debug_flags,
    };
    pub use crate::view::{Cursor, FromCursor};
    pub use crate::{
        BitmapOperator, Count, DateTime, Decimal, Decode, Descriptor, Encode, Encoding, ErrorKind,
        Format, Header, Items, Leading, LeadingElement, LeadingGroup,
    };

    pub type Result<T = (), E = crate::Error> = core::result::Result<T, E>;
}
