//! The converters, as their users run them.

mod cost;
mod interop;
mod plot;
mod ropp;
mod scratch;
