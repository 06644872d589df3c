//! Queries, against tables that are written out and against the values of `bufr-dynamic`.

mod choosing;
mod corpus;
mod mapping;
mod nesting;
mod properties;
mod rows;
mod support;
mod types;
