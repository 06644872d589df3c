//! The converters for delays from ground GNSS stations.

pub mod bufr2cost;
pub mod cost2bufr;
mod files;
mod reading;
pub mod to_cost;
