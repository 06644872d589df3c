//! From either JSON form back to messages.
//!
//! ```text
//! text --Splitter--> Object --Document::parse--> Document --Assembler--> Assembled
//! ```
//!
//! Parsing takes most of the time, and any thread can do it. The assembler must see the documents
//! in order, since it joins messages and keeps the tables that some of them carry.

mod assembler;
mod document;
mod dump;
mod error;
mod join;
mod locate;
mod nesting;
mod quick;
mod split;
mod template;
mod warning;

use bufr_dynamic::Compression;
use bufr_runtime::Message;

pub use assembler::{Assembled, Assembler};
pub use document::Document;
pub use error::{Error, ErrorKind};
pub use split::{Object, Splitter};
pub use warning::Warning;

/// Section 3 counts subsets in 16 bits.
const MAX_SUBSETS: usize = u16::MAX as usize;

fn too_many_subsets<E: serde::de::Error>() -> E {
    E::custom(format_args!("BUFR allows {MAX_SUBSETS} subsets"))
}

/// How JSON becomes messages. The default writes each message as its JSON states it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The edition of every message, 3 or 4.
    pub edition: Option<u8>,
    /// Which messages are compressed.
    pub compression: Compression,
    /// Whether messages with the same descriptors and origin become one with all their subsets.
    pub join: bool,
    /// Whether a number that its element cannot hold is written as missing, with a warning.
    pub out_of_range_as_missing: bool,
    /// Whether a template's JSON is accepted although it says that values were left out.
    pub allow_partial: bool,
    /// The most values of one message.
    pub max_values: usize,
    /// The most octets of JSON for one message.
    pub max_length: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            edition: None,
            compression: Compression::AsStated,
            join: false,
            out_of_range_as_missing: false,
            allow_partial: false,
            max_values: Message::DEFAULT_MAX_VALUES,
            max_length: 1 << 27,
        }
    }
}

/// The messages of `json`, which may be in either form, with the bundled tables.
///
/// ```
/// let json = r#"{"format": 2, "header": {"time": "2026-01-15T12:00:00Z", "master_version": 39},
///     "descriptors": ["012101"], "subsets": [[{"descriptor": "012101", "value": 288.15}]]}"#;
/// let (messages, warnings) = bufr_json::to_messages(json.as_bytes(), &Default::default())?;
/// assert_eq!(bufr_runtime::Message::parse(messages[0].as_bytes())?.data(), 28815_u16.to_be_bytes());
/// assert!(warnings.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The first fault of any message. To go on after one, or to hold only one message at a time, use
/// an [`Assembler`].
pub fn to_messages(
    json: impl std::io::Read,
    options: &Options,
) -> Result<(Vec<Assembled>, Vec<Warning>), Error> {
    let mut assembler = Assembler::new(options);
    let mut warnings = Vec::new();
    for object in Splitter::new(json, options) {
        warnings.extend(assembler.add(Document::parse(&object?, options)?)?);
    }
    warnings.extend(assembler.finish()?);
    Ok((assembler.take_messages(), warnings))
}
