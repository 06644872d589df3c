//! A message whose values can be changed.

use bufr_runtime::{Descriptor, Header, Message};

use super::Input;
use crate::{Datum, Decoded, Subset, Value, Warning};

/// A message that is yet to be written: its header, descriptors and values.
///
/// Start with [`new`](Self::new), or with [`Encoder::edit`](super::Encoder::edit) to change a
/// message. Nothing is checked until [`Encoder::encode`](super::Encoder::encode).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Draft<'a> {
    /// Sections 0 to 2, and the flags of Section 3.
    pub header: Header<'a>,
    /// What Section 3 lists.
    pub descriptors: Vec<Descriptor>,
    /// The data.
    pub subsets: Vec<DraftSubset>,
    /// Whether compressed data stores each new reference value (2 03) bare, as ecCodes does, and
    /// not as a column, as NCEP's library does. Neither of them reads the other's form.
    pub bare_references: bool,
}

/// The values of one subset of a [`Draft`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DraftSubset {
    /// The values in wire order, so that [`Value::index`] is an index into them. To change the
    /// length of a replication, insert or remove the values of its passes and set its count.
    pub values: Vec<Input<'static>>,
    /// The new reference values (2 03) in wire order.
    pub new_references: Vec<i64>,
    /// The descriptor that each value is meant for. This may stay empty. Those that it lists are
    /// checked against the layout, so that a value cannot end up in another's place.
    pub descriptors: Vec<Descriptor>,
}

impl<'a> Draft<'a> {
    /// A draft with no subsets.
    pub fn new(header: Header<'a>, descriptors: impl Into<Vec<Descriptor>>) -> Self {
        Self {
            header,
            descriptors: descriptors.into(),
            subsets: Vec::new(),
            bare_references: false,
        }
    }

    /// All that `message` holds. `decoded` must be the values of that message.
    pub fn from_decoded(message: &Message<'a>, decoded: Decoded<'_>) -> Self {
        Self {
            header: *message.header(),
            descriptors: message.descriptors().collect(),
            subsets: decoded.subsets().map(DraftSubset::from).collect(),
            bare_references: decoded.warnings().any(|warning| *warning == Warning::BareReferences),
        }
    }

    /// Appends a subset with these values.
    pub fn push_subset(&mut self, values: impl IntoIterator<Item: Into<Input<'static>>>) {
        let values = values.into_iter().map(Into::into).collect();
        self.subsets.push(DraftSubset { values, ..DraftSubset::default() });
    }
}

impl From<Subset<'_>> for DraftSubset {
    fn from(subset: Subset<'_>) -> Self {
        Self {
            values: subset.values().map(exact_copy).collect(),
            new_references: subset.new_references().map(|(_, reference)| reference).collect(),
            descriptors: Vec::new(),
        }
    }
}

/// A text keeps its padding, since other decoders tell blanks from NULs.
fn exact_copy(value: Value<'_>) -> Input<'static> {
    match value.datum() {
        Datum::Missing => Input::Missing,
        Datum::Number(number) => Input::Number(number),
        Datum::Text(text) => Input::Octets(value.stored_text().unwrap_or(text).to_vec().into()),
    }
}
