//! The runtime of compiled WMO BUFR templates. It knows no table, and works without `std`.
//!
//! # The model
//!
//! BUFR is WMO's bit-packed format for weather observations. A file is a series of *messages*, and
//! each message has three things in it:
//!
//! ```text
//! header        who sent it, when, and which version of WMO's tables it uses        Header
//! descriptors   what each report consists of: 301001 301021 012101                  Descriptor
//! subsets       the reports themselves, as bits with no padding and no names        your struct
//! ```
//!
//! A *descriptor* is a number from the tables. An *element*, such as `012101` for the air
//! temperature, is one value: an integer of so many bits, which a scale and a reference turn into a
//! quantity (see [`Format`]). If all its bits are set, the value is *missing*. A *sequence* stands
//! for a list of other descriptors, and a *replication* repeats some, as for the levels of a
//! sounding. The list that one kind of report uses is its *template*, and one report is a *subset*.
//!
//! Here a template is compiled. `#[derive(Bufr)]` from `bufr-derive`, or a build script with
//! `bufr-codegen`, looks the descriptors up in the tables and generates code that cuts each field
//! out of the bits. That code implements the traits of this crate. `bufr-templates` has some
//! structs ready made.
//!
//! | In BUFR | In Rust |
//! |---|---|
//! | A message | [`Message`], which borrows the bytes |
//! | A subset | One struct |
//! | An element | A field: `f64`, an integer, `String`, or the exact [`Number`] and [`Text`] |
//! | A missing value | `None`, or the `MISSING` of an exact type |
//! | A replication | A `Vec`, [`List`] or array of another struct |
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
//! // One message with two subsets.
//! let readings = [Reading { temperature: Some(288.15) }, Reading { temperature: None }];
//! let header = Reading::header(DateTime::new(2026, 1, 15, 12, 0, 0));
//! let bytes = Reading::encode(&header, &readings)?;
//!
//! for message in bufr_runtime::messages(&bytes) {
//!     assert_eq!(Reading::decode(&message?)?, readings);
//! }
//! # Ok::<(), bufr_runtime::Error>(())
//! ```
//!
//! # Where to look
//!
//! | To | Use |
//! |---|---|
//! | Find messages in memory | [`messages`] |
//! | Find messages in a file or a pipe | `MessageReader` |
//! | Read structs | [`Decode`] |
//! | Write structs as a new message | [`Encode`] |
//! | Read in place, with no heap | [`View`] |
//! | Write level by level, with no heap | [`Encode::encode_stream`], [`max_len`] |
//! | Read and write arrays of `f64` | `columns::Columns` |
//! | Print any generated struct | [`schema::Describe`] |
//! | Read and write the bulletins that carry messages between weather services | [`gts`] |
//! | Read a struct from a template that it was not compiled for | `Decoder::decode_as` in `bufr-dynamic` |
//! | Change a message and keep the rest of it | `Decoder::edit` in `bufr-dynamic` |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `alloc` | Lists that grow, `Vec` and `String` fields, and the modules `columns` and `print` |
//! | `std` (default) | `alloc`, `MessageReader`, and vector instructions that are chosen at run time |
//! | `gzip` | `std`, and reading gzip with `MessageReader::open` |
//! | `serde` | `Serialize` and `Deserialize` for values and generated structs |
//! | `heapless` | `heapless::Vec` and `heapless::String` as fields |
//! | `jiff` | Conversions between [`DateTime`] and `jiff::Timestamp` |

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]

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
pub mod mapping;
mod message;
mod message_writer;
mod omitted;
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
#[cfg(feature = "std")]
pub mod vectors;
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
    pub use crate::mapping::generated::*;
    pub use crate::mapping::{
        Container, Field as MappedField, Holds, Mapped, Mapping, Sink, Source,
    };
    pub use crate::packer::{MAX_RAWS, Packer, Placed, Template, bits_of};
    pub use crate::picking::*;
    #[cfg(feature = "serde")]
    pub use crate::serde::{
        Array, ArraySeed, Record, deserialize_exact, read_record, serialize_exact,
    };
    pub use crate::shape::{Part, Shape};
    pub use crate::signature::{
        Entry, Signature, Versions, concat, entries, expansion, fxy, replicating,
    };
    pub use crate::stream::{bare, deferred};
    pub use crate::values::{
        Capacity, CodeNames, Exact, TextValue, Value, debug_code, debug_flags,
    };
    pub use crate::view::{Cursor, FromCursor, Indexed, Viewed};
    pub use crate::{
        BitmapOperator, Count, DateTime, Decimal, Decode, Descriptor, Encode, Encoding, ErrorKind,
        Format, Header, Items, Leading, LeadingElement, LeadingGroup,
    };

    pub type Result<T = (), E = crate::Error> = core::result::Result<T, E>;
}
