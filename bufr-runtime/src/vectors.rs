//! The processor's vector instructions, for a decoder that keeps raw values of its own.
//!
//! ```
//! use bufr_runtime::Format;
//! use bufr_runtime::vectors::{TableColumn, extend_table};
//!
//! // Two rows of two values. The second value differs between the rows.
//! let tenths = Format::new(12, 1, 0);
//! let mut table = vec![7.0, 288.1];
//! extend_table(&mut table, 2, &[TableColumn::new(1, 0, tenths).unwrap()], &[2881, 2735]);
//! assert_eq!(table, [7.0, 288.1, 7.0, 273.5]);
//! ```

pub use crate::kernels::{TableColumn, extend_table, with_best_instructions};
