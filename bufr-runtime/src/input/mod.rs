//! Reading messages from files, pipes and sockets.

mod error;
#[cfg(feature = "gzip")]
mod gzip;
mod reader;
#[cfg(test)]
mod tests;
mod window;

pub use error::ReadError;
#[cfg(feature = "gzip")]
pub use gzip::MaybeGzip;
pub use reader::{Entry, MessageReader};
