//! COST-716 and ROPP files to and from typed WMO BUFR templates.
//!
//! - [`cost`]: ground GNSS delays, in text files.
//! - [`ropp`]: radio occultations, in netCDF files.
//! - [`romsaf`]: the names of ROM SAF's files.
//!
//! Nothing is lost in silence: whatever a step leaves out or sets to missing goes into a [`Tally`].

mod calendar;
mod codes;
pub mod cost;
mod error;
mod field;
pub mod romsaf;
pub mod ropp;
mod tally;
mod text;

pub use codes::Codes;
pub use error::Error;
pub use tally::{Effect, Tally};
