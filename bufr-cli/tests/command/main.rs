//! Runs the commands as a user would.

mod check;
mod copy;
mod corpus;
#[cfg(feature = "crex")]
mod crex;
mod csv2bufr;
mod decode;
mod dump;
mod encode;
#[cfg(unix)]
mod files;
mod fixtures;
mod generate;
#[cfg(feature = "grib")]
mod grib;
#[cfg(target_os = "linux")]
mod hostile;
mod leading;
#[cfg(unix)]
mod live;
mod ls;
mod outcome;
mod query;
mod support;
mod synthetic;
mod tables;
