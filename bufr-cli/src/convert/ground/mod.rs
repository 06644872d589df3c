//! The converters for delays from ground GNSS stations.

pub mod bufr2cost;
pub mod cost2bufr;
pub mod cost2cost;
mod files;
