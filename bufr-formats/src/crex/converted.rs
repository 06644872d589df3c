//! The result of a conversion.

use std::fmt;

/// One message in the other code form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Converted {
    /// The whole message.
    pub bytes: Vec<u8>,
    /// What was left out or added. No value is ever left out.
    pub warnings: Vec<Warning>,
}

/// Something that a conversion left out or added, or that other programs may not read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// CREX has no place for BUFR's Section 2.
    Section2LeftOut,
    /// BUFR has no place for CREX's `SUPP` section.
    SupplementLeftOut,
    /// CREX has no figure for a missing sub-centre, so it states 0, which means none.
    SubCentreMissing,
    /// A text is blank or begins with a blank, so the message was given check digits.
    CheckDigitsAdded,
    /// A text has octets outside ASCII, which were copied as they are.
    NotAscii,
    /// Neither Section 1 nor the data gives a date, so BUFR's Section 1 has zeros.
    NoDate,
    /// A warning of the BUFR encoder.
    Encoder(bufr_dynamic::EncodeWarning),
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Section2LeftOut => "Section 2 is left out, as CREX has no place for it",
            Self::SupplementLeftOut => "the SUPP section is left out, as BUFR has no place for it",
            Self::SubCentreMissing => "the sub-centre is missing, and is written as 0, for none",
            Self::CheckDigitsAdded => {
                "a text is blank or begins with a blank, so check digits were added to show where \
                 it starts"
            }
            Self::NotAscii => {
                "a text has characters outside ASCII (CCITT IA5); other decoders may garble them"
            }
            Self::NoDate => "the message gives no date, so the time in Section 1 is all zeros",
            Self::Encoder(warning) => return warning.fmt(out),
        })
    }
}
