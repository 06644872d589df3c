//! COST-716 files of ground GNSS delays, and their BUFR form, 3 07 022.
//!
//! COST-716 is the text format in which E-GVAP's analysis centres deliver zenith and slant delays.
//! A file has a block for each [`Station`], which has a [`Sample`] for each time.
//!
//! | From | To | Use |
//! |---|---|---|
//! | a COST file | stations | [`Reader`] |
//! | stations | hourly messages | [`Batcher`] |
//! | the observations of a message | stations | [`stations`] |
//! | a station | a COST file | [`write()`] |
//!
//! ```
//! use bufr_formats::cost::{self, Batcher, Reader};
//! use bufr_formats::{Codes, Tally};
//!
//! let file = include_bytes!("../../tests/data/synthetic_v22a.dat");
//! let codes = Codes::default();
//! let mut tally = Tally::default();
//! let mut batcher = Batcher::new(Batcher::E_GVAP, &codes);
//! let mut batches = Vec::new();
//! let mut copy = Vec::new();
//! for block in Reader::new(&file[..]) {
//!     let block = block?;
//!     block.findings.iter().for_each(|finding| eprintln!("{finding}"));
//!     if let Some(station) = block.station {
//!         batches.extend(batcher.push(&station, &mut tally));
//!         cost::write(&station, &mut copy)?;
//!     }
//! }
//! batches.extend(batcher.finish());
//!
//! assert_eq!(batches[0].heading("EGRR")?.as_str(), "ISXT14 EGRR 312330");
//! assert!(batches[0].encode()?.starts_with(b"BUFR"));
//! assert_eq!(copy, file);
//! # Ok::<(), bufr_formats::Error>(())
//! ```

mod batch;
mod cells;
mod finding;
pub(crate) mod flags;
mod from_bufr;
mod header;
mod layout;
mod name;
#[cfg(feature = "ground")]
mod quantity;
mod read;
mod samples;
mod station;
mod to_bufr;
mod write;

pub use batch::{Batch, Batcher};
pub use finding::Finding;
pub use from_bufr::stations;
pub use name::FileName;
pub use read::{Block, Reader};
pub use station::{Sample, Slant, Station};
pub use to_bufr::observations;
pub use write::write;

// The readers of other formats make stations and findings too.
#[cfg(feature = "ground")]
pub(crate) use {
    cells::{unreadable, words},
    finding::{NOWHERE, Place, at},
    quantity::{HEIGHTS, Quantity},
    station::UNKNOWN_DOMES,
};
