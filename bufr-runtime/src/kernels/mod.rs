//! The loops over many values, compiled once for each instruction set and chosen at run time.
//!
//! Most are plain Rust that the compiler vectorises, so every path runs the same source.

#[macro_use]
mod isa;
#[cfg(feature = "alloc")]
mod doubles;
mod increments;
mod lanes;
#[cfg(all(test, feature = "std"))]
mod tests;

#[cfg(feature = "alloc")]
pub(crate) use doubles::{
    all_equal, cut, fill, gather, gather_two, merge, merge_constant, quantise, unpack_doubles,
};
pub(crate) use increments::{Extent, Increments, extent, pack, unpack};
#[cfg(feature = "std")]
pub use isa::InstructionSet;

/// Compiles scalar `work` for each instruction set, which gives it cheaper variable shifts.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn with_best_instructions<T>(work: impl FnOnce() -> T) -> T {
    dispatch!(_ => work())
}
