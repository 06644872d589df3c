//! The converters for radio occultations.

pub mod bufr2ropp;
mod entry;
pub mod files;
pub mod grid;
mod lock;
mod naming;
mod outputs;
pub mod ropp2bufr;
mod thinning;
pub mod ucar2ropp;
mod umarf;
