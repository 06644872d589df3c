//! COST-716 files of ground GNSS delays, and their BUFR form, 3 07 022.

mod cells;
mod finding;
mod header;
mod layout;
mod name;
mod read;
mod samples;
mod station;
mod write;

pub use finding::Finding;
pub use name::FileName;
pub use read::{Block, Reader};
pub use station::{Sample, Slant, Station};
pub use write::write;
