//! Compiling a query, once for each layout.
//!
//! ```text
//! candidates   the places that each field can mean
//! rows         what a row is, and so which of those places it takes (reach, occurrences)
//! binding      for each field, a look-up and what is done to its value (lookup, columns, codes)
//! checks       the same for tests and filters
//! compile      all of that, and the readers for the places that it needs
//! ```

pub(crate) mod binding;
mod candidates;
pub(crate) mod checks;
mod codes;
mod columns;
pub(crate) mod compile;
mod compiled;
pub(crate) mod lookup;
mod names;
mod occurrences;
mod planner;
mod reach;
mod rows;

pub use compiled::Plan;
pub use planner::Planner;
