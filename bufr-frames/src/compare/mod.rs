//! The values in which two messages differ, whatever their compression.
//!
//! ```
//! use bufr_dynamic::{Decoder, Encoder};
//! use bufr_frames::compare::{Comparer, Rules};
//! use bufr_runtime::Message;
//!
//! # let file = include_bytes!("../../../samples/synthetic-gnss.bufr");
//! let compressed = Message::parse(file)?;
//! let mut encoder = Encoder::new();
//! let mut draft = encoder.edit(&compressed)?;
//! draft.header.compressed = false;
//! draft.subsets[2].values[1] = 1999.into();
//! let changed = encoder.encode(&draft)?.to_vec();
//!
//! let mut differences = Vec::new();
//! let mut comparer = Comparer::new(Rules::default(), Decoder::new())?;
//! comparer.compare(&compressed, &Message::parse(&changed)?, |it| differences.push(it))?;
//! assert_eq!(differences.len(), 1);
//! assert_eq!((differences[0].subset(), differences[0].name()), (Some(2), "#1#year"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod comparer;
mod difference;
mod rules;

pub use comparer::{Comparer, Unreadable};
pub use difference::Difference;
pub use rules::{Rules, Tolerance};
