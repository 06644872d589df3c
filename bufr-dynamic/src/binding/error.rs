//! Why a struct's field could not be read from a message, or written back into it.

use std::fmt;

/// A field of a struct that does not suit a message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldError {
    pub(super) path: String,
    pub(super) kind: FieldErrorKind,
}

/// The cause of a [`FieldError`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldErrorKind {
    /// The field is required, and the message has no such value.
    Lacking {
        /// What the field asks for, such as `airTemperature[007032=2]`.
        wanted: String,
    },
    /// The field's type cannot hold the message's value, or the reverse.
    Value(bufr_runtime::ErrorKind),
    /// The message has text where the field has a number, or the reverse.
    WrongKind,
    /// The message gives the value in a unit that cannot be converted to the field's.
    Unit {
        /// The unit in the message.
        found: String,
        /// The unit of the field.
        wanted: String,
    },
    /// The field was given a value, and the message has no place for it.
    NoPlace,
    /// The field was changed in one item, and the message stores it once for all items.
    SharedByItems,
    /// Two fields stand for one value of the message, and were changed differently.
    Conflict,
    /// The field holds the count of a replication, which only the length of a list can change.
    ChangedCount,
    /// The number of subsets or items was changed, and the message does not allow that.
    FixedCount {
        /// The number in the message.
        stated: usize,
        /// The number given.
        given: usize,
    },
    /// Items were added or removed and others changed, in a list whose struct holds only a part of
    /// each item. So it is unknown which item the remaining values belong to.
    UnmatchedItems,
    /// The compiled code reads the field from another place than an edit would write it to.
    Ambiguous,
}

impl FieldError {
    /// The field, such as `levels[3].pressure`. It is empty for the list of subsets.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The cause.
    pub fn kind(&self) -> &FieldErrorKind {
        &self.kind
    }
}

impl fmt::Display for FieldError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.path.is_empty() {
            write!(out, "{}: ", self.path)?;
        }
        match &self.kind {
            FieldErrorKind::Lacking { wanted } => write!(
                out,
                "the message has no {wanted}; a field that may be absent must be an `Option`"
            ),
            FieldErrorKind::Value(kind) => kind.fmt(out),
            FieldErrorKind::WrongKind => {
                out.write_str("one of the field and the message's value is text, and the other a number")
            }
            FieldErrorKind::Unit { found, wanted } => write!(
                out,
                "the message's unit `{found}` cannot be converted to the field's unit `{wanted}`; \
                 name the element by its descriptor"
            ),
            FieldErrorKind::Ambiguous => out.write_str(
                "it is unclear which value of this message the field stands for; edit it with a \
                 struct that names the value by its descriptor and rank",
            ),
            FieldErrorKind::NoPlace => out.write_str(
                "the message has no place for this value; leave it `None`, or encode a new message",
            ),
            FieldErrorKind::SharedByItems => out.write_str(
                "the message stores this value once for all items; change it through a field of \
                 the outer struct",
            ),
            FieldErrorKind::Conflict => out.write_str(
                "another field stands for the same value of the message, and was changed \
                 differently; change only one",
            ),
            FieldErrorKind::ChangedCount => out.write_str(
                "this is the count of a replication; change the length of a list that holds its items",
            ),
            FieldErrorKind::FixedCount { stated, given } if self.path.is_empty() => write!(
                out,
                "the message has {stated} subsets, and {given} structs were given; give one for each"
            ),
            FieldErrorKind::FixedCount { stated, given } => write!(
                out,
                "the message has {stated} items here and the list has {given}; only a delayed \
                 replication in a message without bitmaps can change its length"
            ),
            FieldErrorKind::UnmatchedItems => out.write_str(
                "items were added or removed and others changed, so the values that the struct \
                 does not hold could end up in the wrong item; change the length at the list's end \
                 in an edit of its own, or use a struct that holds the whole item",
            ),
        }
    }
}

impl std::error::Error for FieldError {}
