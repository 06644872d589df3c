//! Why no starter struct could be made.

use std::fmt;

use bufr_tables::select::Selector;

/// Why [`Feed::starter_struct`](super::Feed::starter_struct) could make no struct.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StarterError {
    /// The text is no name for a Rust type.
    BadName(String),
    /// No layout has the field.
    NotFound {
        /// The field.
        field: Selector,
        /// The keys in the layouts that are close to its name.
        near_matches: Vec<String>,
    },
    /// The field has an attribute, or both a rank and a condition. Only a query can ask for that.
    Unsupported(Selector),
    /// A field lies only in layouts that the struct cannot be compiled for.
    NoTemplate,
}

impl fmt::Display for StarterError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadName(name) => {
                write!(out, "`{}` is no name for a type; `Station` would be one", name.escape_debug())
            }
            Self::NotFound { field, near_matches } if near_matches.is_empty() => {
                write!(out, "no message has `{field}`; `bufr query --list-fields` shows what they have")
            }
            Self::NotFound { field, near_matches } => {
                write!(out, "no message has `{field}`; the nearest are {}", near_matches.join(", "))
            }
            Self::Unsupported(field) => write!(
                out,
                "a struct cannot hold `{field}`: its fields take a rank or conditions, and no `->`"
            ),
            Self::NoTemplate => out.write_str(
                "a field lies only in layouts that need local tables or hold it in another way than \
                 the rest; choose fields of one kind of message, or use `bufr query`",
            ),
        }
    }
}

impl std::error::Error for StarterError {}
