//! What is changed or tolerated on writing.

use std::fmt;

use bufr_runtime::Descriptor;

use super::EncodeError;
use crate::Warning;

/// Something that was changed to make a message, or that other decoders may not read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum EncodeWarning {
    /// A number was out of range, as `cause` says, and was written as missing.
    MadeMissing { cause: EncodeError },
    /// The message was written uncompressed because of `cause`.
    LeftUncompressed { cause: EncodeError },
    /// The `stated` master version lacks a descriptor, so Section 1 has the `written` one.
    VersionChanged { stated: u8, written: u8 },
    /// Edition 3 has no place for the header's `second` and `international_subcategory`.
    NotInEdition3 { second: u8, international_subcategory: u8 },
    /// A text of `descriptor` has characters outside ASCII, which is all that BUFR defines.
    NotAscii { descriptor: Descriptor },
    /// Compressed new references (2 03) were written as columns, which ecCodes cannot read.
    CompressedReferences,
    /// A bitmap differs between compressed subsets, which the regulations forbid.
    BitmapVaries,
    /// Reading the message will give this warning.
    Irregular(Warning),
}

impl fmt::Display for EncodeWarning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MadeMissing { cause } => write!(out, "{cause}; written as missing"),
            Self::LeftUncompressed { cause } => write!(out, "written uncompressed: {cause}"),
            Self::VersionChanged { stated, written } => write!(
                out,
                "master version {stated} lacks some of the descriptors, so the message states \
                 version {written}"
            ),
            Self::NotInEdition3 { second, international_subcategory } => {
                out.write_str("edition 3 has no place for ")?;
                if *second != 0 {
                    write!(out, "the second of the time ({second})")?;
                }
                if *international_subcategory != 255 {
                    let joint = if *second != 0 { " or " } else { "" };
                    write!(
                        out,
                        "{joint}the international sub-category ({international_subcategory})"
                    )?;
                }
                Ok(())
            }
            Self::NotAscii { descriptor } => write!(
                out,
                "a text of {descriptor} has characters outside ASCII (CCITT IA5); other decoders \
                 may garble them"
            ),
            Self::CompressedReferences => out.write_str(
                "compressed new reference values (2 03) are written as NCEP's library reads them; \
                 ecCodes reads this message only if it is uncompressed",
            ),
            Self::BitmapVaries => out.write_str(
                "a bitmap differs between compressed subsets; other decoders apply the first \
                 subset's to all, or refuse the message",
            ),
            Self::Irregular(warning) => warning.fmt(out),
        }
    }
}
