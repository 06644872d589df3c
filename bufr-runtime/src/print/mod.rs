//! Writes values as text: for a terminal, for JSON, for CSV and in the flat format.
//!
//! Text in a message comes from whoever sent it. These functions keep it from acting as a terminal
//! command, a spreadsheet formula or the end of a line. Numbers are written by
//! [`Decimal::append_to`](crate::Decimal::append_to).
//!
//! ```
//! use bufr_runtime::print;
//!
//! let mut out = Vec::new();
//! print::json_string(&mut out, &print::text(b"Troms\xf8\n   "));
//! assert_eq!(out, r#""Tromsø\n""#.as_bytes());
//! ```

mod flat;
mod text;

pub use flat::Flat;
pub use text::{csv_cell, json_string, one_line, text};
