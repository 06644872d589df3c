//! The loops over many values, compiled once for each instruction set and chosen at run time.
//!
//! Most are plain Rust that the compiler vectorises, so every path runs the same source.

#[macro_use]
mod isa;
#[cfg(feature = "alloc")]
mod doubles;
mod increments;
#[cfg(all(test, feature = "std"))]
mod tests;

#[cfg(feature = "alloc")]
pub(crate) use doubles::{all_equal, cut, fill, gather, merge, quantise};
pub(crate) use increments::{Extent, Increments, extent, pack, unpack};
#[cfg(feature = "std")]
pub use isa::InstructionSet;

/// Compiles scalar `work` for each instruction set, which gives it cheaper variable shifts.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn with_best_instructions(work: impl FnOnce()) {
    dispatch!(_ => work())
}
