//! WMO's BUFR tables, readers for tables of your own, and the [`Layout`] of any descriptor list.
//!
//! Every master version and the local tables that ecCodes ships are bundled. Entries are parsed when
//! first asked for, so there is no start-up cost.
//!
//! ```
//! use bufr_runtime::{Encoding, Format};
//! use bufr_tables::{Layout, Node, Tables};
//!
//! // Air temperature, with one more decimal place.
//! let descriptors = ["207001".parse()?, "012101".parse()?, "207000".parse()?];
//! let layout = Layout::resolve(&Tables::wmo(46), &descriptors)?;
//! let [Node::Field(field)] = layout.nodes() else { unreachable!() };
//! assert_eq!(field.encoding, Encoding::Number(Format::new(20, 3, 0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bundled;
pub mod common;
mod entry;
mod layout;
mod read;
pub mod select;
mod tables;

pub use entry::{Code, Element, ElementKind, Sequence};
pub use layout::{Field, Irregularity, Layout, LayoutError, LayoutErrorKind, Limits, Node};
pub use read::{TableError, decode_text, read_text};
pub use tables::Tables;
