//! The converters for radio occultations.

pub mod bufr2ropp;
pub mod files;
mod lock;
mod naming;
pub mod ropp2bufr;
