//! Ground GNSS delays from any producer's files, as the stations of [`cost`](crate::cost).
//!
//! [`Reader`] knows each [`Format`] by its content, and holds all of them to the limits of
//! COST-716. A [`StationList`] supplies what a file lacks, above all the height above sea level.
//!
//! ```
//! use bufr_formats::ground::{Format, Reader, StationList};
//!
//! let file = include_bytes!("../../tests/data/synthetic_v200.tro");
//! let list = StationList::read("station,height_above_sea_level\nAAAA,412.5".as_bytes())?;
//! let reader = Reader::new(&file[..])?.with_station_list(&list);
//! assert_eq!(reader.format(), Some(Format::SinexTro));
//!
//! let mut stations = Vec::new();
//! for block in reader {
//!     let block = block?;
//!     block.findings.iter().for_each(|finding| eprintln!("{finding}"));
//!     stations.extend(block.station);
//! }
//! assert_eq!(stations[0].id, "AAAA00CHE");
//! assert_eq!(stations[0].geoid_height, Some(412.5));
//! assert_eq!(stations[0].samples[0].delay, Some(2301.4));
//! # Ok::<(), bufr_formats::ground::ReadError>(())
//! ```

mod draft;
mod error;
mod format;
mod identifier;
mod list;
mod netcdf;
mod plausible;
mod position;
mod reader;
mod sinex;

pub use error::ReadError;
pub use format::Format;
pub use list::StationList;
pub use reader::Reader;
