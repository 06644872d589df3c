//! The converters for radio occultations.

pub mod bufr2ropp;
pub mod files;
mod lock;
mod naming;
mod outputs;
pub mod ropp2bufr;
mod thinning;
pub mod ucar2ropp;
mod umarf;
