//! Compiles WMO BUFR templates to Rust: typed structs with packers that look up no table.
//!
//! In `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), bufr_codegen::Error> {
//!     bufr_codegen::Module::new("weather")
//!         .template("Synop", "307080")
//!         .spec("specs/profiler.toml")
//!         .build()
//! }
//! ```
//!
//! In the crate, which depends on `bufr-runtime`:
//!
//! ```ignore
//! bufr_runtime::include_module!("weather");
//! ```
//!
//! A [`Module`] holds any number of templates. Each is given by its descriptors alone, or by a spec.
//!
#![doc = include_str!("../specs.md")]
#![allow(clippy::needless_doctest_main, reason = "the example is a whole build script")]

mod derive;
mod descriptors;
mod emit;
#[cfg(feature = "build")]
mod error;
#[cfg(feature = "build")]
mod feed;
mod idents;
mod leading;
mod model;
#[cfg(feature = "build")]
mod module;
mod settings;
mod signature;
mod slots;
#[cfg(all(test, feature = "build"))]
mod snapshots;
#[cfg(feature = "build")]
mod spec;

#[doc(hidden)]
pub use derive::{derive, resume};
#[cfg(feature = "build")]
pub use error::{Error, Fault, FaultKind};
#[cfg(feature = "build")]
pub use feed::{Feed, FeedLayout, StarterError};
#[cfg(feature = "build")]
pub use module::Module;
