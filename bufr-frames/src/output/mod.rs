//! Frames in other formats.

pub mod aligned;
#[cfg(feature = "arrow")]
mod arrow;
pub mod csv;
#[cfg(feature = "ipc")]
pub mod ipc;
pub mod json;
mod lines;
#[cfg(feature = "parquet")]
pub mod parquet;
#[cfg(any(feature = "ipc", feature = "parquet"))]
mod schema;
