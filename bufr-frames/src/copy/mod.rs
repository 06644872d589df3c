//! Whole messages: choosing them, naming a file for each, and setting their header keys.
//!
//! ```
//! use bufr_frames::copy::{Chooser, Editor, NamePattern};
//!
//! # let file = include_bytes!("../../../samples/synthetic-gnss.bufr");
//! let pattern = NamePattern::parse("out_[dataCategory].bufr")?;
//! let tests = ["latitude>40".parse()?];
//! let mut chooser = Chooser::new(tests, pattern, bufr_dynamic::Decoder::new())?;
//! let mut editor = Editor::new(["bufrHeaderCentre=98".parse()?], bufr_dynamic::Decoder::new());
//!
//! let message = bufr_runtime::Message::parse(file)?;
//! assert_eq!(chooser.choose(&message, 1)?.as_deref(), Some("out_0.bufr"));
//! let edited = editor.apply(&message)?;
//! assert_eq!(bufr_runtime::Message::parse(&edited)?.header().centre, 98);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod carried;
mod chooser;
mod editor;
mod headings;
mod pattern;
mod setting;

pub use carried::CarriedTables;
pub use chooser::Chooser;
pub use editor::{EditError, Editor};
pub use headings::Headings;
pub use pattern::NamePattern;
pub use setting::{Setting, SettingError};
