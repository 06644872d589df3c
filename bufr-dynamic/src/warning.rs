//! What is tolerated on reading.

use std::fmt;

use bufr_runtime::Descriptor;
use bufr_tables::{Irregularity, TableError};

/// Something irregular that did not keep a message from being read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Warning {
    /// The `stated` master table is not bundled, so 0 (meteorology) stood in.
    OtherMasterTable { stated: u8 },
    /// The `stated` master version is not bundled, so `used` stood in.
    UnknownVersion { stated: u8, used: u8 },
    /// Master `version` lacks `descriptors`, so they came from the nearest versions that have them.
    BorrowedDescriptors { version: u8, descriptors: Vec<Descriptor> },
    /// No local tables are bundled for `sub_centre`, so those of its `centre` stood in.
    TablesOfCentre { centre: u16, sub_centre: u16 },
    /// The descriptors break a rule.
    Layout(Irregularity),
    /// A message of an earlier `edition` uses an operator of edition 4.
    OperatorOfEdition4 { edition: u8 },
    /// Section 4 has `len_octets` after the last value, which is more than padding explains.
    SpareData { len_octets: usize },
    /// A bitmap is absent, too long or differs between compressed subsets, so quality values have
    /// no [`subject`](crate::Value::subject).
    UntiedQuality,
    /// Compressed data holds new reference values without a width of increments, as ecCodes writes
    /// them.
    BareReferences,
    /// A table message has an entry that cannot be read. It was left out.
    BadTableEntry,
    /// The added tables define `descriptors` as another master version does, and not as `version`,
    /// which the message is read with. Its values are probably wrong.
    TablesOfOtherVersion { version: u8, descriptors: Vec<Descriptor> },
    /// A line for `descriptor` in an added master table cannot be read, so the bundled entry stood in.
    UnreadableLine { descriptor: Descriptor, fault: TableError },
}

/// Writes the first few of `descriptors`, each after a blank.
pub(crate) fn write_some(out: &mut fmt::Formatter<'_>, descriptors: &[Descriptor]) -> fmt::Result {
    const SHOWN: usize = 8;
    for descriptor in descriptors.iter().take(SHOWN) {
        write!(out, " {descriptor}")?;
    }
    match descriptors.len().saturating_sub(SHOWN) {
        0 => Ok(()),
        more => write!(out, " and {more} more"),
    }
}

/// Says that added tables change `descriptors`, and what to do about it.
pub(crate) fn write_changed(
    out: &mut fmt::Formatter<'_>,
    version: u8,
    descriptors: &[Descriptor],
) -> fmt::Result {
    out.write_str("the added tables change")?;
    write_some(out, descriptors)?;
    write!(
        out,
        " from what master version {version} defines; read this message without those tables, or \
         remove these entries from them"
    )
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherMasterTable { stated } => {
                write!(out, "master table {stated} is not known; read with master table 0")
            }
            Self::UnknownVersion { stated, used } => {
                write!(out, "master version {stated} is not known; read with version {used}")
            }
            Self::BorrowedDescriptors { version, descriptors } => {
                write!(out, "master version {version} lacks")?;
                write_some(out, descriptors)?;
                write!(out, "; taken from the nearest version that has each")
            }
            Self::TablesOfCentre { centre, sub_centre } => write!(
                out,
                "sub-centre {sub_centre} has no local tables; read with those of centre {centre}"
            ),
            Self::Layout(irregularity) => irregularity.fmt(out),
            Self::OperatorOfEdition4 { edition } => {
                write!(
                    out,
                    "edition {edition} does not have the operators 2 07, 2 08 and 2 41 to 2 43"
                )
            }
            Self::SpareData { len_octets } => write!(
                out,
                "Section 4 has {len_octets} octets after its last value; the producer may have \
                 used other tables"
            ),
            Self::UntiedQuality => out.write_str(
                "quality values cannot be tied to their elements: the bitmap is absent, too long \
                 or differs between subsets",
            ),
            Self::BareReferences => out.write_str(
                "compressed new reference values (2 03) lack their six bits of increment width",
            ),
            Self::TablesOfOtherVersion { version, descriptors } => {
                out.write_str("values may be wrong: ")?;
                write_changed(out, *version, descriptors)
            }
            Self::UnreadableLine { descriptor, fault } => {
                write!(out, "read with the bundled entry for {descriptor}: {fault}")
            }
            Self::BadTableEntry => out.write_str("an entry of the embedded tables cannot be read"),
        }
    }
}
