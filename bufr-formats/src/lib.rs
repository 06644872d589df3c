//! Other file formats of the GNSS chains, to and from typed WMO BUFR templates.
//!
//! Each family of formats has one module. Some have a Cargo feature, which is on by default.
//!
//! | Module | Feature | Holds |
//! |---|---|---|
//! | [`cost`] | none | Delays from ground GNSS stations, in COST-716 text files |
//! | `ground` | `ground` | The same delays in SINEX_TRO, SuomiNet and GPS-Met files, and station lists |
//! | [`ropp`] | none | Radio occultations, in ROPP's netCDF files |
//! | `cdaac` | `cdaac` | The same occultations in the files of UCAR and of the AWS archive |
//! | `level3` | `level3` | Monthly zonal means of occultations, in `zgrid` and `trace` files |
//! | [`romsaf`] | none | The names and archive attributes that the ROM SAF gives to its files |
//! | `crex` | `crex` | CREX, the text twin of BUFR. This module stands apart from the rest |
//! | `grib` | `grib` | GRIB2 fields that are packed as pictures. It too stands apart |
//! | [`gts`] | none | What a sender of bulletins needs: a window of times, and a sequence file |
//!
//! Every family works in the same way. A reader turns a file into plain structs that have the
//! file's own units. A second step turns those into the structs of `bufr-templates`, with the help
//! of [`Codes`], which knows the WMO code for the name of a satellite or a centre. Both steps
//! also work in reverse. The modules start with examples.
//!
//! Nothing is lost in silence. Whatever a step leaves out or sets to missing is counted in a
//! [`Tally`], and only a fault that stops the step is an [`Error`].

// Some of the shared helpers serve only a family that has a feature.
#![cfg_attr(
    not(all(feature = "cdaac", feature = "ground", feature = "level3")),
    allow(dead_code, unused_imports)
)]

mod calendar;
#[cfg(feature = "cdaac")]
pub mod cdaac;
mod codes;
pub mod cost;
#[cfg(feature = "crex")]
pub mod crex;
mod error;
mod field;
#[cfg(feature = "grib")]
pub mod grib;
#[cfg(feature = "ground")]
pub mod ground;
pub mod gts;
#[cfg(feature = "level3")]
pub mod level3;
mod netcdf;
pub mod romsaf;
pub mod ropp;
mod tally;
mod text;

pub use codes::Codes;
pub use error::Error;
pub use tally::{Effect, Tally};
