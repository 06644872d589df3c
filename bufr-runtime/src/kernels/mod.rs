//! The loops over many values.
//!
//! Each is plain Rust, which is all there is without `std`. With it, a kernel is either compiled
//! once more for each instruction set, or first offers its work to its namesake in `vector`.
//!
//! | Module | Reading | Writing |
//! |---|---|---|
//! | `rows` | `gather`: rows at any bit to columns of words | `scatter`: the reverse |
//! | `to_doubles`, `from_doubles` | `cut`: a field of each word to doubles | `round_into`: the reverse |
//! | `increments` | `unpack`: a compressed column to raw values | `pack`: the reverse |
//! | `raws` | | `narrow`: raw values to 32 bits, and their range |
//! | `table` | `extend_table`: columns of raw values to rows of doubles | |
//! | `texts` | `pad_texts`: short texts to their element's length | |
//!
//! Every path gives the same bits as [`Format`](crate::Format)'s methods do for one value. A kernel
//! that cannot vouch for its result says so, and its caller goes value by value, which also finds
//! the place of a fault.

#[macro_use]
mod isa;
#[cfg(feature = "alloc")]
mod from_doubles;
mod increments;
#[cfg(feature = "std")]
mod raws;
#[cfg(feature = "alloc")]
mod rows;
#[cfg(feature = "std")]
mod table;
#[cfg(all(test, feature = "std"))]
mod tests;
#[cfg(feature = "std")]
mod texts;
#[cfg(feature = "alloc")]
mod to_doubles;
#[cfg(feature = "std")]
mod vector;

pub(crate) use increments::{Increments, RawRange, pack, range_of, repeat, unpack_narrow};
#[cfg(feature = "alloc")]
pub(crate) use {
    from_doubles::{
        NARROW_MISSING, WordSlot, all_equal, merge, quantise, round_into, round_narrow,
    },
    increments::{pack_narrow, unpack},
    rows::{
        PAIR_OCTETS, Pair, Period, RowStarts, RowWords, gather, scatter, scatter_one, shift_octets,
    },
    to_doubles::{FRACTION_BITS, cut, fill, unpack_doubles},
};
#[cfg(feature = "std")]
pub use {
    isa::InstructionSet,
    table::{TableColumn, extend_table},
};
#[cfg(feature = "std")]
pub(crate) use {
    raws::{NARROW_BITS, all_are, narrow},
    texts::{TEXT_SLACK, pad_texts},
};

/// Compiles `work` for each instruction set, which widens its loops and cheapens its shifts.
#[cfg(feature = "alloc")]
#[inline(always)]
pub fn with_best_instructions<T>(work: impl FnOnce() -> T) -> T {
    dispatch!(work())
}
