//! What all netCDF formats share: opening a file within limits, reading it record by record,
//! converting units, and writing the header of a classic file.

mod file;
mod header;
pub(crate) mod units;

pub(crate) use file::{File, Records};
pub(crate) use header::{Attributes, Definition, Header};
