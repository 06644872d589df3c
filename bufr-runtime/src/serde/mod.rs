//! Serde for values and generated structs.
//!
//! In formats meant for people a number is its exact decimal and a missing value is `null`.
//! Binary formats get the raw integers.

mod containers;
mod record;
mod values;

pub use containers::{Array, ArraySeed};
pub use record::{Record, read_record};
pub use values::{deserialize_exact, serialize_exact};
