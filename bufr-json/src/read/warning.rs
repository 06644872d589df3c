//! What is changed or tolerated on the way from JSON to a message.

use std::fmt;

use bufr_dynamic::EncodeWarning;

/// Something that was changed to make a message, or that other decoders may not read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Warning {
    /// What the encoder warns of.
    Encode(EncodeWarning),
    /// The number at `path` in a template's JSON does not fit, as `cause` says, and was written as
    /// missing.
    MadeMissing { path: String, cause: bufr_runtime::ErrorKind },
    /// Joined messages differ in their local octets of this `section`, 1 or 2, so those were dropped.
    LocalOctetsDropped { section: u8 },
}

impl Warning {
    /// Whether it tells of a value that was written as missing.
    pub fn is_loss_of_value(&self) -> bool {
        matches!(self, Self::MadeMissing { .. } | Self::Encode(EncodeWarning::MadeMissing { .. }))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Encode(warning) => warning.fmt(out),
            Self::MadeMissing { path, cause } => write!(out, "{path}: {cause}; written as missing"),
            Self::LocalOctetsDropped { section } => write!(
                out,
                "the joined messages differ in the local octets of Section {section}, so those are \
                 left out"
            ),
        }
    }
}
