//! The converters, as their users run them.

mod bulletins;
mod cdaac;
mod codes;
mod cost;
mod grid;
mod interop;
mod live;
mod plot;
mod producers;
mod ropp;
mod scratch;
