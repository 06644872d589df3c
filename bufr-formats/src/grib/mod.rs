//! The part of GRIB edition 2 that WMO added in 2005: fields packed as JPEG 2000 or PNG pictures.
//!
//! GRIB is WMO's format for values on a grid. A [`Message`] holds one or more [`Field`]s, and a field
//! has one value for each point of its grid. This module lists any field, and unpacks three
//! [`Packing`]s: simple (template 5.0), JPEG 2000 (5.40) and PNG (5.41).
//!
//! It is not a general GRIB reader. It computes no coordinates, and it refuses every other packing
//! by name. For those, use ecCodes, wgrib2 or the `grib` crate.
//!
//! ```no_run
//! use bufr_formats::grib;
//!
//! let mut reader = grib::Reader::new(std::fs::File::open("cloud-top.grib2")?);
//! while let Some(message) = reader.next_message() {
//!     for field in message?.fields()? {
//!         let values = field.values()?;
//!         let missing = values.iter().filter(|value| value.is_nan()).count();
//!         println!("{}: {} points, {missing} missing", field.parameter(), values.len());
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod earth;
mod error;
mod field;
mod message;
mod packing;
mod parameter;
mod reader;
mod section;
mod unpack;

pub use earth::Earth;
pub use error::Error;
pub use field::Field;
pub use message::Message;
pub use packing::Packing;
pub use parameter::Parameter;
pub use reader::Reader;
