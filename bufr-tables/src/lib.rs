//! WMO's BUFR tables, readers for tables of your own, and the [`Layout`] of any descriptor list.
//!
//! A BUFR message lists *descriptors*, and tables say what each stands for. Table B defines
//! [`Element`]s, which are single values. Table D defines [`Sequence`]s of further descriptors. Code
//! and flag tables give the meanings of figures, as [`Code`]s. WMO publishes these *master* tables in
//! numbered versions, and each centre may add *local* tables of its own.
//!
//! - [`Tables`] holds one master version, with local tables and your own entries on top. Every master
//!   version and the local tables that ecCodes ships are bundled. Entries are parsed when first asked
//!   for, so there is no start-up cost.
//! - [`Tables::with_path`] adds a file or folder as WMO, ecCodes, OPERA or NCEP publish it, or a CSV
//!   file of your own.
//! - [`Layout`] resolves a list of descriptors into fields with their widths, scales and references.
//! - [`common`] names centres, satellites, instruments and data categories.
//! - `crex`, behind the feature of that name, has the tables of CREX.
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
#[cfg(feature = "crex")]
pub mod crex;
mod entries;
mod entry;
mod error;
mod fault;
mod layout;
mod read;
mod scope;
pub mod select;
mod set;
mod tables;

pub use entry::{Code, Element, ElementKind, Sequence};
pub use error::{TableError, TableErrorKind};
pub use layout::{Field, Irregularity, Layout, LayoutError, LayoutErrorKind, Limits, Node};
pub use read::{decode_text, read_text};
pub use tables::Tables;
