//! Why a descriptor list has no layout.

use std::fmt;

use bufr_runtime::Descriptor;

use crate::error::TableError;

/// Why a descriptor list has no layout, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LayoutError {
    pub(super) kind: LayoutErrorKind,
    pub(super) index: usize,
    pub(super) sequences: Vec<Descriptor>,
    pub(super) table_fault: Option<TableError>,
}

/// The cause of a [`LayoutError`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum LayoutErrorKind {
    /// The tables lack `descriptor`; they have `near_matches`.
    UnknownDescriptor { descriptor: Descriptor, near_matches: Vec<Descriptor> },
    /// Table C does not define `operator`.
    UnknownOperator { operator: Descriptor },
    /// `sequence` contains itself.
    Cycle { sequence: Descriptor },
    /// A replication or 2 21 covers `needed` descriptors, and its list has `available` left.
    PastEndOfList { descriptor: Descriptor, needed: usize, available: usize },
    /// A delayed `replication` is followed by `found`, which is no element of class 31.
    NoFactor { replication: Descriptor, found: Option<Descriptor> },
    /// A 2 06 `operator` is not followed by an element.
    NoLocalElement { operator: Descriptor },
    /// The table or the operators give `descriptor` a width that cannot be read.
    Width { descriptor: Descriptor, width_bits: i32 },
    /// The values of `descriptor` need more than 64 bits and a sign.
    Range { descriptor: Descriptor },
    /// 2 03 gives a reference value to the text element `descriptor`.
    ReferenceForText { descriptor: Descriptor },
    /// An operator crosses the edge of a delayed replication, so that the format of `descriptor`
    /// would depend on the count.
    OperatorLeak { descriptor: Descriptor },
    /// Sequences and replications nest deeper than `limit`.
    TooDeep { limit: usize },
    /// The expansion has more than `limit` descriptors.
    TooLarge { limit: usize },
    /// The tables define the replication `factor` as something that cannot hold a count.
    UnusableFactor { factor: Descriptor },
}

impl LayoutError {
    /// The cause.
    pub fn kind(&self) -> &LayoutErrorKind {
        &self.kind
    }

    /// The index in the given list of the descriptor that is at fault, or that contains the fault.
    pub fn index(&self) -> usize {
        self.index
    }

    /// For an unknown descriptor, the added table file that has it but cannot give it, and why.
    pub fn table_fault(&self) -> Option<&TableError> {
        self.table_fault.as_ref()
    }
}

impl fmt::Display for LayoutError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.sequences.is_empty() {
            write!(out, "in sequence {}: ", joined(&self.sequences, " > "))?;
        }
        match (&self.kind, &self.table_fault) {
            (LayoutErrorKind::UnknownDescriptor { descriptor, .. }, Some(fault)) => {
                write!(out, "unknown descriptor {descriptor}: {fault}")
            }
            (kind, _) => kind.fmt(out),
        }
    }
}

impl std::error::Error for LayoutError {}

fn joined(descriptors: &[Descriptor], separator: &str) -> String {
    descriptors.iter().map(Descriptor::to_string).collect::<Vec<_>>().join(separator)
}

impl fmt::Display for LayoutErrorKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownDescriptor { descriptor, near_matches } if near_matches.is_empty() => {
                write!(out, "unknown descriptor {descriptor}")
            }
            Self::UnknownDescriptor { descriptor, near_matches } => {
                let near_matches = joined(near_matches, ", ");
                write!(out, "unknown descriptor {descriptor}; near matches: {near_matches}")
            }
            Self::UnknownOperator { operator } => write!(out, "Table C has no operator {operator}"),
            Self::Cycle { sequence } => write!(out, "sequence {sequence} contains itself"),
            Self::PastEndOfList { descriptor, needed, available } => write!(
                out,
                "{descriptor} runs past the end of its list: it covers {needed} descriptors and is \
                 followed by {available}"
            ),
            Self::NoFactor { replication, found } => {
                write!(
                    out,
                    "delayed replication {replication} must be followed by an element of class 31, \
                     such as 031001 or 031002"
                )?;
                found.map_or(Ok(()), |found| write!(out, ", not {found}"))
            }
            Self::UnusableFactor { factor } => write!(
                out,
                "{factor} cannot hold a replication's count; its table entry must be a number of 1 \
                 to 32 bits, with scale 0 and reference 0"
            ),
            Self::NoLocalElement { operator } => {
                write!(out, "operator {operator} must be followed by an element")
            }
            Self::Width { descriptor, width_bits } => write!(
                out,
                "{descriptor} would be {width_bits} bits wide; numbers take 1 to 64 bits, and text \
                 whole octets"
            ),
            Self::Range { descriptor } => {
                write!(out, "the values of {descriptor} would need more than 64 bits and a sign")
            }
            Self::ReferenceForText { descriptor } => {
                write!(out, "operator 2 03 gives a reference value to {descriptor}, which is text")
            }
            Self::OperatorLeak { descriptor } => write!(
                out,
                "an operator crosses the edge of a delayed replication, so the format at \
                 {descriptor} would depend on the count; it must begin and end on the same side"
            ),
            Self::TooDeep { limit } => {
                write!(out, "sequences and replications nest deeper than the limit of {limit}")
            }
            Self::TooLarge { limit } => {
                write!(out, "the descriptors expand to more than the limit of {limit}")
            }
        }
    }
}
