//! ROPP netCDF files of radio occultations, and their BUFR form, 3 10 026.

mod blocks;
mod decoding;
mod layout;
mod profile;
mod read;
mod schema;
mod stamp;
mod thin;
mod units;
mod write;

pub use blocks::{Level1a, Level1b, Level2a, Level2b, Level2c, Reference, Vector};
pub use layout::Layout;
pub(crate) use profile::identifier;
pub use profile::{Background, Processing, Profile};
pub use read::Reader;
pub use thin::Thinning;
pub use write::{Writer, write};
