//! Tidy tables from any WMO BUFR messages.
//!
//! A [`Query`] names fields. A [`FrameReader`] compiles it once for each layout that it meets, and
//! gathers the rows of all messages into a [`Frame`]: typed columns with nulls and units.
//!
//! ```
//! use bufr_frames::{Cell, FrameReader, Query};
//!
//! # let file = &include_bytes!("../../samples/synthetic-rass.bufr")[..];
//! let query = Query::parse("data_datetime,latitude,heightAboveStation")?
//!     .with_test("heightAboveStation>=300".parse()?);
//! for frame in FrameReader::new(query)?.read(file) {
//!     let frame = frame?;
//!     let heights = frame.column("heightAboveStation").unwrap();
//!     assert_eq!(heights.info().unit(), Some("m"));
//!     assert_eq!(heights.get(0), Some(Cell::Float(300.0)));
//! }
//! # Ok::<(), bufr_frames::Error>(())
//! ```
//!
//! [`Field`] says how a field is named, [`Rows`] what a row is, and [`Test`] and [`Filter`] how rows
//! are chosen. An [`Inventory`] lists the fields that some messages offer. To use several threads,
//! give each message to one [`Planner`] in order, and its [`Plan`] to any [`FrameBuilder`].
//! The module [`mapping`] goes the other way, from a table to messages.
//!
//! The modules [`copy`] and [`compare`] choose and compare whole messages by the same names.
//!
//! | Output | Where | Feature |
//! |---|---|---|
//! | CSV, JSON lines, aligned text | [`csv`], [`json`], [`aligned`] | |
//! | Arrow record batches | `Frame::into_record_batch` | `arrow` |
//! | Arrow's file format | `ipc` | `ipc` |
//! | Parquet | `parquet` | `parquet` |

mod build;
pub mod compare;
pub mod copy;
mod error;
mod frame;
mod header_values;
mod inventory;
pub mod mapping;
mod notice;
mod output;
mod plan;
mod profiles;
mod query;
mod read;
mod reader;
mod split;
mod value;

pub use build::FrameBuilder;
pub use error::{Error, ErrorKind};
pub use frame::{Cell, Column, ColumnInfo, ColumnType, Frame, NULL_INTEGER, Texts, Values};
pub use header_values::header_values;
pub use inventory::{Entry, Inventory};
pub use notice::Notice;
#[cfg(feature = "ipc")]
pub use output::ipc;
#[cfg(feature = "parquet")]
pub use output::parquet;
pub use output::{aligned, csv, json};
pub use plan::{Plan, Planner};
pub use profiles::{Profiles, Variable};
pub use query::{Area, Comparison, Field, Filter, Query, Rows, Test, parse_time};
pub use reader::{Batches, FrameReader};
pub use split::{FilePart, split};
