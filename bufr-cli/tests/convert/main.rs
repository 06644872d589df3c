//! The converters, as their users run them.

mod bulletins;
mod codes;
mod cost;
mod interop;
mod live;
mod plot;
mod producers;
mod ropp;
mod scratch;
