//! From a table to messages, by the mapping files of WMO's csv2bufr.
//!
//! A [`Mapping`] says which column fills which element. A [`TableEncoder`] binds it to its layout
//! once, and then turns each row of a CSV file or of typed columns into one subset.
//!
//! ```
//! use bufr_frames::mapping::{Event, Mapping, TableEncoder};
//!
//! let mapping = Mapping::from_json(include_bytes!("../../../samples/synthetic-station.json"))?;
//! let csv = &include_bytes!("../../../samples/synthetic-station.csv")[..];
//!
//! let mut reports = Vec::new();
//! for event in TableEncoder::new(&mapping)?.encode_csv(csv)? {
//!     match event? {
//!         Event::Message(report) => reports.push(report),
//!         Event::Warning(warning) => eprintln!("{warning}"),
//!         Event::Lost(fault) => return Err(fault.into()),
//!     }
//! }
//! assert_eq!(reports[0].file_name(), "WIGOS_0-20000-0-99901_20260115T060000.bufr4");
//! assert!(reports[0].as_bytes().starts_with(b"BUFR"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Mapping::for_columns`] needs no file, because the names of the columns say where they go.
//! [`starter`] writes a mapping file to begin with.

// file | by_name -> Mapping --slots, header--> Plan: a Rule for each entry --+
//                                                                            +--> Events
// csv | columns ---------------------------------------------> a Table ------+

mod by_name;
mod cell;
mod columns;
mod csv;
mod definition;
mod encoder;
mod error;
mod events;
mod fault;
mod file;
mod header;
mod holder;
mod lists;
mod plan;
mod report;
mod rule;
mod schema;
mod search;
mod slots;
mod starter;
mod table;
mod warning;

pub use definition::Mapping;
pub use encoder::TableEncoder;
pub use error::{Error, ErrorKind};
pub use events::{Event, Events};
pub use fault::{Fault, FaultKind, Invalid};
pub use report::Report;
pub use starter::starter;
pub use warning::Warning;
