//! What a user should know about a table that could still be made.

use std::fmt;

/// Something that did not stop a query, and explains its result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Notice {
    /// A message is irregular.
    Message(bufr_dynamic::Warning),
    /// Some values of `field` were converted `from` their own unit `to` the column's.
    Converted { field: String, from: String, to: String },
    /// Some values of `field` are null, as there is no conversion `from` their unit `to` the column's.
    NotConvertible { field: String, from: String, to: String },
    /// No message has `field`. The keys in `near` are in the input, and are close to it.
    AbsentField { field: String, near: Vec<String> },
    /// The table is empty. Of all `messages`, `with_header` passed the tests on the header, and
    /// `with_fields` of those have the fields that a row needs.
    NoRows { messages: u64, with_header: u64, with_fields: u64 },
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Message(warning) => warning.fmt(out),
            Self::Converted { field, from, to } => {
                write!(out, "values of `{field}` in {from} are converted to {to}")
            }
            Self::NotConvertible { field, from, to } => write!(
                out,
                "values of `{field}` in {from} cannot be converted to {to}, and are left out; ask \
                 for each descriptor in a column of its own"
            ),
            Self::AbsentField { field, near } => {
                write!(out, "no message that was read has `{field}`")?;
                match near.is_empty() {
                    true => Ok(()),
                    false => write!(out, "; the input has {}", near.join(", ")),
                }
            }
            Self::NoRows { messages: 0, .. } => {
                write!(out, "the table is empty: the input has no message with data")
            }
            Self::NoRows { messages, with_header: 0, .. } => write!(
                out,
                "the table is empty: no message passes the tests on the header ({messages} read)"
            ),
            Self::NoRows { with_header, with_fields: 0, .. } => write!(
                out,
                "the table is empty: no message has the fields that are asked for and tested \
                 ({with_header} read)"
            ),
            Self::NoRows { with_fields, .. } => write!(
                out,
                "the table is empty: in the messages that have the fields ({with_fields}), no row \
                 passes the tests and filters, or the replication that makes rows has no items"
            ),
        }
    }
}
