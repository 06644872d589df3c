//! Why a message could not be written.

use std::fmt;

use bufr_runtime::{Decimal, Descriptor, ErrorKind};

use super::Slot;

/// Why a message could not be written, and which value is at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodeError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: EncodeErrorKind,
    subset: Option<usize>,
    place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    index: usize,
    descriptor: Descriptor,
    key: Option<String>,
    is_new_reference: bool,
}

/// The cause of an [`EncodeError`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum EncodeErrorKind {
    /// The tables that the header names give the descriptors no layout.
    Tables(crate::Error),
    /// The header does not fit its edition, or the message is larger than BUFR allows.
    Sections(Box<bufr_runtime::Error>),
    /// A value does not fit its element, a bitmap does not fit its markers, or the subsets cannot
    /// be compressed together.
    Data(ErrorKind),
    /// Text was given for a number.
    NeedsNumber,
    /// A number was given for text.
    NeedsText,
    /// A count, bitmap bit or new reference has a `value` with a fraction.
    NotWhole { value: Decimal },
    /// The value was `given` for another descriptor than the layout has in its place.
    OtherDescriptor { given: Descriptor },
    /// The layout needs more values than the `given` ones.
    TooFewValues { given: usize },
    /// The layout takes only `needed` of the `given` values.
    SpareValues { given: usize, needed: usize },
    /// The layout needs more new references (2 03) than the `given` ones.
    TooFewReferences { given: usize },
    /// The layout takes only `needed` of the `given` new references.
    SpareReferences { given: usize, needed: usize },
    /// The `column` at this index has `len` values, and there are `subsets`.
    ColumnLength { column: usize, len: usize, subsets: usize },
    /// Compressed data would hold a new reference (2 03), on whose form decoders disagree.
    CompressedReference,
}

impl EncodeError {
    #[cold]
    pub(super) fn at(slot: Slot<'_>, kind: EncodeErrorKind) -> Self {
        let Slot { subset, index, descriptor, element, is_new_reference, .. } = slot;
        let key = element.map(|element| element.key.clone());
        let place = Place { index, descriptor, key, is_new_reference };
        Self(Box::new(Details { kind, subset: Some(subset), place: Some(place) }))
    }

    /// The same error, as a fault of that subset or of none in particular.
    pub(super) fn in_subset(mut self, subset: Option<usize>) -> Self {
        self.0.subset = subset;
        self
    }

    /// The cause.
    pub fn kind(&self) -> &EncodeErrorKind {
        &self.0.kind
    }

    /// The subset at fault, counted from 0. The error's text counts from 1.
    pub fn subset(&self) -> Option<usize> {
        self.0.subset
    }

    /// The place in its subset of the value at fault, counted from 0. The text counts from 1.
    pub fn index(&self) -> Option<usize> {
        self.0.place.as_ref().filter(|place| !place.is_new_reference).map(|place| place.index)
    }

    /// The descriptor of the value or new reference at fault.
    pub fn descriptor(&self) -> Option<Descriptor> {
        self.0.place.as_ref().map(|place| place.descriptor)
    }

    /// Whether the same values might be written uncompressed.
    pub(super) fn is_due_to_compression(&self) -> bool {
        matches!(
            self.kind(),
            EncodeErrorKind::CompressedReference
                | EncodeErrorKind::Data(
                    ErrorKind::VariesBetweenSubsets
                        | ErrorKind::SpreadTooWide
                        | ErrorKind::TextNotCompressible { .. }
                )
        )
    }
}

impl From<ErrorKind> for EncodeErrorKind {
    fn from(kind: ErrorKind) -> Self {
        Self::Data(kind)
    }
}

impl From<EncodeErrorKind> for EncodeError {
    fn from(kind: EncodeErrorKind) -> Self {
        Self(Box::new(Details { kind, subset: None, place: None }))
    }
}

impl From<crate::Error> for EncodeError {
    fn from(error: crate::Error) -> Self {
        EncodeErrorKind::Tables(error).into()
    }
}

impl From<bufr_runtime::Error> for EncodeError {
    fn from(error: bufr_runtime::Error) -> Self {
        EncodeErrorKind::Sections(Box::new(error)).into()
    }
}

impl fmt::Display for EncodeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(subset) = self.subset() {
            write!(out, "subset {}: ", subset + 1)?;
        }
        if let Some(Place { index, descriptor, key, is_new_reference }) = &self.0.place {
            let noun = if *is_new_reference { "new reference" } else { "value" };
            write!(out, "{noun} {} ({descriptor}", index + 1)?;
            if let Some(key) = key {
                write!(out, " {key}")?;
            }
            out.write_str("): ")?;
        }
        self.kind().fmt(out)
    }
}

impl fmt::Display for EncodeErrorKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tables(error) => error.fmt(out),
            Self::Sections(error) => error.fmt(out),
            Self::Data(kind) => kind.fmt(out),
            Self::NeedsNumber => out.write_str("this is a number, and text was given"),
            Self::NeedsText => out.write_str("this is text, and a number was given"),
            Self::NotWhole { value } => write!(out, "{value} is not a whole number"),
            Self::OtherDescriptor { given } => write!(
                out,
                "a value for {given} stands in its place; check the counts before it, and the \
                 tables"
            ),
            Self::TooFewValues { given } => {
                write!(out, "the descriptors need this value, and only {given} were given")
            }
            Self::SpareValues { given, needed } => {
                write!(
                    out,
                    "{given} values were given, and the descriptors and counts take {needed}"
                )
            }
            Self::TooFewReferences { given } => write!(
                out,
                "operator 2 03 needs this new reference value, and only {given} were given"
            ),
            Self::SpareReferences { given, needed } => write!(
                out,
                "{given} new reference values were given, and the descriptors take {needed}"
            ),
            Self::ColumnLength { column, len, subsets } => {
                write!(out, "column {} has {len} values for {subsets} subsets", column + 1)
            }
            Self::CompressedReference => out.write_str(
                "decoders disagree on how compressed data stores new reference values (2 03)",
            ),
        }
    }
}

impl std::error::Error for EncodeError {}
